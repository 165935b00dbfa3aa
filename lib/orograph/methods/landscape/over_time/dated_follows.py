"""Dated follows as numbers, sorted by period, from one reading of the input.

Arrow sorts them, as one partition, where the rows fit the driver. Otherwise Spark shuffles them by
follower, and each task sorts and stores its own partition. The driver then holds only counts.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import Csr, distinct_pairs, positions
from orograph.ids import number_ids
from orograph.io.inputs.outcome import warn_of_lone_counts
from orograph.io.inputs.pairs import Input
from orograph.io.table import SparkTable, Table
from orograph.io.values.id_warnings import warn_of_odd_ids
from orograph.io.values.ids import with_ids
from orograph.methods.landscape.index.partitions import (
    Partition,
    PartitionedFollows,
    cut_into_partitions,
    distinct_accounts,
    partition_count,
    places_among,
    sample_of,
    shuffle_by_follower,
    warn_of_odd_sampled_ids,
)
from orograph.methods.landscape.index.passes import Selection, sum_fingerprints
from orograph.methods.landscape.limits import BYTES_PER_FOLLOW
from orograph.methods.landscape.over_time.days import with_days
from orograph.methods.landscape.over_time.options import TimelineOptions
from orograph.methods.landscape.over_time.periods import period_starts, require_few_periods
from orograph.spark.scratch import Scratch
from orograph.tasks.engine import Engine, engine
from orograph.tasks.parts import Part, PartStore
from orograph.tasks.runner import run_tasks, unit_ranges, unzip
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


class _Sorted(NamedTuple):
    """One partition, whose followers and accounts are places in its own ids."""

    follower_ids: pa.Array
    account_ids: pa.Array
    start: Longs  # By period: where its follows begin.
    follower: Ints
    account: Ints


class _Stored(NamedTuple):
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
    partitions: list[_Stored]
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


def sort_by_period(source: Input, options: TimelineOptions) -> Timeline:
    """Read the dated follows, and return them numbered and sorted by period.

    Rows that are left out, and duplicates, are counted in `source.record`.
    """
    needed = source.rows * BYTES_PER_FOLLOW
    engine().require_input_room(f"The {source.rows:,} follows", needed, options.memory)
    fits = needed <= options.memory and not engine().prefers_workers(source.rows)
    table = with_ids(source.table.gathered() if fits else source.table, "follower", "account")
    with Scratch() as scratch:
        table, days, rows = with_days(source, table, options.text, options.every, scratch)
        if not fits:  # Only now: on its way to Spark, a time without a zone would be given one.
            table = SparkTable(table.name, table.to_spark(), details=table.details)
        starts = period_starts(days[0], days[-1], options.every)
        require_few_periods(starts, days, rows, options.every, options.max_periods)
        rule = _Rule(starts, options.cumulative, options.max_follows)
        ids, partitions, sizes = _in_arrow(table, rule) if fits else _on_spark(source, table, rule)
    source.record["duplicate"] = int(rows.sum() - sizes.new_follows.sum())
    follows = _joined(partitions, len(ids), options.cumulative)
    timeline = Timeline(follows, sizes, starts, ids, partitions, "arrow" if fits else "spark")
    _warn_of_lone_follows(source, timeline)
    return timeline


def _warn_of_lone_follows(source: Input, timeline: Timeline) -> None:
    """Warn if hardly any accounts share a follower, in all periods together."""
    followed, ids = timeline.followed(0, len(timeline.starts) - 1), timeline.account_ids
    height = sum_fingerprints(followed, Selection(followed.account_ids), len(ids), 0)[:, 0]
    read, numbers = followed.read, unit_ranges(followed.partitions)

    def example() -> tuple[object, object]:
        follower, account = min(followed.engine.run(lambda n, _: read(n).first_follow(), numbers))
        return follower, ids[account].as_py()  # These partitions know accounts by number.

    warn_of_lone_counts(source.table.name, source.record, timeline.followers, height, example)


class _Rule(NamedTuple):
    """The options that a task needs to sort and measure a partition."""

    starts: Longs
    is_cumulative: bool
    max_follows: int | None


def _in_arrow(table: Table, rule: _Rule) -> tuple[pa.Array, list[_Stored], PeriodSizes]:
    """Sort the rows on the driver. Return the account ids, one partition and the periods' sizes."""
    whole = _sort(table.to_arrow(), rule)
    warn_of_odd_ids(table, "follower", whole.follower_ids)
    warn_of_odd_ids(table, "account", ids := whole.account_ids)
    return ids, [_store(PartStore(), whole, ids)], _measure(whole, rule)


def _on_spark(
    source: Input, table: Table, rule: _Rule
) -> tuple[pa.Array, list[_Stored], PeriodSizes]:
    """Sort the rows in Spark's tasks. Return the account ids, partitions and the periods' sizes."""
    store, count = engine().store(), partition_count(source.rows)

    def make(rows: pa.Table) -> tuple[Part[_Sorted], PeriodSizes, pa.Array]:
        own = _sort(rows, rule)
        return store.put(own), _measure(own, rule), sample_of(own.follower_ids, count)

    rows = table.to_spark().select("follower", "account", "time")
    parts, sizes, samples = zip(*shuffle_by_follower(rows, count, make), strict=True)
    tasks: Engine = engine().engine_for_parts()
    ids, kept = (
        distinct_accounts(tasks, lambda n: parts[n].value.account_ids, len(parts)),
        tasks.store(),
    )
    with tasks.share(ids) as shared:
        numbered = run_tasks(
            lambda n, _: _store(kept, parts[n].value, shared.value), unit_ranges(len(parts)), tasks
        )
        partitions = list(numbered)
    warn_of_odd_sampled_ids(
        table, samples, sum(each.follower_ids.length for each in partitions), ids
    )
    return ids, partitions, PeriodSizes(*np.sum(sizes, axis=0))


def _sort(rows: pa.Table, rule: _Rule) -> _Sorted:
    """Return rows as a partition, numbered and sorted. They must be all rows of their followers."""
    (follower_ids, follower), (account_ids, account) = map(
        number_ids, (rows["follower"], rows["account"])
    )
    starts = rule.starts
    period_of_day = np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))
    start, order = positions(period_of_day[rows["time"].to_numpy() - starts[0]], len(starts) - 1)
    if rule.is_cumulative:
        _, first = np.unique(follower[order].astype(np.int64) << 32 | account[order], True)
        first.sort()
        start, order = np.searchsorted(first, start), order[first]
    periods = [
        distinct_pairs(follower[part], account[part]) for part in np.split(order, start[1:-1])
    ]
    start = np.cumsum([0, *(len(who) for who, _ in periods)])
    return _Sorted(
        follower_ids, account_ids, start, *map(np.concatenate, zip(*periods, strict=True))
    )


def _measure(own: _Sorted, rule: _Rule) -> PeriodSizes:
    """Return what one partition adds to the size of each period."""
    new_follows = np.diff(own.start)
    new_followers, followers, steps = np.zeros((3, len(new_follows)), np.int64)
    degree, most = (
        np.zeros(len(own.follower_ids), np.int64),
        rule.max_follows or len(own.account_ids),
    )
    for period, (first, last) in enumerate(pairwise(own.start)):
        who, count = np.unique(own.follower[first:last], return_counts=True)
        before = degree[who] * rule.is_cumulative
        degree[who] = after = before + count
        new_followers[period], followers[period] = len(who), np.count_nonzero(before == 0)
        steps[period] = (after[after <= most] ** 2).sum() - (before[before <= most] ** 2).sum()
    totals = np.array([new_follows, followers, steps])
    return PeriodSizes(
        new_follows, new_followers, *(totals.cumsum(1) if rule.is_cumulative else totals)
    )


def _store(store: PartStore, own: _Sorted, ids: pa.Array) -> _Stored:
    """Write a partition to the store, with its accounts renumbered to their places in `ids`."""
    account = places_among(own.account_ids, ids)[own.account]
    return _Stored(
        store.put(own.follower_ids), own.start, store.put(own.follower), store.put(account)
    )


def _joined(partitions: list[_Stored], accounts: int, is_cumulative: bool) -> DatedFollows:
    """Concatenate the partitions, with their followers numbered in one sequence."""
    ids, starts, followers, followed = unzip(partitions)
    followers_before, follows_before = (
        np.cumsum([0, *(part.length for part in parts[:-1])]) for parts in (ids, followers)
    )
    none = np.empty(0, np.int32)
    follower = engine().join(followers, none, followers_before.tolist())
    bounds = np.array(starts) + follows_before[:, None]
    return DatedFollows(bounds, follower, engine().join(followed, none), accounts, is_cumulative)


def _read_partition(
    partitions: list[_Stored], accounts: int, first: int, last: int, number: int
) -> Partition:
    """Return partition `number`, with only the follows of the periods from `first` up to `last`."""
    ids, start, follower, account = partitions[number]
    own = DatedFollows(start[None], follower.value, account.value, accounts, is_cumulative=False)
    return as_partition(own.between(first, last), accounts, ids.value)
