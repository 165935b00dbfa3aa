"""Every mountain's key cols, in linear time.

Shrink each child of a cluster to one point, and keep the cluster's own nodes, those at its level.
A node that touches a mountain is a key col exactly when, with that mountain's point removed, it
still reaches a point that holds a higher peak. One search for cut points answers this for all.
"""

from functools import partial

import numpy as np

from orograph.graph.arrays import NONE, Ints
from orograph.graph.blocks import cut_off, find_blocks
from orograph.graph.compiled import kernel, prefetch
from orograph.graph.csr import Csr, adjacency, group
from orograph.methods.landscape.kernels.hierarchy.terrain import NO_PEAK, Terrain
from orograph.methods.landscape.kernels.threads import over_lists


def key_cols(terrain: Terrain) -> Csr:
    """Return, by cluster, its key cols in rising order. Only a peak's own mountain has any."""
    tree, level, best = terrain.tree, terrain.level, terrain.best
    nodes, clusters = len(level), len(best)
    below_root = np.flatnonzero(tree.parent != NONE).astype(np.int32)
    children = group(tree.parent[below_root], below_root, clusters)
    parts = over_lists(terrain.neighbours, partial(_shrunk_edges, terrain, children))
    foot, other = map(np.concatenate, zip(*parts, strict=True))
    del parts
    shrunk = adjacency(nodes + clusters, foot, other)
    foot, point = foot[other >= nodes], other[other >= nodes]
    child = point - np.int32(nodes)
    del other

    # Search from the child with the best peak, so that whatever stays joined to it has a dominator.
    leads = (tree.parent != NONE) & (best != NO_PEAK) & (best == best[tree.parent])
    roots = (np.flatnonzero(leads) + nodes).astype(np.int32)
    blocks = find_blocks(shrunk, roots, np.concatenate((np.full(nodes, NO_PEAK, np.int32), best)))

    is_mountain = np.zeros(clusters, np.bool_)
    is_mountain[terrain.mountain] = True
    touches = is_mountain[child]
    mountain, col = child[touches], foot[touches]
    fallen = cut_off(blocks, point[touches], col)
    is_key = (fallen == NONE) | (blocks.least[fallen] < terrain.higher[best[mountain]])
    return group(mountain[is_key], col[is_key], clusters)


@kernel
def _shrunk_edges(terrain: Terrain, children: Csr, first: int, last: int) -> tuple[Ints, Ints]:
    """Return the edges from a range of nodes to later neighbours in their cluster, and to children.

    A node has one edge to each child that it touches. A child's point is its number plus the number
    of nodes.
    """
    (start, neighbour), level, tree = terrain.neighbours, terrain.level, terrain.tree
    touched_by = np.full(len(tree.parent), NONE, np.int32)
    foot, other = [np.int32(0)][:0], [np.int32(0)][:0]
    for u in range(first, last):
        for v in neighbour[start[min(u + 4, last)] : start[min(u + 5, last)]]:
            prefetch(tree.cluster_of, v)
        prefetch(children.indptr, tree.cluster_of[min(u + 8, last - 1)])
        prefetch(children.indices, children.indptr[tree.cluster_of[min(u + 4, last - 1)]])
        cluster = tree.cluster_of[u]
        family = children.indices[children.indptr[cluster] : children.indptr[cluster + 1]]
        latest = NONE
        for v in neighbour[start[u] : start[u + 1]]:
            inner = tree.cluster_of[v]  # In preorder, so a higher neighbour's comes later.
            if inner == cluster and u < v:
                foot.append(np.int32(u))
                other.append(v)
            elif inner > cluster and not (latest != NONE and latest <= inner < tree.end[latest]):
                latest = family[np.searchsorted(family, inner, side="right") - 1]
                if touched_by[latest] != u:
                    touched_by[latest] = u
                    foot.append(np.int32(u))
                    other.append(np.int32(latest + len(level)))
    return np.array(foot), np.array(other)
