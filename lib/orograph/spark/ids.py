"""Ids and their dense numbers. A node's number is its id's place in sorted order.

Ids are 64-bit integers or text. Integers order by value, and text by code point, which is the
order of its UTF-8 bytes in Arrow and in Spark alike.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.spark.arrow import gather, scatter
from orograph.spark.types import widened

_MOST_BROADCAST_BYTES = 64 << 20
_MOST_TEXT_BYTES = 2**31 - 2


def number_ids(values: pa.ChunkedArray) -> tuple[pa.Array, Ints]:
    """Return the distinct ids, sorted, and each value's index in them. There must be no nulls."""
    if numbered := _number_close_integers(values):
        return numbered
    encoded = pc.dictionary_encode(_widened_if_large(values)).combine_chunks()
    order = pc.sort_indices(encoded.dictionary).to_numpy()
    number = np.empty(len(order), np.int32)
    number[order] = np.arange(len(order))
    return _compact(encoded.dictionary.take(order)), number[encoded.indices.to_numpy()]


def one_array(ids: pa.ChunkedArray) -> pa.Array:
    """Combine the chunks into one array, even if they hold over 2 GiB of text."""
    return _compact(_widened_if_large(ids).combine_chunks())


def _widened_if_large(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return text of over 2 GiB as large strings, since a plain string array holds no more."""
    return widened(values) if values.nbytes > _MOST_TEXT_BYTES else values


def _compact(ids: pa.Array) -> pa.Array:
    """Return large strings as plain strings if they fit, and anything else as it is."""
    is_small = ids.type == pa.large_string() and ids.nbytes <= _MOST_TEXT_BYTES
    return ids.cast(pa.string()) if is_small else ids


def _number_close_integers(values: pa.ChunkedArray) -> tuple[pa.Array, Ints] | None:
    """Do `number_ids` without hashing for integers in a narrow range, or else return None."""
    if values.type != pa.int64() or len(values) == 0:
        return None
    least, most = (end.as_py() for end in pc.min_max(values).values())
    if most - least > 4 * len(values):
        return None
    is_id = np.zeros(most - least + 1, np.bool_)
    for chunk in values.chunks:
        is_id[chunk.to_numpy() - least] = True
    number = np.cumsum(is_id, dtype=np.int32) - np.int32(1)
    numbers = np.concatenate([number[chunk.to_numpy() - least] for chunk in values.chunks])
    return pa.array(np.flatnonzero(is_id) + least), numbers


def ids_at(ids: pa.Array, nodes: Ints) -> pa.Array:
    """Return `ids[nodes]`, with null where the node is NONE."""
    places = pa.array(nodes, mask=nodes == NONE)
    if ids.type == pa.string() and len(ids):
        longest = pc.max(pc.binary_length(ids)).as_py() or 0
        if longest * len(nodes) > _MOST_TEXT_BYTES:
            return _compact(ids.cast(pa.large_string()).take(places))
    return ids.take(places)


def find_ids(values: pa.ChunkedArray, ids: pa.Array) -> Ints:
    """Return each value's index in `ids`, or NONE. The integer 7 matches '7', but not '007'."""
    if values.type != ids.type:
        values, ids = values.cast(pa.large_string()), ids.cast(pa.large_string())
    nodes: Ints = pc.index_in(values, value_set=ids).fill_null(NONE).to_numpy()
    return nodes


def distinct_ids(frame: DataFrame, *columns: str) -> pa.Array:
    """Gather the distinct ids in these columns of one type, in order."""
    ids = gather(frame.select(F.explode(F.array(*columns)).alias("id")).distinct())["id"]
    return one_array(_widened_if_large(ids).take(pc.sort_indices(ids)))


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
