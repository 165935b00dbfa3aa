"""Unweighted PageRank. Scores sum to 1: a node without arcs spreads its score over everyone."""

import numpy as np

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr, group
from orograph.journal import warn


class PageRankRounds:
    """The rounds of PageRank on the arcs from `src` to `dst`. A repeated arc counts again."""

    def __init__(self, nodes: int, src: Ints, dst: Ints, damping: float) -> None:
        self._voters = group(dst, src, nodes)
        self._outdegree = np.bincount(src, minlength=nodes)
        self._damping = damping
        self.start: Floats = np.full(nodes, 1 / max(nodes, 1))

    def advance(self, score: Floats) -> tuple[Floats, float]:
        """Return the scores after one more round, and their L1 distance from these."""
        return _advance(self._voters, self._outdegree, self._damping, score)


def pagerank(
    nodes: int,
    src: Ints,
    dst: Ints,
    damping: float = 0.85,
    tolerance: float = 1e-12,
    max_iterations: int = 1000,
) -> Floats:
    """Return each node's PageRank. Give an undirected edge in both directions.

    Sums run in the order of the arcs, so sort them where the last bit must not depend on it.
    """
    surfer = PageRankRounds(nodes, src, dst, damping)
    score = surfer.start
    for _ in range(max_iterations):
        score, change = surfer.advance(score)
        if change < tolerance:
            return score
    warn(f"PageRank had not converged after {max_iterations:,} rounds.")
    return score


@kernel
def _advance(voters: Csr, outdegree: Longs, damping: float, score: Floats) -> tuple[Floats, float]:
    """Return the next scores and their L1 change. `voters` has the sources of each node's arcs."""
    nodes = len(score)
    vote = np.zeros(nodes)
    stranded = 0.0
    for v in range(nodes):
        if outdegree[v]:
            vote[v] = score[v] / outdegree[v]
        else:
            stranded += score[v]
    base = (1 - damping + damping * stranded) / nodes
    new = np.empty(nodes)
    change = 0.0
    for v in range(nodes):
        received = 0.0
        for arc in range(voters.indptr[v], voters.indptr[v + 1]):
            received += vote[voters.indices[arc]]
        new[v] = base + damping * received
        change += abs(new[v] - score[v])
    return new, change
