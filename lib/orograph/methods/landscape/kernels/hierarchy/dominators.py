"""Whether a higher peak dominates v through a given key col.

It does when a walk on the RNG joins the two without dropping below the col, touching v's own
mountain or passing another peak higher than v. The walk is sought from both ends, always on the
side that has done less work, so a "no" costs only the smaller side. The col's side is kept from
one question to the next.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Flags, Ints, Longs
from orograph.graph.compiled import inner_kernel, prefetch
from orograph.graph.sweep import holds
from orograph.methods.landscape.kernels.hierarchy.terrain import Terrain


class Walk(NamedTuple):
    """A breadth-first search. Higher peaks are reached but, unless it began there, not left."""

    is_reached: Flags
    queue: Ints
    cursor: Longs  # How much of the queue is done, and how much is filled.


def new_walk(nodes: int) -> Walk:
    return Walk(np.zeros(nodes, np.bool_), np.empty(nodes, np.int32), np.zeros(2, np.int64))


@inner_kernel
def start_walk(walk: Walk, node: int) -> None:
    """Reset the walk, and start it at this node."""
    for reached in walk.queue[: walk.cursor[1]]:
        walk.is_reached[reached] = False
    walk.is_reached[node], walk.queue[0] = True, node
    walk.cursor[0], walk.cursor[1] = 0, 1


@inner_kernel
def is_exhausted(walk: Walk) -> bool:
    """Return whether the walk has no node left to expand."""
    return bool(walk.cursor[0] == walk.cursor[1])


@inner_kernel
def _next_cost(terrain: Terrain, walk: Walk) -> int:
    """Return the degree of the node that the walk will expand next."""
    node = walk.queue[walk.cursor[0]]
    degree: int = terrain.neighbours.indptr[node + 1] - terrain.neighbours.indptr[node]
    return degree


@inner_kernel
def advance_walk(terrain: Terrain, v: int, walk: Walk, opposite: Walk) -> bool:
    """Expand the walk's next node, and return whether it has met the `opposite` walk.

    It keeps off the own mountain of the peak of rank v, and does not go below that peak's col.
    """
    tree, mountain, higher = terrain.tree, terrain.mountain[v], terrain.higher[v]
    joined = tree.parent[mountain]  # It holds just those neighbours that are not below the col.
    start, neighbour = terrain.neighbours
    node = walk.queue[walk.cursor[0]]
    walk.cursor[0] += 1
    around, met = neighbour[start[node] : start[node + 1]], False
    for x in around:
        prefetch(tree.cluster_of, x)
    for ahead in walk.queue[walk.cursor[0] : min(walk.cursor[0] + 2, walk.cursor[1])]:
        prefetch(neighbour, start[ahead])
    for x in around:
        if not holds(tree, joined, x) or holds(tree, mountain, x) or walk.is_reached[x]:
            continue
        prefetch(start, x)
        prefetch(terrain.rank, x)
        walk.is_reached[x], walk.queue[walk.cursor[1]] = True, x
        walk.cursor[1] += 1
        met |= opposite.is_reached[x] and (terrain.rank[x] >= higher or x == opposite.queue[0])
    while not is_exhausted(walk) and terrain.rank[walk.queue[walk.cursor[0]]] < higher:
        walk.cursor[0] += 1
    return met


@inner_kernel
def dominates(terrain: Terrain, v: int, candidate: int, from_col: Walk, from_peak: Walk) -> bool:
    """Return whether the higher peak of rank `candidate` dominates v through `from_col`'s col.

    v is a rank too. `from_col` is advanced as far as needed, and `from_peak` is overwritten.
    """
    peak = terrain.peak[candidate]
    if from_col.is_reached[peak]:
        return True
    if not holds(terrain.tree, terrain.tree.parent[terrain.mountain[v]], peak):
        return False
    start_walk(from_peak, peak)
    lead = 0  # The col's side's work, less the peak's side's.
    while not (is_exhausted(from_col) or is_exhausted(from_peak)):
        col_cost, peak_cost = _next_cost(terrain, from_col), _next_cost(terrain, from_peak)
        if lead + col_cost <= peak_cost:
            lead += col_cost
            met = advance_walk(terrain, v, from_col, from_peak)
        else:
            lead -= peak_cost
            met = advance_walk(terrain, v, from_peak, from_col)
        if met:
            return True
    return False


@inner_kernel
def finish_walk_within(terrain: Terrain, v: int, from_col: Walk, most: int) -> bool:
    """Advance the col's walk while it stays within `most` nodes, and return whether it ended.

    If so, the higher peaks that it has reached are all the dominators of the peak of rank v.
    """
    while not is_exhausted(from_col) and from_col.cursor[1] + _next_cost(terrain, from_col) <= most:
        advance_walk(terrain, v, from_col, from_col)
    return is_exhausted(from_col)
