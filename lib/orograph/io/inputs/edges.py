"""Tables of edges: pairs from one name space, perhaps with a number each."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyspark.sql import functions as F

from orograph.graph.arrays import Ints
from orograph.ids import find_ids
from orograph.io.inputs.pairs import Input
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.id_warnings import warn_of_odd_ids
from orograph.io.values.ids import with_ids
from orograph.io.values.numbers import with_numbers
from orograph.spark.ids import distinct_ids


class EdgeArrays(NamedTuple):
    """Edges on the driver. Each array has an entry for each edge, and the ends are node numbers."""

    src: Ints
    dst: Ints
    value: NDArray[Any] | None


@dataclass(frozen=True)
class EdgeTable:
    """Edges as given, with their direction and repeats, but without loops and empty ids."""

    table: Table  # src and dst under the user's ids, and any other columns of the input.
    ids: pa.Array  # Of every node, in order: also those with only a loop, or only declared.
    value: str | None  # The column of numbers.

    def numbered(self) -> Table:
        """Return the table with node numbers in src and dst."""
        return replace(self.table.encode(self.ids, "src", "dst"), known_rows=self.table.known_rows)

    def arrays(self) -> EdgeArrays:
        """Return the edges on the driver, with node numbers as their ends."""
        data = self.table.to_arrow()
        value = data[self.value].to_numpy() if self.value else None
        return EdgeArrays(find_ids(data["src"], self.ids), find_ids(data["dst"], self.ids), value)


def clean_edges(source: Input, value: str | None = None, decimal: str | None = None) -> EdgeTable:
    """Return an input's edges without loops and empty ids, and count those in its record.

    It works where the table is, on the driver or on Spark. The column `value` becomes numbers.
    """
    table = with_ids(source.table, "src", "dst", one_space=True)
    table, ids, empty, loops = table.apply(_on_driver, _on_spark)
    source.leave_out_empty_ids(empty)
    source.leave_out("loop", loops, "from a node to itself")
    warn_of_odd_ids(table, "node", ids)
    if table.nodes is not None:
        nodes = with_ids(ArrowTable(table.name, table.nodes, details=table.details), "id")
        ids = _sorted_ids(ids, *nodes.data["id"].drop_null().cast(ids.type).chunks)
    table = replace(table, known_rows=source.rows - empty - loops)
    return EdgeTable(with_numbers(table, value, decimal) if value else table, ids, value)


def _on_driver(table: ArrowTable) -> tuple[Table, pa.Array, int, int]:
    """Return the kept edges, the sorted ids, the count of rows with an empty id, and of loops."""
    differ = pc.not_equal(table.data["src"], table.data["dst"])
    whole = table.data.filter(differ.is_valid()) if differ.null_count else table.data
    ids = _sorted_ids(*whole["src"].chunks, *whole["dst"].chunks, whole["src"][:0].combine_chunks())
    kept = np.flatnonzero(differ.fill_null(False))
    loops = whole.num_rows - len(kept)
    return table.take(kept) if len(kept) < len(differ) else table, ids, differ.null_count, loops


def _on_spark(table: SparkTable) -> tuple[Table, pa.Array, int, int]:
    """Do what `_on_driver` does, and leave the edges on Spark."""
    differ = F.col("src") != F.col("dst")
    ((empty, loops),) = table.data.select(
        F.count_if(differ.isNull()), F.count_if(~differ)
    ).collect()
    ids = distinct_ids(table.data.where(differ.isNotNull()), "src", "dst")
    return replace(table, data=table.data.where(differ)), ids, empty, loops


def _sorted_ids(*chunks: pa.Array) -> pa.Array:
    """Return the distinct ids in all the arrays, sorted."""
    ids = pc.unique(pa.chunked_array(chunks))
    return ids.take(pc.sort_indices(ids))
