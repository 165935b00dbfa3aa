"""Other forms of a canonical tree: flat cuts, and SciPy's linkage matrix.

A cut gives each node a community, or NONE if the node joins the tree above the cut.
"""

import numpy as np

from orograph.graph.arrays import NONE, Flags, Floats, Ints
from orograph.graph.csr import positions
from orograph.methods.communities.kernels.tree import (
    Tree,
    branches,
    child_counts,
    is_branch,
    nearest_marked,
    sizes,
)


def cut_by_count(tree: Tree, clusters: int) -> Ints:
    """Return the cut from splitting the largest branch until there are `clusters` or more.

    It has fewer if no branch is left to split.
    """
    children = child_counts(branches(tree).parent)
    gain = np.maximum(children - 1, 0)
    return _cut(tree, (children > 0) & (1 + np.cumsum(gain) - gain < clusters))


def cut_by_modularity(tree: Tree, modularity: Floats) -> Ints:
    """Return the cut with the highest sum of `modularity`, which has a term for each branch."""
    parent = branches(tree).parent
    below, is_split = np.zeros(len(parent)), child_counts(parent) > 0
    for branch in range(len(parent) - 1, -1, -1):
        is_split[branch] &= below[branch] > modularity[branch]
        if branch:
            below[parent[branch]] += below[branch] if is_split[branch] else modularity[branch]
    return _cut(tree, is_split)


def cut_along(tree: Tree, cluster: Ints) -> Ints:
    """Return the cut into the largest branches whose nodes all have one `cluster`."""
    parent, home = branches(tree)
    lowest, highest = np.full(len(parent), len(cluster)), np.full(len(parent), NONE)
    np.minimum.at(lowest, home, cluster)
    np.maximum.at(highest, home, cluster)
    for branch in range(len(parent) - 1, 0, -1):
        above = parent[branch]
        lowest[above] = min(lowest[above], lowest[branch])
        highest[above] = max(highest[above], highest[branch])
    return _cut(tree, (lowest < highest) & (child_counts(parent) > 0))


def as_partition(cut: Ints) -> Ints:
    """Return each node's cluster, numbered from 0. Each node above the cut gets one of its own."""
    names = np.where(cut == NONE, -1 - np.arange(len(cut)), cut)
    return np.unique(names, return_inverse=True)[1].astype(np.int32)


def _cut(tree: Tree, is_split: Flags) -> Ints:
    """Return each node's largest branch that is not split, or NONE.

    `is_split` is by branch, and the result has the numbers of `tree`.
    """
    coarse = branches(tree)
    is_inside = nearest_marked(coarse.parent, ~is_split) != NONE
    is_top = is_inside & np.concatenate(([True], ~is_inside[coarse.parent[1:]]))
    chosen = nearest_marked(coarse.parent, is_top)[coarse.home]
    number = np.flatnonzero(is_branch(tree.parent))
    return np.where(chosen == NONE, NONE, number[chosen]).astype(np.int32)


def linkage_matrix(tree: Tree) -> Floats:
    """Return the tree as SciPy's linkage matrix, where a merge's height is its community's size.

    Several parts are joined one by one, at one height.
    """
    n, communities, size = len(tree.home), len(tree.parent), sizes(tree)
    # The parts of a community, in the order of joining: its children, and then its own nodes.
    start, part = positions(np.concatenate((tree.parent[1:], tree.home)), communities)
    part_size = np.concatenate((size[1:], np.ones(n, np.int64)))
    cluster = np.concatenate((np.zeros(communities - 1, np.int64), np.arange(n)))
    linkage, row = np.empty((n - 1, 4)), 0
    for community in range(communities - 1, -1, -1):
        parts = part[start[community] : start[community + 1]]
        rows = np.arange(row, row + len(parts) - 1)
        so_far = np.concatenate((cluster[parts[:1]], n + rows[:-1]))
        linkage[rows, :2] = np.sort(np.column_stack((so_far, cluster[parts[1:]])))
        linkage[rows, 2], linkage[rows, 3] = size[community], np.cumsum(part_size[parts])[1:]
        row += len(rows)
        if community:
            cluster[community - 1] = n + row - 1
    return linkage
