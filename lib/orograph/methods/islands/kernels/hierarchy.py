"""The hierarchy of all regular islands, and the choice of some.

The regular islands are the components of the cuts, over all levels: the clusters of the level
sweep. The local peaks are its leaves. Equal values surface together, so no tie has an order.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Flags, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.sweep import MergeTree, levels_of, sweep
from orograph.methods.islands.kernels.forest import Lines

TYPES = ("FLAT", "SINGLE", "MULTI")
FLAT, SINGLE, MULTI = range(3)


class ClusterTree(NamedTuple):
    """All regular islands, called clusters here, in preorder: each comes after its parent."""

    parent: Ints
    size: Ints
    level: NDArray[Any]
    top: NDArray[Any]
    type: NDArray[np.int8]
    cluster_of: Ints  # By node: the smallest cluster that holds it, or NONE.


class Choice(NamedTuple):
    """The limits by which islands are chosen from the hierarchy."""

    min_size: int = 2
    max_size: int | None = None
    simple: bool = False
    level: float | None = None


def line_hierarchy(nodes: int, forest: Lines) -> ClusterTree:
    """Return the tree of regular line islands, given the spanning forest, heaviest line first.

    A node surfaces with its heaviest line. One without lines is in no line island.
    """
    is_new = np.ones(len(forest.weight), np.bool_)
    is_new[1:] = forest.weight[1:] != forest.weight[:-1]
    line_level = np.cumsum(is_new, dtype=np.int32) - np.int32(1)
    place, node_level, src, dst = _in_order_of_surfacing(nodes, forest.src, forest.dst, line_level)
    found = _described(sweep(node_level, src, dst, line_level), forest.weight[is_new])
    return found._replace(cluster_of=np.append(found.cluster_of, np.int32(NONE))[place])


def vertex_hierarchy(value: NDArray[Any], forest: Lines) -> ClusterTree:
    """Return the tree of regular vertex islands, given each node's value.

    The forest must be that of the lines weighted by the lower of their ends' values.
    """
    level = levels_of(value)
    value_at = np.empty(level.max() + 1, value.dtype)
    value_at[level] = value
    line_level = np.maximum(level[forest.src], level[forest.dst])
    return _described(sweep(level, forest.src, forest.dst, line_level), value_at)


@kernel
def _in_order_of_surfacing(
    nodes: int, src: Ints, dst: Ints, line_level: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    """Renumber the nodes in the order of their first lines.

    Return each node's new number or NONE, the level of each new number, and the new src and dst.
    """
    place, level = np.full(nodes, NONE, np.int32), np.empty(nodes, np.int32)
    surfaced = 0
    for line in range(len(src)):
        for node in (src[line], dst[line]):
            if place[node] == NONE:
                place[node], level[surfaced] = surfaced, line_level[line]
                surfaced += 1
    return place, level[:surfaced], place[src], place[dst]


def _described(tree: MergeTree, value_at: NDArray[Any]) -> ClusterTree:
    """Return the tree with each cluster's size, top and type. `value_at` is each level's value."""
    size, top, peaks = _totals(tree.parent, tree.level, tree.cluster_of)
    type_ = np.where(peaks > 1, MULTI, np.where(top == tree.level, FLAT, SINGLE)).astype(np.int8)
    return ClusterTree(
        tree.parent, size, value_at[tree.level], value_at[top], type_, tree.cluster_of
    )


@kernel
def _totals(parent: Ints, level: Ints, cluster_of: Ints) -> tuple[Ints, Ints, Ints]:
    """Return each cluster's size, highest level and number of local peaks."""
    size, peaks, top = np.zeros_like(parent), np.zeros_like(parent), level.copy()
    for cluster in cluster_of:
        size[cluster] += 1
    for cluster in range(len(parent) - 1, -1, -1):
        peaks[cluster] = max(peaks[cluster], 1)
        above = parent[cluster]
        if above != NONE:
            size[above] += size[cluster]
            peaks[above] += peaks[cluster]
            top[above] = min(top[above], top[cluster])
    return size, top, peaks


def outermost(hierarchy: ClusterTree, passes: Flags) -> Flags:
    """Return which clusters pass while their parent does not.

    The children of a cluster that passes must pass too, so these are the largest that do.
    """
    is_outermost: Flags = passes & ~np.append(passes, False)[hierarchy.parent]
    return is_outermost


def has_allowed_type(hierarchy: ClusterTree, choice: Choice) -> Flags:
    is_allowed: Flags = (hierarchy.type != MULTI) | (not choice.simple)
    return is_allowed


def choose(hierarchy: ClusterTree, choice: Choice) -> tuple[Longs, Ints]:
    """Return the chosen clusters, and each node's place among them or NONE.

    They are ordered highest level first, and then by their smallest node.
    """
    fits = has_allowed_type(hierarchy, choice)
    if choice.max_size is not None:
        fits &= hierarchy.size <= min(choice.max_size, len(hierarchy.cluster_of))
    candidates = fits if choice.level is None else hierarchy.level >= choice.level
    is_large = hierarchy.size >= min(choice.min_size, len(hierarchy.cluster_of) + 1)
    is_chosen = outermost(hierarchy, candidates) & fits & is_large
    chosen, holder = _holders(hierarchy.parent, is_chosen, hierarchy.cluster_of)
    order = np.argsort(levels_of(hierarchy.level[chosen]), kind="stable")
    place = np.full(len(order) + 1, NONE, np.int32)
    place[order] = np.arange(len(order))
    return chosen[order], place[holder]


@kernel
def _holders(parent: Ints, is_chosen: Flags, cluster_of: Ints) -> tuple[Longs, Ints]:
    """Return the chosen clusters, ordered by smallest node, and each node's place among them."""
    within = np.full(len(parent) + 1, NONE, np.int32)  # The last cell serves NONE.
    for cluster in range(len(parent)):
        within[cluster] = cluster if is_chosen[cluster] else within[parent[cluster]]
    chosen, number = np.empty(is_chosen.sum(), np.int64), np.full_like(within, NONE)
    holder, found = within[cluster_of], 0
    for node, cluster in enumerate(holder):
        if cluster != NONE and number[cluster] == NONE:
            chosen[found], number[cluster] = cluster, found
            found += 1
        holder[node] = number[cluster]
    return chosen, holder


def by_max_size(hierarchy: ClusterTree, choice: Choice) -> tuple[Longs, Longs]:
    """Return how many maximal islands, and how many members, each `max_size` from 0 up gives.

    A cluster is maximal from its own size until its parent fits too.
    """
    limits = int(hierarchy.size.max(initial=0)) + 1
    is_allowed = has_allowed_type(hierarchy, choice)
    counts = is_allowed & (hierarchy.size >= min(choice.min_size, limits))
    until = np.append(np.where(is_allowed, hierarchy.size, limits), limits)
    size, stop = hierarchy.size[counts], until[hierarchy.parent[counts]]
    islands, members = (
        np.cumsum(np.bincount(size, each, limits + 1) - np.bincount(stop, each, limits + 1))
        for each in (None, size)
    )
    return islands[:limits].astype(np.int64), members[:limits].astype(np.int64)
