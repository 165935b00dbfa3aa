"""The nearest of a few targets in a stored graph, by Dijkstra's search from both sides.

In a well-mixed graph, two balls meet when each holds about the square root of what one would need.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import inner_kernel
from orograph.graph.csr import Graph
from orograph.graph.heap import Heap, clear, least_key, new_heap, pop, push
from orograph.graph.metric import TIE, Metric

_TIE_AND_ROUNDING = TIE * TIE


class Ball(NamedTuple):
    """The state of one Dijkstra search. Its nodes so far are `member[: members[0]]`."""

    distance: Floats  # By node.
    member: Ints
    members: Longs
    frontier: Heap


def balls_for(metric: Metric) -> tuple[Ball, Ball] | None:
    """Return None for a projection, so that kernels leave out their search from both sides."""
    return None if metric.is_projection else new_balls(len(metric.shortest_edge))


def new_balls(nodes: int) -> tuple[Ball, Ball]:
    def ball() -> Ball:
        members = np.empty(nodes, np.int32), np.zeros(1, np.int64)
        return Ball(np.full(nodes, np.inf), *members, new_heap(nodes))

    return ball(), ball()


@inner_kernel
def empty(ball: Ball) -> None:
    """Reset a ball to no nodes, in time proportional to its size."""
    for node in ball.member[: ball.members[0]]:
        ball.distance[node] = np.inf
    ball.members[0] = 0
    clear(ball.frontier)


@inner_kernel
def reach(ball: Ball, node: int, distance: float) -> None:
    """Record in the ball a path to the node that is shorter than any known, and queue the node."""
    if ball.distance[node] == np.inf:
        ball.member[ball.members[0]] = node
        ball.members[0] += 1
    ball.distance[node] = distance
    push(ball.frontier, node, distance)


@inner_kernel
def cheaper(start: Longs, balls: tuple[Ball, Ball]) -> int:
    """Return which ball, 0 or 1, would be the smaller after its next step. Both must have one.

    `start` has the graph's CSR offsets, which give the degrees.
    """
    a, b = balls[0].frontier.item[0], balls[1].frontier.item[0]
    lead = balls[0].members[0] - balls[1].members[0]
    return 0 if lead + start[a + 1] - start[a] <= start[b + 1] - start[b] else 1


@inner_kernel
def start_balls(balls: tuple[Ball, Ball], source: int) -> None:
    """Empty both balls, and start the first at `source`.

    The caller then adds the targets to the second with `reach`, at the distance 0.
    """
    empty(balls[0])
    empty(balls[1])
    reach(balls[0], source, 0.0)


@inner_kernel
def measure_nearest(graph: Graph, balls: tuple[Ball, Ball]) -> float:
    """Grow both balls, and return the greatest distance that ties with the nearest target's.

    A target must be reachable. The first ball then has the distances of the targets that tie, and
    greater ones for the rest.
    """
    forward, backward = balls
    bound = np.inf
    while forward.frontier.size[0]:
        # Past the bound, only the forward ball goes on, and only along the best paths.
        gap = least_key(forward.frontier) + least_key(backward.frontier)
        if gap <= bound and gap < np.inf and cheaper(graph.neighbours.indptr, balls) == 1:
            bound = _grow(graph, backward, forward, bound)
        else:
            bound = _grow(graph, forward, backward, bound)
    least = np.inf
    for node in backward.member[: backward.members[0]]:
        if backward.distance[node] > 0:
            break  # The targets came first.
        least = min(least, forward.distance[node])
    return least * TIE


@inner_kernel
def _grow(graph: Graph, ball: Ball, other: Ball, bound: float) -> float:
    """Expand the ball's nearest node, and return the new bound on the distance to a target.

    Neighbours through which no path can be within `bound` are skipped.
    """
    (start, neighbour), length = graph
    node, beyond = pop(ball.frontier), least_key(other.frontier)
    here = ball.distance[node]
    if here + min(other.distance[node], beyond) > bound:
        return bound
    for arc in range(start[node], start[node + 1]):
        x, there = neighbour[arc], here + length[arc]
        if there > bound:
            continue
        rest = other.distance[x]
        bound = min(bound, (there + rest) * _TIE_AND_ROUNDING)
        if there + min(rest, beyond) <= bound and there < ball.distance[x]:
            reach(ball, x, there)
    return bound
