"""PAG against citations: how well each ranking of the actors agrees with h-index and tc-10."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from scipy.stats import kendalltau

from orograph.errors import InputError, counted
from orograph.graph.arrays import NONE, Floats, Longs
from orograph.graph.csr import distinct_pairs, owners
from orograph.graph.jaccard import Follows
from orograph.graph.pagerank import pagerank
from orograph.graph.ranks import ranks_of, tie_levels
from orograph.ids import find_ids, number_ids
from orograph.io.inputs.side_tables import SideTable
from orograph.io.values.ids import with_ids
from orograph.io.values.lists import exploded
from orograph.journal import Listener, advance, listening, recording, stage, warn
from orograph.methods.pag.kernels.embedding import incidence
from orograph.methods.pag.kernels.rounds import FUNCTIONS, Functions, Grouping, Rounds
from orograph.methods.pag.on_driver import rank_on_driver
from orograph.options.memory import require_memory
from orograph.spark.iteration import Stopping

MEASURES = ("avgh", "avgt", "kth", "ktt", "kth_b", "ktt_b")

_BYTES_PER_COACTOR = 48
_RUNS = pa.schema(
    [
        *((name, pa.string()) for name in ("ranking", *FUNCTIONS)),
        *((name, pa.float64()) for name in MEASURES),
        ("iterations", pa.int64()),
        ("converged", pa.bool_()),
    ]
)

Run = dict[str, Any]


class CitationCounts(NamedTuple):
    """What citations say of each actor."""

    h_index: Floats
    tc10: Floats
    top: int  # How many actors avgh and avgt look at.


class _Silence(Listener):
    """A listener that ignores the grid's many runs, which share one stage and one warning."""

    def _ignore(self, *_: Any) -> None:
        pass

    started = advanced = finished = warned = _ignore  # type: ignore[assignment]


def given_citations(side: SideTable, artifact_ids: pa.Array) -> Floats:
    """Return each artifact's citations from a table of counts. Stop the run if one is negative."""
    citations = side.numbers(artifact_ids).astype(np.float64)
    if negative := int((citations < 0).sum()):
        raise InputError(
            f"{side.table.name} gives {counted(negative, 'artifact')} a negative number of "
            "citations. Fix those rows."
        )
    return citations


def counted_citations(side: SideTable, separator: str | None, artifact_ids: pa.Array) -> Floats:
    """Return how many distinct ids cite each artifact, from a table of citing and cited.

    The rows that are left out are counted in `side.record`.
    """
    table = exploded(side.table, "reference", "id", separator).gathered()
    rows = with_ids(table, "id", "reference").to_arrow()
    whole = rows.drop_null()
    cited = find_ids(whole["reference"], artifact_ids)
    is_known = cited != NONE
    if not is_known.any():
        raise InputError(
            f"No reference in {table.name} is to one of the artifacts. Check the column, and set "
            "--reference-separator if a cell holds several."
        )
    _, cited = distinct_pairs(number_ids(whole["id"])[1][is_known], cited[is_known])
    dropped = {
        "with_no_reference": rows.num_rows - whole.num_rows,
        "to_unknown_artifacts": int((~is_known).sum()),
    }
    side.record.update(
        rows=rows.num_rows, duplicate=int(is_known.sum()) - len(cited), dropped=dropped
    )
    return np.bincount(cited, minlength=len(artifact_ids)).astype(np.float64)


def ground_truth(authorships: Follows, citations: Floats, top: int) -> CitationCounts:
    """Return each actor's h-index and tc-10, the mean citations of its ten most cited artifacts."""
    by_actor = authorships.accounts
    actor, cited = owners(by_actor), citations[by_actor.indices]
    falling = cited[np.lexsort((-cited, actor))]
    place = np.arange(1, len(actor) + 1) - by_actor.indptr[actor]
    h_index = np.bincount(actor, falling >= place)
    tc10 = np.bincount(actor, falling * (place <= 10)) / np.minimum(np.diff(by_actor.indptr), 10)
    return CitationCounts(h_index.astype(np.float64), tc10.astype(np.float64), top)


def kendall(x: Longs, y: Floats) -> tuple[float, float | None]:
    """Return Kendall's tau-a, as in the paper, and tau-b; or 0 and None if x or y is all tied.

    Tau-a is the concordant less the discordant pairs, as a share of all pairs.
    """
    pairs = len(x) * (len(x) - 1) // 2
    untied = [pairs - _tied_pairs(values) for values in (x, y)]
    if not all(untied):
        return 0.0, None
    tau_b = float(kendalltau(x, y).statistic)
    return tau_b * (untied[0] * untied[1]) ** 0.5 / pairs, tau_b


def _tied_pairs(values: Longs | Floats) -> int:
    times = np.unique(values, return_counts=True)[1]
    return int((times * (times - 1) // 2).sum())


def measured(score: Floats, truth: CitationCounts) -> Run:
    """Return the `MEASURES` of how well the actors' scores agree with h-index and tc-10."""
    is_top, standing = ranks_of(score) <= truth.top, -tie_levels(score)
    (kth, kth_b), (ktt, ktt_b) = kendall(standing, truth.h_index), kendall(standing, truth.tc10)
    averages = float(truth.h_index[is_top].mean()), float(truth.tc10[is_top].mean())
    return dict(zip(MEASURES, (*averages, kth, ktt, kth_b, ktt_b), strict=True))


def baseline_runs(authorships: Follows, truth: CitationCounts, max_memory: int) -> list[Run]:
    """Return the measures of three baselines: the count of artifacts, indegree and PageRank.

    The last two are on the co-actor graph, weighted by shared artifacts.
    """
    actors, size = len(truth.h_index), authorships.size.astype(np.int64)
    arcs = int((size * (size - 1)).sum())
    require_memory(
        f"PageRank on {arcs:,} pairs of co-actors",
        arcs * _BYTES_PER_COACTOR,
        max_memory,
        "Remove the artifacts with most actors",
    )
    with stage("baselines"):
        actors_of = incidence(authorships.followers, actors)
        shared = (actors_of.T @ actors_of).tocoo()
        times = np.where(shared.row == shared.col, 0, shared.data).astype(np.int64)
        src, dst = (np.repeat(end, times).astype(np.int32) for end in (shared.row, shared.col))
        scores = {
            "count": np.diff(authorships.accounts.indptr).astype(np.float64),
            "indegree": np.bincount(dst, minlength=actors).astype(np.float64),
            "pagerank": pagerank(actors, src, dst),
        }
        return [{"ranking": name, **measured(score, truth)} for name, score in scores.items()]


def grid(grouping: Grouping, usual: Functions) -> Iterator[Functions]:
    """Yield every choice of functions that can matter for this grouping, the defaults first."""
    choices = dict(FUNCTIONS)
    if not grouping.groups:
        del choices["f2"]
    if not (np.diff(grouping.artifact) == 0).any():
        del choices["f3"]
    for names in product(*choices.values()):
        chosen: dict[str, Any] = dict(zip(choices, names, strict=True))
        yield replace(usual, **chosen)


def pag_runs(
    name: str,
    authorships: Follows,
    grouping: Grouping,
    usual: Functions,
    stopping: Stopping,
    truth: CitationCounts,
) -> list[Run]:
    """Run PAG with each choice of functions in the grid, and return a row of measures for each."""
    runs, choices = [], list(grid(grouping, usual))
    with stage(f"rank with {name}"):
        rounds = Rounds(authorships, grouping)
        for functions in choices:
            with recording(), listening(_Silence()):
                scores, history = rank_on_driver(rounds, functions, stopping)
            runs.append(
                {
                    "ranking": name,
                    **{step: getattr(functions, step) for step in FUNCTIONS},
                    **measured(scores.actors, truth),
                    "iterations": len(history.changes),
                    "converged": history.converged,
                }
            )
            advance(len(runs), len(choices))
    return runs


def runs_table(runs: list[Run]) -> pa.Table:
    """Return the runs as a table, and warn if any had not converged."""
    if unsettled := sum(run.get("converged") is False for run in runs):
        warn(
            f"{counted(unsettled, 'run')} of PAG had not converged, and were measured as they "
            "stood; see the column `converged` of `runs`. Raise --max-iterations."
        )
    return pa.Table.from_pylist(runs, _RUNS)


def summary_table(runs: list[Run]) -> pa.Table:
    """Return each ranking's measures: with the default functions, and the grid's mean and range."""
    rows = []
    for ranking, measure in product(dict.fromkeys(run["ranking"] for run in runs), MEASURES):
        values = [run[measure] for run in runs if run["ranking"] == ranking]
        known = [value for value in values if value is not None]
        spread = (np.mean(known), min(known), max(known)) if known else (None, None, None)
        rows.append((ranking, measure, values[0], *spread))
    names = "ranking", "measure", "default", "mean", "least", "greatest"
    types = [pa.string()] * 2 + [pa.float64()] * 4
    return pa.table(list(map(pa.array, zip(*rows, strict=True), types)), names)
