"""Counting a column's values, and the ways in which they are written, on either engine."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import Flags
from orograph.io.table import Table

# Given distinct cells, it says for each way of writing which of them are written so.
Classifier = Callable[[pa.Array], Mapping[str, Flags]]
_BATCH_ROWS = 1 << 18
_COUNTS = pa.schema({"way": pa.string(), "n": pa.int64(), "cell": pa.string()})


class Count(NamedTuple):
    rows: int
    example: str | None  # The cell that sorts first, so that both engines name the same one.


def tally(table: Table, column: str, classify: Classifier) -> dict[str, Count]:
    """Return the rows and an example of each way of writing that occurs in a column."""

    def counts(some: pa.Table) -> pa.Table:
        found = []
        for batch in filter(len, some.to_batches(_BATCH_ROWS)):
            cells, rows = pc.value_counts(decoded(batch[0])).flatten()
            for way, is_so in classify(cells).items():
                if is_so.any():
                    example = pc.min(cells.filter(is_so)).cast(pa.string())
                    found.append({"way": way, "n": pc.sum(rows.filter(is_so)), "cell": example})
        return pa.Table.from_pylist(found, _COUNTS)

    by_batch = table.select(cell=column).map_batches(counts)
    ways = by_batch.group(["way"], rows=("sum", "n"), example=("min", "cell")).to_arrow()
    return {row.pop("way"): Count(**row) for row in ways.sort_by("way").to_pylist()}


def commonest(table: Table, column: str, most: int) -> dict[Any, int]:
    """Return a column's `most` commonest values, in that order, each with its number of rows."""
    counts = table.keep(value=column).drop_null("value").group(["value"], rows=("count", "*"))
    top = counts.head(most, [("rows", "descending"), ("value", "ascending")])
    return {row["value"]: row["rows"] for row in top.to_pylist()}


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
