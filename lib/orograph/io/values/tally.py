"""Counting the ways in which a column's cells are written, in one pass on either engine."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import functions as F

from orograph.graph.arrays import Flags
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.spark.arrow import gather

# Given distinct cells, it says for each way of writing which of them are written so.
Classifier = Callable[[pa.Array], Mapping[str, Flags]]
_BATCH_ROWS = 1 << 18


class Count(NamedTuple):
    rows: int
    example: str | None  # The cell that sorts first, so that both engines name the same one.


def tally(table: Table, column: str, classify: Classifier) -> dict[str, Count]:
    """Return the rows and an example of each way of writing that occurs in a column."""

    def counts(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in filter(len, batches):
            cells, rows = pc.value_counts(decoded(batch[0])).flatten()
            for way, is_so in classify(cells).items():
                if is_so.any():
                    example = pc.min(cells.filter(is_so)).cast(pa.string())
                    total = pc.sum(rows.filter(is_so))
                    yield pa.record_batch({"way": [way], "rows": [total], "example": [example]})

    def on_driver(cells: ArrowTable) -> pa.Table:
        schema = pa.schema({"way": pa.string(), "rows": pa.int64(), "example": pa.string()})
        found = pa.Table.from_batches(counts(cells.data.to_batches(_BATCH_ROWS)), schema)
        return found.group_by("way").aggregate([("rows", "sum"), ("example", "min")])

    def on_spark(cells: SparkTable) -> pa.Table:
        found = cells.data.mapInArrow(counts, "way string, rows long, example string")
        totals = F.sum("rows").alias("rows_sum"), F.min("example").alias("example_min")
        return gather(found.groupBy("way").agg(*totals))

    found = table.select(cell=column).apply(on_driver, on_spark).sort_by("way").to_pylist()
    return {row["way"]: Count(row["rows_sum"], row["example_min"]) for row in found}


def each_distinct(parse: Callable[[pa.Array], pa.Array], cells: pa.Array) -> pa.Array:
    """Return what `parse` makes of the cells, though it sees each distinct one only once."""
    encoded = pc.dictionary_encode(cells)
    return parse(encoded.dictionary).take(encoded.indices)


def decoded(cells: pa.Array) -> pa.Array:
    """Return categories as their plain values. Lists and the like become their type's name."""
    if pa.types.is_dictionary(cells.type):
        return cells.cast(cells.type.value_type)
    if pa.types.is_nested(cells.type) or "binary" in str(cells.type):
        with suppress(pa.ArrowException):
            return cells.cast(pa.string())
        return pa.repeat(str(cells.type), len(cells))
    is_odd = pa.types.is_null(cells.type) or pa.types.is_duration(cells.type)
    return cells.cast(pa.string()) if is_odd else cells
