"""Reading cells of any type as times: stored ones, numbers, and text with or without a pattern."""

import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import Floats
from orograph.io.masks import flags, matches
from orograph.io.values.dates import Order, Style, Times, read_dates
from orograph.io.values.tally import decoded
from orograph.io.values.zones import DAY
from orograph.options.durations import MOST_MICROSECONDS, SECOND

UNIX = "unix"  # Seconds or milliseconds, by the size of the number.
UNITS = {UNIX: SECOND, "s": SECOND, "ms": 1000, "us": 1, "ns": 0.001, "spreadsheet": DAY}
ORDERS = {"day-first": Order.DAY_FIRST, "month-first": Order.MONTH_FIRST}
SPREADSHEET_1970 = 25_569  # A spreadsheet counts days.
LEAST_MILLISECONDS = 1e11  # As seconds, the year 5138; as milliseconds, 1973.
LEAST_TOO_LARGE = 1e14
# A short mantissa, as in a spreadsheet's 1.3411E+09, has lost the hour.
_NUMBER = r"^[-+]?(\d+(\.\d*)?|\d{4,},\d+|\d\.\d{9,}[eE]\+?\d+)$"
_GROUPING = "[,. '\u00a0\u202f]"
_GROUPED = rf"^\d{{1,3}}({_GROUPING}\d{{3}}){{3,}}$"
# A pattern is as precise as the first of these that it has.
_PRECISIONS = {
    "%[HIMSXc]": Style.LOCAL, "%[djuwaAx]": Style.DAY, "%[mbB]": Style.MONTH, "": Style.YEAR,
}  # fmt: skip


def read_times(cells: pa.Array, time_format: str | None, missing: Sequence[str] = ()) -> Times:
    """Read each cell by itself. Without a format, a number is a time only as 2024 or 20240318 is."""
    cells = decoded(cells)
    if is_stored_time(cells.type):
        zone = getattr(cells.type, "tz", None)
        micros = cells.cast(pa.timestamp("us", zone), safe=False).cast(pa.int64()).fill_null(0)
        style = Style.DAY if pa.types.is_date(cells.type) else Style.UTC if zone else Style.LOCAL
        times, named = Times.of(micros.to_numpy(), style), read_dates(_texts(missing), None)
        times.style[np.isin(times.micros, named.micros[named.is_read])] = Style.MISSING
    else:
        numbers = numbers_in(cells)
        if time_format in UNITS:
            times = _from_numbers(numbers, time_format)
        elif time_format and time_format not in ORDERS:
            times = _by_pattern(_as_text(cells), time_format)
        else:
            times = _as_written(cells, numbers, time_format)
        times.style[np.isin(numbers, numbers_in(_texts(missing)))] = Style.MISSING
        if not _holds_numbers(cells):
            text = _as_text(cells)
            times.style[flags(pc.is_in(text, _texts(missing)))] = Style.MISSING
            times.style[flags(pc.equal(text, ""))] = Style.EMPTY
    times.style[flags(pc.is_null(cells, nan_is_null=True))] = Style.EMPTY
    times.order[~times.is_read] = Order.NOTHING
    return times


def read_typed_time(text: str, time_format: str | None) -> Times | None:
    """Read a value that the user typed, if it is one clear time. ISO works under any format."""
    is_iso = re.match(r"\s*\d{4}-\d", text)
    for form in (None, time_format) if is_iso else (time_format, None):
        times = read_times(_texts([text]), form)
        if times.is_read[0] and (form or times.order[0] != Order.EITHER):
            return times
    return None


def is_stored_time(kind: pa.DataType) -> bool:
    return bool(pa.types.is_timestamp(kind) or pa.types.is_date(kind))


def numbers_in(cells: pa.Array) -> Floats:
    """Return each cell's number, or NaN if it is none."""
    if not _holds_numbers(cells):
        text = _as_text(cells)
        if (is_grouped := matches(text, _GROUPED)).any():
            text = pc.if_else(is_grouped, pc.replace_substring_regex(text, _GROUPING, ""), text)
        cells = pc.replace_substring(pc.if_else(matches(text, _NUMBER), text, None), ",", ".")
    numbers: Floats = cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    return numbers


def _holds_numbers(cells: pa.Array) -> bool:
    tests = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal
    return any(test(cells.type) for test in tests)


def _texts(texts: Sequence[str]) -> pa.Array:
    return pa.array(map(str, texts), pa.string())


def _as_text(cells: pa.Array) -> pa.Array:
    return pc.utf8_trim_whitespace(cells.cast(pa.string())).fill_null("")


def _as_written(cells: pa.Array, numbers: Floats, order: str | None) -> Times:
    """Read cells as dates by their shape, and whole `numbers` as years or run-together dates."""
    times = Times.of(np.zeros(len(cells), np.int64), Style.UNREADABLE)
    rows = np.flatnonzero(np.isnan(numbers))
    times.put(rows, read_dates(_as_text(cells.take(rows)), order))
    # Few numbers start with a year, so a column of Unix times is spared the patterns.
    may_be_date = (numbers >= 1700) & (numbers < 2200)
    for scale in (1e2, 1e4, 1e6, 1e8, 1e10):
        may_be_date |= (numbers >= 1900 * scale) & (numbers < 2100 * scale)
    rows = np.flatnonzero(may_be_date & (numbers == np.floor(numbers)))
    times.put(rows, read_dates(_as_text(pa.array(numbers[rows].astype(np.int64))), order))
    return times


def _from_numbers(numbers: Floats, unit: str) -> Times:
    """Read numbers as times in one of `UNITS`. NaN and those out of range are unreadable."""
    factor, most = np.full(len(numbers), UNITS[unit], float), MOST_MICROSECONDS / UNITS[unit]
    if unit == UNIX:
        factor[np.abs(numbers) >= LEAST_MILLISECONDS], most = UNITS["ms"], LEAST_TOO_LARGE
    fits = np.abs(numbers) < most
    numbers, style = np.where(fits, numbers, 0), Style.UTC
    if unit == "spreadsheet":  # To the millisecond, or rounding would move a time out of its slot.
        numbers, style = np.rint((numbers - SPREADSHEET_1970) * DAY / 1000), Style.LOCAL
        factor[:] = 1000
    return Times.of(np.rint(numbers * factor).astype(np.int64), fits * style)


def _by_pattern(text: pa.Array, pattern: str) -> Times:
    """Read texts as times by a strptime pattern."""
    if (full := datetime(2000, 10, 10).strftime(pattern)).isdigit():
        # As a number, 01012024 has lost its zero, and would be read as 10 January.
        text = pc.replace_substring_regex(text, rf"^\d{{{len(full) - 1}}}$", r"0\0")
    text = pc.if_else(matches(text, "^(now|today)$"), "", text)  # pandas would read the clock.
    found = pd.to_datetime(text.to_pandas(), format=pattern, errors="coerce", utc=True)
    micros = pa.array(found).cast(pa.timestamp("us", "UTC"), safe=False).cast(pa.int64())
    style = next(style for code, style in _PRECISIONS.items() if re.search(code, pattern))
    times = Times.of(micros.fill_null(0).to_numpy(), style)
    if re.search("Z|%z|UTC|GMT", pattern):
        is_utc = matches(text, "Z$|UTC|GMT|[-+]00:?00")
        times.style[:] = np.where(is_utc, Style.UTC, Style.OFFSET)
    times.style[flags(micros.is_null())] = Style.UNREADABLE
    return times
