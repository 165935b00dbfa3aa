"""Making a column hold finite numbers, on the driver or on Spark.

Text may have a decimal comma, grouped thousands and a currency sign. One reading must fit the whole
column, and where two fit and differ, as for 1,234, the user must choose.
"""

from collections.abc import Callable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.errors import InputError, quoted
from orograph.graph.arrays import Flags
from orograph.io.masks import PLAIN_NUMBER, flags
from orograph.io.table import AnyTable, ArrowTable, SparkTable, Table
from orograph.io.values.tally import tally

_SPACES = " \u00a0\u202f'"
_BLANK = "[ \u00a0\u202f]?"
CURRENCY = r"\p{Sc}"  # Unicode's currency signs, as Arrow and Spark both spell the class.


def number_pattern(decimal: str) -> str:
    """Return the pattern of a number with this decimal mark, and at most one currency sign."""
    grouped = f"[1-9][0-9]{{0,2}}([{_grouping(decimal)}][0-9]{{3}})+"
    number = f"(([0-9]+|{grouped})([{decimal}][0-9]*)?|[{decimal}][0-9]+)([eE][-+]?[0-9]+)?"
    before = f"[-+]?{CURRENCY}{_BLANK}|{CURRENCY}{_BLANK}[-+]"
    return f"^(({before}){number}|[-+]?{number}({_BLANK}{CURRENCY})?)$"


def _grouping(decimal: str) -> str:
    """Return the characters that may group thousands, given the decimal mark."""
    return _SPACES + ("," if decimal == "." else ".")


def plain_numbers(texts: pa.Array, mark: str) -> pa.Array:
    """Return texts that fit `number_pattern(mark)` in the plain form that Arrow can cast."""
    ungrouped = pc.replace_substring_regex(texts, f"[+{CURRENCY}{_grouping(mark)}]", "")
    return pc.replace_substring(ungrouped, ",", ".")


def with_numbers(table: AnyTable, role: str, decimal: str | None) -> AnyTable:
    """Turn a column into 64-bit integers, if it holds those, or else floats. None may be empty."""
    checked: AnyTable = table.apply(_on_driver, _on_spark, role, decimal)
    return checked


def _currencies(texts: pa.Array) -> dict[str, Flags]:
    """Return, for each currency sign, which of the texts have it."""
    (signs,) = pc.extract_regex(texts, f"(?P<sign>{CURRENCY})").flatten()
    found = signs.unique().drop_null().to_pylist()
    return {sign: flags(pc.equal(signs, sign).fill_null(False)) for sign in found}


def require_one_currency(table: Table, column: str) -> None:
    """Stop if a column of text has amounts in several currencies, which cannot be compared."""
    first, *others = [found.example for found in tally(table, column, _currencies).values()] or [""]
    if others:
        raise InputError(
            f"{table.name}: the amounts {quoted(first)} and {quoted(others[0])} are in different "
            "currencies. Convert them to one."
        )


def _not_a_number(role: str) -> str:
    return f"the {role} must be a finite number. Fix or remove the row, or choose another column."


def _decimal_mark(
    table: Table,
    role: str,
    decimal: str | None,
    first_misfit: Callable[[str, str], InputError | None],
) -> str:
    """Return the decimal mark under which every cell reads, or stop if none or both do and differ.

    `first_misfit(pattern, fault)` returns the error for a cell that does not match, or None.
    """
    if decimal is None and not first_misfit(PLAIN_NUMBER, ""):
        return "."
    marks = [decimal] if decimal else [".", ","]
    if error := first_misfit("|".join(map(number_pattern, marks)), _not_a_number(role)):
        raise error
    require_one_currency(table, role)
    mixed = f"the {role} column mixes decimal points and decimal commas. Write them one way."
    misfits = {mark: first_misfit(number_pattern(mark), mixed) for mark in marks}
    fitting = [mark for mark, error in misfits.items() if error is None]
    if not fitting:
        raise misfits["."] or AssertionError
    either = "its comma may mark decimals or thousands. Set --decimal to ',' or '.'."
    if len(fitting) > 1 and (error := first_misfit("^[^,]*$", either)):
        raise error
    return fitting[0]


def _on_driver(table: ArrowTable, role: str, decimal: str | None) -> Any:
    column = table.data[role]
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)

    def first_failure(passes: pa.ChunkedArray, fault: str) -> InputError | None:
        row = pc.index(passes.fill_null(False), False).as_py()
        return table.bad_row(row, fault) if row >= 0 else None

    kind = column.type
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        text = pc.utf8_trim(column, " ")
        mark = _decimal_mark(
            table,
            role,
            decimal,
            lambda pattern, fault: first_failure(pc.match_substring_regex(text, pattern), fault),
        )
        column = plain_numbers(text, mark)
    elif not any(
        test(kind)
        for test in (
            pa.types.is_integer,
            pa.types.is_floating,
            pa.types.is_decimal,
            pa.types.is_null,
        )
    ):
        raise _wrong_type(table, role, str(kind))
    is_whole = pa.types.is_integer(kind) and kind != pa.uint64()
    column = column.cast(pa.int64() if is_whole else pa.float64(), safe=False)
    if error := first_failure(pc.is_finite(column), _not_a_number(role)):
        raise error
    return table.with_column(role, column)


def _on_spark(table: SparkTable, role: str, decimal: str | None) -> Any:
    kind, column = table.data.schema[role].dataType, F.col(role)

    def first_failure(passes: Column, fault: str) -> InputError | None:
        return table.first_error(~F.coalesce(passes, F.lit(False)), fault)

    if isinstance(kind, T.StringType):
        text = F.trim(column)
        mark = _decimal_mark(
            table, role, decimal, lambda pattern, fault: first_failure(text.rlike(pattern), fault)
        )
        plain = F.regexp_replace(text, f"[{CURRENCY}{_grouping(mark)}]", "")
        column = F.translate(plain, ",", ".")
    elif not isinstance(kind, T.NumericType | T.NullType):
        raise _wrong_type(table, role, kind.simpleString())
    column = column.cast("long" if isinstance(kind, T.IntegralType) else "double")
    if error := first_failure(F.abs(column.cast("double")) < float("inf"), _not_a_number(role)):
        raise error
    return table.with_column(role, column)


def _wrong_type(table: Table, role: str, kind: str) -> InputError:
    return InputError(
        f"The {role} column of {table.name} holds {kind} values, not numbers. Choose another "
        "column, or cast it."
    )
