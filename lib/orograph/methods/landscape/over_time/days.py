"""From the column `time` to the day of each row, wherever the table is."""

from typing import NamedTuple

import numpy as np
from pyspark.sql import functions as F

from orograph.errors import InputError, quoted
from orograph.graph.arrays import Longs
from orograph.io.inputs.pairs import Input
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.time_columns import with_times
from orograph.io.values.zones import DAY
from orograph.methods.landscape.over_time.periods import as_date, period_starts
from orograph.options.shared import TextOptions
from orograph.spark.arrow import gather
from orograph.spark.scratch import Scratch


class Dated(NamedTuple):
    """Follows with their days, which are counted from 1970."""

    table: Table  # follower, account, and in `time` the day.
    days: Longs  # Those that occur, in order,
    rows: Longs  # and how often.


def with_days(
    source: Input, table: Table, options: TextOptions, every: str, scratch: Scratch
) -> Dated:
    """Turn each row's time into its day, in --time-zone.

    Rows that lack an id or a date are left out, and counted in the input's record.
    """
    table = table.drop_null("follower", "account")
    with_ids = table.count()
    source.leave_out_empty_ids(source.rows - with_ids)
    table, times = with_times(table, options, scratch, every)
    if not times.timed_rows:
        raise InputError(
            f"{table.name} has no date in its column {quoted(source.record['columns']['time'])}. "
            "Choose the column with --time."
        )
    source.leave_out("no_date", with_ids - times.timed_rows, "without a date")
    found = table.apply(_days_on_driver, _days_on_spark)
    first, last = found.days[[0, -1]]
    last = period_starts(last, last, times.span)[1] - 1  # The year 2016 lasts until 31 December.
    source.record.update(
        times=times.description, first_date=str(as_date(first)), last_date=str(as_date(last))
    )
    return found


def _days_on_driver(table: ArrowTable) -> Dated:
    """Replace each time, in microseconds, by its day, and count the rows of each day."""
    day = (table.data["time"].to_numpy() // DAY).astype(np.int32)
    rows = np.bincount(day - day.min())
    days = np.flatnonzero(rows)
    return Dated(table.with_column("time", day), days + day.min(), rows[days])


def _days_on_spark(table: SparkTable) -> Dated:
    """Replace each time, in microseconds, by its day, and count the rows of each day."""
    # Division in floats would round the last microsecond of a day into the next.
    day = F.expr(f"cast((time - pmod(time, {DAY})) div {DAY} as int)")
    table = table.with_column("time", day)
    found = gather(table.data.groupBy("time").count()).sort_by("time")
    return Dated(table, found["time"].to_numpy().astype(np.int64), found["count"].to_numpy())
