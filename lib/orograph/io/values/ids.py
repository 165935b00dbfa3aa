"""Making a column hold ids, on the driver or on Spark: 64-bit integers or text, null if empty."""

import re
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.errors import InputError
from orograph.io.formats.text.rows import holds_integers
from orograph.io.table import AnyTable, ArrowTable, SparkTable, Table
from orograph.io.values.folding import folded

_EXACT = 2**53  # From here on, a float stands for several integers.
_UNTYPED = ("text", "workbook")
_INTEGER = r"0|-?[1-9][0-9]*"
_AS_FLOAT = r"^-?((0|[1-9][0-9]{0,14})\.0|[0-9]\.[0-9]{18}e\+(0[0-9]|1[0-4]))$"  # pandas; NumPy.
_FRACTION = "an id must be text or a whole number that a float holds exactly. Store ids as text."


def with_ids(table: AnyTable, *roles: str, one_space: bool = False) -> AnyTable:
    """Return the table with these columns as ids: 64-bit integers or text, and null if empty.

    With `one_space` they name the same things, and so get the same type. The table's details say
    which ids are `missing`, and whether to fold the others.
    """
    cleaned: AnyTable = table.apply(_all_on_driver, _all_on_spark, roles, one_space)
    return cleaned


def _all_on_driver(table: ArrowTable, roles: tuple[str, ...], one_space: bool) -> Any:
    columns = {role: _normalised_on_driver(table, _on_driver(table, role)) for role in roles}
    is_mixed = one_space and len({column.type for column in columns.values()}) > 1
    for role, column in columns.items():
        table = table.with_column(role, column.cast(pa.string()) if is_mixed else column)
    return table


def _all_on_spark(table: SparkTable, roles: tuple[str, ...], one_space: bool) -> Any:
    table = replace(table, data=table.data.withColumns({r: _on_spark(table, r) for r in roles}))
    for role in roles:
        table = _normalised_on_spark(table, role)
    data = table.data
    if one_space and len({data.schema[role].dataType for role in roles}) > 1:
        data = data.withColumns({role: F.col(role).cast("string") for role in roles})
    return replace(table, data=data)


def _placeholders(table: Table, is_text: bool) -> list[Any]:
    """Return the ids that --missing names, as they would stand in a text or an integer column."""
    missing = table.details.get("missing", [])
    if is_text:  # pandas may have written the placeholder -1 as -1.0.
        return [*missing, *(f"{text}.0" for text in missing if re.fullmatch(_INTEGER, text))]
    return [
        int(text) for text in missing if re.fullmatch(_INTEGER, text) and abs(int(text)) < 2**63
    ]


def _normalised_on_driver(table: Table, ids: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return the ids with --missing and --fold-ids applied.

    From a text file or workbook, they become integers if all that remain are whole, as 7.0 is.
    """
    if missing := _placeholders(table, ids.type == pa.string()):
        ids = pc.if_else(pc.is_in(ids, pa.array(missing, ids.type)), None, ids)
    if ids.type != pa.string():
        return ids
    if table.details.get("format") in _UNTYPED and ids.null_count < len(ids):
        if missing and holds_integers(ids):
            return ids.cast(pa.int64())
        if all(
            pc.all(pc.match_substring_regex(part, _AS_FLOAT), min_count=0).as_py()
            for part in (ids[:100], ids)
        ):
            numbers = ids.cast(pa.float64())
            if pc.all(pc.equal(pc.floor(numbers), numbers)).as_py():
                return numbers.cast(pa.int64())
    if table.details.get("fold_ids"):
        return pa.chunked_array(map(folded, ids.chunks), pa.string())
    return ids


def _normalised_on_spark(table: SparkTable, role: str) -> SparkTable:
    """Do what `_normalised_on_driver` does, to one column on Spark."""
    ids, is_text = F.col(role), isinstance(table.data.schema[role].dataType, T.StringType)
    if missing := _placeholders(table, is_text):
        table = table.with_column(role, F.when(~ids.isin(missing), ids))
    if not is_text:
        return table
    if table.details.get("format") in _UNTYPED:
        whole, real = (F.expr(f"try_cast(`{role}` as {kind})") for kind in ("long", "double"))
        if missing and table.data.where(~whole.cast("string").eqNullSafe(ids)).isEmpty():
            return table.with_column(role, whole)
        if table.data.where(~ids.rlike(_AS_FLOAT) | (real % 1 != 0)).isEmpty():
            return table.with_column(role, real.cast("long"))
    return table.map_column(role, folded, pa.string()) if table.details.get("fold_ids") else table


def _on_driver(table: ArrowTable, role: str) -> pa.ChunkedArray:
    """Return a column as int64 or text, with null for blanks and NaN. Stop if it cannot be ids."""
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
    """Do what `_on_driver` does, as a Spark column. Checking floats or decimals runs a job."""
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
