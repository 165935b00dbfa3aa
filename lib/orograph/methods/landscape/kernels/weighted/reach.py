"""Each node's nearest higher neighbour in a graph, and how many neighbours are nearer."""

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints, Longs
from orograph.graph.compiled import kernel


@kernel
def reach_in_graph(src: Ints, dst: Ints, length: Floats, level: Ints) -> tuple[Ints, Floats, Longs]:
    """Return each node's nearest higher neighbour, its distance, and how many others are nearer.

    Each edge is given once. Levels count from 0 for the highest.
    """
    higher, distance = np.full(len(level), NONE, np.int32), np.full(len(level), np.inf)
    for edge in range(len(src)):
        for u, v in ((src[edge], dst[edge]), (dst[edge], src[edge])):
            if level[v] < level[u] and (length[edge], v) < (distance[u], higher[u]):
                higher[u], distance[u] = v, length[edge]
    reach = np.zeros(len(level), np.int64)
    for edge in range(len(src)):
        reach[src[edge]] += length[edge] < distance[src[edge]]
        reach[dst[edge]] += length[edge] < distance[dst[edge]]
    return higher, distance, reach
