"""Levels in a graph without cycles."""

import numpy as np

from orograph.graph.arrays import Ints
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr


@kernel
def levels_of(successors: Csr) -> Ints:
    """Return the number of arcs on the longest path to each node."""
    nodes = len(successors.indptr) - 1
    level, awaited = np.zeros(nodes, np.int32), np.zeros(nodes, np.int64)
    for node in successors.indices:
        awaited[node] += 1
    ready = [node for node in range(nodes) if awaited[node] == 0]
    while ready:
        node = ready.pop()
        for later in successors.indices[successors.indptr[node] : successors.indptr[node + 1]]:
            level[later] = max(level[later], level[node] + 1)
            awaited[later] -= 1
            if awaited[later] == 0:
                ready.append(later)
    return level
