"""Lists of records. Their fields are separate columns, which must turn into rows together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.io.lazy_tables import LazyTable
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.nested import is_list
from orograph.spark.arrow import column


def record_lists(schema: pa.Schema | T.StructType) -> dict[str, tuple[str, ...]]:
    """Return, for each flattened column, the lists of records that it lies in, outermost first."""
    return dict(found for field in schema for found in _within(field.name, _type_of(field), ()))


def _type_of(field: Any) -> Any:
    return field.dataType if isinstance(field, T.StructField) else field.type


def _within(name: str, kind: Any, lists: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield each leaf field's dotted name and the lists around it, given the outer `lists`."""
    is_arrow = isinstance(kind, pa.DataType)
    is_listed = is_list(kind) if is_arrow else isinstance(kind, T.ArrayType)
    record = kind if not is_listed else kind.value_type if is_arrow else kind.elementType
    if not isinstance(record, pa.StructType | T.StructType):
        yield name, lists
        return
    for field in record:
        yield from _within(f"{name}.{field.name}", _type_of(field), lists + (name,) * is_listed)


def row_for_each_record(table: Table, fields: Sequence[str]) -> Table:
    """Explode the columns `fields` together, given that their lists are equally long in each row.

    An empty list leaves one row, with nulls.
    """
    if not isinstance(table, LazyTable):
        return replace(table.apply(_on_driver, _on_spark, fields), known_rows=None)

    def read(number: int, names: list[str]) -> pa.Table:
        data = table.select(**{name: name for name in (*names, fields[0])}).part(number)
        return _on_driver(ArrowTable("", data), fields).to_arrow()

    parts = [partial(read, number) for number in range(len(table.parts))]
    return LazyTable(table.name, parts, {c: c for c in table.columns}, details=table.details)


def _on_driver(table: ArrowTable, fields: Sequence[str]) -> Table:
    lengths = pc.list_value_length(table.data[fields[0]]).fill_null(0).to_numpy()
    row = np.repeat(np.arange(len(lengths)), np.maximum(lengths, 1))
    is_record = lengths[row] > 0
    place = pa.array(np.cumsum(is_record) - 1, mask=~is_record)
    others = {name: name for name in table.columns if name not in fields}
    rows = table.select(**others).take(row) if others else replace(table, lines=None)
    columns = {
        name: rows.data[name] if name in others else pc.list_flatten(table.data[name]).take(place)
        for name in table.columns
    }
    return replace(rows, data=pa.table(columns))


def _on_spark(table: SparkTable, fields: Sequence[str]) -> Table:
    zipped = F.arrays_zip(*(column(name).alias(f"_{n}") for n, name in enumerate(fields)))
    rows = table.data.withColumn("_record", F.explode_outer(zipped))
    chosen = (
        F.col("_record")[f"_{fields.index(name)}"].alias(name) if name in fields else column(name)
        for name in table.columns
    )
    return replace(table, data=rows.select(*chosen))
