"""Equal scores. A table ranks them by id, so a page or `explain` must tell them as a tie."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Flags, Floats, Longs
from orograph.graph.ranks import tie_levels
from orograph.report.terminal import SUMMARY_ROWS

_NEAR = 1e-6  # Far wider than a tie, as a share of the score.


class Ties(NamedTuple):
    """By node: the first and the last rank of the nodes that have its score."""

    first: Longs
    last: Longs

    @classmethod
    def of(cls, score: Floats) -> "Ties":
        """Return each node's range of ranks, given the nodes' scores."""
        level = tie_levels(score)
        size = np.bincount(level)
        last = np.cumsum(size)[level]
        return cls(last - size[level] + 1, last)

    @property
    def is_tied(self) -> Flags:
        return self.first < self.last

    def columns(self, name: str) -> dict[str, pa.Array]:
        """Return a store's columns for `tie_field`. They are null for a node in no tie."""
        values = {"": self.last - self.first + 1, "_first": self.first, "_last": self.last}
        return {name + end: pa.array(own, mask=~self.is_tied) for end, own in values.items()}


def tie_field(name: str) -> str:
    """Return the words for a tie in a card's sentence, which is left out where there is none."""
    return _tie(f"{{{name}}}", f"{{{name}_first}}", f"{{{name}_last}}")


def ties_caption(tie: pa.ChunkedArray) -> str:
    """Return a listing's caption, given its store's column of ties: none unless its top has one."""
    has_tie = len(tie[:SUMMARY_ROWS].drop_null())
    return "Equal scores are listed in the order of their ids." if has_tie else ""


def standing(scores: pa.ChunkedArray, score: float, rank: int) -> str:
    """Return "number 7", or the words for the tie that one of these scores is in."""
    values, margin = scores.to_numpy(), _NEAR * abs(score)
    near = values[np.abs(values - score) <= margin]  # Sorting only these is quick.
    above, own = np.count_nonzero(values - score > margin), np.argmin(np.abs(near - score))
    first, last = (above + int(end[own]) for end in Ties.of(near))
    if first == last:
        return f"number {rank:,}"
    return _tie(f"{last - first + 1:,}", f"{first:,}", f"{last:,}")


def _tie(size: str, first: str, last: str) -> str:
    return f"in a tie of {size} for numbers {first} to {last}"
