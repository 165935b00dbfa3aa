"""Trees of communities. Community 0 is the root, and a parent comes before its children."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Flags, Ints, Longs
from orograph.graph.compiled import kernel


class Tree(NamedTuple):
    parent: Ints  # NONE for the root.
    home: Ints  # For each node, the smallest community that holds it.


def undivided(nodes: int) -> Tree:
    """Return the tree that has only a root."""
    return Tree(np.array([NONE], np.int32), np.zeros(nodes, np.int32))


@kernel
def subtree_sums(parent: Ints, own: NDArray[Any]) -> NDArray[Any]:
    """Return each community's `own` value plus those of all communities inside it."""
    total = own.copy()
    for community in range(len(parent) - 1, 0, -1):
        total[parent[community]] += total[community]
    return total


def sizes(tree: Tree) -> Longs:
    """Return each community's number of nodes, including those of its descendants."""
    return subtree_sums(tree.parent, np.bincount(tree.home, minlength=len(tree.parent)))


def member_flags(tree: Tree) -> Flags:
    """Return the membership matrix, with a row for each community and a column for each node."""
    flags: Flags = tree.home == np.arange(len(tree.parent))[:, None]
    for community in range(len(flags) - 1, 0, -1):
        flags[tree.parent[community]] |= flags[community]
    return flags


def child_counts(parent: Ints) -> Longs:
    return np.bincount(parent[1:], minlength=len(parent))


@kernel
def nearest_marked(parent: Ints, is_marked: Flags) -> Ints:
    """Return each community's nearest marked ancestor, which may be itself, or NONE."""
    found = np.full(len(parent), NONE, np.int32)
    for community in range(len(parent)):
        if is_marked[community]:
            found[community] = community
        elif community > 0:
            found[community] = found[parent[community]]
    return found


def keeping(tree: Tree, is_kept: Flags) -> Tree:
    """Return the tree of the kept communities, renumbered. They must include the root."""
    number = (np.cumsum(is_kept) - 1).astype(np.int32)[nearest_marked(tree.parent, is_kept)]
    parent = number[tree.parent[is_kept]]
    parent[0] = NONE
    return Tree(parent, number[tree.home])


def is_branch(parent: Ints) -> Flags:
    """Return which communities are branches: the root, and each that has a sibling.

    The rest are stages in a branch's growth.
    """
    return np.concatenate(([True], child_counts(parent)[parent[1:]] > 1))


def branches(tree: Tree) -> Tree:
    """Return the tree without the communities that are only children."""
    return keeping(tree, is_branch(tree.parent))


def canonical(tree: Tree) -> Tree:
    """Return the tree renumbered, largest community first, and of equals by their first nodes.

    Communities under two nodes are dropped, as are those with the same members as their parent.
    """
    size = sizes(tree)
    tree = keeping(tree, np.concatenate(([True], (size[1:] > 1) & (size < size[tree.parent])[1:])))
    order = np.lexsort((_first_nodes(tree), -sizes(tree)))
    number = np.argsort(order).astype(np.int32)
    parent = number[tree.parent[order]]
    parent[0] = NONE
    return Tree(parent, number[tree.home])


@kernel
def _first_nodes(tree: Tree) -> Ints:
    """Return each community's lowest node number."""
    first = np.full(len(tree.parent), NONE, np.int32)
    for node in range(len(tree.home)):
        community = tree.home[node]
        while community != NONE and first[community] == NONE:
            first[community], community = node, tree.parent[community]
    return first


class Grafts:
    """A tree that grows as its leaves are divided."""

    def __init__(self, nodes: int) -> None:
        root, self._home = undivided(nodes)
        self._parents, self._count = [root], 1

    def add(self, leaf: int, nodes: Ints, inner: Tree) -> Ints:
        """Attach `inner`, a tree on these `nodes`, with `leaf` as its root.

        Return the number that each of its communities has in the whole tree.
        """
        number = np.arange(len(inner.parent), dtype=np.int32) + np.int32(self._count - 1)
        number[0] = leaf
        self._parents.append(number[inner.parent[1:]])
        self._count += len(number) - 1
        self._home[nodes] = number[inner.home]
        return number

    def tree(self) -> Tree:
        return Tree(np.concatenate(self._parents), self._home)
