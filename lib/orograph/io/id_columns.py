"""Making a column hold ids, on the driver or on Spark: 64-bit integers or text, null if empty."""

from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.errors import InputError, quoted
from orograph.io.table import AnyTable, ArrowTable, SparkTable, Table
from orograph.journal import warn

_EXACT = 2**53  # From here on, a float stands for several integers.
_FRACTION = "an id must be text or a whole number that a float holds exactly. Store ids as text."


def with_ids(table: AnyTable, *roles: str, one_space: bool = False) -> AnyTable:
    """Clean these columns. In `one_space` they name the same things, and so get the same type."""
    cleaned: AnyTable = table.apply(_all_on_driver, _all_on_spark, roles, one_space)
    return cleaned


def _all_on_driver(table: ArrowTable, roles: tuple[str, ...], one_space: bool) -> Any:
    columns = {role: _on_driver(table, role) for role in roles}
    is_mixed = one_space and len({column.type for column in columns.values()}) > 1
    for role, column in columns.items():
        table = table.with_column(role, column.cast(pa.string()) if is_mixed else column)
    return table


def _all_on_spark(table: SparkTable, roles: tuple[str, ...], one_space: bool) -> Any:
    data = table.data.withColumns({role: _on_spark(table, role) for role in roles})
    if one_space and len({data.schema[role].dataType for role in roles}) > 1:
        data = data.withColumns({role: F.col(role).cast("string") for role in roles})
    return replace(table, data=data)


def _on_driver(table: ArrowTable, role: str) -> pa.ChunkedArray:
    column = table.data[role]
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    kind = column.type
    if pa.types.is_floating(kind):
        exact = _EXACT if kind == pa.float64() else 2**24
        column = pc.if_else(pc.is_nan(column), None, column).cast(pa.float64())
        is_bad = pc.or_(
            pc.not_equal(pc.floor(column), column), pc.greater_equal(pc.abs(column), exact)
        )
        if pc.any(is_bad).as_py():
            raise table.bad_row(pc.index(is_bad, True).as_py(), _FRACTION)
        return column.cast(pa.int64())
    if (
        pa.types.is_integer(kind)
        or pa.types.is_null(kind)
        or (pa.types.is_decimal(kind) and not kind.scale)
    ):
        try:
            return column.cast(pa.int64())
        except pa.ArrowInvalid:
            return column.cast(pa.string())
    if not (pa.types.is_string(kind) or pa.types.is_large_string(kind)):
        raise _wrong_type(table, role, str(kind))
    column = column.cast(pa.string())
    return pc.if_else(pc.equal(pc.utf8_trim(column, " "), ""), None, column)


def _on_spark(table: SparkTable, role: str) -> Column:
    frame = table.data
    kind, column = frame.schema[role].dataType, F.col(role)
    if isinstance(kind, T.FloatType | T.DoubleType):
        exact = _EXACT if isinstance(kind, T.DoubleType) else 2**24
        column = F.when(~F.isnan(column), column)
        if error := table.first_error((column % 1 != 0) | (F.abs(column) >= exact), _FRACTION):
            raise error
        return column.cast("long")
    if isinstance(kind, T.DecimalType) and not kind.scale:
        fits = frame.where(~column.between(-(2**63), 2**63 - 1)).isEmpty()
        return column.cast("long" if fits else "string")
    if isinstance(kind, T.IntegralType | T.NullType):
        return column.cast("long")
    if not isinstance(kind, T.StringType):
        raise _wrong_type(table, role, kind.simpleString())
    return F.when(F.trim(column) != "", column.cast("string"))


def _wrong_type(table: Table, role: str, kind: str) -> InputError:
    return InputError(
        f"The {role} column of {table.name} holds {kind} values, and ids must be integers or text. "
        "Choose another column, or cast it."
    )


def warn_of_stray_text(table: Table, role: str, ids: pa.Array) -> None:
    """A word among numbers is more often a repeated header or a total than a name."""
    if table.details.get("format") != "text" or ids.type != pa.string():
        return
    words = ids.filter(pc.invert(pc.match_substring_regex(ids, r"^-?[0-9]+$")))
    if 0 < len(words) <= 2 and len(ids) >= 3 * len(words):
        warn(
            f"{table.name}: the {role} ids are all numbers but {quoted(words[0].as_py())}, so they "
            "are read as text. If that is no id, remove its row."
        )
