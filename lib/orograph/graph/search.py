"""A resumable shortest-path search that hands out its targets, nearest first.

It is Dijkstra's, but lazy: a node is expanded only once the search passes its distance plus its
shortest edge, the earliest that it could lead anywhere. In a stored graph, its much longer edges
wait again: most are never followed.

In a projection all edges are long, so a target that is two edges away would have half the graph
expanded. There a search can be *aimed* at its targets. That makes it A*, which expands few nodes.

Numba drops the code that needs an argument which is None. So a run compiles only its own kind of
search.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel
from orograph.graph.csr import Graph
from orograph.graph.heap import Heap, clear, least_key, new_heap, pop, push
from orograph.graph.jaccard import fill_row
from orograph.graph.metric import TIE, EdgeBuffer, Metric, edge_length, list_edges, new_edges

# In a projection, every edge is shorter than this and every other distance longer, rounding included.
_BEYOND_EDGES = 1 - 1e-12


class Rows(NamedTuple):
    """The state that only a search in a projection needs."""

    edges: EdgeBuffer
    to_target: Floats  # By node: its shortest edge to a target that is aimed at, or else 0.
    beside_target: Ints  # The nodes that have such an edge,
    beside_count: Longs  # and in one cell their number.
    last_edge: (
        Floats  # One cell: the shortest edge of any such target. Infinite unless it is aimed.
    )


class Search(NamedTuple):
    """The reusable state of one search. `touched[: touches[0]]` are the nodes with a distance."""

    target: Ints  # By node: its number as a target. Numbers from `wanted[0]` up are no targets.
    wanted: Longs
    distance: Floats  # By node.
    touched: Ints
    touches: Longs
    frontier: Heap  # Of nodes.
    found: Heap  # Of target numbers.
    handed_out_at: Floats  # One cell: the distance of the latest target.
    rows: Rows | None  # None in a stored graph.
    graph: Graph | None  # None in a projection.


def new_search(metric: Metric, target: Ints) -> Search:
    """Return an idle search, given each node's number as a target."""
    nodes, rows = len(target), None
    if metric.is_projection:
        beside = np.empty(nodes, np.int32), np.zeros(1, np.int64)
        rows = Rows(new_edges(nodes), np.zeros(nodes), *beside, np.full(1, np.inf))
    return Search(
        target=target,
        wanted=np.zeros(1, np.int64),
        distance=np.full(nodes, np.inf),
        touched=np.empty(nodes, np.int32),
        touches=np.zeros(1, np.int64),
        frontier=new_heap(nodes),
        found=new_heap(nodes),
        handed_out_at=np.zeros(1),
        rows=rows,
        graph=None if metric.is_projection else metric.graph,
    )


@inner_kernel
def start_search(metric: Metric, search: Search, source: int, wanted: int) -> None:
    """Restart the search at `source`, which is no target, for targets numbered below `wanted`."""
    for node in search.touched[: search.touches[0]]:
        search.distance[node] = np.inf
    clear(search.frontier)
    clear(search.found)
    search.wanted[0], search.touches[0] = wanted, 1
    search.touched[0], search.distance[source] = source, 0.0
    _leave_source(metric, search, search.rows, source)


@inner_kernel
def _leave_source(metric: Metric, search: Search, rows: Rows | None, source: int) -> None:
    """Queue the source. In a projection, also queue the targets next to it, and drop any aim."""
    if rows is None:
        push(search.frontier, source, metric.shortest_edge[source])
        return
    for node in rows.beside_target[: rows.beside_count[0]]:
        rows.to_target[node] = 0
    rows.beside_count[0], rows.last_edge[0] = 0, np.inf
    # Most searches end among the source's neighbours, so put off all but the targets there.
    row, wanted = rows.edges.row, search.wanted[0]
    neighbours = row.listed[: fill_row(metric.follows, source, row, 1)]
    for x in neighbours:
        if search.target[np.uint32(x)] < wanted and x != source:
            push(search.found, search.target[x], edge_length(metric, row, source, x))
    push(search.frontier, source, _BEYOND_EDGES)


@inner_kernel
def is_beside_target(search: Search) -> bool:
    """Return whether a search in a projection, just begun, will end among the source's neighbours."""
    return least_key(search.found) * TIE < _BEYOND_EDGES


@inner_kernel
def aim_at(metric: Metric, rows: Rows | None, target: int) -> None:
    """Add a target node to the A* bounds of a search in a projection that has just begun.

    Only the targets that it is aimed at then get true distances. In a stored graph it does nothing.
    """
    if rows is None:
        return
    rows.last_edge[0] = min(rows.last_edge[0], metric.shortest_edge[target])
    for i in range(list_edges(metric, target, rows.edges)):
        node, length = rows.edges.node[i], rows.edges.length[i]
        if rows.to_target[node] == 0:
            rows.beside_target[rows.beside_count[0]], rows.to_target[node] = node, length
            rows.beside_count[0] += 1
        rows.to_target[node] = min(rows.to_target[node], length)


@inlined
def _least_onward(metric: Metric, rows: Rows, node: int) -> float:
    """Return a lower bound on the way from a node of a projection to another that is a target."""
    first_edge: float = metric.shortest_edge[node]
    if rows.last_edge[0] == np.inf:
        return first_edge
    # An edge is shorter than any way to a target that is no neighbour, which takes two and is over 1.
    bound = rows.to_target[node] or max(1.0, first_edge + rows.last_edge[0])
    return float(bound * _BEYOND_EDGES)  # So that no rounded sum along a path falls below it.


@inner_kernel
def next_target(metric: Metric, search: Search, limit: float) -> int:
    """Return the number of the next nearest target, or NONE if there is none within `limit`.

    Ties go to the least number. The target's distance is left in `search.handed_out_at[0]`.
    """
    while True:
        found, frontier = least_key(search.found), least_key(search.frontier)
        if min(found, frontier) > limit or min(found, frontier) == np.inf:
            return NONE
        if found < frontier:
            search.handed_out_at[0] = found
            return pop(search.found)
        _expand(metric, search, search.rows, search.graph)


@inner_kernel
def _expand(metric: Metric, search: Search, rows: Rows | None, graph: Graph | None) -> None:
    """Follow the edges of the frontier's first node."""
    if graph is not None:
        _follow_due_edges(graph, metric.shortest_edge, search)
    if rows is None:
        return
    node = pop(search.frontier)
    edges, here = rows.edges, search.distance[node]
    for i in range(list_edges(metric, node, edges)):
        other, distance = edges.node[i], here + edges.length[i]
        if distance >= search.distance[other]:
            continue
        if search.distance[other] == np.inf:
            search.touched[search.touches[0]] = other
            search.touches[0] += 1
        search.distance[other] = distance
        push(search.frontier, other, distance + _least_onward(metric, rows, other))
        # Nearer targets were found at the start.
        if search.target[other] < search.wanted[0] and distance >= _BEYOND_EDGES:
            push(search.found, search.target[other], distance)


@inner_kernel
def _follow_due_edges(graph: Graph, shortest_edge: Floats, search: Search) -> None:
    """Follow the first node's edges that are up to twice as long as its shortest one left."""
    (start, neighbour), length = graph
    due = least_key(search.frontier)
    node = pop(search.frontier)
    here = search.distance[node]
    horizon, next_due = due + (due - here), np.inf
    for arc in range(start[node], start[node + 1]):
        other, distance = neighbour[arc], here + length[arc]
        if distance > horizon:
            next_due = min(next_due, distance)
        elif distance >= due and distance < search.distance[other]:
            if search.distance[other] == np.inf:
                search.touched[search.touches[0]] = other
                search.touches[0] += 1
            search.distance[other] = distance
            push(search.frontier, other, distance + shortest_edge[other])
            if search.target[other] < search.wanted[0]:
                push(search.found, search.target[other], distance)
    if next_due < np.inf:
        push(search.frontier, node, next_due)
