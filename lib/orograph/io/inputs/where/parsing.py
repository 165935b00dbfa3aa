"""Text cells as numbers, instants or booleans. The driver and the executors both run this.

As elsewhere, one decimal mark, or one way of writing dates, must fit the whole column.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, quoted
from orograph.graph.arrays import Flags
from orograph.io.inputs.where.syntax import Name
from orograph.io.inputs.where.types import BOOLEANS
from orograph.io.masks import matches
from orograph.io.table import Table
from orograph.io.values.lists import list_values
from orograph.io.values.numbers import CURRENCY, number_pattern, plain_numbers, require_one_currency
from orograph.io.values.tally import each_distinct, tally
from orograph.io.values.time_columns import TimeColumn, TimeReader
from orograph.options.shared import TextOptions

Parser = Callable[[pa.Array], pa.Array]
_EITHER = "either"


def parser_for(table: Table, name: Name, kind: str, options: TextOptions) -> Parser:
    """Return the parser for a column of this stored `kind`. It gives null where a cell does not fit.

    Choosing it may take a pass over the column.
    """
    table = list_values(table, name.column)
    if name.read_as == "boolean":
        return partial(each_distinct, _booleans)
    if name.read_as == "integer":
        return partial(each_distinct, _integers)
    if name.read_as == "float":
        return partial(each_distinct, partial(_floats, _decimal_mark(table, name.column, options)))
    if kind == "instant":  # Stored times lack only a zone.
        return TimeReader(None, options.time_zone).instants
    return _time_reader(table, name.column, options).instants


def _time_reader(table: Table, column: str, options: TextOptions) -> TimeReader:
    """Return the reader for a column's times, trying without --time-format if that does not fit."""
    try:
        found = TimeColumn(table, column, options)
    except InputError as error:
        if options.time_format:  # It may speak of another column.
            with suppress(InputError):
                return _time_reader(table, column, replace(options, time_format=None))
        raise error from None
    found.warn_of_offsets()
    return found.reader


def _trimmed(cells: pa.Array) -> pa.Array:
    return pc.utf8_trim_whitespace(cells.cast(pa.string()))


def _booleans(texts: pa.Array) -> pa.Array:
    place = pc.index_in(pc.utf8_lower(_trimmed(texts)), pa.array(list(BOOLEANS)))
    return pa.array(BOOLEANS.values()).take(place)


def _integers(cells: pa.Array) -> pa.Array:
    texts = _trimmed(cells)
    digits = pc.if_else(matches(texts, r"^-?[0-9]{1,19}$"), texts, None).cast(pa.decimal128(19))
    return pc.if_else(pc.less_equal(pc.abs(digits), 2**63 - 1), digits, None).cast(pa.int64())


def _floats(mark: str, cells: pa.Array) -> pa.Array:
    texts = _trimmed(cells)
    fitting = pc.if_else(matches(texts, number_pattern(mark)), texts, None)
    return pc.add(plain_numbers(fitting, mark).cast(pa.float64()), 0.0)  # No negative zero.


def _marks(cells: pa.Array) -> dict[str, Flags]:
    """Return masks of the numbers that fit only '.', only ',' or either mark, and of money."""
    texts = _trimmed(cells).fill_null("")
    point, comma = (matches(texts, number_pattern(mark)) for mark in ".,")
    return {
        ".": point & ~comma,
        ",": comma & ~point,
        _EITHER: point & comma & matches(texts, ","),
        "money": (point | comma) & matches(texts, CURRENCY),
    }


def _decimal_mark(table: Table, column: str, options: TextOptions) -> str:
    """Return the one decimal mark that the column's cells show, unless --decimal gives it."""
    shown = {mark: found.example for mark, found in tally(table, column, _marks).items()}
    if shown.pop("money", None):
        require_one_currency(table, column)
    if options.decimal:
        return options.decimal
    either, place = (
        shown.pop(_EITHER, None),
        f"--where cannot read {quoted(column)} of {table.name}",
    )
    if len(shown) > 1:
        both = " and ".join(map(quoted, shown.values()))
        raise InputError(f"{place}: {both} are written in different ways. Write them one way.")
    if either and not shown:
        raise InputError(
            f"{place}: {quoted(either)} can be read in two ways. Set --decimal to ',' or '.'."
        )
    return next(iter(shown), ".")
