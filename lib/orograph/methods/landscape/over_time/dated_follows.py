"""Dated follows as numbers, sorted by period, from one reading of the input.

Arrow sorts them where the rows fit the driver. Otherwise each Spark partition sorts its own
followers' rows into a block, and the driver copies the blocks into mapped files.
"""

import pickle
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import Csr, distinct_pairs, positions
from orograph.io.inputs.outcome import warn_of_lone_follows
from orograph.io.inputs.pairs import Input
from orograph.io.table import SparkTable, Table
from orograph.io.values.ids import warn_of_stray_text, with_ids
from orograph.methods.landscape.limits import BYTES_PER_FOLLOW
from orograph.methods.landscape.over_time.days import with_days
from orograph.methods.landscape.over_time.options import TimelineOptions
from orograph.methods.landscape.over_time.periods import period_starts, require_few_periods
from orograph.spark.ids import distinct_ids, encode, number_ids, one_array
from orograph.spark.scratch import Scratch
from orograph.spark.session import slots
from orograph.tasks.engine import engine

_ROWS_PER_BLOCK = 3_000_000


class DatedFollows(NamedTuple):
    """Each period's distinct follows, sorted. If cumulative, a follow is in its first only."""

    begin: Longs  # By period: its rows in the two arrays.
    end: Longs
    follower: Ints
    account: Ints
    accounts: int
    is_cumulative: bool

    def new_in(self, period: int) -> tuple[Ints, Ints]:
        rows = slice(self.begin[period], self.end[period])
        return self.follower[rows], self.account[rows]

    def during(self, period: int) -> tuple[Ints, Ints]:
        return self.up_to(period) if self.is_cumulative else self.new_in(period)

    def up_to(self, period: int) -> tuple[Ints, Ints]:
        """The distinct follows of this period and all before it."""
        follower, account = zip(*map(self.new_in, range(period + 1)), strict=True)
        return distinct_pairs(np.concatenate(follower), np.concatenate(account))


class Timeline(NamedTuple):
    follows: DatedFollows
    starts: Longs  # The first day of each period, and of the one after them.
    follower_ids: pa.Array
    account_ids: pa.Array  # In order.


class _Block(NamedTuple):
    follower_ids: pa.Array
    by_period: list[tuple[Ints, Ints]]


def by_follower(follower: Ints, account: Ints) -> tuple[Ints, Csr]:
    """The followers in some sorted follows, and the accounts of each."""
    is_first = np.ones(len(follower), np.bool_)
    is_first[1:] = follower[1:] != follower[:-1]
    first = np.flatnonzero(is_first)
    return follower[first], Csr(np.append(first, len(follower)), account)


def sort_by_period(source: Input, options: TimelineOptions) -> tuple[Timeline, str]:
    """Also says which builder did it: "arrow" or "spark"."""
    needed = source.rows * BYTES_PER_FOLLOW
    engine().require_input_room(f"The {source.rows:,} follows", needed, options.memory)
    fits = needed <= options.memory
    table = with_ids(source.table.gathered() if fits else source.table, "follower", "account")
    with Scratch() as scratch:
        table, days, rows = with_days(source, table, options.text, options.every, scratch)
        if not fits:  # Only now: on its way to Spark, a time without a zone would be given one.
            table = SparkTable(table.name, table.to_spark(), details=table.details)
        starts = period_starts(days[0], days[-1], options.every)
        require_few_periods(starts, days, rows, options.every, options.max_periods)
        account_ids, blocks = (_in_arrow if fits else _on_spark)(
            table, starts, options.cumulative, int(rows.sum()), scratch
        )
        # Each period gets room for all its rows, though repeats will leave some of it unused.
        begin = np.append(0, np.cumsum(rows))[np.searchsorted(days, starts[:-1])]
        follower, account = (engine().zeros(int(rows.sum()), np.int32) for _ in range(2))
        end, followers = begin.copy(), list[pa.Array]()
        for block in blocks:
            earlier = sum(map(len, followers))
            for period, (who, whom) in enumerate(block.by_period):
                place = slice(end[period], end[period] + len(who))
                follower[place], account[place], end[period] = who + earlier, whom, place.stop
            followers.append(block.follower_ids)
        follower_ids = one_array(pa.chunked_array(followers))
        warn_of_stray_text(table, "follower", follower_ids)
        warn_of_stray_text(table, "account", account_ids)
    source.record["duplicate"] = int(rows.sum() - (end - begin).sum())
    follows = DatedFollows(begin, end, follower, account, len(account_ids), options.cumulative)
    if fits:
        _, lists = by_follower(*follows.up_to(len(end) - 1))
        warn_of_lone_follows(table.name, source.record, lists, follower_ids, account_ids)
    return Timeline(follows, starts, follower_ids, account_ids), "arrow" if fits else "spark"


def _in_arrow(
    table: Table, starts: Longs, is_cumulative: bool, rows: int, scratch: Scratch
) -> tuple[pa.Array, Iterable[_Block]]:
    data = table.to_arrow()
    ids, account = number_ids(data["account"])
    return ids, [_block(data, account, starts, is_cumulative)]


def _on_spark(
    table: Table, starts: Longs, is_cumulative: bool, rows: int, scratch: Scratch
) -> tuple[pa.Array, Iterable[_Block]]:
    ids = distinct_ids(table.to_spark(), "account")
    parts = max(slots(), -(-rows // _ROWS_PER_BLOCK))
    numbered = encode(table.to_spark(), ids, "account").repartition(parts, "follower")
    blocks = numbered.mapInArrow(partial(_pickled_block, starts, is_cumulative), "block binary")
    return ids, (pickle.loads(row.block) for row in scratch.cache(blocks).toLocalIterator())


def _pickled_block(
    starts: Longs, is_cumulative: bool, batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    if held := [batch for batch in batches if len(batch)]:
        rows = pa.Table.from_batches(held)
        block = _block(rows, rows["account"].to_numpy(), starts, is_cumulative)
        yield pa.record_batch({"block": [pickle.dumps(block, 5)]})


def _block(rows: pa.Table, account: Ints, starts: Longs, is_cumulative: bool) -> _Block:
    """`rows` has all the rows of its followers."""
    follower_ids, follower = number_ids(rows["follower"])
    period_of_day = np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))
    start, order = positions(period_of_day[rows["time"].to_numpy() - starts[0]], len(starts) - 1)
    if is_cumulative:
        _, first = np.unique(follower[order].astype(np.int64) << 32 | account[order], True)
        first.sort()
        start, order = np.searchsorted(first, start), order[first]
    parts = np.split(order, start[1:-1])
    return _Block(follower_ids, [distinct_pairs(follower[part], account[part]) for part in parts])
