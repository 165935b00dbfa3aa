"""Each node's nearest source, by one search from all sources at once."""

from typing import Any, NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Flags, Floats, Ints
from orograph.graph.compiled import inlined, kernel
from orograph.graph.csr import Csr
from orograph.graph.heap import Heap, new_heap, pop, push
from orograph.graph.metric import TIE, EdgeBuffer, Metric, list_edges, new_edges
from orograph.graph.searches import Searches


class Cells(NamedTuple):
    """Voronoi cells: by node or by site, the nearest source and the distance to it."""

    source: Ints  # A position among the sources; NONE where none can be reached.
    distance: Floats


def nearest_sources(searches: Searches[Any], sources: Ints) -> Cells:
    """Return each node's nearest source and its distance. Ties go to the source listed first."""
    metric = searches.metric
    sites, origins = len(metric.shortest_edge), metric.site[sources]
    cells = _no_cells(sites)
    cells.source[origins[::-1]], cells.distance[origins] = np.arange(len(sources))[::-1], 0.0
    if metric.is_projection:
        cells = _with_neighbours(searches, cells)
    if len(rest := np.flatnonzero(cells.source == NONE)):
        cells.source[rest], cells.distance[rest] = searches.once((origins, cells), _reach_the_rest)
    source, distance = cells.source[metric.site], cells.distance[metric.site]
    distance[distance == 0] = metric.twin_distance
    source[sources], distance[sources] = np.arange(len(sources)), 0.0
    return Cells(source, distance)


def _no_cells(sites: int) -> Cells:
    return Cells(np.full(sites, NONE, np.int32), np.full(sites, np.inf))


def _with_neighbours(searches: Searches[Any], cells: Cells) -> Cells:
    """Return the cells with every site of a projection settled that has an edge to a source.

    In a projection no detour beats an edge, so the site's own row is enough.
    """
    lists = searches.map_followers(cells.source != NONE, _only_sources)
    parts = searches.map(len(cells.source), (lists, cells.source), _new_edges, _settled)
    return Cells(*map(np.concatenate, zip(*parts, strict=True))) if parts else cells


def _reach_the_rest(metric: Metric, given: tuple[Ints, Cells]) -> Cells:
    """Return the cells of the sites that have no source yet, by Dijkstra's search from the others."""
    (origins, known), sites = given, len(metric.shortest_edge)
    cells = Cells(known.source.copy(), known.distance.copy())
    rest = np.flatnonzero(cells.source == NONE)
    _spread(metric, origins, cells, new_heap(sites), new_edges(sites))
    return Cells(cells.source[rest], cells.distance[rest])


def _new_edges(metric: Metric, _: object) -> EdgeBuffer:
    return new_edges(len(metric.shortest_edge))


def _settled(
    metric: Metric, _: object, given: tuple[Csr, Ints], edges: EdgeBuffer, first: int, last: int
) -> Cells:
    """Return the cells of a range of sites, as far as their edges to sources decide them."""
    lists, source = given
    cells = Cells(source[first:last].copy(), np.where(source[first:last] == NONE, np.inf, 0.0))
    to_sources = metric._replace(follows=metric.follows._replace(accounts=lists))
    _take_offers(to_sources, source, first, cells, edges)
    return cells


@inlined
def _offer(cells: Cells, node: int, source: int, distance: float) -> bool:
    """Give the node to this source if it is nearer, or ties and is earlier. It changes `cells`.

    It returns whether the node's distance fell.
    """
    least = cells.distance[node]
    if distance * TIE < least or (distance <= least * TIE and source < cells.source[node]):
        cells.source[node] = source
    cells.distance[node] = min(least, distance)
    return bool(distance < least)


@kernel
def _spread(metric: Metric, sources: Ints, cells: Cells, frontier: Heap, edges: EdgeBuffer) -> None:
    """Complete `cells` in place, by Dijkstra's search from all sources at once."""
    if metric.is_projection:
        _queue_the_rest(metric, cells, frontier, edges)
    else:
        for source in sources:
            push(frontier, source, 0.0)
    while frontier.size[0]:
        node = pop(frontier)
        here = cells.distance[node]
        for i in range(list_edges(metric, node, edges)):
            if _offer(cells, edges.node[i], cells.source[node], here + edges.length[i]):
                push(frontier, edges.node[i], here + edges.length[i])


@kernel
def _only_sources(lists: Csr, is_source: Flags, first: int, last: int) -> Csr:
    """Return the lists from `first` up to `last`, without the sites that are no sources."""
    start, count = np.zeros(last - first + 1, np.int64), 0
    item = np.empty(lists.indptr[last] - lists.indptr[first] + 1, np.int32)
    for k in range(first, last):
        for site in lists.indices[lists.indptr[k] : lists.indptr[k + 1]]:
            item[count] = site
            count += is_source[site]
        start[k - first + 1] = count
    return Csr(start, item[:count].copy())


@kernel
def _take_offers(metric: Metric, source: Ints, first: int, cells: Cells, edges: EdgeBuffer) -> None:
    """Give each cell without a source its nearest neighbouring one. Cell 0 is of site `first`."""
    for cell in range(len(cells.source)):
        if cells.source[cell] == NONE:
            for i in range(list_edges(metric, first + cell, edges)):
                _offer(cells, cell, source[edges.node[i]], edges.length[i])


@kernel
def _queue_the_rest(metric: Metric, cells: Cells, frontier: Heap, edges: EdgeBuffer) -> None:
    """Give the few unsettled sites their best way over a settled neighbour, and queue them."""
    is_settled = cells.source != NONE
    for node in range(len(is_settled)):
        if is_settled[node]:
            continue
        for i in range(list_edges(metric, node, edges)):
            via = edges.node[i]
            if is_settled[via]:
                _offer(cells, node, cells.source[via], cells.distance[via] + edges.length[i])
        if cells.source[node] != NONE:
            push(frontier, node, cells.distance[node])
