"""What the edges say about each community of a tree: its modularity and its hubs."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.compiled import inner_kernel, kernel
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.tree import Tree, subtree_sums

HUBS = 5


class CommunityLinks(NamedTuple):
    """The modularity and the best-connected members of each community, a row for each."""

    modularity: Floats  # Its term in the modularity of any partition that has it.
    hub: Ints  # The members with most weight inside it, padded with NONE. Ties go to the first.
    strength: Floats  # That weight.


def count_links(adjacency: Adjacency, row: Ints, tree: Tree) -> CommunityLinks:
    """Return each community's modularity and hubs. Tree node x is `row[x]` of `adjacency`."""
    home = np.empty_like(tree.home)
    home[row] = tree.home
    shape = len(tree.parent), HUBS
    links = CommunityLinks(np.zeros(shape[0]), np.full(shape, NONE, np.int32), np.zeros(shape))
    _add_up(
        adjacency.indptr, adjacency.indices, adjacency.data, row, Tree(tree.parent, home), links
    )
    volume = subtree_sums(tree.parent, np.bincount(home, adjacency.sum(axis=1), shape[0]))
    whole = volume[0] or 1
    return links._replace(modularity=links.modularity / whole - (volume / whole) ** 2)


@kernel
def _add_up(
    start: Ints, neighbour: Ints, weight: Floats, row: Ints, tree: Tree, links: CommunityLinks
) -> None:
    """Fill in the hubs, and sum each community's inner weight into `links.modularity`."""
    meeting = np.zeros(len(tree.parent))  # The weight of x's edges whose ends first meet there.
    for node in range(len(row)):
        x = row[node]
        for arc in range(start[x], start[x + 1]):
            meeting[_meet(tree.parent, tree.home[x], tree.home[neighbour[arc]])] += weight[arc]
        community, inside = tree.home[x], 0.0
        while community != NONE:
            inside += meeting[community]
            meeting[community] = 0.0
            links.modularity[community] += inside
            _offer(links.hub[community], links.strength[community], node, inside)
            community = tree.parent[community]


@inner_kernel
def _meet(parent: Ints, a: int, b: int) -> int:
    """Return the lowest common ancestor of communities a and b."""
    while a != b:
        a, b = min(a, b), parent[max(a, b)]
    return a


@inner_kernel
def _offer(hub: Ints, strength: Floats, node: int, weight: float) -> None:
    """Insert the node into `hub` and `strength`, which are sorted, if it is among the strongest."""
    slot = len(hub)
    while slot > 0 and (hub[slot - 1] == NONE or strength[slot - 1] < weight):
        slot -= 1
        if slot + 1 < len(hub):
            hub[slot + 1], strength[slot + 1] = hub[slot], strength[slot]
    if slot < len(hub):
        hub[slot], strength[slot] = node, weight
