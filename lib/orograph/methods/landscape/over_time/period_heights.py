"""Heights that are an aggregate of each account's rows in each period, such as its revenue."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, quoted
from orograph.graph.arrays import NONE, Longs
from orograph.ids import find_ids, ids_at, one_array
from orograph.io.inputs.aggregates import NodeRows
from orograph.io.inputs.pairs import Input
from orograph.io.inputs.side_tables import SideTable
from orograph.io.table import ArrowTable, Table
from orograph.journal import Listener, listening, recording
from orograph.methods.landscape.over_time.dated_follows import Timeline
from orograph.methods.landscape.over_time.days import with_days
from orograph.methods.landscape.over_time.options import TimelineOptions
from orograph.methods.landscape.over_time.periods import as_date, period_name
from orograph.options.aggregates import Aggregate
from orograph.options.memory import require_memory
from orograph.spark.scratch import Scratch

_BYTES_PER_HEIGHT = 80  # With its period and id, and the copies that number and sort it.


class PeriodHeights(NamedTuple):
    """Each account's aggregate in each period, on the driver."""

    aggregate: Aggregate
    rows: pa.Table  # `id`, an account's number, and `height`. The periods follow each other.
    bounds: Longs  # By period: where its rows begin. The last entry is where they all end.
    totals: pa.Array  # By period: the same aggregate over all its rows, or null without any.

    def of(self, period: int) -> SideTable:
        """Return the heights in one period, as a side table by account number."""
        rows = self.rows[self.bounds[period] : self.bounds[period + 1]]
        table = ArrowTable(str(self.aggregate), rows)
        return SideTable("height", table, {}, None, aggregate=self.aggregate)

    def with_shares(self, period: int, history: pa.Table, followers: Longs) -> pa.Table:
        """Return a period's rows of `history` with shares of its total, and with their followers."""
        total, heights = self.totals[period].as_py(), history["height"].to_numpy()
        shares = pa.array(heights / total) if total else pa.nulls(len(heights), pa.float64())
        history = history.set_column(history.column_names.index("share"), "share", shares)
        return history.append_column("followers", pa.array(followers, pa.int64()))


def require_room_for_heights(dated: Timeline, options: TimelineOptions) -> None:
    """Stop the run if --heights is given, and all periods' heights may not fit the driver."""
    if options.heights is not None:
        most = int(np.minimum(dated.sizes.follows, len(dated.account_ids)).sum())
        what = f"Up to {most:,} heights, one for each account in each {options.every},"
        require_memory(what, most * _BYTES_PER_HEIGHT, options.memory, "Choose a longer --every")


def period_heights(
    source: Input, dated: Timeline, options: TimelineOptions
) -> PeriodHeights | None:
    """Return what --heights asks for in each period, or None if it is not given."""
    if options.heights is None:
        return None
    require_room_for_heights(dated, options)
    starts, account_ids = dated.starts, dated.account_ids
    node_rows = source.node_rows
    if node_rows is None or (aggregate := node_rows.asked_as(options.heights)) is None:
        raise InputError(
            f"--heights {quoted(options.heights)} is also the name of a file, and timeline takes "
            "only an aggregate. Add a blank after its opening bracket."
        )
    periods = len(starts) - 1
    with Scratch() as scratch:
        rows = _with_periods(source, node_rows.by_node, starts, options, scratch)
        reduce = partial(_by_period, node_rows, rows, periods, options.cumulative)
        found, totals = reduce(["id"], aggregate), reduce([], aggregate)
        if not aggregate.is_additive:
            present = reduce(["id"], Aggregate("count", "*"))
            _require_values(present, found, aggregate, starts, options.every)
    account = find_ids(found["id"], account_ids)
    period = found["period"].to_numpy()[account != NONE]
    numbered = pa.table({"id": account, "height": found["value"]}).filter(account != NONE)
    order = np.argsort(period, kind="stable")
    total_row = find_ids(pa.chunked_array([np.arange(periods)]), one_array(totals["period"]))
    return PeriodHeights(
        aggregate,
        numbered.take(order).combine_chunks(),
        np.searchsorted(period[order], np.arange(periods + 1)),
        ids_at(one_array(totals["value"]), total_row),
    )


class _Silent(Listener):
    """A listener that shows no warnings."""

    def warned(self, message: str) -> None: ...


def _with_periods(
    source: Input, rows: Table, starts: Longs, options: TimelineOptions, scratch: Scratch
) -> Table:
    """Return the rows that fall in a period, with its number in `period`."""
    # A row counts even without a follower. The faults of these dates have been reported already.
    follows = rows.keep(*rows.columns, follower="id", account="id")
    record = {**source.record, "dropped": {}}
    with listening(_Silent()), recording():
        again = replace(source, rows=follows.count(), record=record)
        dated = with_days(again, follows, options.text, options.every, scratch).table
    days = np.arange(starts[0], starts[-1])
    period = np.searchsorted(starts, days, side="right") - 1
    calendar = ArrowTable("periods", pa.table({"time": days.astype(np.int32), "period": period}))
    return dated.keep(*rows.columns).join(calendar, "time").drop_null("period")


def _by_period(
    node_rows: NodeRows,
    rows: Table,
    periods: int,
    is_cumulative: bool,
    keys: list[str],
    aggregate: Aggregate,
) -> pa.Table:
    """Aggregate the rows by period and `keys`, into the columns `period`, the keys and `value`.

    If `is_cumulative`, a period's value is over all rows up to and including it.
    """
    if not is_cumulative:
        return node_rows.reduce(rows, ["period", *keys], aggregate)

    def up_to(period: int) -> pa.Table:
        found = node_rows.reduce(rows.filter(lambda c: c("period") <= period), keys, aggregate)
        return found.add_column(0, "period", pa.array(np.full(len(found), period)))

    return pa.concat_tables(map(up_to, range(periods)), promote_options="permissive")


def _require_values(
    present: pa.Table, found: pa.Table, aggregate: Aggregate, starts: Longs, every: str
) -> None:
    """Stop if an account has rows in a period, and no value in any of them."""
    if len(present) == len(found):
        return
    keys = ["period", "id"]
    lacking = present.select(keys).join(found.select(keys), keys, join_type="left anti")
    row = lacking.sort_by([(key, "ascending") for key in keys])[:1].to_pylist()[0]
    raise InputError(
        f"{aggregate} has no value for {quoted(row['id'])} in "
        f"{period_name(as_date(starts[row['period']]), every)}: its cells are all empty. Leave out "
        "the rows with an empty one, by --where."
    )
