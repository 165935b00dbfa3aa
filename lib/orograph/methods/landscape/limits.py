"""The work estimate, and the limits that stop a run before it starts."""

from collections.abc import Callable
from dataclasses import dataclass

from orograph.errors import LimitError, quoted
from orograph.spark.memory import require_memory

# The driver's peak bytes, measured on the benchmarks and rounded up.
BYTES_PER_FOLLOW = 80  # To gather, number and broadcast it.
BYTES_PER_METRIC_FOLLOW = 40  # When it arrives numbered and distinct.
BYTES_PER_EDGE = 160
BYTES_PER_METRIC_EDGE = 80
BYTES_PER_RNG_EDGE = 130
BYTES_PER_TRIPLE = 100


@dataclass(frozen=True)
class Limits:
    memory: int
    pairs: int

    def require_pairs(self, pairs: int, busiest: Callable[[], list[tuple[object, int]]]) -> None:
        """`busiest` finds the followers with the most follows, and how many."""
        if pairs <= self.pairs:
            return
        found = busiest()
        share = sum(follows * (follows - 1) // 2 for _, follows in found) / pairs
        named = ", ".join(f"{quoted(id_)} ({follows:,} follows)" for id_, follows in found)
        raise LimitError(
            f"The projection would compare {pairs:,} pairs of accounts, and the limit is "
            f"{self.pairs:,}. The busiest followers make {share:.0%} of them: {named}. Leave such "
            f"followers out of the distances with --max-follows {_below(found[0][1])}, drop small "
            "accounts with --min-followers, or raise --max-pairs."
        )

    def require_rng(self, edges: int, cause: str) -> None:
        require_memory(
            f"{cause}, so the RNG has at least {edges:,} edges. They",
            edges * BYTES_PER_RNG_EDGE,
            self.memory,
            "Drop small accounts with --min-followers, or busy followers with --max-follows",
        )

    def require_twins(self, edges: int, most: int) -> None:
        """Every two twins are joined in the RNG."""
        self.require_rng(edges, f"Up to {most:,} accounts have the very same followers")

    def require_edges(self, edges: int) -> None:
        what, needed = f"The {edges:,} edges to walk on", edges * BYTES_PER_RNG_EDGE
        require_memory(what, needed, self.memory, "Make the input smaller")

    def require_metric(self, needed: int) -> None:
        remedy = "Measure along the RNG instead with --metric rng, which changes some line parents"
        require_memory("Distances in the whole graph", needed, self.memory, remedy)


def _below(follows: int) -> int:
    return min(int(10 ** (len(str(follows - 1)) - 1)), 10_000)
