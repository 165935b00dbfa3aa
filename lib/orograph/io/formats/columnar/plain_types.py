"""Casting Arrow's rarer types to those that its functions take, and that Spark would read."""

import uuid
from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from orograph.spark.types import plain_values


def plain_types(data: pa.Table, notes: Mapping[str, str] | None = None) -> pa.Table:
    """Return the table in plain types, given the `parquet_logical_types` of its file, if it has one."""
    columns = [
        _plain(values, (notes or {}).get(name))
        for name, values in zip(data.column_names, data.columns, strict=True)
    ]
    return pa.table(columns, names=data.column_names)


def parquet_logical_types(schema: Any) -> dict[str, str]:
    """Return each Parquet column's logical type, or INT96, by the column's path.

    Arrow drops some of these types, and leaves mere bytes.
    """
    return {
        leaf.path: "INT96" if leaf.physical_type == "INT96" else leaf.logical_type.type
        for leaf in schema
    }


def _plain(values: pa.ChunkedArray, note: str | None) -> pa.ChunkedArray:
    """Return a column in its plain type, given its Parquet logical type as `note`."""
    if note == "UUID" and values.type == pa.binary(16):
        texts = [raw and str(uuid.UUID(bytes=raw)) for raw in values.to_pylist()]
        return pa.chunked_array([texts], pa.string())
    if note in ("ENUM", "JSON"):
        return values.cast(pa.string())
    if note and pa.types.is_duration(values.type):  # Parquet holds only the number.
        return values.cast(pa.int64())
    if note == "INT96":
        return values.cast(pa.timestamp("us", "UTC"))
    values = plain_values(values)
    return values.cast(plain_type(values.type))


def plain_type(kind: pa.DataType) -> pa.DataType:
    """Return the type with views, list variants and dictionary indices in their usual forms.

    Polars, for one, holds text as views and categories.
    """
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(plain_type(field.type)) for field in kind])
    if pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
        inner = plain_type(kind.value_type)
        return kind if pa.types.is_list(kind) and inner == kind.value_type else pa.large_list(inner)
    if pa.types.is_dictionary(kind):
        return pa.dictionary(pa.int32(), plain_type(kind.value_type))
    return {"string_view": pa.large_string(), "binary_view": pa.large_binary()}.get(str(kind), kind)
