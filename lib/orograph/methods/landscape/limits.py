"""The work estimate, and the limits that stop a run before it starts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orograph.errors import InputError, LimitError, quoted
from orograph.graph.arrays import Flags, Longs
from orograph.methods.landscape.kernels.jaccard.nearest import MOST_NEAREST, PER_FOLLOWER
from orograph.options.memory import require_memory

# The driver's peak bytes, measured on the benchmarks and rounded up.
BYTES_PER_FOLLOW = 80  # For Arrow to gather, number and sort it.
BYTES_PER_ACCOUNT = 250
BYTES_PER_CLASS_EDGE = 30  # An RNG edge between two classes of twins.
BYTES_PER_EDGE = 160
BYTES_PER_METRIC_EDGE = 80
BYTES_PER_RNG_EDGE = 130  # Of a graph, or any other edge that is held with all its columns.
BYTES_PER_TRIPLE = 100


_TWINS_HINT = (
    " The excess is among accounts with the very same followers: `peaks` with --twins classes "
    "lists those once."
)


class Size(NamedTuple):
    """How large some follows are, and so what the broadcast plan needs on Spark's workers."""

    follows: int
    followers: int
    accounts: int

    @property
    def index_bytes(self) -> int:
        return 8 * self.follows + 8 * self.followers + 12 * self.accounts

    @property
    def mapped_bytes(self) -> int:
        """Return the most bytes that the index and the nearest lists take on a machine."""
        nearest = min(
            PER_FOLLOWER * self.follows + 16 * self.accounts, MOST_NEAREST * self.accounts
        )
        return self.index_bytes + 4 * nearest

    @property
    def task_bytes(self) -> int:
        """Return the bytes that a task holds of its own, beside what it maps."""
        return 24 * self.accounts


class Pairs(NamedTuple):
    """Counts of the pairs that have a follower in common, once for every such follower."""

    of_accounts: int
    of_classes: int  # With each class of twins as one account.

    def compared(self, twins: str) -> int:
        """Return the number of pairs that cost work. Twins do only if their pairs are written."""
        return self.of_accounts if twins == "pairs" else self.of_classes


@dataclass(frozen=True)
class Limits:
    """The driver's limit in bytes, and --max-pairs. Each check raises a `LimitError`."""

    memory: int
    pairs: int

    def require_follow_pairs(
        self, pairs: Pairs, twins: str, busiest: Callable[[], list[tuple[object, int]]]
    ) -> None:
        """Stop if there are too many pairs to compare, and say so if only twins make them so."""
        hint = _TWINS_HINT if pairs.of_classes <= self.pairs else ""
        self.require_pairs(pairs.compared(twins), busiest, hint)

    def require_pairs(
        self, pairs: int, busiest: Callable[[], list[tuple[object, int]]], hint: str = ""
    ) -> None:
        """Stop if `pairs` is over the limit, and name the followers that make the most.

        `busiest` finds the followers with the most follows, and how many.
        """
        if pairs <= self.pairs:
            return
        found = busiest()
        share = sum(follows * (follows - 1) // 2 for _, follows in found) / pairs
        named = ", ".join(f"{quoted(id_)} ({follows:,} follows)" for id_, follows in found)
        raise LimitError(
            f"The projection would compare {pairs:,} pairs of accounts, and the limit is "
            f"{self.pairs:,}. The busiest followers make {share:.0%} of them: {named}. Leave such "
            f"followers out of the distances with --max-follows {_below(found[0][1])}, drop small "
            f"accounts with --min-followers, or raise --max-pairs.{hint}"
        )

    def require_similar(self, members: Longs, shares_enough: Flags, top: int) -> None:
        """Stop before the search if the lists of the `top` similar accounts are surely too long.

        The arrays are by class of twins. Twins are in each other's lists, if they share enough.
        """
        accounts = int(members.sum())
        twins = members * np.minimum(members - 1, min(top, accounts))
        self.require_rows(int(twins[shares_enough].sum()), "Lower --top", is_whole=False)

    def require_rows(self, rows: int, remedy: str, is_whole: bool = True) -> None:
        """Stop if a result has too many rows. Unless the count `is_whole`, there may be more."""
        if rows > self.pairs:
            raise LimitError(
                f"The result would list {rows:,} pairs of accounts{'' if is_whole else ' or more'}, "
                f"and the limit is {self.pairs:,}. {remedy}, or raise --max-pairs."
            )

    def require_accounts(self, accounts: int) -> None:
        remedy = "Drop small accounts with --min-followers"
        require_memory(
            f"The {accounts:,} accounts", accounts * BYTES_PER_ACCOUNT, self.memory, remedy
        )

    def most_rng_edges(self, accounts: int) -> int:
        """Return how many RNG edges between classes fit the driver beside the accounts."""
        return max(self.memory - accounts * BYTES_PER_ACCOUNT, 0) // BYTES_PER_CLASS_EDGE

    def require_rng(self, accounts: int, edges: int, is_sampled: bool = False) -> None:
        """Stop if so many RNG edges between classes do not fit the driver beside the accounts."""
        subject = "By a sample, the RNG" if is_sampled else "The RNG"
        require_memory(
            f"{subject} has at least {edges:,} edges. With the accounts, they",
            accounts * BYTES_PER_ACCOUNT + edges * BYTES_PER_CLASS_EDGE,
            self.memory,
            "Drop small accounts with --min-followers, or busy followers with --max-follows",
        )

    def require_edges(self, edges: int) -> None:
        """Stop if so many edges of a graph, with all their columns, do not fit the driver."""
        what, needed = f"The {edges:,} edges to walk on", edges * BYTES_PER_RNG_EDGE
        require_memory(what, needed, self.memory, "Make the input smaller")

    def require_metric(self, needed: int) -> None:
        """Stop if the whole graph, which takes `needed` bytes, does not fit the driver."""
        remedy = "Measure along the RNG instead with --metric rng, which changes some line parents"
        require_memory("Distances in the whole graph", needed, self.memory, remedy)


def large_enough(height: Longs, min_followers: int) -> Flags:
    """Return which accounts `min_followers` keeps, and stop if it keeps none."""
    if height.max() < min_followers:
        raise InputError(
            f"--min-followers {min_followers} leaves no account: the most followed has "
            f"{height.max():,}. Lower it."
        )
    return height >= min_followers


def _below(follows: int) -> int:
    """Return a power of ten below `follows`, at most 10,000, to suggest for --max-follows."""
    return min(int(10 ** (len(str(follows - 1)) - 1)), 10_000)
