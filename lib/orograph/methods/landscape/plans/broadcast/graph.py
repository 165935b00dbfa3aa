"""A user's own graph on the driver, and its RNG as Spark tasks."""

from functools import cached_property

import numpy as np

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.union_find import components
from orograph.io.inputs.pairs import Input
from orograph.io.inputs.side_tables import SideTable
from orograph.io.table import ArrowTable, Table
from orograph.journal import stage
from orograph.methods.landscape.index.h_index import h_indices_of_nodes
from orograph.methods.landscape.kernels.weighted.reach import reach_in_graph
from orograph.methods.landscape.kernels.weighted.rng import find_candidates, pruned_arcs
from orograph.methods.landscape.leaders import Reach
from orograph.methods.landscape.plans.distances import distance_edges
from orograph.methods.landscape.plans.network import (
    Edges,
    Network,
    Reduced,
    ReducedGraph,
    without_zeros,
)
from orograph.tasks.rings import common_neighbours
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing


class BroadcastGraph(Network):
    """A graph whose edges are all on the driver. Of repeated edges, the shortest is kept."""

    def __init__(self, source: Input, decimal: str | None) -> None:
        given = distance_edges(source.gathered(), decimal)
        src, dst, distance = given.arrays()
        pair = np.minimum(src, dst).astype(np.int64) << 32 | np.maximum(src, dst)
        order = np.argsort(pair)
        first = np.flatnonzero(np.diff(pair[order], prepend=-1))
        pair = pair[order[first]]
        self._src, self._dst = (pair >> 32).astype(np.int32), pair.astype(np.int32)
        self._given = None if distance is None else np.minimum.reduceat(distance[order], first)
        self.ids, self.counts = given.ids, {"graph_edges": len(pair)}
        source.record["duplicate"] = len(src) - len(pair)

    def degree(self) -> Longs:
        return np.bincount(np.concatenate((self._src, self._dst)), minlength=len(self.ids))

    def h_index(self, citations: SideTable) -> Longs:
        return h_indices_of_nodes(self.ids, citations)

    def components(self, rng: bool) -> Ints:
        return components(len(self.ids), self._src, self._dst)

    def reduce(self, rng: bool, measure_whole: bool, level: Ints) -> tuple[Reduced, Reach]:
        edges, walked = self._edges, self.gather(rng)
        with stage("leaders"):
            reach = Reach(*reach_in_graph(edges.src, edges.dst, edges.distance, level))
        return ReducedGraph(len(self.ids), walked, edges if rng and measure_whole else None), reach

    def gather(self, rng: bool) -> Edges:
        """Return the edges of the RNG, or all edges if `rng` is false."""
        return _rng(len(self.ids), self._edges) if rng else self._edges

    def table(self, rng: bool) -> Table:
        return ArrowTable("edges", self.gather(rng).under(self.ids))

    @cached_property
    def _edges(self) -> Edges:
        """Return all edges with positive distances: the user's, or else from neighbourhoods."""
        distance = self._given
        if distance is None:
            distance = _neighbourhood_distances(self.degree(), self._src, self._dst)
        return Edges(self._src, self._dst, without_zeros(distance), {})


def _neighbourhood_distances(degree: Longs, src: Ints, dst: Ints) -> Floats:
    """Return, by edge, the Jaccard distance of its ends' closed neighbourhoods."""
    with stage("distances"):
        common = common_neighbours(len(degree), src, dst)
    distance: Floats = 1 - (common + 2) / (degree[src] + degree[dst] - common)
    return distance


def _rng(nodes: int, edges: Edges) -> Edges:
    """Return the edges of the relative neighbourhood graph, found by tasks."""
    with stage("RNG"):
        candidates, edge_of = find_candidates(nodes, edges.src, edges.dst, edges.distance)
        ranges = task_ranges(1 + candidates.by_node() * int(nodes**0.5))
        stays = np.ones(len(edges.src), np.bool_)
        with sharing(candidates) as shipped:
            for gone in run_tasks(
                lambda first, last: pruned_arcs(shipped.value, first, last), ranges
            ):
                stays[edge_of[gone]] = False
        return edges.where(stays)
