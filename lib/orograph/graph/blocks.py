"""What falls off a graph when one node is removed, from a single depth-first search."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Ints
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr


class Blocks(NamedTuple):
    """A depth-first forest, with its biconnected blocks. The arrays are by node."""

    parent: Ints
    time: Ints  # When the node was first reached.
    head: Ints  # The highest node below the joint of the block that holds the edge to the parent.
    least: Ints  # The least value in the node's subtree.


@kernel
def find_blocks(neighbours: Csr, roots: Ints, value: Ints) -> Blocks:
    """Return the depth-first forest from these roots, no two of which may be connected.

    `value` is by node, and the result has its minimum over each subtree.
    """
    nodes = len(value)
    parent, time = np.full(nodes, NONE, np.int32), np.full(nodes, NONE, np.int32)
    low, order = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    least, unread = value.copy(), neighbours.indptr[:-1].copy()
    reached = 0
    for root in roots:
        node = root
        while node != NONE:
            if time[node] == NONE:
                time[node] = low[node] = reached
                order[reached] = node
                reached += 1
            if unread[node] < neighbours.indptr[node + 1]:
                other = neighbours.indices[unread[node]]
                unread[node] += 1
                if time[other] == NONE:
                    parent[other], node = node, other
                else:
                    low[node] = min(low[node], time[other])
            else:
                done, node = node, parent[node]
                if node != NONE:
                    low[node] = min(low[node], low[done])
                    least[node] = min(least[node], least[done])
    head = np.arange(nodes, dtype=np.int32)
    for node in order[:reached]:
        if parent[node] != NONE and low[node] < time[parent[node]]:
            head[node] = head[parent[node]]
    return Blocks(parent, time, head, least)


def cut_off(blocks: Blocks, removed: Ints, neighbour: Ints) -> Ints:
    """Return, by (removed, neighbour) pair, the root of the subtree that falls off with the latter.

    It is NONE where the neighbour stays joined to the root of the search.
    """
    deeper = np.where(blocks.time[neighbour] > blocks.time[removed], neighbour, removed)
    head = blocks.head[deeper]
    return np.where(blocks.parent[head] == removed, head, np.int32(NONE))
