"""The index: the follows between classes of twins, from both sides, after the filters.

rows -> partitions by follower -> fingerprints by account -> classes of twins
     -> counts, which the limits check -> each follower's classes -> each class's followers
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.csr import Csr, owners, positions
from orograph.graph.jaccard import Follows
from orograph.io.inputs.outcome import warn_of_lone_counts
from orograph.io.inputs.pairs import Input
from orograph.journal import stage
from orograph.methods.landscape.index import passes
from orograph.methods.landscape.index.partitions import (
    PartitionedFollows,
    partitions_in_arrow,
    partitions_on_spark,
)
from orograph.methods.landscape.index.passes import Selected, Selection, Tally
from orograph.methods.landscape.kernels.jaccard.twins import Classes, group_twins
from orograph.methods.landscape.limits import BYTES_PER_FOLLOW, Limits, large_enough
from orograph.tasks.engine import engine
from orograph.tasks.runner import join_lists, unzip


class Filters(NamedTuple):
    min_followers: int
    max_follows: int | None  # Counted over the accounts that `min_followers` keeps.


@dataclass(frozen=True)
class Index:
    """The filtered follows as CSR lists, with twins (same followers) merged into classes.

    On Spark's driver, the arrays that grow with the follows are manifests: see `Engine.join`.
    """

    ids: pa.Array  # Of the accounts, in order.
    height: Longs  # By account: its followers, the busy ones too.
    classes: Classes  # Without the busy followers.
    tally: Tally
    followed: PartitionedFollows  # What it was made from.
    selection: Selection

    @property
    def builder(self) -> str:
        """Return what made the partitions: "arrow" or "spark"."""
        return self.followed.builder

    @property
    def members(self) -> Longs:
        """Return, by class, how many accounts it has."""
        return np.diff(self.classes.members.indptr)

    @property
    def nbytes(self) -> int:
        followers, accounts, _ = self.classes.follows
        return sum(array.nbytes for array in (*followers, *accounts))

    def by_follower(self, find: Callable[[Selected], NDArray[Any]], dtype: type) -> NDArray[Any]:
        """Return `find(partition)` of all partitions, concatenated.

        `find` runs in a task, and gives one value for each of the partition's followers. On Spark
        the result only lists the files, and turns into the array when it is shared with tasks.
        """
        store = self.followed.engine.store()
        parts = passes.for_each_partition(
            self.followed, self.selection, None, lambda selected, _: store.put(find(selected))
        )
        return engine().join(parts, np.empty(0, dtype))

    def busy_follows(self) -> tuple[Ints, Ints]:
        """Return the follower and the account of each follow that `max_follows` left out."""
        none = np.empty(0, np.int32)
        if not self.tally.busy_follows:
            return none, none
        store = self.followed.engine.store()

        def write(selected: Selected, _: None) -> tuple[Any, Any, int]:
            lists, is_counted, number = selected.counted
            follower, account = owners(lists), number[lists.indices]
            is_busy = ~is_counted[follower] & (account != NONE)
            return store.put(follower[is_busy]), store.put(account[is_busy]), len(is_counted)

        found = passes.for_each_partition(self.followed, self.selection, None, write)
        follower, account, counts = unzip(found)
        before = np.cumsum([0, *counts[:-1]]).tolist()
        return engine().join(follower, none, before), engine().join(account, none)


def build_index(source: Input, filters: Filters, limits: Limits, twins: str) -> Index:
    """Read and index the follows. With `twins` as "pairs", twins count towards --max-pairs."""
    needed = source.rows * BYTES_PER_FOLLOW
    engine().require_input_room(f"The {source.rows:,} follows", needed, limits.memory)
    with stage("read"):
        if needed <= limits.memory and not engine().prefers_workers(source.rows):
            followed, whole = partitions_in_arrow(source), None
        else:
            followed, whole = partitions_on_spark(source)

    def check(height: Longs) -> None:
        if whole:  # Arrow's reader has done so.
            name, example = source.table.name, whole.example
            warn_of_lone_counts(name, source.record, whole.followers, height, lambda: example)

    return index_of(followed, filters, limits, twins, source.leave_out, check)


def index_of(
    followed: PartitionedFollows,
    filters: Filters,
    limits: Limits,
    twins: str,
    leave_out: Callable[[str, int], None],
    check: Callable[[Longs], None] = lambda _: None,
) -> Index:
    """Return the index of these partitions of follows, or stop if it would exceed the limits.

    `leave_out(filter, count)` is told how many follows each filter drops. `check` is called with
    each account's follower count before the filters.
    """
    with stage("index"):
        ids = followed.account_ids
        unfiltered = passes.sum_fingerprints(followed, Selection(ids), len(ids), 0)
        check(unfiltered[:, 0])
        is_kept = large_enough(unfiltered[:, 0], filters.min_followers)
        limits.require_accounts(int(is_kept.sum()))
        leave_out("min_followers", int(unfiltered[~is_kept, 0].sum()))
        found, height = unfiltered[is_kept], unfiltered[is_kept, 0]
        number = np.where(is_kept, np.cumsum(is_kept) - 1, NONE).astype(np.int32)
        selection = Selection(ids, None if is_kept.all() else number, filters.max_follows)
        for salt in itertools.count():  # A second try is as rare as a collision of 64-bit hashes.
            if salt or filters.max_follows:
                found = passes.sum_fingerprints(followed, selection, len(height), salt)
            size, of = group_twins(found)
            members = positions(of, len(size))
            tally = _count(followed, selection, members, limits, twins)
            engine().require_index_room(8 * (int(size.sum(dtype=np.int64)) + tally.followers))
            if parts := passes.store_class_lists(followed, selection, of):
                break
        assert parts
        leave_out("max_follows", tally.busy_follows)
        followers, row_cost = passes.transpose_lists(followed.engine, parts, size)
        classes = Classes(Follows(followers, join_lists(parts), size), members, of, row_cost)
    return Index(ids.filter(is_kept), height, classes, tally, followed, selection)


def _count(
    followed: PartitionedFollows, selection: Selection, members: Csr, limits: Limits, twins: str
) -> Tally:
    """Return the counts of followers, follows and pairs, or stop if there are too many pairs."""
    is_first = None
    if len(members.indices) >= len(members.indptr):
        is_first = np.zeros(len(members.indices), np.int64)
        is_first[members.indices[members.indptr[:-1]]] = 1
    tally = passes.sum_tallies(
        passes.for_each_partition(followed, selection, is_first, passes.tally)
    )
    busiest = tally.busiest if twins == "pairs" else tally.busiest_by_class
    limits.require_follow_pairs(tally.pairs, twins, lambda: busiest)
    return tally
