"""Dated follows as numbers, sorted by period, and how to read those of some periods."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import Csr, distinct_pairs
from orograph.methods.landscape.index.partitions import (
    Partition,
    PartitionedFollows,
    cut_into_partitions,
)
from orograph.tasks.engine import engine
from orograph.tasks.parts import Part
from orograph.tasks.runner import run_tasks
from orograph.tasks.sharing import sharing


class DatedFollows(NamedTuple):
    """Each period's distinct follows. If cumulative, a follow is in its first period only.

    They are sorted by partition, then period, follower and account. On Spark's driver `follower`
    and `account` are manifests, so only tasks may call the methods.
    """

    bounds: Longs  # By partition and period: where its follows begin. The last column is the end.
    follower: Ints
    account: Ints
    accounts: int
    is_cumulative: bool

    def between(self, first: int, last: int) -> tuple[Ints, Ints]:
        """Return the distinct follows of the periods from `first` up to `last`, sorted."""
        spans = [slice(*pair) for pair in self.bounds[:, [first, last]]]
        follower, account = (
            np.concatenate([values[span] for span in spans])
            for values in (self.follower, self.account)
        )
        return (follower, account) if last == first + 1 else distinct_pairs(follower, account)

    def periods_behind(self, period: int) -> tuple[int, int]:
        """Return the range of periods whose follows make this period's landscape."""
        return 0 if self.is_cumulative else period, period + 1


class PeriodSizes(NamedTuple):
    """The sizes of the periods. The arrays are by period, and all add up over partitions."""

    new_follows: Longs
    new_followers: Longs  # Those who have a new follow.
    follows: Longs  # In its landscape, which has the earlier ones too if it is cumulative.
    followers: Longs
    steps: Longs  # Of filling all rows of its projection.


class StoredPartition(NamedTuple):
    """One partition, whose accounts have their numbers in the whole timeline."""

    follower_ids: Part[pa.Array]
    start: Longs
    follower: Part[Ints]
    account: Part[Ints]


class Timeline(NamedTuple):
    """The dated follows of a run, with their periods, sizes and ids."""

    follows: DatedFollows
    sizes: PeriodSizes
    starts: Longs  # The first day of each period, and of the one after them.
    account_ids: pa.Array  # In order.
    partitions: list[StoredPartition]
    builder: str  # For run.json: "arrow" or "spark".

    @property
    def followers(self) -> int:
        return sum(partition.follower_ids.length for partition in self.partitions)

    def followed(self, first: int, last: int) -> PartitionedFollows:
        """Return the follows of a range of periods, for an index whose ids are account numbers."""
        read = partial(_read_partition, self.partitions, len(self.account_ids), first, last)
        if self.builder == "arrow":
            return cut_into_partitions(read(0))
        numbers = pa.array(np.arange(len(self.account_ids)))
        return PartitionedFollows(
            read, len(self.partitions), numbers, engine().engine_for_parts(), self.builder
        )

    def new_heights(self) -> Iterator[tuple[int, Longs]]:
        """Yield each period that has new follows, and how many of them each account has."""
        periods = np.flatnonzero(self.sizes.new_follows).tolist()
        with sharing(self.follows) as shared:

            def count(period: int, _: int) -> tuple[Ints, Ints]:
                height = np.bincount(shared.value.between(period, period + 1)[1])
                return np.flatnonzero(height).astype(np.int32), height[height > 0].astype(np.int32)

            found = run_tasks(count, [(period, period + 1) for period in periods])
            for period, (account, count_of) in zip(periods, found, strict=True):
                heights = np.zeros(len(self.account_ids), np.int64)
                heights[account] = count_of
                yield period, heights


def as_partition(
    follows: tuple[Ints, Ints], accounts: int, ids: pa.Array | None = None
) -> Partition:
    """Return sorted (follower, account) numbers as a partition whose account ids are numbers.

    `ids` has the followers' ids. Without it, followers are known by their numbers too.
    """
    follower, account = follows
    first = np.flatnonzero(np.diff(follower, prepend=-1))
    named = pa.array(follower[first]) if ids is None else ids.take(follower[first])
    return Partition(
        named, pa.array(np.arange(accounts)), Csr(np.append(first, len(follower)), account)
    )


def _read_partition(
    partitions: list[StoredPartition], accounts: int, first: int, last: int, number: int
) -> Partition:
    """Return partition `number`, with only the follows of the periods from `first` up to `last`."""
    ids, start, follower, account = partitions[number]
    own = DatedFollows(start[None], follower.value, account.value, accounts, is_cumulative=False)
    return as_partition(own.between(first, last), accounts, ids.value)
