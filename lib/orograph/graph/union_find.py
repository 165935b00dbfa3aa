"""Disjoint sets in one array: a root holds minus its set's size, any other node its link."""

import numpy as np

from orograph.graph.arrays import Ints
from orograph.graph.compiled import inlined, kernel


@kernel
def singletons(nodes: int) -> Ints:
    """Return disjoint sets in which each node is alone."""
    return np.full(nodes, -1, np.int32)


@inlined
def find(sets: Ints, node: int) -> int:
    """Return the root of the node's set, and halve the path to it in `sets`."""
    while sets[node] >= 0:
        if sets[sets[node]] >= 0:
            sets[node] = sets[sets[node]]
        node = sets[node]
    return node


@inlined
def unite(sets: Ints, a: int, b: int) -> None:
    """Join the sets of two different roots."""
    if sets[a] > sets[b]:
        a, b = b, a
    sets[a] += sets[b]
    sets[b] = a


@kernel
def components(nodes: int, src: Ints, dst: Ints) -> Ints:
    """Return, by node, the smallest node of its connected component, given the edges."""
    sets = singletons(nodes)
    for edge in range(len(src)):
        a, b = find(sets, src[edge]), find(sets, dst[edge])
        if a != b:
            unite(sets, a, b)
    return _smallest(sets)


@kernel
def _smallest(sets: Ints) -> Ints:
    """Return, by node, the smallest node of its set."""
    nodes = len(sets)
    smallest = np.empty(nodes, np.int32)
    for node in range(nodes - 1, -1, -1):
        smallest[find(sets, node)] = node
    for node in range(nodes):
        smallest[node] = smallest[find(sets, node)]
    return smallest
