"""What a file's own convention says of its rows: that they run both ways, or join two modes."""

from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import functions as F

from orograph.errors import quoted
from orograph.io import column_names
from orograph.io.schema.sample import Sample
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.journal import warn

KIND = "kind of line"  # The role of Gephi's column.
LABEL = "label"  # That of --label-column.
MODES = ("row ", "column ")  # They tell 1 from 1 where two modes are numbered separately.

_BOTH_WAYS = ["undirected", "mutual"]


def gephi_column(sample: Sample, unused: list[str]) -> str | None:
    """Return Gephi's Type column among the `unused`, which marks undirected rows, or None."""
    for column in unused:
        if column_names.spelt(column) == "type":
            kinds = [text.casefold() for text in sample.texts(column)]
            strays = [kind for kind in kinds if kind not in ("directed", *_BOTH_WAYS)]
            if 2 * len(strays) >= len(kinds):
                continue
            if strays:
                warn(
                    f"{sample.table.name}: rows whose {column} is {quoted(strays[0])} are read as "
                    "directed. If they run both ways, write Undirected."
                )
            return column
    return None


def both_ways(table: Table) -> Table:
    """Return the table with each undirected row also reversed, except for loops.

    The column KIND says which rows are undirected, and is dropped. Without it, all are.
    """
    return table.apply(_both_ways_on_driver, _both_ways_on_spark)


def _both_ways_on_driver(table: ArrowTable) -> Table:
    first, second = table.columns[:2]
    if table.data[first].type != table.data[second].type:
        for end in (first, second):
            table = table.with_column(end, table.data[end].cast(pa.string()))
    is_edge = pc.not_equal(table.data[first], table.data[second])
    if KIND in table.columns:
        kinds = pc.utf8_lower(table.data[KIND].cast(pa.string()))
        is_edge = pc.and_(is_edge, pc.is_in(kinds, pa.array(_BOTH_WAYS)))
    edges, rows = np.flatnonzero(is_edge.fill_null(False)), table.count()
    both = table.take(np.concatenate((np.arange(rows), edges)))
    for end, other in ((first, second), (second, first)):
        chunks = [*table.data[end].chunks, *table.data[other].take(edges).chunks]
        both = both.with_column(end, pa.chunked_array(chunks, table.data[end].type))
    if LABEL in table.columns:  # A label names one end, so a reversed row gets none.
        places = pa.array(np.arange(rows + len(edges)), mask=np.arange(rows + len(edges)) >= rows)
        both = both.with_column(LABEL, table.data[LABEL].take(places))
    both = both.select(**{column: column for column in table.columns if column != KIND})
    return replace(both, details={**table.details, "edges_read_both_ways": len(edges)})


def _both_ways_on_spark(table: SparkTable) -> Table:
    (first, second), data = table.columns[:2], table.data
    if data.schema[first].dataType != data.schema[second].dataType:
        data = data.withColumns({end: F.col(end).cast("string") for end in (first, second)})
    is_edge = F.col(first) != F.col(second)
    if KIND in table.columns:
        is_edge &= F.lower(F.col(KIND)).isin(_BOTH_WAYS)
    back = data.where(is_edge).withColumns({first: F.col(second), second: F.col(first)})
    back = back.withColumn(LABEL, F.lit(None)) if LABEL in table.columns else back
    edges = back.count()
    return replace(
        table,
        data=data.unionByName(back).drop(KIND),
        known_rows=table.count() + edges,
        details={**table.details, "edges_read_both_ways": edges},
    )


def modes_apart(table: Table) -> Table:
    """Prefix the ids in the first two columns with "row " and "column ", so that they differ."""
    for end, mode in zip(table.columns, MODES, strict=False):
        table = table.map_column(end, partial(_with_prefix, mode), pa.string())
    return table


def _with_prefix(prefix: str, ids: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(prefix, ids.cast(pa.string()), "")
