"""A weighted graph laid out for growing small balls, where each cache miss counts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import kernel, prefetch

# `onward` is at most the shortest edge that leaves `node` by another way than back along the arc.
ARC = np.dtype([("length", np.float64), ("node", np.int32), ("onward", np.float32)], align=True)

_ROUNDED_DOWN = 1 - 1e-6
_SINGLES = np.finfo(np.float32)
_LEAST_SINGLE, _MOST_SINGLE = float(_SINGLES.smallest_normal), float(_SINGLES.max)
_AHEAD = 16


class ArcLists(NamedTuple):
    """Node k's arcs are `arc[start[k]:start[k + 1]]`, by rising length."""

    start: Longs
    arc: NDArray[np.void]


def arc_lists(nodes: int, src: Ints, dst: Ints, length: Floats) -> tuple[ArcLists, Longs]:
    """Return the graph of edges that are sorted by length, and each edge's arc from its `src`."""
    degree = np.bincount(src, minlength=nodes) + np.bincount(dst, minlength=nodes)
    graph = ArcLists(np.r_[0, np.cumsum(degree)], np.empty(2 * len(src), ARC))
    arc_of = np.empty(len(src), np.int64)
    _fill(graph, src, dst, length, arc_of)
    _look_onward(graph)
    return graph, arc_of


@kernel
def _fill(graph: ArcLists, src: Ints, dst: Ints, length: Floats, arc_of: Longs) -> None:
    """Write both arcs of each edge to `graph`, and the place of the one from `src` to `arc_of`."""
    free = graph.start[:-1].copy()
    for edge in range(len(src)):
        ahead = min(edge + _AHEAD, len(src) - 1)
        prefetch(graph.arc, free[src[ahead]])
        prefetch(graph.arc, free[dst[ahead]])
        arc_of[edge] = free[src[edge]]
        for tail, head in ((src[edge], dst[edge]), (dst[edge], src[edge])):
            arc = graph.arc[free[tail]]
            arc["length"], arc["node"] = length[edge], head
            free[tail] += 1


@kernel
def _look_onward(graph: ArcLists) -> None:
    """Set each arc's `onward` in place, rounded down to single precision."""
    start, arcs = graph
    nodes = len(start) - 1
    nearest, shortest = np.zeros(nodes, np.int32), np.full((nodes, 2), np.inf, np.float32)
    for node in range(nodes):
        for k in range(min(start[node + 1] - start[node], 2)):
            length = min(arcs[start[node] + k]["length"], _MOST_SINGLE) * _ROUNDED_DOWN
            shortest[node, k] = length if length >= _LEAST_SINGLE else 0
            nearest[node] = arcs[start[node]]["node"]
    for node in range(nodes):
        for arc in arcs[start[node] : start[node + 1]]:
            arc["onward"] = shortest[arc["node"], int(nearest[arc["node"]] == node)]
