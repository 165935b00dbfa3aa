"""Trends: lasting shifts in a node's share, which may be too slow for adjacent periods to show.

Each node gets the cut between two periods at which "one share before, another after" is likeliest.
All periods before it are then tested against all after it, as movers are. The level is divided by
the number of nodes times the number of cuts, since any of those could have been chosen.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from orograph.graph.arrays import Flags, Floats, Longs
from orograph.methods.landscape.over_time.movers import Side, find_movers

_COLUMNS = ["id", "change", "since", "old_share", "new_share", "surprise"]


class PeriodCounts(NamedTuple):
    start: int  # The period's first day.
    height: Longs  # By account: its followers in the period.
    followers: int


def find_trends(
    periods: Callable[[], Iterable[PeriodCounts]], is_kept: Flags, min_change: float
) -> pa.Table:
    """Return the trends among the kept accounts, the most surprising first, under their numbers.

    `periods` yields those that have follows, in order. It is called twice, so that only one
    period's counts need be in memory.
    """
    nodes = np.flatnonzero(is_kept)
    total, starts, sizes = np.zeros(len(nodes), np.int64), [], []
    for start, height, followers in periods():
        total += height[nodes]
        starts.append(start)
        sizes.append(followers)
    cut, before = _likeliest_cuts((height[nodes] for _, height, _ in periods()), total, sizes)
    parts, tests = [], len(nodes) * (len(sizes) - 1)
    for first_after in np.unique(cut).tolist():
        rows = np.flatnonzero(cut == first_after) if first_after else cut[:0]
        old, new = before[rows], (total - before)[rows]
        sides = (
            Side(old, old > 0, max(sum(sizes[:first_after]), 1)),
            Side(new, new > 0, sum(sizes[first_after:])),
        )
        found = find_movers(pa.array(nodes[rows]), *sides, min_change, tests)
        since = pa.array(np.full(len(found), starts[first_after], np.int32), pa.date32())
        parts.append(found.append_column("since", since).select(_COLUMNS))
    return pa.concat_tables(parts).sort_by([("surprise", "descending"), ("id", "ascending")])


def _likeliest_cuts(
    heights: Iterable[Longs], total: Longs, sizes: list[int]
) -> tuple[Longs, Longs]:
    """Return, by node, the first period after its likeliest cut, and its count before that cut.

    `heights` has each period's counts by node, and `sizes` its followers. Ties go to the earlier
    cut. With a single period there is no cut, and every node gets 0.
    """
    best = np.full(len(total), -np.inf)
    cut, before, so_far = np.zeros((3, len(total)), np.int64)
    for first_after, height in zip(range(1, len(sizes)), heights, strict=False):
        so_far += height
        earlier, later = sum(sizes[:first_after]), sum(sizes[first_after:])
        fit = _log_likelihood(so_far, earlier) + _log_likelihood(total - so_far, later)
        is_better = fit > best
        best[is_better], cut[is_better] = fit[is_better], first_after
        before[is_better] = so_far[is_better]
    return cut, before


def _log_likelihood(count: Longs, followers: int) -> Floats:
    """Return the binomial log likelihood of each count at its own share, up to a constant."""
    return _x_log_x(count) + _x_log_x(followers - count) - _x_log_x(followers)


def _x_log_x(counts: ArrayLike) -> Floats:
    found: Floats = np.multiply(counts, np.log(np.maximum(counts, 1)))
    return found
