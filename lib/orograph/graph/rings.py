"""Counting the triangles and 4-cycles through each line.

Nodes are ranked by degree, and each ring is found once: a triangle from its lowest corner, a 4-cycle
from its highest. Either way no search runs through a hub's neighbours for each of them, and the
work stays within the sum, over the lines, of the smaller degree.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.compiled import inner_kernel, kernel
from orograph.graph.csr import Csr, distinct_pairs, group, owners, positions

RINGS = ("transitive", "cyclic", "triangles", "rings4")
_TRANSITIVE, _CYCLIC, _TRIANGLES = range(3)
_UP, _DOWN = 0, 1


class Ranked(NamedTuple):
    """A simple graph between ranks. Line k is the k-th item of `higher`."""

    higher: Csr
    has_arc: NDArray[np.bool_]  # By line, and then _UP or _DOWN.
    lower: Csr  # Each node's lower neighbours, rising. Only for 4-cycles.
    lower_line: Ints


def ranked_graph(nodes: int, src: Ints, dst: Ints, kind: str) -> tuple[Ranked, Ints]:
    """Return the graph of these arcs with nodes ranked by degree, and the node at each rank.

    The arcs must have no loops.
    """
    a, b = distinct_pairs(np.minimum(src, dst), np.maximum(src, dst))
    degree = np.bincount(a, minlength=nodes) + np.bincount(b, minlength=nodes)
    node_at = np.argsort(degree, kind="stable").astype(np.int32)
    rank = np.empty(nodes, np.int32)
    rank[node_at] = np.arange(nodes)
    src, dst = rank[src], rank[dst]
    arcs = np.minimum(src, dst).astype(np.int64) << 33 | np.maximum(src, dst).astype(np.int64) << 1
    arcs |= src > dst
    arcs.sort()
    is_new = np.append(True, arcs[1:] >> 1 != arcs[:-1] >> 1)
    has_arc = np.zeros((len(a), 2), np.bool_)
    has_arc[np.cumsum(is_new) - 1, arcs & 1] = True
    low, high = (arcs[is_new] >> 33).astype(np.int32), (arcs[is_new] >> 1).astype(np.int32)
    start, line = positions(high if kind == "rings4" else high[:0], nodes)
    return Ranked(group(low, high, nodes), has_arc, Csr(start, low[line]), line), node_at


def steps_by_node(graph: Ranked, kind: str) -> Longs:
    """Return, by rank, at most how many pairs of adjacent lines the search from it looks at."""
    onward, first = np.diff(graph.higher.indptr), graph.higher
    if kind == "rings4":
        onward, first = onward + np.diff(graph.lower.indptr), graph.lower
    return np.diff(np.append(0, np.cumsum(onward[first.indices]))[first.indptr])


def count_rings(graph: Ranked, kind: str, first: int, last: int) -> Longs:
    """Return, by line, the counts of the rings that are found from this range of ranks.

    For triangles a line has two counts, one for each direction. The counts of all ranges add up to
    what `weights_of` takes.
    """
    if kind == "rings4":
        return _count_4_cycles(graph, first, last)
    return _count_triangles(graph, RINGS.index(kind), first, last).ravel()


def weights_of(graph: Ranked, node_at: Ints, counts: Longs) -> tuple[Ints, Ints, Longs]:
    """Return each line's ends and its count of rings. Of two opposite arcs, the larger counts."""
    weight = counts.reshape(len(graph.higher.indices), -1).max(axis=1)
    return node_at[owners(graph.higher)], node_at[graph.higher.indices], weight


@kernel
def _count_triangles(graph: Ranked, kind: int, first: int, last: int) -> Longs:
    """Return, by line and direction, the triangles whose lowest corner is in this range."""
    start, higher = graph.higher
    counts = np.zeros((len(higher), 2), np.int64)
    line_to = np.full(len(start) - 1, NONE, np.int64)  # From u.
    for u in range(first, last):
        for uw in range(start[u], start[u + 1]):
            line_to[higher[uw]] = uw
        for uv in range(start[u], start[u + 1]):
            for vw in range(start[higher[uv]], start[higher[uv] + 1]):
                uw = line_to[higher[vw]]
                if uw >= start[u]:
                    _add_triangle(counts, graph.has_arc, kind, uv, vw, uw)
    return counts


@inner_kernel
def _add_triangle(
    counts: Longs, has_arc: NDArray[np.bool_], kind: int, uv: int, vw: int, uw: int
) -> None:
    """Add the triangle u, v, w to the `counts` of those of its arcs for which it is of this kind.

    It takes each side in turn, with the directions that lead around from u by v to w.
    """
    sides = ((uv, _UP), (vw, _UP), (uw, _DOWN))
    for k in range(3):
        (line, around), (b, b_around), (c, c_around) = sides[k], sides[k - 1], sides[k - 2]
        if kind == _TRIANGLES:
            counts[line, _UP] += 1
            continue
        for back in range(2):
            # The other two arcs follow this one around a cycle, and oppose it if they bypass it.
            others = back if kind == _CYCLIC else 1 - back
            has_detour = has_arc[b, b_around ^ others] and has_arc[c, c_around ^ others]
            if has_detour and has_arc[line, around ^ back]:
                counts[line, around ^ back] += 1


@kernel
def _count_4_cycles(graph: Ranked, first: int, last: int) -> Longs:
    """Return, by line, the 4-cycles whose highest corner, u, is in this range of ranks.

    Any two paths u - v - w below u, to the same w, make a cycle.
    """
    (up_start, higher), (down_start, lower) = graph.higher, graph.lower
    counts = np.zeros(len(higher), np.int64)
    paths_to = np.zeros(len(up_start) - 1, np.int64)
    for u in range(first, last):
        for phase in range(3):  # Count the paths, credit their lines, and clear the counts.
            for uv in range(down_start[u], down_start[u + 1]):
                v, cycles = lower[uv], 0
                for vw in range(down_start[v], down_start[v + 1]):
                    cycles += _visit(phase, paths_to, lower[vw], counts, graph.lower_line[vw])
                for vw in range(up_start[v], up_start[v + 1]):
                    if higher[vw] >= u:
                        break
                    cycles += _visit(phase, paths_to, higher[vw], counts, vw)
                counts[graph.lower_line[uv]] += cycles
    return counts


@inner_kernel
def _visit(phase: int, paths_to: Longs, w: int, counts: Longs, line: int) -> int:
    """Count a path to w (phase 0), credit its cycles to `line` (1), or clear w's count (2).

    It returns the cycles that it credits. `line` is the path's second.
    """
    if phase != 1:
        paths_to[w] = paths_to[w] + 1 if phase == 0 else 0
        return 0
    cycles: int = paths_to[w] - 1
    if cycles:
        counts[line] += cycles
    return cycles
