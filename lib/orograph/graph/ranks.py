"""Turning scores into ranks."""

import numpy as np

from orograph.graph.arrays import Floats, Longs

# Sums in another order differ in their last bits. That must not decide between equal scores.
_SAME_SCORE = 1e-11


def ranks_of(score: Floats) -> Longs:
    """Return each node's rank, from 1 for the highest score. Ties go to the smaller node."""
    rank = np.empty(len(score), np.int64)
    rank[np.argsort(tie_levels(score), kind="stable")] = np.arange(1, len(score) + 1)
    return rank


def tie_levels(score: Floats) -> Longs:
    """Return each node's dense rank, from 0 for the highest score. Rounding error is a tie."""
    order = np.argsort(-score)
    falling = score[order]
    is_lower = falling[:-1] - falling[1:] > _SAME_SCORE * np.abs(falling[:-1])
    level = np.zeros(len(score), np.int64)
    level[order[1:]] = np.cumsum(is_lower)
    return level
