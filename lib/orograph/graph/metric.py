"""A graph whose shortest paths are measured: stored edges, or a projection built on demand.

In a projection an edge is a shortest path, and nodes without an edge are at least 1 apart, because
the Jaccard distance is a metric. Searches use this to stop after one row. They run between *sites*:
nodes that are twins share one, and lie nearer to each other than to anything else.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Floats, Ints
from orograph.graph.compiled import inlined, inner_kernel, kernel
from orograph.graph.csr import Csr, Graph
from orograph.graph.jaccard import Follows, Row, fill_row, new_row, shared_with, similarity

TIE = 1 + 1e-9  # A distance up to this multiple of the least one ties with it.


class Metric(NamedTuple):
    """A graph for shortest-path searches: either `graph`, or the projection of `follows`."""

    is_projection: bool
    graph: Graph  # Empty in a projection.
    follows: Follows  # Empty unless in a projection.
    twin_distance: float
    shortest_edge: Floats  # By site.
    site: Ints  # By node: its place in the graph or the follows. Twins share one.


class EdgeBuffer(NamedTuple):
    """Room for the edges of one node."""

    node: Ints
    length: Floats
    row: Row


def graph_metric(graph: Graph, site: Ints | None = None, twin_distance: float = 0.0) -> Metric:
    """Return the metric of a stored graph. `site` is by node, and by default the node itself."""
    nobody = Follows(_no_lists(), _no_lists(), _no_lists().indices)
    site = np.arange(len(graph.neighbours.indptr) - 1, dtype=np.int32) if site is None else site
    return Metric(False, graph, nobody, twin_distance, _least(graph), site)


def projection_metric(
    follows: Follows, site: Ints, twin_distance: float, shortest_edge: Floats
) -> Metric:
    """Return the metric of the Jaccard projection of follows.

    The follows are between classes of twins, which are the sites.
    """
    no_graph = Graph(_no_lists(), np.empty(0))
    return Metric(True, no_graph, follows, twin_distance, shortest_edge, site)


def new_edges(nodes: int) -> EdgeBuffer:
    return EdgeBuffer(np.empty(nodes, np.int32), np.empty(nodes), new_row(nodes))


@inlined
def edge_length(metric: Metric, row: Row, u: int, x: int) -> float:
    """Return the Jaccard distance of u and x in a projection, given u's filled row."""
    return 1 - similarity(shared_with(row, x), metric.follows.size[u], metric.follows.size[x])


@inner_kernel
def list_edges(metric: Metric, u: int, edges: EdgeBuffer) -> int:
    """Write u's neighbours and their distances to `edges`, and return how many there are."""
    count = 0
    if metric.is_projection:
        for x in edges.row.listed[: fill_row(metric.follows, u, edges.row, 1)]:
            if x != u:
                edges.node[count], edges.length[count] = x, edge_length(metric, edges.row, u, x)
                count += 1
    else:
        neighbours = metric.graph.neighbours
        for arc in range(neighbours.indptr[u], neighbours.indptr[u + 1]):
            edges.node[count], edges.length[count] = (
                neighbours.indices[arc],
                metric.graph.length[arc],
            )
            count += 1
    return count


def _no_lists() -> Csr:
    return Csr(np.zeros(1, np.int64), np.empty(0, np.int32))


@kernel
def _least(graph: Graph) -> Floats:
    """Return the length of each node's shortest edge, or infinity if it has none."""
    start = graph.neighbours.indptr
    least = np.full(len(start) - 1, np.inf)
    for node in range(len(least)):
        for arc in range(start[node], start[node + 1]):
            least[node] = min(least[node], graph.length[arc])
    return least
