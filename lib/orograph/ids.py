"""Ids and their dense numbers. A node's number is its id's place in sorted order.

Ids are 64-bit integers or text. Integers order by value, and text by code point, which is the
order of its UTF-8 bytes in Arrow and in Spark alike.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Ints

_MOST_TEXT_BYTES = 2**31 - 2


def number_ids(values: pa.ChunkedArray) -> tuple[pa.Array, Ints]:
    """Return the distinct ids, sorted, and each value's index in them. There must be no nulls."""
    if numbered := _number_close_integers(values):
        return numbered
    encoded = pc.dictionary_encode(widened_if_large(values)).combine_chunks()
    order = pc.sort_indices(encoded.dictionary).to_numpy()
    number = np.empty(len(order), np.int32)
    number[order] = np.arange(len(order))
    return _compact(encoded.dictionary.take(order)), number[encoded.indices.to_numpy()]


def one_array(ids: pa.ChunkedArray) -> pa.Array:
    """Combine the chunks into one array, even if they hold over 2 GiB of text."""
    return _compact(widened_if_large(ids).combine_chunks())


def widened_if_large(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return text of over 2 GiB as large strings, since a plain string array holds no more."""
    is_large = values.type == pa.string() and values.nbytes > _MOST_TEXT_BYTES
    return values.cast(pa.large_string()) if is_large else values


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
