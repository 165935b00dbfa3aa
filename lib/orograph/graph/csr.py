"""Lists of numbers in compressed sparse rows, and graphs made of them."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import kernel


class Csr(NamedTuple):
    """Lists in the form of SciPy's sparse rows: list k is `indices[indptr[k]:indptr[k + 1]]`."""

    indptr: Longs
    indices: Ints


class Graph(NamedTuple):
    """An undirected graph; `length` runs parallel to `neighbours.indices`."""

    neighbours: Csr
    length: Floats


@kernel
def group(key: Ints, item: Ints, keys: int) -> Csr:
    """Return, for each key below `keys`, the list of its items, in the order given."""
    start = np.zeros(keys + 1, np.int64)
    for k in key:
        start[k + 1] += 1
    start = np.cumsum(start)
    free = start[:-1].copy()
    grouped = np.empty(len(item), np.int32)
    for i in range(len(key)):
        grouped[free[key[i]]] = item[i]
        free[key[i]] += 1
    return Csr(start, grouped)


def positions(key: Ints, keys: int) -> Csr:
    """Return, for each key below `keys`, the positions in `key` at which it occurs."""
    return group(key, np.arange(len(key), dtype=np.int32), keys)


def owners(lists: Csr) -> Ints:
    """Return, for each entry of `lists.indices`, the number of the list that it is in."""
    return np.repeat(np.arange(len(lists.indptr) - 1, dtype=np.int32), np.diff(lists.indptr))


def transpose(lists: Csr, items: int) -> Csr:
    """Return, for each item below `items`, the lists that hold it, in rising order."""
    return group(lists.indices, owners(lists), items)


def distinct_pairs(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Return the (left, right) pairs sorted and without repeats. No number may be negative."""
    packed = left.astype(np.int64) << 32 | right
    packed.sort()
    is_new = np.ones(len(packed), np.bool_)
    is_new[1:] = packed[1:] != packed[:-1]
    packed = packed[is_new]
    return (packed >> 32).astype(np.int32), packed.astype(np.int32)


def adjacency(nodes: int, src: Ints, dst: Ints) -> Csr:
    """Return each node's neighbours, given each edge once."""
    return group(np.concatenate((src, dst)), np.concatenate((dst, src)), nodes)


def weighted_graph(nodes: int, src: Ints, dst: Ints, length: Floats) -> Graph:
    """Return the undirected graph of these edges, each given once."""
    start, arc = positions(np.concatenate((src, dst)), nodes)
    return Graph(Csr(start, np.concatenate((dst, src))[arc]), np.tile(length, 2)[arc])
