"""How many edges of a projection have each length, counted while they are made."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from orograph.graph.arrays import Ints
from orograph.methods.landscape.kernels.jaccard.class_graph import SharedEdges
from orograph.methods.landscape.kernels.jaccard.projection import count_lengths
from orograph.methods.landscape.plans.network import replacement_for_zero

BINS_PER_DOUBLING = 16
_BINS = 32 * BINS_PER_DOUBLING  # A Jaccard distance above 0 is at least 2 ** -32.


@dataclass(frozen=True)
class Histogram:
    """Counts of edges by length, in logarithmic bins. Those between twins are counted apart."""

    bins: Counter[int] = field(default_factory=Counter)  # By the floor of 16 log2(distance).
    twins: int = 0
    least: float = np.inf  # Of the distances above 0.

    def __add__(self, other: "Histogram") -> "Histogram":
        return Histogram(
            self.bins + other.bins, self.twins + other.twins, min(self.least, other.least)
        )

    @property
    def edges(self) -> int:
        return self.bins.total() + self.twins

    @property
    def twin_distance(self) -> float:
        """Return the distance that twins get in place of 0: half the least other one."""
        return replacement_for_zero(self.least)

    def record(self) -> list[tuple[int, int]]:
        """Return the sorted (bin, count) pairs for run.json, with the twins' edges in their bin."""
        own = int(np.floor(np.log2(self.twin_distance) * BINS_PER_DOUBLING))
        return sorted((self.bins + Counter({own: self.twins})).items())


def histogram_of(edges: SharedEdges, size: Ints) -> Histogram:
    """Return the histogram of these edges' Jaccard distances, given each account's followers."""
    floors = 2.0 ** (-np.arange(1, _BINS + 1) / BINS_PER_DOUBLING)
    counts, twins, least = count_lengths(edges, size, floors)
    return Histogram(
        Counter({-1 - int(n): int(counts[n]) for n in np.flatnonzero(counts)}), twins, least
    )
