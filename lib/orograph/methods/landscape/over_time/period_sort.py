"""Sorting the dated follows by period, from one reading of the input.

Arrow sorts them, as one partition, where the rows fit the driver. Otherwise Spark shuffles them by
follower, and each task sorts and stores its own partition. The driver then holds only counts.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import distinct_pairs, positions
from orograph.ids import number_ids
from orograph.io.inputs.outcome import warn_of_lone_counts
from orograph.io.inputs.pairs import Input
from orograph.io.table import SparkTable, Table
from orograph.io.values.id_warnings import warn_of_odd_ids
from orograph.io.values.ids import with_ids
from orograph.methods.landscape.index.partitions import (
    distinct_accounts,
    partition_count,
    places_among,
    sample_of,
    shuffle_by_follower,
    warn_of_odd_sampled_ids,
)
from orograph.methods.landscape.index.passes import Selection, sum_fingerprints
from orograph.methods.landscape.limits import BYTES_PER_FOLLOW
from orograph.methods.landscape.over_time.dated_follows import (
    DatedFollows,
    PeriodSizes,
    StoredPartition,
    Timeline,
)
from orograph.methods.landscape.over_time.days import with_days
from orograph.methods.landscape.over_time.options import TimelineOptions
from orograph.methods.landscape.over_time.periods import period_starts, require_few_periods
from orograph.spark.scratch import Scratch
from orograph.tasks.engine import Engine, engine
from orograph.tasks.parts import Part, PartStore
from orograph.tasks.runner import run_tasks, unit_ranges, unzip


class _Sorted(NamedTuple):
    """One partition, whose followers and accounts are places in its own ids."""

    follower_ids: pa.Array
    account_ids: pa.Array
    start: Longs  # By period: where its follows begin.
    follower: Ints
    account: Ints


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


def _in_arrow(table: Table, rule: _Rule) -> tuple[pa.Array, list[StoredPartition], PeriodSizes]:
    """Sort the rows on the driver. Return the account ids, one partition and the periods' sizes."""
    whole = _sort(table.to_arrow(), rule)
    warn_of_odd_ids(table, "follower", whole.follower_ids)
    warn_of_odd_ids(table, "account", ids := whole.account_ids)
    return ids, [_store(PartStore(), whole, ids)], _measure(whole, rule)


def _on_spark(
    source: Input, table: Table, rule: _Rule
) -> tuple[pa.Array, list[StoredPartition], PeriodSizes]:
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


def _store(store: PartStore, own: _Sorted, ids: pa.Array) -> StoredPartition:
    """Write a partition to the store, with its accounts renumbered to their places in `ids`."""
    account = places_among(own.account_ids, ids)[own.account]
    return StoredPartition(
        store.put(own.follower_ids), own.start, store.put(own.follower), store.put(account)
    )


def _joined(partitions: list[StoredPartition], accounts: int, is_cumulative: bool) -> DatedFollows:
    """Concatenate the partitions, with their followers numbered in one sequence."""
    ids, starts, followers, followed = unzip(partitions)
    followers_before, follows_before = (
        np.cumsum([0, *(part.length for part in parts[:-1])]) for parts in (ids, followers)
    )
    none = np.empty(0, np.int32)
    follower = engine().join(followers, none, followers_before.tolist())
    bounds = np.array(starts) + follows_before[:, None]
    return DatedFollows(bounds, follower, engine().join(followed, none), accounts, is_cumulative)
