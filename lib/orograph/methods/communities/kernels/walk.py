"""A similarity that reaches a sparse sample: how alike two nodes' long random walks end.

Random signals are averaged over neighbours until only the slow patterns are left, and those are
the communities. The cosine of two nodes' signals then estimates the correlation of their walks'
distributions. It costs a few dozen columns, however large the sample is.
"""

import math

import numpy as np

from orograph.graph.arrays import Floats, Ints
from orograph.graph.compiled import inner_kernel, prefetch
from orograph.methods.communities.kernels.lifting import Adjacency

BLOCKS = 4
WIDTH = 8  # Signals in a block: one cache line for each node.

_STAY = 0.25  # The chance that a walk stays put. Without it, a bipartite graph would oscillate.
_AHEAD = 16  # How many arcs ahead to prefetch.


def walk_length(nodes: int) -> int:
    """Return how many steps of averaging a graph of so many nodes needs.

    Noise fades by a constant factor a step, and must fall below a signal of order 1 / n.
    """
    return math.ceil(1.5 * math.log2(nodes))


def smoothed_signals(adjacency: Adjacency, seed: int, block: int) -> Floats:
    """Return `WIDTH` random signals for each node of a connected graph, averaged over neighbours.

    Their constant part is removed. Each `block` has its own random numbers.
    """
    degree = adjacency.sum(axis=1)
    signals = np.random.default_rng([seed, block]).standard_normal((len(degree), WIDTH))
    signals /= np.sqrt(degree)[:, None]
    signals -= np.einsum("i,ij", degree / degree.sum(), signals)
    spare = np.empty_like(signals)
    for _ in range(walk_length(len(degree))):
        _average(adjacency.indptr, adjacency.indices, adjacency.data, degree, signals, spare)
        signals, spare = spare, signals
    return signals


def outlasts_chance(adjacency: Adjacency, signals: Floats) -> bool:
    """Whether one more step would keep more of the signals than it can in a random graph.

    There, with mean degree d, the walk's second eigenvalue is about 2 sqrt(d - 1) / d.
    """
    kept = np.einsum("ij,ij", signals, adjacency @ signals)
    whole = np.einsum("i,ij,ij", adjacency.sum(axis=1), signals, signals)
    degree = max(adjacency.nnz / len(signals), 3)
    return bool(kept > whole * 2 * math.sqrt(degree - 1) / degree)


def directions(blocks: list[Floats]) -> Floats:
    """Return the blocks side by side, in unit rows whose dot products are the similarities."""
    signals = np.hstack(blocks)
    length = np.sqrt(np.einsum("ij,ij->i", signals, signals))
    signals /= np.where(length > 0, length, 1)[:, None]
    return signals


@inner_kernel
def _average(
    start: Ints, neighbour: Ints, weight: Floats, degree: Floats, old: Floats, new: Floats
) -> None:
    """Write into `new` the signals `old` after one step of the lazy random walk."""
    for x in range(len(degree)):
        for signal in range(WIDTH):
            new[x, signal] = 0.0
        for arc in range(start[x], start[x + 1]):
            ahead = neighbour[min(arc + _AHEAD, len(neighbour) - 1)] * WIDTH
            prefetch(old, ahead)
            prefetch(old, ahead + WIDTH - 1)
            y, pull = neighbour[arc], weight[arc]
            for signal in range(WIDTH):
                new[x, signal] += pull * old[y, signal]
        move = (1 - _STAY) / degree[x]
        for signal in range(WIDTH):
            new[x, signal] = _STAY * old[x, signal] + move * new[x, signal]
