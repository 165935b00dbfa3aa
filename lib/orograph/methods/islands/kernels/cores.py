"""Core numbers, by peeling the nodes in order of degree."""

import numpy as np

from orograph.graph.arrays import Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr, group


@kernel
def core_numbers(neighbours: Csr) -> Longs:
    """Return each node's core number: the largest k of a subgraph with it and no degree under k."""
    degree = np.diff(neighbours.indptr)
    nodes = np.arange(len(degree), dtype=np.int32)
    start, queue = group(degree.astype(np.int32), nodes, len(degree))
    place = np.empty_like(queue)
    place[queue] = nodes
    for peeled in range(len(queue)):
        node = queue[peeled]
        for other in neighbours.indices[neighbours.indptr[node] : neighbours.indptr[node + 1]]:
            if degree[other] > degree[node]:
                # Swap it to the front of its degree, and move the boundary past it.
                front = start[degree[other]]
                queue[place[other]], place[queue[front]] = queue[front], place[other]
                queue[front], place[other] = other, front
                start[degree[other]] += 1
                degree[other] -= 1
    return degree
