"""Finding the peaks of many samples, each as a task of its own over the index."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import Flags
from orograph.graph.jaccard import Follows, row_costs
from orograph.methods.landscape.index.build import Index
from orograph.methods.landscape.index.partitions import id_hashes
from orograph.methods.landscape.kernels.jaccard.samples import (
    Hashes,
    Population,
    coin_flips,
)
from orograph.methods.landscape.limits import BYTES_PER_ACCOUNT
from orograph.tasks.engine import engine
from orograph.tasks.runner import run_once, run_tasks, task_ranges
from orograph.tasks.sharing import sharing

Found = TypeVar("Found")

_STEPS_PER_FOLLOW = 100


class Coin(NamedTuple):
    """A random half of the followers: those for whom this draw comes up on this side."""

    draw: tuple[int, ...]
    side: bool = True


def kept_by(hashes: Hashes, coins: Sequence[Coin]) -> Flags:
    """Return, by follower, whether all the coins keep it, given the followers' hashes."""
    return np.asarray(np.all([coin_flips(hashes, *c.draw) == c.side for c in coins], axis=0))


def population_of(index: Index, height: NDArray[Any] | None, merge_plateaus: bool) -> Population:
    """Return what samples are drawn from. On Spark its arrays by follower are manifests."""
    hashes = index.by_follower(lambda selected: id_hashes(selected.follower_ids), np.uint64)
    classes, busy = index.classes, index.busy_follows()
    return Population(classes.follows, classes.of, busy, hashes, height, merge_plateaus)


def require_room(index: Index, memory: int) -> None:
    """Stop the run, or on Spark warn, if a resample needs more memory than a task has.

    A task holds its half of the index, nearest lists of about that size, and its own RNG.
    """
    needed = index.nbytes + len(index.ids) * BYTES_PER_ACCOUNT
    remedy = "Drop small accounts with --min-followers"
    engine().require_task_room("resample", needed, memory, remedy)


def draw(
    find: Callable[[Population, Flags], Found], population: Population, samples: list[list[Coin]]
) -> Iterator[Found]:
    """Yield `find(population, is_kept)` for each sample, in order, computed by tasks.

    A sample keeps the followers whom all its coins keep.
    """
    follows = population.follows
    steps = run_once(_steps_of_rows, follows) + _STEPS_PER_FOLLOW * len(follows.accounts.indices)
    with sharing(population) as shared:

        def task(first: int, last: int) -> list[Found]:
            drawn = shared.value
            return [find(drawn, kept_by(drawn.hashes, c)) for c in samples[first:last]]

        for found in run_tasks(task, task_ranges(np.full(len(samples), steps))):
            yield from found


def _steps_of_rows(follows: Follows) -> int:
    return int(row_costs(follows).sum())
