"""The level sweep: lower a water line, and record how the land above it merges.

Levels are numbered from 0, the highest. All nodes and edges of one level surface together, so the
tree does not depend on their order. A *cluster* is a component as it stands after a level at which
it changed; its children are the higher clusters that it took in.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Ints
from orograph.graph.compiled import inlined, kernel
from orograph.graph.csr import Csr, positions
from orograph.graph.union_find import find, singletons, unite


class MergeTree(NamedTuple):
    """Clusters in preorder: cluster k holds node x when `k <= cluster_of[x] < end[k]`."""

    parent: Ints
    end: Ints
    level: Ints
    cluster_of: Ints  # By node: the smallest cluster that holds it.


def levels_of(values: NDArray[Any]) -> Ints:
    """Return each value's level: its dense rank, from 0 for the highest."""
    distinct, rising = np.unique(values, return_inverse=True)
    return (len(distinct) - 1 - rising).astype(np.int32)


def sweep(node_level: Ints, src: Ints, dst: Ints, edge_level: Ints) -> MergeTree:
    """Return the merge tree of a graph in which no edge is higher than its ends."""
    levels = int(max(node_level.max(initial=0), edge_level.max(initial=0))) + 1
    merged = _merge(positions(node_level, levels), positions(edge_level, levels), src, dst)
    return _in_preorder(*merged)


@inlined
def holds(tree: MergeTree, cluster: int, node: int) -> bool:
    """Return whether the node is in this cluster."""
    return bool(cluster <= tree.cluster_of[node] < tree.end[cluster])


@kernel
def _merge(nodes_at: Csr, edges_at: Csr, src: Ints, dst: Ints) -> tuple[Ints, Ints, Ints]:
    """Return each cluster's parent and level, in order of birth, and each node's first cluster.

    `nodes_at` and `edges_at` list the nodes and the edges of each level.
    """
    nodes = len(nodes_at.indices)
    sets = singletons(nodes)
    current = np.full(nodes, NONE, np.int32)  # By root; NONE while this level is changing it.
    cluster_of = np.empty(nodes, np.int32)
    parent = np.full(2 * nodes, NONE, np.int32)
    level_of = np.empty(2 * nodes, np.int32)
    changed = np.empty(nodes, np.int32)  # Former roots and new nodes.
    was = np.empty(nodes, np.int32)  # The cluster that each of those stood for.
    clusters = 0
    for level in range(len(nodes_at.indptr) - 1):
        changes = 0
        for node in nodes_at.indices[nodes_at.indptr[level] : nodes_at.indptr[level + 1]]:
            changed[changes], was[changes] = node, NONE
            changes += 1
        for edge in edges_at.indices[edges_at.indptr[level] : edges_at.indptr[level + 1]]:
            a, b = find(sets, src[edge]), find(sets, dst[edge])
            if a == b:
                continue
            for root in (a, b):
                if current[root] != NONE:
                    changed[changes], was[changes] = root, current[root]
                    changes += 1
                    current[root] = NONE
            unite(sets, a, b)
        for i in range(changes):
            root = find(sets, changed[i])
            if current[root] == NONE:
                current[root], level_of[clusters] = clusters, level
                clusters += 1
            if was[i] == NONE:
                cluster_of[changed[i]] = current[root]
            else:
                parent[was[i]] = current[root]
    return parent[:clusters], level_of[:clusters], cluster_of


def _in_preorder(parent: Ints, level: Ints, cluster_of: Ints) -> MergeTree:
    """Return the merge tree with its clusters renumbered in preorder."""
    number, span = _preorder(parent)
    old = np.empty_like(number)
    old[number] = np.arange(len(number))
    parent = np.where(parent == NONE, parent, number[parent])
    return MergeTree(parent[old], (number + span)[old], level[old], number[cluster_of])


@kernel
def _preorder(parent: Ints) -> tuple[Ints, Ints]:
    """Return the preorder numbers and subtree sizes of a forest whose parents follow children."""
    span = np.ones(len(parent), np.int32)
    for k in range(len(parent)):
        if parent[k] != NONE:
            span[parent[k]] += span[k]
    number = np.empty(len(parent), np.int32)
    free = np.zeros(len(parent) + 1, np.int32)  # The last cell, at NONE, serves the roots.
    for k in range(len(parent) - 1, -1, -1):
        number[k] = free[parent[k]]
        free[parent[k]] += span[k]
        free[k] = number[k] + 1
    return number, span
