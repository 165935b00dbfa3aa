"""Whether a cut shows more structure than a random graph with the same degrees has."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints, Longs
from orograph.graph.compiled import inner_kernel, kernel
from orograph.graph.mapped import Allocate
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.parts import Arcs, arcs_of, symmetric
from orograph.methods.communities.kernels.refining import modularity, refined

_MOST_GRAPHS, _EDGES_IN_ALL = 10, 100_000  # Of the random graphs. Larger ones vary less.
_SWAPS_PER_EDGE, _RESCALINGS = 4, 5
_LIGHTEST = 1e-150  # No weight may underflow to 0.
_DEVIATIONS = 2.5
_LEAST_LEAD = 0.02  # As a share of what the random graphs' modularity leaves to gain.


class Verdict(NamedTuple):
    found: bool
    modularity: float
    random_modularity: float | None  # The mean. None if no random graph was needed.


def judge(adjacency: Adjacency, cluster: Ints, seed: int, allocate: Allocate = np.zeros) -> Verdict:
    """Return whether the clusters' modularity clearly beats that of rewired copies of the graph."""
    reached, edges = modularity(adjacency, cluster), adjacency.nnz // 2
    if reached < 1e-9:
        return Verdict(False, reached, None)
    if edges > _EDGES_IN_ALL and reached > _chance_ceiling(adjacency):
        return Verdict(True, reached, None)
    random, by_chance = np.random.default_rng(seed), []
    for _ in range(min(max(_EDGES_IN_ALL // edges, 1), _MOST_GRAPHS)):
        graph, alone = (
            _rewired(adjacency, random, allocate),
            np.arange(len(cluster), dtype=np.int32),
        )
        by_chance.append(modularity(graph, refined(graph, alone, 1.0, allocate)))
    mean = float(np.mean(by_chance))
    lead = max(_DEVIATIONS * float(np.std(by_chance)), _LEAST_LEAD * (1 - mean))
    return Verdict(reached > mean + lead, reached, mean)


def _chance_ceiling(adjacency: Adjacency) -> float:
    """Return a value safely above the modularity of a large random graph with these degrees.

    That modularity is about mean(sqrt(d)) / mean(d). With weights, the length of a node's row
    takes the place of sqrt(d).
    """
    return float(0.1 + 1.3 * _row_lengths(arcs_of(adjacency)).sum() / adjacency.data.sum())


@kernel
def _row_lengths(arcs: Arcs) -> Floats:
    """Return the Euclidean norm of each row."""
    start, _, weight = arcs
    squares = np.zeros(len(start) - 1)
    for x in range(len(squares)):
        for arc in range(start[x], start[x + 1]):
            squares[x] += weight[arc] ** 2
    return np.sqrt(squares)


def _rewired(adjacency: Adjacency, random: np.random.Generator, allocate: Allocate) -> Adjacency:
    """Return a random simple graph with the same degrees, and about the same weight at each node.

    Each weight is the product of its ends' mean weights and a residual. Only the residuals are
    shuffled, since heavy edges scattered among light nodes would look like communities.
    """
    nodes, start, end = adjacency.shape[0], adjacency.indptr, adjacency.indices.copy()
    owner = np.repeat(np.arange(nodes, dtype=np.int32), np.diff(start))
    strength, is_first = adjacency.sum(axis=1), owner < end
    mean = strength / np.maximum(np.diff(start), 1)
    rest = adjacency.data[is_first] / mean[owner[is_first]] / mean[end[is_first]]
    for _ in range(_SWAPS_PER_EDGE):
        _swap_ends(start, owner, end, random.integers(len(end), size=(len(rest), 2)))
    src, dst = owner[owner < end], end[owner < end]
    weight = np.maximum(random.permutation(rest) * mean[src] * mean[dst], _LIGHTEST)
    for _ in range(_RESCALINGS):
        has = np.bincount(src, weight, nodes) + np.bincount(dst, weight, nodes)
        factor = np.sqrt(strength / np.maximum(has, _LIGHTEST))
        weight = np.maximum(weight * factor[src] * factor[dst], _LIGHTEST)
    return symmetric(nodes, src, dst, weight, allocate)


@kernel
def _swap_ends(start: Ints, owner: Ints, end: Ints, pairs_of_arcs: Longs) -> None:
    """Turn each pair of arcs x-y and u-v into x-v and u-y, in place in `end`.

    A swap that would make a loop or repeat an edge is skipped.
    """
    for a, b in pairs_of_arcs:
        x, y, u, v = owner[a], end[a], owner[b], end[b]
        if x == v or u == y or _arc(start, end, x, v) != NONE or _arc(start, end, u, y) != NONE:
            continue
        end[_arc(start, end, y, x)], end[_arc(start, end, v, u)] = u, x
        end[a], end[b] = v, y


@inner_kernel
def _arc(start: Ints, end: Ints, x: int, y: int) -> int:
    """Return the index of the arc from x to y, or NONE."""
    for arc in range(start[x], start[x + 1]):
        if end[arc] == y:
            return arc
    return NONE
