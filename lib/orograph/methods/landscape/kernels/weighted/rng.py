"""The RNG of any weighted graph, where a witness may be many hops away.

The edge (u, v) of length w goes when the balls of radius w around its ends meet. In a well-mixed
graph each reaches about the square root of the nodes first, so cheaper tests come before: edges of
a spanning forest stay, and long edges go on *common witnesses*. A two-way search decides nearly all the
rest. Where it runs out of room, Dijkstra's search *settles* the edge.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.balls import Ball, cheaper, new_balls, reach, start_balls
from orograph.graph.compiled import inner_kernel, kernel, prefetch
from orograph.graph.heap import least_key, pop, push
from orograph.graph.parallel import in_order, threads
from orograph.graph.union_find import find, singletons, unite
from orograph.methods.landscape.kernels.weighted.arc_lists import ArcLists, arc_lists
from orograph.methods.landscape.kernels.weighted.common_witnesses import (
    centrality,
    have_common_witness,
)
from orograph.methods.landscape.kernels.weighted.two_way_search import (
    KEPT,
    PRUNED,
    UNDECIDED,
    TwoWaySearch,
    new_two_way_search,
    two_way_search,
)

SHORTER = 1 - 1e-12  # A path is shorter than an edge only below this multiple of its length.
SEARCH_ROOM = 1 << 16

_BANDS = 24  # Of edges by length, that share the balls around common witnesses.


class Candidates(NamedTuple):
    """A graph whose edges are each KEPT, PRUNED or still UNDECIDED."""

    graph: ArcLists
    verdict: NDArray[np.int8]  # By arc. One arc of an edge has the verdict, and the other KEPT.

    def by_node(self) -> Longs:
        """Return, by node, how many edges are left to judge from it."""
        arcs = np.flatnonzero(self.verdict == UNDECIDED)
        return np.diff(np.searchsorted(arcs, self.graph.start))


def find_candidates(nodes: int, src: Ints, dst: Ints, length: Floats) -> tuple[Candidates, Ints]:
    """Return the graph with the verdicts that are cheap, and the edge of each arc that has one."""
    order = np.argsort(length).astype(np.int32)
    src, dst, length = src[order], dst[order], length[order]
    graph, arc_of = arc_lists(nodes, src, dst, length)
    verdict, edge_of = np.full(len(graph.arc), KEPT, np.int8), np.zeros(len(graph.arc), np.int32)
    edge_of[arc_of] = order
    undecided = np.flatnonzero(_closes_a_cycle(nodes, src, dst, length))
    if len(undecided) == 0:
        return Candidates(graph, verdict), edge_of
    # At about this length, the edges begin to join most nodes.
    centres = np.argsort(-centrality(graph, length[min(nodes, len(length)) // 2]))

    def judge(band: Longs) -> None:
        goes = have_common_witness(graph, centres, length[band[0]] * SHORTER, src[band], dst[band])
        verdict[arc_of[band]] = np.where(goes, PRUNED, UNDECIDED)

    list(in_order(judge, np.array_split(undecided, min(_BANDS, len(undecided))), threads()))
    return Candidates(graph, verdict), edge_of


def pruned_arcs(candidates: Candidates, first: int, last: int, room: int = SEARCH_ROOM) -> Longs:
    """Judge the edges of a range of nodes, and return one arc of each that has a witness."""
    start = candidates.graph.start
    nodes = len(start) - 1

    verdict = candidates.verdict[start[first] : start[last]].copy()
    searches = new_two_way_search(nodes, room)
    _judge(candidates.graph, first, last, searches, new_balls(nodes), verdict)
    return np.asarray(np.flatnonzero(verdict == PRUNED) + start[first], np.int64)


@kernel
def _closes_a_cycle(nodes: int, src: Ints, dst: Ints, length: Floats) -> Flags:
    """Return, by edge, whether a path of shorter edges joins its ends. If not, it has no witness.

    The edges must be sorted by length.
    """
    sets, closes, joined = singletons(nodes), np.empty(len(src), np.bool_), 0
    for edge in range(len(src)):
        while length[joined] < length[edge] * SHORTER:
            a, b = find(sets, src[joined]), find(sets, dst[joined])
            if a != b:
                unite(sets, a, b)
            joined += 1
        closes[edge] = find(sets, src[edge]) == find(sets, dst[edge])
    return closes


@inner_kernel
def _judge(
    graph: ArcLists,
    first: int,
    last: int,
    searches: TwoWaySearch,
    balls: tuple[Ball, Ball],
    verdict: NDArray[np.int8],
) -> None:
    """Decide a range of nodes' undecided edges in `verdict`, which starts at their first arc."""
    start, arcs = graph
    for u in range(first, last):
        for arc in arcs[start[u] : start[u + 1]]:
            prefetch(arcs, start[arc["node"]])
        for place in range(start[u], start[u + 1]):
            if verdict[place - start[first]] == UNDECIDED:
                v, radius = arcs[place]["node"], arcs[place]["length"] * SHORTER
                found = two_way_search(graph, u, v, radius, searches)
                if found == UNDECIDED:
                    found = _settle(graph, u, v, radius, balls)
                verdict[place - start[first]] = found


@inner_kernel
def _grow(graph: ArcLists, radius: float, ball: Ball, other: Ball, weight: float) -> bool:
    """Expand the nearest node. Returns whether that met the other ball within the radius.

    The other ball's distances count `weight` times: 0 for any meeting, 1 for a path through it.
    """
    node = pop(ball.frontier)
    for arc in graph.arc[graph.start[node] : graph.start[node + 1]]:
        x, there = arc["node"], ball.distance[node] + arc["length"]
        if there >= radius:
            break
        if other.distance[x] < np.inf and there + weight * other.distance[x] < radius:
            return True
        if there < ball.distance[x]:
            reach(ball, x, there)
    return False


@inner_kernel
def _settle(graph: ArcLists, u: int, v: int, radius: float, balls: tuple[Ball, Ball]) -> int:
    """Return PRUNED if a node is within `radius` of both u and v, or else KEPT, by exact search."""
    start_balls(balls, u)
    reach(balls[1], v, 0.0)
    while balls[0].frontier.size[0] and balls[1].frontier.size[0]:
        turn = cheaper(graph.start, balls)
        if _grow(graph, radius, balls[turn], balls[1 - turn], 0.0):
            return PRUNED
    # One ball is whole. What is left is its distance from the other end: a two-sided search.
    whole = balls[1] if balls[0].frontier.size[0] else balls[0]
    for node in whole.member[: whole.members[0]]:
        whole.distance[node] = 0.0
        push(whole.frontier, node, 0.0)
    while least_key(balls[0].frontier) + least_key(balls[1].frontier) < radius:
        turn = cheaper(graph.start, balls)
        if _grow(graph, radius, balls[turn], balls[1 - turn], 1.0):
            return PRUNED
    return KEPT
