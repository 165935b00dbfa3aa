"""Reading dates as people and programs write them, such as 18/03/2024 2:30 PM, Mar 2024 and 2024Q1."""

import re
from contextlib import suppress
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from orograph.graph.arrays import Flags, Longs
from orograph.io.masks import flags, matches
from orograph.io.values.zones import DAY, to_local, to_utc, with_offsets
from orograph.options.durations import SECOND


class Style(IntEnum):
    """What a cell holds. From YEAR on it has a time, which for a period is its first instant."""

    UNREADABLE = 0
    EMPTY = 1
    MISSING = 2  # It is named by --missing.
    SHORT_YEAR = 3  # 18/03/24 may also start with the year.
    UNKNOWN_ZONE = 4
    YEAR = 5
    QUARTER = 6
    MONTH = 7
    WEEK = 8
    DAY = 9
    LOCAL = 10  # A time of day without a zone.
    UTC = 11
    OFFSET = 12  # A time in another zone.


class Order(IntEnum):
    """What a date in figures shows of the order of its day and month."""

    NOTHING = 0
    DAY_FIRST = 1  # As 18/03 does.
    MONTH_FIRST = 2
    EITHER = 3  # As 01/02 does.


class Times(NamedTuple):
    """Cells read as times. Each array has an entry for each cell: its time, `Style` and `Order`."""

    micros: Longs  # Since 1970: in UTC if the cell has a zone, and otherwise on the clock.
    style: NDArray[np.int8]
    order: NDArray[np.int8]

    @classmethod
    def of(cls, micros: Longs, style: NDArray[np.integer] | Style) -> "Times":
        styles = np.broadcast_to(style, len(micros)).astype(np.int8)
        return cls(np.array(micros, np.int64), styles, np.zeros(len(micros), np.int8))

    @property
    def is_read(self) -> Flags:
        return self.style >= Style.YEAR

    def put(self, rows: Longs, times: "Times") -> None:
        """Overwrite these rows, in place, with `times`, which has an entry for each of them."""
        self.micros[rows], self.style[rows], self.order[rows] = times

    def instants(self, zone: str | None) -> pa.Array:
        """Return microseconds in UTC, or null. A time without a zone is read in this one."""
        micros = np.where(self.style >= Style.UTC, self.micros, to_utc(self.micros, zone))
        return pa.array(micros, mask=~self.is_read)

    def on_clock(self, zone: str | None) -> pa.Array:
        """Return microseconds on this zone's clocks, or null. A bare date thus never shifts."""
        micros = np.where(self.style >= Style.UTC, to_local(self.micros, zone), self.micros)
        return pa.array(micros, mask=~self.is_read)


_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august", "september"),
    *("october", "november", "december"),
)
_NUMBER_OF = {name: n for n, full in enumerate(_MONTHS, 1) for name in (full, full[:3])}
_NUMBER_OF["sept"] = 9

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|[.日일])?", r"(?P<month>1[0-2]|0?[1-9])"
_NAME = rf"(?P<month>{'|'.join(_NUMBER_OF)})\.?"
_YEAR, _ANY_YEAR = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)"
_NEAR_YEAR = r"(?P<year>(?:1[7-9]|2[01])\d\d)"  # With no day beside it, any other is a code.
_CLOCK = (
    r"(?P<hour>\d\d?)(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?)?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"
)
_IN_FIGURES = rf"(?P<day>\d\d?)[-/.] ?(?P<month>\d\d?)[-/.] ?{_ANY_YEAR}"
_DAYS = (
    _IN_FIGURES,
    rf"{_YEAR}[-/.年년] ?{_MONTH}[-/.月월] ?{_DAY}",
    rf"{_WEEKDAY}{_DAY}[- /]?{_NAME},?[- /]?{_ANY_YEAR}",
    rf"{_WEEKDAY}{_NAME}[- ]{_DAY},?[- ]{_ANY_YEAR}",
    rf"{_YEAR}[- /]{_NAME}[- /]{_DAY}",
)
_PERIODS = {
    rf"{_NEAR_YEAR}[-/年년m] ?{_MONTH}[月월]?": Style.MONTH,
    rf"{_MONTH}[-/]{_NEAR_YEAR}": Style.MONTH,
    rf"{_NAME},?[- /]?{_NEAR_YEAR}": Style.MONTH,
    rf"{_NEAR_YEAR}[- /]{_NAME}": Style.MONTH,
    rf"{_NEAR_YEAR}[- /]?q(?P<quarter>[1-4])": Style.QUARTER,
    rf"q(?P<quarter>[1-4])[- /]?{_NEAR_YEAR}": Style.QUARTER,
    rf"{_NEAR_YEAR}[- ]?w(?P<week>\d\d)(?:-?(?P<weekday>[1-7]))?": Style.WEEK,
}
_RUN_TOGETHER = r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)"
_SHAPES = {
    **{rf"{day}(?:(?:[-t_]|,? |,? at ){_CLOCK})?": Style.DAY for day in _DAYS},
    rf"{_RUN_TOGETHER}(?P<day>\d\d)(?:[-t_ ]?{_CLOCK})?": Style.DAY,
    **_PERIODS,
    _RUN_TOGETHER: Style.MONTH,
    rf"{_NEAR_YEAR}[年년]?": Style.YEAR,
}
_LOOKS = re.compile(
    re.sub(
        r"\?P<\w+>",
        "?:",
        rf"(?:{'|'.join(_DAYS)})($|[t, ]+(at )?\d\d?(:|$))|(?:{'|'.join(_PERIODS)})$"
        r"|\d{8}t\d{4}|[a-z]{3} [a-z]{3} \d\d? \d\d:\d\d",
    )
)
_ISO_DAY, _ISO_CLOCK = r"^\d{4}-\d\d-\d\d", r"[T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?"
_ISO = {
    rf"{_ISO_DAY}$": Style.DAY,
    rf"{_ISO_DAY}{_ISO_CLOCK}$": Style.LOCAL,
    rf"{_ISO_DAY}{_ISO_CLOCK}(Z|[-+]00(:?00)?)$": Style.UTC,
    rf"{_ISO_DAY}{_ISO_CLOCK}[-+]\d\d(:?\d\d)?$": Style.OFFSET,
}


def looks_like_date(text: str) -> bool:
    """Return whether a text has the shape of a date. Bare digits may be anything, and do not."""
    return bool(_LOOKS.match(" ".join(text.lower().split())))


def read_dates(text: pa.Array, order: str | None) -> Times:
    """Read trimmed texts. Dates in figures have the given order, unless they show the other."""
    times = Times.of(np.zeros(len(text), np.int64), Style.UNREADABLE)
    rows = np.arange(len(text))  # Those still unread, whose texts are `text`.
    for shape, style in _ISO.items():  # Arrow reads the commonest form many times faster.
        if len(rows) and (fits := matches(text, shape)).any():
            kind = pa.timestamp("us", "UTC" if style >= Style.UTC else None)
            with suppress(pa.ArrowInvalid):  # Such as 30 February, which the shapes below find.
                micros = text.filter(fits).cast(kind).cast(pa.int64()).to_numpy()
                times.put(rows[fits], Times.of(micros, style))
                rows, text = rows[~fits], text.filter(~fits)
    if not len(rows):
        return times
    text = pc.replace_substring_regex(text, r"\pZ\pZ+|[^\PZ ]", " ")  # One plain blank for any.
    text, has_unknown_zone = with_offsets(text)
    times.style[rows[has_unknown_zone]] = Style.UNKNOWN_ZONE
    rows, text = rows[~has_unknown_zone], pc.utf8_lower(text.filter(~has_unknown_zone))
    for shape, style in _SHAPES.items():
        if len(rows) and (fits := matches(text, f"^{shape}$")).any():
            found = pc.extract_regex(text.filter(fits), f"^{shape}$")
            parts = dict(zip((field.name for field in found.type), found.flatten(), strict=True))
            times.put(rows[fits], _from_parts(parts, style, shape.startswith(_IN_FIGURES), order))
            rows, text = rows[~fits], text.filter(~fits)
    return times


def _from_parts(
    parts: dict[str, pa.Array], style: Style, is_in_figures: bool, order: str | None
) -> Times:
    """Return the times that one shape's named groups spell."""
    year, month, day = _number(parts, "year"), _number(parts, "month", 1), _number(parts, "day", 1)
    is_short = flags(pc.equal(pc.binary_length(parts["year"]), 2))
    year = year + is_short * np.where(year < 69, 2000, 1900)  # As strptime's %y does.
    times = Times.of(np.zeros(len(year), np.int64), style)
    if is_in_figures:
        times.order[:] = np.select([day > 12, month > 12, day != month], list(Order)[1:])
        is_turned = (month > 12) | ((day <= 12) & (order == "month-first"))
        day, month = np.where(is_turned, month, day), np.where(is_turned, day, month)
    month = month + 3 * (_number(parts, "quarter", 1) - 1)
    days = _first_day(year, month) + day - 1
    is_valid = (year > 0) & (month >= 1) & (month <= 12) & (day >= 1)
    is_valid &= days < _first_day(year, month + 1)
    if style == Style.WEEK:  # An ISO week lies in the year of its Thursday. Day 0 was a Thursday.
        thursday = days + -days % 7 + 7 * (_number(parts, "week") - 1)
        is_valid &= (thursday >= days) & (thursday < _first_day(year + 1, month))
        days = thursday + _number(parts, "weekday", 1) - 4
        times.style[_has(parts, "weekday")] = Style.DAY
    times.micros[:] = days * DAY
    if "hour" in parts:
        is_valid &= _add_clock(parts, times)
    if order is None:
        times.style[is_short] = Style.SHORT_YEAR
    times.style[~is_valid & (times.style != Style.SHORT_YEAR)] = Style.UNREADABLE
    times.order[~times.is_read] = Order.NOTHING
    return times


def _add_clock(parts: dict[str, pa.Array], times: Times) -> Flags:
    """Add each cell's time of day and zone to `times`, in place. Return where both are valid."""
    hour, minute, second = (_number(parts, name) for name in ("hour", "minute", "second"))
    is_am, is_pm = (flags(pc.starts_with(parts["half"], half)) for half in "ap")
    hour = np.where((is_am | is_pm) & (hour <= 12), hour % 12 + 12 * is_pm, hour)
    east = _padded(pc.replace_substring_regex(parts["zone"], r"\D", ""), 4)  # As in 0530.
    sign = np.where(pc.starts_with(parts["zone"], "-"), -1, 1)
    minutes = 60 * hour + minute - sign * (east // 100 * 60 + east % 100)
    times.micros[:] += (60 * minutes + second) * SECOND + _padded(parts["fraction"], 6)
    has_zone = _has(parts, "zone")
    times.style[:] = np.select(
        [east > 0, has_zone, _has(parts, "hour")],
        [Style.OFFSET, Style.UTC, Style.LOCAL],
        Style.DAY,
    )
    is_sure = _has(parts, "minute") | (east == 0)  # The end of 10-05 may be minutes, or a zone.
    is_valid: Flags = is_sure & (hour < 24) & (minute < 60) & (second <= 60) & (east < 2400)
    return is_valid


def _first_day(year: Longs, month: Longs) -> Longs:
    """Return the first day of each month, in days since 1970. Month 13 is the next January."""
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    return months.astype("datetime64[D]").astype(np.int64)


def _has(parts: dict[str, pa.Array], name: str) -> Flags:
    return flags(pc.not_equal(parts[name], ""))


def _number(parts: dict[str, pa.Array], name: str, default: int = 0) -> Longs:
    """Return a named group as numbers, month names included, with `default` where it is absent."""
    if name not in parts:
        return np.full(len(parts["year"]), default)
    named = pa.array(map(str, _NUMBER_OF.values())).take(
        pc.index_in(parts[name], pa.array(list(_NUMBER_OF)))
    )
    digits = pc.utf8_lpad(pc.coalesce(named, parts[name]), 1, str(default))
    numbers: Longs = digits.cast(pa.int64()).to_numpy()
    return numbers


def _padded(digits: pa.Array, width: int) -> Longs:
    """Return the first so many digits as a number, with zeros after those that are too few."""
    cut = pc.utf8_slice_codeunits(pc.utf8_rpad(digits, width, "0"), 0, width)
    numbers: Longs = cut.cast(pa.int64()).to_numpy()
    return numbers
