"""Deciding how a column's times are written, for `timeline`, `noderank` and --where alike.

One pass counts the ways in which the cells are written, and most cells decide. So the answer does
not depend on the order of the rows, or on the engine.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, quoted
from orograph.graph.arrays import Flags
from orograph.io.table import ArrowTable, Table, row_error
from orograph.io.values import timestamps
from orograph.io.values.dates import Order, Style, Times
from orograph.io.values.tally import decoded, each_distinct, tally
from orograph.io.values.timestamps import ORDERS, UNITS, UNIX, numbers_in, read_times
from orograph.journal import warn
from orograph.options.shared import TextOptions
from orograph.spark.scratch import Scratch
from orograph.spark.session import session

_RANGE = np.array(["1678", "2262"], "datetime64[us]").astype(np.int64)
_LIKELY_SECONDS = 1e8, 1e10  # From 1973 to 2286.
_SPREADSHEET_2100 = 73_051
_SPANS = [style for style in Style if Style.YEAR <= style <= Style.DAY]  # The longest first.
_UTC = r"(?i)(etc/)?(utc|uct|gmt|z|zulu|universal|[-+]00:?00)"
_SPARKS_OWN = ("Spark DataFrame", "GraphFrame", "catalogue", "delta", "iceberg")
_IF_NONE = "If the cell stands for none, set --missing {cell}."
_UNREADABLE = (
    "the time must be Unix seconds or milliseconds, or a date such as 2012-07-04T09:30Z or 18 Mar "
    "2024, and like most of its column. Fix the row, choose another column, or say how to read it, "
    f"as with --time-format '%d/%m/%y %H:%M'. {_IF_NONE}"
)
_FAULTS = {
    "SHORT_YEAR": "a date without its year in full can be read in several ways. Set --time-format "
    "'day-first', --time-format 'month-first', or a pattern such as '%y/%m/%d'.",
    "UNKNOWN_ZONE": "the name of its time zone has several meanings, as CST and IST have, or is not "
    "known. Write the offset in its place, such as +05:30.",
    "too large": "the time is too large for Unix milliseconds. Set --time-format to us or ns, or "
    "choose another column.",
    "far": f"the year is out of range: times run from 1678 to 2261. {_IF_NONE} Or else fix the row.",
}


@dataclass(frozen=True)
class TimeReader:
    """How one column is read. The driver and the executors both use it."""

    time_format: str | None
    zone: str | None
    missing: tuple[str, ...] = ()

    def instants(self, cells: pa.Array) -> pa.Array:
        """Return microseconds since 1970 in UTC, or null where a cell holds no time."""
        return self._read(cells, Times.instants)

    def on_clock(self, cells: pa.Array) -> pa.Array:
        """Return the same times as the zone's clocks show them."""
        return self._read(cells, Times.on_clock)

    def _read(self, cells: pa.Array, convert: Callable[[Times, str | None], pa.Array]) -> pa.Array:
        def read(cells: pa.Array) -> pa.Array:
            return convert(read_times(cells, self.time_format, self.missing), self.zone)

        is_text = cells.type in (pa.string(), pa.large_string())
        return each_distinct(read, cells) if is_text else read(cells)


class TimeColumn:
    """A column whose cells have been counted. Making one stops the run if most are no times.

    With `may_be_elapsed`, small numbers are seconds since any start, as in a simulation's log.
    """

    def __init__(
        self, table: Table, column: str, options: TextOptions, may_be_elapsed: bool = False
    ) -> None:
        self._table, self._column, self._options = table, column, options
        told, missing = options.time_format, tuple(options.missing or ())
        self._ways = tally(table, column, partial(_ways_of_writing, told, missing))
        dates = self.rows(*(style.name for style in Style if style >= Style.SHORT_YEAR))
        is_all_numbers = may_be_elapsed and self.rows("number") and not self.rows("no number")
        self._is_unix = bool(is_all_numbers or self.rows("number") > dates)
        # The ways of writing that are read, and the one that is not.
        self._good = ("s", "ms") if self._is_unix else [s.name for s in Style if s >= Style.YEAR]
        self._bad = "no number" if self._is_unix else "UNREADABLE"
        self._refuse("SHORT_YEAR")
        if self.rows(*self._good) < self.rows(self._bad, "UNKNOWN_ZONE", "too large"):
            self._require_readable()
        if self._is_unix:
            self._check_numbers(may_be_elapsed)
        time_format = UNIX if self._is_unix else self._order() or told
        self.reader = TimeReader(time_format, options.time_zone, missing)

    def rows(self, *ways: str) -> int:
        """Return how many rows are written in these ways, as `_ways_of_writing` names them."""
        return sum(self._ways[way].rows for way in ways if way in self._ways)

    @property
    def timed_rows(self) -> int:
        """How many rows have a time that can be read."""
        return self.rows(*self._good)

    @property
    def span(self) -> str:
        """The shortest period that a cell names: day, week, month, quarter or year."""
        spans = (span for span in reversed(_SPANS) if self.rows(span.name))
        has_clock = self._is_unix or self.rows("LOCAL", "UTC", "OFFSET")
        return "day" if has_clock else next(spans, Style.DAY).name.lower()

    @property
    def description(self) -> str:
        """How the times were read, for run.json."""
        if self._is_unix:
            return "Unix milliseconds" if self.rows("ms") > self.rows("s") else "Unix seconds"
        if (told := self._options.time_format) and told not in ORDERS:
            return told
        return f"dates {'with' if self.rows('UTC', 'OFFSET') else 'without'} a time zone"

    def require_one_style(self) -> None:
        """Stop at a cell that is no time, or that is not written as the others are."""
        self._require_readable()
        self._refuse("far")
        if self._is_unix and self.rows("s") and self.rows("ms"):
            odd = "s" if self.rows("ms") > self.rows("s") else "ms"
            fault = f"the times are mostly {self.description}, but this is not. {_IF_NONE}"
            raise self.error(odd, f"{fault} Or else write them all one way.")
        if not (self._is_unix or self._options.time_zone) and self.rows("UTC", "OFFSET"):
            self._refuse(
                "LOCAL",
                "this time is without a time zone, and others have one. Say where it is with "
                "--time-zone, or write them all one way.",
            )

    def require_finer_than(self, every: str) -> None:
        """Stop at a cell such as 2022 among days, which would count for its first month alone."""
        for span in _SPANS[: _SPANS.index(Style[every.upper()])]:
            if self.rows(span.name) < self.timed_rows and not self._is_unix:
                self._refuse(
                    span.name,
                    f"this is a whole {span.name.lower()}, and lies in no one {every}. Set --every "
                    f"{span.name.lower()}, or leave such rows out with --where.",
                )

    def warn_of_offsets(self) -> None:
        """Warn if the times are local ones, and nobody said where days begin."""
        if not self._options.time_zone and 2 * self.rows("OFFSET") > self.timed_rows:
            warn(
                f"{self._table.name}: times such as {quoted(self._ways['OFFSET'].example)} are not "
                "in UTC, but days begin at midnight UTC. For local days, set --time-zone to a zone "
                "such as Asia/Tokyo. To confirm, set it to UTC."
            )

    def error(self, way: str, fault: str) -> InputError:
        """Return the error for a cell that is written in this way."""
        cell = self._ways[way].example
        fault = fault.replace("{cell}", quoted(cell))

        def on_driver(table: ArrowTable) -> InputError:
            cells = decoded(table.data[self._column]).cast(pa.string())
            is_it = cells.is_null() if cell is None else pc.equal(cells, cell)
            return table.bad_row(pc.index(is_it, True).as_py(), fault)

        return self._table.apply(
            on_driver, lambda t: row_error(t.name, {self._column: cell}, fault)
        )

    def _refuse(self, way: str, fault: str | None = None) -> None:
        """Stop the run if any cell is written in this way."""
        if way in self._ways:
            raise self.error(way, fault or _FAULTS[way])

    def _require_readable(self) -> None:
        """Stop the run if any cell that is not empty or --missing cannot be read as a time."""
        self._refuse("too large" if self._is_unix else "UNKNOWN_ZONE")
        told = self._options.time_format
        misfit = f"the time does not fit --time-format {quoted(told)}. Fix one or the other."
        self._refuse(self._bad, f"{misfit} {_IF_NONE}" if told else _UNREADABLE)

    def _check_numbers(self, may_be_elapsed: bool) -> None:
        """Stop or warn if the numbers are unlikely to be Unix times, as those near 1970 are."""
        remedy = "Set --time-format to a pattern such as '%d%m%Y', to spreadsheet, or to s or ms."
        if self.rows("spreadsheet") == self.timed_rows:
            self._refuse("spreadsheet", f"every time may be a spreadsheet's day number. {remedy}")
        if 2 * self.rows("unlikely") > self.timed_rows:
            if not may_be_elapsed:
                fault = "as Unix seconds, most times would lie before 1974 or after 2285."
                raise self.error("unlikely", f"{fault} {remedy} {_IF_NONE}")
            warn(
                f"{self._table.name}: times such as {self._ways['unlikely'].example} are read as "
                "seconds. Confirm that with --time-format s, or give a pattern such as '%d%m%Y'."
            )
        elif zero := self._ways.get("zero"):
            warn(
                f"{self._table.name}: the time {quoted(zero.example)} is read as the start of 1970. "
                + _IF_NONE.format(cell=quoted(zero.example))
            )

    def _order(self) -> str | None:
        """Return the order of day and month that the cells show, if they show any."""
        told = self._options.time_format
        shown = [order for order in ORDERS if self.rows(ORDERS[order].name)]
        shown.sort(key=lambda order: -self.rows(ORDERS[order].name))
        for odd in (order for order in shown if order != (told or shown[0])):
            others = f"--time-format is {told}" if told else f"others are {shown[0]}"
            self._refuse(ORDERS[odd].name, f"this date is {odd}, but {others}. Write them one way.")
        if not (told or shown):
            self._refuse(
                "EITHER",
                "it can be read in two ways, and no date shows whether the day or the month comes "
                "first. Set --time-format 'day-first' or --time-format 'month-first'.",
            )
        return next(iter(shown), None)


def _ways_of_writing(
    time_format: str | None, missing: tuple[str, ...], cells: pa.Array
) -> dict[str, Flags]:
    """Return a mask of the cells for each way of writing a time. The masks may overlap.

    The ways are each `Style` and `Order` by name, "far", and classes of numbers such as "ms".
    """
    times = read_times(cells, time_format, missing)
    ways = {style.name: times.style == style for style in Style}
    ways |= {order.name: times.order == order for order in list(Order)[1:]}
    if time_format not in UNITS:
        ways["far"] = times.is_read & ((times.micros < _RANGE[0]) | (times.micros >= _RANGE[1]))
    if time_format or timestamps.is_stored_time(cells.type):
        return ways
    is_filled = ~ways["EMPTY"] & ~ways["MISSING"]
    size = np.where(is_filled, np.abs(numbers_in(cells)), np.nan)
    is_number, is_seconds = np.isfinite(size), size < timestamps.LEAST_MILLISECONDS
    return ways | {
        "number": is_number & ~times.is_read,  # And no date run together.
        "no number": is_filled & ~is_number,
        "s": is_seconds,
        "ms": ~is_seconds & (size < timestamps.LEAST_TOO_LARGE),
        "too large": is_number & (size >= timestamps.LEAST_TOO_LARGE),
        "unlikely": is_seconds & ((size < _LIKELY_SECONDS[0]) | (size > _LIKELY_SECONDS[1])),
        "zero": size <= 1,
        "spreadsheet": (size >= timestamps.SPREADSHEET_1970) & (size < _SPREADSHEET_2100),
    }


def warn_of_stored_zone(table: Table, column: str, options: TextOptions) -> None:
    """Warn if the user sees a column of timestamps in another zone than the one that cuts it."""
    zone = getattr(table.type_of(column), "tz", None)
    if options.time_zone or not zone:
        return
    if table.details.get("format", table.details.get("source")) in _SPARKS_OWN:
        zone = session().conf.get("spark.sql.session.timeZone")
    if not re.fullmatch(_UTC, str(zone)):
        warn(
            f"{table.name} shows its timestamps in {zone}, but here days begin at midnight UTC. For "
            f"local days, set --time-zone {quoted(zone)}. To confirm, set it to UTC."
        )


def with_times(
    table: Table, options: TextOptions, scratch: Scratch, every: str | None = None
) -> tuple[Table, TimeColumn]:
    """Turn the column `time` into microseconds, and drop the rows whose time is --missing.

    They are instants in UTC. Given the length of a calendar's periods, as `every`, they are on the
    clocks of --time-zone, and rows without a time are dropped too.
    """
    column = TimeColumn(table, "time", options, may_be_elapsed=every is None)
    column.require_one_style()
    if every:
        column.require_finer_than(every)
        column.warn_of_offsets()
        warn_of_stored_zone(table, "time", options)
    elif column.rows("EMPTY"):
        raise column.error("EMPTY", "it has no time. Fix it, or leave it out with --where.")
    read = column.reader.on_clock if every else column.reader.instants
    table = table.map_column("time", read, pa.int64()).drop_null("time").checkpoint(scratch)
    return replace(table, known_rows=column.timed_rows), column
