"""Removing long edges in bulk, before any ball is grown for one.

A node is a witness against each edge that is longer than the radius of a ball around it and has
both ends inside. In a well-mixed graph, a few central nodes are witnesses against most long edges.
"""

import numpy as np

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.compiled import kernel, prefetch
from orograph.methods.landscape.kernels.weighted.arc_lists import ArcLists

_BALLS = 64  # At a time: a bit each.
_AHEAD = 8


@kernel
def centrality(graph: ArcLists, scale: float) -> Floats:
    """Return, by node, a guess at how large the balls around it are.

    It sums the walks of up to three short edges, each weighted by exp(-length / `scale`).
    """
    start, arcs = graph
    score = np.ones(len(start) - 1)
    for _ in range(3):
        earlier, score = score, np.zeros(len(score))
        for node in range(len(score)):
            for arc in arcs[start[node] : start[node + 1]]:
                if arc["length"] > 4 * scale:
                    break
                score[node] += np.exp(-arc["length"] / scale) * (1 + earlier[arc["node"]])
    return score


@kernel
def have_common_witness(
    graph: ArcLists, centres: Longs, radius: float, src: Ints, dst: Ints
) -> Flags:
    """Return, by edge, whether a ball of this radius around some centre holds both its ends.

    It tries the `centres` in order for as long as that pays, so False proves nothing.
    """
    nodes = len(graph.start) - 1
    saving = np.sqrt(nodes)  # The steps that it takes to judge one edge by itself.
    goes, left = np.zeros(len(src), np.bool_), np.arange(len(src))
    inside = np.empty(nodes, np.int64)
    queue, at = np.empty(nodes, np.int32), np.empty(nodes)
    for first in range(0, len(centres), _BALLS):
        inside[:] = 0
        steps = len(left) + nodes // 16
        most = min(nodes // 4, int(len(left) * saving) // _BALLS)
        for k, centre in enumerate(centres[first : first + _BALLS]):
            steps += _mark_ball(graph, centre, radius, most, inside, 1 << k, queue, at)
        kept = 0
        for edge in left:
            goes[edge] = inside[src[edge]] & inside[dst[edge]] != 0
            left[kept] = edge
            kept += not goes[edge]
        if (len(left) - kept) * saving < steps:
            break
        left = left[:kept]
    return goes


@kernel
def _mark_ball(
    graph: ArcLists,
    centre: int,
    radius: float,
    most: int,
    inside: Longs,
    bit: int,
    queue: Ints,
    at: Floats,
) -> int:
    """Set `bit` in `inside` for nodes within the radius of the centre. Return the steps taken.

    It stops after about `most` steps, since missing some nodes does no harm. `queue` and `at` are
    scratch.
    """
    start, arcs = graph
    inside[centre] |= bit
    queue[0], at[0] = centre, 0.0
    done, queued, steps = 0, 1, 0
    while done < queued and steps < most:
        if done + 2 * _AHEAD < queued:
            prefetch(start, queue[done + 2 * _AHEAD])
            prefetch(arcs, start[queue[done + _AHEAD]])
        for arc in arcs[start[queue[done]] : start[queue[done] + 1]]:
            x, there = arc["node"], at[done] + arc["length"]
            if there >= radius:
                break
            if there + arc["onward"] < radius and not inside[x] & bit:
                queue[queued], at[queued] = x, there
                queued += 1
            inside[x] |= bit
            steps += 1
        done += 1
    return steps
