"""Each peak's nearest key cols."""

import numpy as np

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.balls import Ball, balls_for, measure_nearest, reach, start_balls
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr, positions
from orograph.graph.metric import TIE, Metric
from orograph.graph.search import (
    Search,
    aim_at,
    is_beside_target,
    new_search,
    next_target,
    start_search,
)
from orograph.graph.searches import Searches
from orograph.methods.landscape.kernels.hierarchy.terrain import NO_PEAK, Terrain

_FEW_COLS = 64  # A search from both sides starts at each col, for each peak.
_MOST_AIMED_AT = 1024  # In a projection, aiming at a col takes its row.


def nearest_cols(searches: Searches[Terrain], cols: Csr) -> tuple[Ints, Ints]:
    """Return a peak's rank and a col for each key col that is, or ties for, the peak's nearest.

    `cols` is what `key_cols` returns.
    """
    terrain, mountains = searches.context, np.flatnonzero(np.diff(cols.indptr))
    given = cols, positions(terrain.mountain, len(terrain.best)), mountains
    found = searches.map(len(mountains), given, _new_scratch, _of_mountains)
    peak, col = (np.concatenate(column) for column in zip(*found, strict=True))
    return peak, col


def _new_scratch(metric: Metric, _: Terrain) -> tuple[Search, tuple[Ball, Ball] | None]:
    search = new_search(metric, np.full(len(metric.shortest_edge), NO_PEAK, np.int32))
    return search, balls_for(metric)


def _of_mountains(
    metric: Metric,
    terrain: Terrain,
    given: tuple[Csr, Csr, Longs],
    scratch: tuple[Search, tuple[Ball, Ball] | None],
    first: int,
    last: int,
) -> tuple[Ints, Ints]:
    """Run `_search_cols` on a range of the mountains, as a search of `Searches.map`."""
    cols, peaks_on, mountains = given
    return _search_cols(terrain, cols, peaks_on, mountains[first:last], metric, *scratch)


@kernel
def _search_cols(
    terrain: Terrain,
    cols: Csr,
    peaks_on: Csr,
    mountains: Longs,
    metric: Metric,
    search: Search,
    balls: tuple[Ball, Ball] | None,
) -> tuple[Ints, Ints]:
    """Return (peak's rank, nearest key col) pairs for the peaks on these mountains, ties too.

    `cols` and `peaks_on` are by cluster.
    """
    peaks, nearest = [], []
    for mountain in mountains:
        choice = cols.indices[cols.indptr[mountain] : cols.indptr[mountain + 1]]
        for number in range(len(choice)):
            search.target[metric.site[choice[number]]] = number
        for v in peaks_on.indices[peaks_on.indptr[mountain] : peaks_on.indptr[mountain + 1]]:
            site = metric.site[terrain.peak[v]]
            only = 0 if len(choice) == 1 else search.target[site]  # Nothing is nearer than a twin.
            if only != NO_PEAK:
                peaks.append(v)
                nearest.append(choice[only])
                continue
            if balls is not None and len(choice) <= _FEW_COLS:
                start_balls(balls, site)
                for col in choice:
                    reach(balls[1], metric.site[col], 0.0)
                limit = measure_nearest(metric.graph, balls)
                for col in choice:
                    if balls[0].distance[metric.site[col]] <= limit:
                        peaks.append(v)
                        nearest.append(col)
                continue
            start_search(metric, search, site, len(choice))
            if balls is None and len(choice) <= _MOST_AIMED_AT and not is_beside_target(search):
                for col in choice:
                    aim_at(metric, search.rows, metric.site[col])
            number = next_target(metric, search, np.inf)
            limit = search.handed_out_at[0] * TIE
            while number != NONE:
                peaks.append(v)
                nearest.append(choice[number])
                number = next_target(metric, search, limit)
        for col in choice:
            search.target[metric.site[col]] = NO_PEAK
    return np.array(peaks), np.array(nearest)
