"""Peaks and their own mountains, read off the merge tree of the RNG.

Nodes are numbered in id order, so "the smaller id" is the smaller node. Peaks are *ranked*: higher
first, then by id. That is the order in which ties between peaks are broken, and it makes "the
peaks higher than v" a prefix of the ranks.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Ints
from orograph.graph.compiled import kernel, prefetch
from orograph.graph.csr import Csr, positions
from orograph.graph.jaccard import prefetch_lists
from orograph.graph.sweep import MergeTree, sweep
from orograph.graph.union_find import find, singletons, unite

NO_PEAK = np.iinfo(np.int32).max  # A rank below every peak's.


class Terrain(NamedTuple):
    """A graph with levels, its merge tree, and its peaks with their mountains."""

    neighbours: Csr
    level: Ints  # By node; 0 is the highest.
    tree: MergeTree
    rank: Ints  # By node.
    peak: Ints  # By rank: the node.
    higher: Ints  # By rank: how many peaks are strictly higher.
    mountain: Ints  # By rank: the largest cluster in which no peak is higher.
    best: Ints  # By cluster: the ranks of its best peak,
    second: Ints  # and of the next.


def find_terrain(neighbours: Csr, level: Ints, merge_plateaus: bool) -> Terrain:
    """Return the graph's merge tree, peaks and mountains, given each node's level.

    A peak's key col is at the level of its mountain's parent cluster.
    """
    src, dst = _spanning_forest(
        neighbours, level, positions(level, int(level.max(initial=0)) + 1).indices
    )
    tree = sweep(level, src, dst, np.maximum(level[src], level[dst]))
    peak = _peaks(tree, merge_plateaus)
    peak = peak[np.lexsort((peak, level[peak]))]
    rank = np.full(len(level), NO_PEAK, np.int32)
    rank[peak] = np.arange(len(peak))
    higher = np.searchsorted(level[peak], level[peak]).astype(np.int32)
    summit = tree.cluster_of[peak]
    best, second = _best_two(tree.parent, summit)
    mountain = _mountains(tree.parent, best, higher)[summit]
    return Terrain(neighbours, level, tree, rank, peak, higher, mountain, best, second)


@kernel
def _spanning_forest(neighbours: Csr, level: Ints, highest_first: Ints) -> tuple[Ints, Ints]:
    """Return a forest's edges that join the same nodes above every level as all edges do."""
    sets, is_above = singletons(len(level)), np.zeros(len(level), np.bool_)
    src, dst = np.empty(len(level), np.int32), np.empty(len(level), np.int32)
    count = 0
    for place, u in enumerate(highest_first):
        prefetch_lists(neighbours, highest_first, place)
        if place + 2 < len(highest_first):
            later = highest_first[place + 2]
            for v in neighbours.indices[neighbours.indptr[later] : neighbours.indptr[later + 1]]:
                prefetch(is_above, v)
                prefetch(sets, v)
        is_above[u] = True
        for v in neighbours.indices[neighbours.indptr[u] : neighbours.indptr[u + 1]]:
            if is_above[v] and find(sets, u) != find(sets, v):
                unite(sets, find(sets, u), find(sets, v))
                src[count], dst[count] = u, v
                count += 1
    return src[:count], dst[:count]


def _peaks(tree: MergeTree, merge_plateaus: bool) -> Ints:
    """Return the peaks: the smallest node of each summit, a cluster that took in no other.

    A flat summit counts only if it is the highest of its component, or with `merge_plateaus`.
    """
    clusters = np.arange(len(tree.parent))
    is_summit = tree.end == clusters + 1
    on_summit = np.flatnonzero(is_summit[tree.cluster_of])
    summit, first, width = np.unique(
        tree.cluster_of[on_summit], return_index=True, return_counts=True
    )
    roots = np.flatnonzero(tree.parent == NONE)
    component = np.searchsorted(roots, summit, side="right") - 1
    is_highest = tree.level[summit] == np.minimum.reduceat(tree.level, roots)[component]
    counts = (width == 1) | is_highest | merge_plateaus
    return np.asarray(on_summit[first[counts]], np.int32)


@kernel
def _best_two(parent: Ints, summit: Ints) -> tuple[Ints, Ints]:
    """Return, by cluster, the ranks of its two best peaks, given each peak's `summit` cluster."""
    best, second = np.full(len(parent), NO_PEAK, np.int32), np.full(len(parent), NO_PEAK, np.int32)
    for rank in range(len(summit)):
        best[summit[rank]] = rank
    for cluster in range(len(parent) - 1, -1, -1):
        above = parent[cluster]
        if above != NONE:
            second[above] = min(second[above], second[cluster], max(best[above], best[cluster]))
            best[above] = min(best[above], best[cluster])
    return best, second


@kernel
def _mountains(parent: Ints, best: Ints, higher: Ints) -> Ints:
    """Return, for each cluster with a peak, the largest one around it that has no higher peak."""
    mountain = np.arange(len(parent), dtype=np.int32)
    for cluster in range(len(parent)):
        above = parent[cluster]
        if above != NONE and best[cluster] != NO_PEAK and best[above] >= higher[best[cluster]]:
            mountain[cluster] = mountain[above]
    return mountain
