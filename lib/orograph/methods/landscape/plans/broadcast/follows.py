"""The RNG of a projection, as tasks that each map the whole index and take their own rows."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Ints, Longs
from orograph.journal import stage
from orograph.methods.landscape.index.build import Index
from orograph.methods.landscape.kernels.jaccard.class_graph import SharedEdges
from orograph.methods.landscape.kernels.jaccard.nearest import (
    PER_FOLLOWER,
    PER_FOLLOWER_IF_SHORT,
    Nearest,
    find_nearest,
    list_starts,
    similar_together,
)
from orograph.methods.landscape.kernels.jaccard.reach import ClassLevels
from orograph.methods.landscape.kernels.jaccard.rng import filter_rows
from orograph.tasks.engine import engine
from orograph.tasks.parts import Part
from orograph.tasks.runner import run_tasks, task_ranges, unzip
from orograph.tasks.sharing import sharing

_STEPS_PER_FOLLOW = 50  # What a follow's candidate edges cost, in steps of filling a row.


class NearestAccounts(NamedTuple):
    """What one pass over the rows of the projection finds."""

    lists: Nearest  # On Spark, its entries are a manifest.
    order: Ints  # All classes, with similar ones close together.
    answers: Ints  # By class: about its nearest higher account.
    projection_edges: int


def nearest_accounts(index: Index, levels: ClassLevels) -> NearestAccounts:
    """Have tasks store each class's most similar classes, which are the RNG's first witnesses."""
    follows, members, store = (
        index.classes.follows,
        index.members.astype(np.int32),
        engine().store(),
    )
    # Long lists speed up the RNG, but by less than it costs to send them to the driver and back.
    per_follower = PER_FOLLOWER_IF_SHORT if engine().relays_parts() else PER_FOLLOWER
    start = list_starts(follows.size, per_follower=per_follower)
    with stage("nearest accounts"), sharing((follows, members, start, levels)) as shared:

        def task(first: int, last: int) -> tuple[Part[Ints], int, Ints, Ints]:
            given = shared.value
            found = find_nearest(*given[:3], first, last, given[3])
            return store.put(found.entry), found.repeats, found.answers, found.above

        entries, repeats, answers, above = unzip(run_tasks(task, task_ranges(_cost(index))))
        return NearestAccounts(
            Nearest(start, engine().join(entries, np.empty(0, np.int32))),
            similar_together(np.concatenate(above)),
            np.concatenate(answers),
            _projection_edges(index, sum(repeats)),
        )


def rng_edges(
    index: Index, nearest: NearestAccounts, most: int
) -> Generator[SharedEdges, None, None]:
    """Yield the RNG's edges between classes, one task's at a time.

    A task may stop early once it has more than `most` edges.
    """
    with stage("RNG"), sharing((index.classes.follows, nearest.lists, nearest.order)) as shared:

        def task(first: int, last: int) -> SharedEdges:
            follows, lists, order = shared.value
            return filter_rows(follows, lists, order[first:last], most)

        yield from run_tasks(task, task_ranges(_cost(index)[nearest.order]))


def _cost(index: Index) -> Longs:
    """Return, by class, the steps that a task spends on it."""
    classes = index.classes
    steps = classes.row_cost + classes.follows.size * np.int64(_STEPS_PER_FOLLOW)
    return np.asarray(steps // engine().mapping_cost + 1)


def _projection_edges(index: Index, repeats: int) -> int:
    """Return the number of edges between accounts in the whole projection.

    That is half the steps of all accounts' rows, less the `repeats`, which meet an account again,
    and less each account's meeting with itself.
    """
    followed = int(index.members[index.classes.follows.size > 0].sum())
    return index.tally.pairs.of_accounts + (index.tally.follows - repeats - followed) // 2
