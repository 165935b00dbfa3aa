"""Nested fields as columns of their own, such as `author.username`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.io.lazy_tables import LazyTable
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.spark.arrow import column


def flattened(table: Table, head: pa.Table | None = None) -> Table:
    """Return the table with a column for each nested field. A lazy table needs its `head`.

    A list of records becomes a list for each field.
    """
    if not isinstance(table, LazyTable):
        return table.apply(_on_driver, _on_spark)
    assert head is not None
    top_of = {
        name: top
        for top in table.columns
        for name in (flat(head.select([top])).column_names if top in head.column_names else [top])
    }
    if list(top_of) == table.columns:
        return table

    def read(number: int, names: list[str]) -> pa.Table:
        return flat(table.select(**{top_of[name]: top_of[name] for name in names}).part(number))

    parts = [partial(read, number) for number in range(len(table.parts))]
    return replace(table, parts=parts, source_of={name: name for name in top_of}, files=())


def is_list(kind: pa.DataType) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind))


def flat(data: pa.Table) -> pa.Table:
    """Return an Arrow table with a column for each nested field, under its dotted name."""
    if not any(pa.types.is_nested(kind) for kind in data.schema.types):
        return data
    fields = [
        f for pair in zip(data.column_names, data.columns, strict=True) for f in _fields(*pair)
    ]
    return pa.table([values for _, values in fields], names=[name for name, _ in fields])


def _on_driver(table: ArrowTable) -> Table:
    return replace(table, data=flat(table.data))


def _fields(name: str, values: pa.ChunkedArray) -> Iterator[tuple[str, pa.ChunkedArray]]:
    """Yield the dotted name and the values of each leaf field in a column."""
    kind = values.type
    if pa.types.is_struct(kind):
        for field, inner in zip(kind, values.flatten(), strict=True):
            yield from _fields(f"{name}.{field.name}", inner)
    elif is_list(kind) and pa.types.is_struct(kind.value_type):
        lengths = pc.list_value_length(values).fill_null(0).combine_chunks().cast(pa.int64())
        offsets = pa.concat_arrays([pa.array([0]), pc.cumulative_sum(lengths)])
        is_null = values.is_null().combine_chunks()
        for inner_name, inner in _fields(name, pc.list_flatten(values)):
            lists = pa.LargeListArray.from_arrays(offsets, inner.combine_chunks(), mask=is_null)
            yield inner_name, pa.chunked_array([lists])
    else:
        yield name, values


def _on_spark(table: SparkTable) -> Table:
    fields = table.data.schema.fields
    if not any(_record_in(field.dataType) for field in fields):
        return table
    chosen = [c for f in fields for c in _spark_fields(f.name, column(f.name), f.dataType, 0)]
    return replace(table, data=table.data.select(*chosen))


def _record_in(kind: T.DataType) -> T.StructType | None:
    """Return the struct type of a struct or of a list of structs, and otherwise None."""
    inner = kind.elementType if isinstance(kind, T.ArrayType) else kind
    return inner if isinstance(inner, T.StructType) else None


def _spark_fields(name: str, values: Column, kind: T.DataType, lists: int) -> Iterator[Column]:
    """Yield a column for each leaf field of `values`, which is a `kind` inside so many `lists`."""
    if (record := _record_in(kind)) is None:
        yield values.alias(name)
        return
    lists += isinstance(kind, T.ArrayType)
    for field in record.fields:
        inner = _field_of(values, field.name, lists)
        yield from _spark_fields(f"{name}.{field.name}", inner, field.dataType, lists)


def _field_of(values: Column, name: str, lists: int) -> Column:
    """Return a field of the structs that lie inside so many `lists`, keeping those lists."""
    if lists <= 1:  # Spark itself reaches into one level of lists.
        return values.getField(name)
    return F.transform(values, lambda inner: _field_of(inner, name, lists - 1))
