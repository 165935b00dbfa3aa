"""Placing nodes in the tree of a sample."""

import math

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.compiled import inner_kernel, kernel
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.parts import contracted
from orograph.methods.communities.kernels.tree import Tree

_SWEEPS = 3


@kernel
def place(similarity: Floats, tree: Tree, voters: int) -> Ints:
    """Return each row's community in a sample's tree, by the vote of its nearest sample nodes.

    `similarity` has a column for each sample node. A row goes down from the root, always to the
    child that holds most of its `voters` nearest.
    """
    placed, nearest = np.empty(len(similarity), np.int32), np.empty(voters, np.int32)
    votes, favourite = np.empty(len(tree.parent), np.int32), np.empty(len(tree.parent), np.int32)
    for x in range(len(similarity)):
        _find_nearest(similarity[x], nearest)
        placed[x] = _descend(tree, nearest, votes, favourite)
    return placed


@inner_kernel
def _find_nearest(row: Floats, nearest: Ints) -> None:
    """Fill `nearest` with the columns of the row's largest values, by value and then column."""
    last = len(nearest) - 1
    for y in range(len(row)):
        if y > last and row[y] <= row[nearest[last]]:
            continue
        slot = min(y, last)
        while slot > 0 and row[nearest[slot - 1]] < row[y]:
            nearest[slot] = nearest[slot - 1]
            slot -= 1
        nearest[slot] = y


@inner_kernel
def _descend(tree: Tree, nearest: Ints, votes: Ints, favourite: Ints) -> int:
    """Return the community reached by always taking the child that holds most of `nearest`.

    `votes` and `favourite` are work arrays, by community, and are overwritten.
    """
    for community in range(len(votes)):
        votes[community], favourite[community] = 0, NONE
    for y in nearest:
        votes[tree.home[y]] += 1
    for child in range(len(votes) - 1, 0, -1):
        parent = tree.parent[child]
        votes[parent] += votes[child]
        if votes[child] and (favourite[parent] == NONE or votes[child] >= votes[favourite[parent]]):
            favourite[parent] = child
    community = 0
    while favourite[community] != NONE:
        community = favourite[community]
    return community


def follow_neighbours(adjacency: Adjacency, placed: Ints) -> Ints:
    """Return each node's community after it moves to where it has most edges beyond chance.

    A few dozen signals blur the border between two communities, and the edges sharpen it.
    """
    degree, placed = adjacency.sum(axis=1), placed.copy()
    for _ in range(_SWEEPS):
        volume = np.bincount(placed, degree).astype(np.float64)
        _sweep(adjacency.indptr, adjacency.indices, adjacency.data, degree, volume, placed)
    return placed


@kernel
def _sweep(
    start: Ints, neighbour: Ints, weight: Floats, degree: Floats, volume: Floats, placed: Ints
) -> None:
    """Move each node once to its best community, updating `placed` and each one's `volume`."""
    links, whole = np.zeros(len(volume)), degree.sum()
    for x in range(len(placed)):
        for arc in range(start[x], start[x + 1]):
            links[placed[neighbour[arc]]] += weight[arc]
        volume[placed[x]] -= degree[x]
        best = links[placed[x]] - degree[x] * volume[placed[x]] / whole
        for community in range(len(volume)):
            surplus = links[community] - degree[x] * volume[community] / whole
            if links[community] > 0 and surplus > best:
                best, placed[x] = surplus, community
            links[community] = 0.0
        volume[placed[x]] += degree[x]


def stands_out(adjacency: Adjacency, placed: Ints) -> bool:
    """Whether some community keeps more of its edges than a cut of a random graph could.

    The best bisection of a random graph of mean degree d keeps about 1.5 / sqrt(d) of the edges
    that a blind one would cut. Below a degree of 4 that estimate is too high.
    """
    if np.ptp(placed) == 0:
        return False
    between = contracted(adjacency, placed)
    volume, inside = between.sum(axis=1), between.diagonal()
    blind = volume**2 / volume.sum()
    chance = 1.5 / math.sqrt(max(adjacency.nnz / len(placed), 4))
    return bool((inside - blind > chance * (volume - blind)).any())
