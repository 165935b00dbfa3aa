"""Numbering, counting and translating ids in a DataFrame. `orograph.ids` has the rules."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.graph.arrays import Longs
from orograph.ids import one_array, widened_if_large
from orograph.spark.arrow import gather, scatter

_MOST_BROADCAST_BYTES = 64 << 20


def distinct_ids(frame: DataFrame, *columns: str) -> pa.Array:
    """Gather the distinct ids in these columns of one type, in order."""
    ids = gather(frame.select(F.explode(F.array(*columns)).alias("id")).distinct())["id"]
    return one_array(widened_if_large(ids).take(pc.sort_indices(ids)))


def count_by_node(frame: DataFrame, nodes: int, *columns: str) -> Longs:
    """Return how often each node number occurs in these columns, in an array indexed by node."""
    found = gather(frame.select(F.explode(F.array(*columns)).alias("node")).groupBy("node").count())
    counts = np.zeros(nodes, np.int64)
    counts[found["node"].to_numpy()] = found["count"].to_numpy()
    return counts


def encode(frame: DataFrame, ids: pa.Array, *columns: str) -> DataFrame:
    """Replace the ids in these columns by their numbers. Rows with another id are left out."""
    return _translate(frame, ids, pa.array(np.arange(len(ids), dtype=np.int32)), columns)


def decode(frame: DataFrame, ids: pa.Array, *columns: str) -> DataFrame:
    """Replace the numbers in these columns by their ids."""
    return _translate(frame, pa.array(np.arange(len(ids), dtype=np.int32)), ids, columns)


def _translate(
    frame: DataFrame, old: pa.Array, new: pa.Array, columns: tuple[str, ...]
) -> DataFrame:
    """Replace `old[i]` by `new[i]` in these columns, and drop the rows with any other value."""
    lookup = scatter(pa.table({"_old": old, "_new": new}))
    if old.nbytes + new.nbytes <= _MOST_BROADCAST_BYTES:
        lookup = F.broadcast(lookup)
    for name in columns:
        joined = frame.join(lookup.withColumnRenamed("_old", name), name, "inner")
        frame = joined.select(*(F.col("_new" if c == name else c).alias(c) for c in frame.columns))
    return frame
