"""Line parents, without the mountain graph.

The tie rules ask first for the key col nearest to the peak, so only the nearest cols are ever
asked for their nearest dominator. Peaks that share a col share one search from it, and a choice
of one is never measured. In a stored graph, a col's few dominators can lie beyond many other
peaks; once they are all known, a search from both sides takes over.
"""

from typing import Any, NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints, Longs
from orograph.graph.balls import Ball, balls_for, measure_nearest, reach, start_balls
from orograph.graph.compiled import inner_kernel
from orograph.graph.csr import Csr
from orograph.graph.metric import TIE, Metric
from orograph.graph.search import Search, aim_at, new_search, next_target, start_search
from orograph.graph.searches import Searches
from orograph.methods.landscape.kernels.hierarchy.dominators import (
    Walk,
    dominates,
    finish_walk_within,
    new_walk,
    start_walk,
)
from orograph.methods.landscape.kernels.hierarchy.nearest_cols import nearest_cols
from orograph.methods.landscape.kernels.hierarchy.terrain import NO_PEAK, Terrain

_ONE_EDGE = 1 - 1e-11  # In a projection, only an edge is this short.
_FEW_ROUTES = 4  # More of them over one col are better served by its one search.


class Routes(NamedTuple):
    """Ways from a peak over a key col to that col's nearest dominator. Peaks are given by rank."""

    peak: Ints
    col: Ints
    dominator: Ints
    distance: Floats  # From the col to the dominator.


class FoundPeaks(NamedTuple):
    """The peaks met so far by the search from a col, in order of distance and then rank."""

    rank: Ints
    distance: Floats
    skip: Ints  # Leads past the entries that are too low for the remaining questions.
    filled: Longs


class _Scratch(NamedTuple):
    """The arrays that one thread or task reuses from search to search."""

    search: Search
    found_peaks: FoundPeaks
    from_col: Walk
    from_peak: Walk
    balls: tuple[Ball, Ball] | None  # None in a projection.


def line_parents(searches: Searches[Terrain], cols: Csr) -> tuple[Ints, Ints]:
    """Return, by rank, each peak's key col (a node) and line parent (a rank). A root has NONE."""
    terrain = searches.context
    key_col, parent = np.full((2, len(terrain.peak)), NONE, np.int32)
    if len(cols.indices) == 0:
        return key_col, parent
    peak, col = nearest_cols(searches, cols)
    routes = Routes(peak, col, np.full(len(peak), NONE, np.int32), np.zeros(len(peak)))
    _find_dominators(searches, routes)
    least = np.full(len(terrain.peak), np.inf)
    np.minimum.at(least, routes.peak, routes.distance)
    tied = np.flatnonzero(routes.distance <= least[routes.peak] * TIE)
    tied = tied[np.lexsort((routes.col[tied], routes.dominator[tied], routes.peak[tied]))]
    peak, first = np.unique(routes.peak[tied], return_index=True)
    key_col[peak], parent[peak] = routes.col[tied[first]], routes.dominator[tied[first]]
    return key_col, parent


def _find_dominators(searches: Searches[Terrain], routes: Routes) -> None:
    """Fill in each route's dominator and, where it can matter, the distance to it."""
    terrain = searches.context
    joined = terrain.tree.parent[terrain.mountain[routes.peak]]
    has_one_dominator = terrain.second[joined] >= terrain.higher[routes.peak]
    is_forced = has_one_dominator & (np.bincount(routes.peak)[routes.peak] == 1)
    routes.dominator[is_forced] = terrain.best[joined[is_forced]]

    def answer(found: list[tuple[Any, Ints, Floats]]) -> None:
        for asked, dominator, distance in found:
            routes.dominator[asked], routes.distance[asked] = dominator, distance

    def ask_cols(asked: Longs, limit: float) -> None:
        by_col = _by_col(routes, asked)
        answer(
            searches.map(len(by_col.indptr) - 1, (routes, by_col, limit), _new_scratch, _of_cols)
        )

    asked = np.flatnonzero(~is_forced)
    if searches.metric.is_projection:
        # Nearly every col has a dominator next to it. The others first try an A* search.
        ask_cols(asked, _ONE_EDGE)
        far = asked[routes.dominator[asked] == NO_PEAK]
        answer(searches.map(len(far), (routes, far), _new_a_star, _of_far_routes))
        asked = far[routes.dominator[far] == NO_PEAK]
    ask_cols(asked, np.inf)


def _new_search(metric: Metric, terrain: Terrain) -> Search:
    """Return an idle search whose targets are the peaks, numbered by rank."""
    rank_at = np.full(len(metric.shortest_edge), NO_PEAK, np.int32)
    # Of two twins, one at most is a peak.
    rank_at[metric.site[terrain.peak]] = np.arange(len(terrain.peak))
    return new_search(metric, rank_at)


def _new_scratch(metric: Metric, terrain: Terrain) -> _Scratch:
    nodes, peaks = len(terrain.level), len(terrain.peak)
    rank, skip = np.empty((2, peaks + 1), np.int32)
    found = FoundPeaks(rank, np.empty(peaks), skip, np.zeros(1, np.int64))
    balls = balls_for(metric)
    return _Scratch(_new_search(metric, terrain), found, new_walk(nodes), new_walk(nodes), balls)


def _of_cols(
    metric: Metric,
    terrain: Terrain,
    given: tuple[Routes, Csr, float],
    scratch: _Scratch,
    first: int,
    last: int,
) -> tuple[Ints, Ints, Floats]:
    """Return the routes over a range of cols, with their nearest dominators and distances."""
    routes, by_col, limit = given
    _answer(terrain, metric, routes, by_col, scratch, limit, first, last)
    asked = by_col.indices[by_col.indptr[first] : by_col.indptr[last]]
    return asked, routes.dominator[asked], routes.distance[asked]


def _new_a_star(metric: Metric, terrain: Terrain) -> tuple[Search, Walk]:
    return _new_search(metric, terrain), new_walk(len(terrain.level))


def _of_far_routes(
    metric: Metric,
    terrain: Terrain,
    given: tuple[Routes, Longs],
    scratch: tuple[Search, Walk],
    first: int,
    last: int,
) -> tuple[Longs, Ints, Floats]:
    """Return a range of the asked routes, with the dominators and distances that A* finds."""
    routes, asked = given[0], given[1][first:last]
    _answer_by_a_star(terrain, routes, asked, *scratch, metric)
    return asked, routes.dominator[asked], routes.distance[asked]


def _by_col(routes: Routes, asked: Longs) -> Csr:
    """Group the asked routes' numbers by col, with the lowest peak first in each group."""
    asked = asked[np.lexsort((-routes.peak[asked], routes.col[asked]))]  # Lowest peak first.
    start = np.append(np.flatnonzero(np.diff(routes.col[asked], prepend=NONE)), len(asked))
    return Csr(start, asked.astype(np.int32))


@inner_kernel
def _answer_by_a_star(
    terrain: Terrain, routes: Routes, asked: Longs, search: Search, walk: Walk, metric: Metric
) -> None:
    """Write to `routes` the nearest dominator of each asked route whose col reaches few nodes."""
    # A col that reaches further has many dominators, and bounds for them all would not pay.
    most = max(64, len(terrain.level) // 1000)
    for route in asked:
        start_walk(walk, routes.col[route])
        if finish_walk_within(terrain, routes.peak[route], walk, most):
            found = _nearest_by_a_star(terrain, metric, search, walk, routes.peak[route])
            routes.dominator[route], routes.distance[route] = found


@inner_kernel
def _nearest_by_a_star(
    terrain: Terrain, metric: Metric, search: Search, walk: Walk, v: int
) -> tuple[int, float]:
    """Return the nearest dominator's rank and distance, given the col's finished walk for v."""
    start_search(metric, search, metric.site[walk.queue[0]], terrain.higher[v])
    for node in walk.queue[: walk.cursor[1]]:
        if terrain.rank[node] < terrain.higher[v]:
            aim_at(metric, search.rows, metric.site[node])
    best, distance, limit = NO_PEAK, np.inf, np.inf
    rank = next_target(metric, search, limit)
    while rank != NONE:
        if rank < best and walk.is_reached[terrain.peak[rank]]:
            best, distance = rank, search.handed_out_at[0]
            limit = min(limit, distance * TIE)
        rank = next_target(metric, search, limit)
    return best, distance


@inner_kernel
def _answer(
    terrain: Terrain,
    metric: Metric,
    routes: Routes,
    by_col: Csr,
    scratch: _Scratch,
    limit: float,
    first: int,
    last: int,
) -> None:
    """Write to `routes` the nearest dominators within `limit`, for a range of the cols.

    One search from a col serves all its routes. A route that finds none gets NO_PEAK.
    """
    found_peaks = scratch.found_peaks
    for k in range(first, last):
        asked = by_col.indices[by_col.indptr[k] : by_col.indptr[k + 1]]
        col = routes.col[asked[0]]
        start_search(
            metric, scratch.search, metric.site[col], terrain.higher[routes.peak[asked[0]]]
        )
        found_peaks.filled[0] = found_peaks.skip[0] = 0
        may_meet = len(asked) <= _FEW_ROUTES
        for route in asked:
            start_walk(scratch.from_col, col)
            rank, distance = _nearest_dominator(
                terrain, metric, scratch, scratch.balls, routes.peak[route], may_meet, limit
            )
            routes.dominator[route], routes.distance[route] = rank, distance


@inner_kernel
def _nearest_dominator(
    terrain: Terrain,
    metric: Metric,
    scratch: _Scratch,
    balls: tuple[Ball, Ball] | None,
    v: int,
    may_meet: bool,
    limit: float,
) -> tuple[int, float]:
    """Return the rank and distance of the dominator of v that is nearest to the search's col.

    It is NO_PEAK if none is within `limit`. Ties go to the better rank. With `may_meet`, a search
    from both sides may take over in a stored graph.
    """
    search, found_peaks, from_col, from_peak, _ = scratch
    best, distance = NO_PEAK, np.inf
    place = 0
    while True:
        place = _next_kept(found_peaks, place)
        if place == found_peaks.filled[0] and not _find_another(metric, search, found_peaks, limit):
            break
        rank = found_peaks.rank[place]
        if found_peaks.distance[place] > limit:
            break
        if rank >= terrain.higher[v]:
            found_peaks.skip[place] = place + 1
        elif rank > best:
            place = _next_distance(
                found_peaks, place
            )  # The others at this distance rank worse still.
        else:
            if dominates(terrain, v, rank, from_col, from_peak):
                limit = found_peaks.distance[place] * TIE if best == NO_PEAK else limit
                best, distance = rank, found_peaks.distance[place]
            elif (
                balls is not None
                and may_meet
                and finish_walk_within(terrain, v, from_col, search.touches[0])
            ):
                return _nearest_reached(terrain, metric, from_col, balls, v)
            place += 1
    return best, distance


@inner_kernel
def _nearest_reached(
    terrain: Terrain, metric: Metric, from_col: Walk, balls: tuple[Ball, Ball], v: int
) -> tuple[int, float]:
    """Return the rank and distance of v's nearest dominator, once the col's walk has them all."""
    reached = from_col.queue[: from_col.cursor[1]]
    start_balls(balls, metric.site[reached[0]])
    for node in reached:
        if terrain.rank[node] < terrain.higher[v]:
            reach(balls[1], metric.site[node], 0.0)
    best, distance, limit = NO_PEAK, np.inf, measure_nearest(metric.graph, balls)
    for node in reached:
        found = balls[0].distance[metric.site[node]]
        if terrain.rank[node] < min(best, terrain.higher[v]) and found <= limit:
            best, distance = terrain.rank[node], found
    return best, distance


@inner_kernel
def _find_another(metric: Metric, search: Search, found_peaks: FoundPeaks, limit: float) -> bool:
    """Append the search's next peak within `limit` to `found_peaks`, and return whether any is."""
    rank = next_target(metric, search, limit)
    if rank == NONE:
        return False
    place = found_peaks.filled[0]
    found_peaks.rank[place], found_peaks.distance[place] = rank, search.handed_out_at[0]
    found_peaks.filled[0] = found_peaks.skip[place + 1] = place + 1
    return True


@inner_kernel
def _next_kept(found_peaks: FoundPeaks, place: int) -> int:
    """Return the first entry from `place` on that is not skipped, and shorten the skips to it."""
    skip = found_peaks.skip
    while skip[place] != place:
        skip[place] = skip[skip[place]]
        place = skip[place]
    return place


@inner_kernel
def _next_distance(found_peaks: FoundPeaks, place: int) -> int:
    """Return the first entry that is farther than the one at `place`, by bisection."""
    low, high = place + 1, found_peaks.filled[0]
    while low < high:
        middle = (low + high) // 2
        if found_peaks.distance[middle] > found_peaks.distance[place]:
            high = middle
        else:
            low = middle + 1
    return low
