"""`study stability`: whether two halves of the followers find the same leaders and peaks."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice, product
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from orograph.graph.arrays import Floats, Longs
from orograph.io.table import Table
from orograph.journal import stage
from orograph.methods.landscape.kernels.jaccard.samples import (
    Population,
    Summits,
    follower_counts,
    reach_of,
    summits_of,
)
from orograph.methods.landscape.leaders import lead_of
from orograph.methods.landscape.options import StabilityOptions
from orograph.methods.landscape.page.edges import DROPPED
from orograph.methods.landscape.plans.choose import open_follows
from orograph.methods.landscape.reading import read_follows
from orograph.methods.landscape.resampling.draws import (
    Coin,
    draw,
    kept_by,
    population_of,
    require_room,
)
from orograph.report.content import Content, Figure, Listing
from orograph.report.figures import axis, layout
from orograph.runs.public import public
from orograph.runs.result import StudyResult
from orograph.runs.running import running
from orograph.tasks.runner import run_once

_RANKINGS = ("lead", "prominence", "mean_prominence", "height")
_WORDS = {
    "split": "The followers, cut at random into two halves that have nobody in common.",
    "lead, prominence, mean prominence, height": "How many accounts both halves rank at the top by it.",
    "among highest": "How many of a half's top by mean prominence are in its top by height too.",
}


def _describe(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    agreement, top = tables["agreement"].to_arrow().sort_by("split"), record["options"]["top"]
    mean = {name: agreement[name].to_numpy().mean() for name in agreement.column_names}
    rankings = [name for name in _RANKINGS if name in mean]  # Earlier releases had no lead.
    names = [name.replace("_", " ") for name in rankings]
    bars = {"type": "bar", "x": names, "y": [float(mean[name]) for name in rankings]}
    settings = {"xaxis": axis("ranked by"), "yaxis": axis(f"shared, of {top}", range=[0, top])}
    caption = "The mean over the splits. A ranking that halves do not share is mostly chance."
    return Content(
        title="How stable the leaders and peaks are",
        facts=[
            f"two halves share {mean[rankings[0]]:.1f} of their top {top} by {names[0]}",
            *(f"{mean[name]:.1f} by {name.replace('_', ' ')}" for name in rankings[1:-1]),
            f"{mean['among_highest']:.1f} of the top by mean prominence are among the {top} highest",
        ],
        words=_WORDS,
        figures=[Figure("Agreement", caption, {"data": [bars], "layout": layout(340, **settings)})],
        listings=[Listing.of("What the halves share", agreement)],
        dropped=DROPPED,
    )


class StabilityStudy(StudyResult):
    _page_of = _describe


@public(StabilityOptions)
def stability(options: StabilityOptions) -> StabilityStudy:
    """Split the followers in two, and count the top leaders and peaks that the halves share.

    Returns:
        The table `agreement`, with a row for each split.
    """
    with running(options) as run:
        index = open_follows(run, read_follows(run, options), options, "broadcast", "classes").index
        require_room(index, options.memory)
        population = population_of(index, None, options.plateaus == "merge")
        with stage("resamples"):
            tops = list(_tops_of_halves(population, options))
        rows = [
            {
                "split": split,
                **{name: len(one[name] & other[name]) for name in _RANKINGS},
                "among_highest": sum(len(h["mean_prominence"] & h["height"]) for h in (one, other))
                / 2,
            }
            for split, (one, other) in enumerate(zip(tops[::2], tops[1::2], strict=True), 1)
        ]
        return StabilityStudy(run.record(), {"agreement": pa.Table.from_pylist(rows)})


def _tops_of_halves(
    population: Population, options: StabilityOptions
) -> Iterator[dict[str, set[int]]]:
    """Yield, for both halves of each split in turn, its top accounts by each ranking.

    Each half is resampled as `peaks` would, if it were the whole input.
    """
    sides = product(range(options.splits), (True, False))
    halves = [Coin((options.seed, split, 0), side) for split, side in sides]
    again = [[Coin((options.seed, number))] for number in range(options.resamples)]
    reaches = list(draw(reach_of, population, [[half] for half in halves]))
    found = draw(
        summits_of, population, [[half, *more] for half in halves for more in ([], *again)]
    )
    for half, reach in zip(halves, reaches, strict=True):
        height = run_once(partial(_heights, half), population)
        whole, resamples = islice(found, 1), islice(found, options.resamples)
        scores = (
            lead_of(height, reach),
            _summed(whole, len(height)),
            _summed(resamples, len(height)),
            height,
        )
        yield {
            name: _top(score, height, options.top)
            for name, score in zip(_RANKINGS, scores, strict=True)
        }
    next(found, None)  # So that it ends, and releases the index.


def _heights(half: Coin, population: Population) -> Longs:
    return follower_counts(population, kept_by(population.hashes, [half]))[1]


def _summed(samples: Iterator[Summits], accounts: int) -> Floats:
    """Return, by account, the sum of its prominences over the samples."""
    total = np.zeros(accounts)
    for summits in samples:
        total[summits.peak] += summits.prominence
    return total


def _top(score: NDArray[Any], height: Longs, count: int) -> set[int]:
    """Return the `count` best accounts with a score above 0. Ties go to the higher, then by id."""
    best = np.lexsort((-height, -score))[:count]
    return set(best[score[best] > 0].tolist())
