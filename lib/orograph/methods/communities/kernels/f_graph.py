"""F, which joins two nodes when their t nearest share at least t - 2k, kept current as t grows.

From one t to the next, the number that a pair does not share moves by at most one. So a pair that
is d away from the threshold cannot cross it for d steps, and is not looked at until then. Most
pairs are far from it most of the time.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Ints
from orograph.graph.compiled import kernel
from orograph.methods.communities.kernels.bits import Bits, common, empty_sets, flip, holds

MOST_NODES = 1 << 15  # A pair is one 32-bit number, x << 16 | y.


class FGraph(NamedTuple):
    order: Ints  # Each node's row lists all nodes, nearest first.
    nearest: Bits  # Each node's t nearest.
    joined: Bits  # Each node's F-neighbours. They include the node itself.
    first_due: Ints  # For each t, the head of a linked list of the pairs to look at.
    next_due: Ints


def f_graph_before(order: Ints, t: int) -> FGraph:
    """Return the state from which `widen` makes F at this t. Every pair is due to be checked."""
    n = len(order)
    due = np.full(n + 1, NONE, np.int32), np.empty((n, n), np.int32)
    graph = FGraph(order, empty_sets(n, n), empty_sets(n, n), *due)
    _prepare(graph, t)
    return graph


@kernel
def _prepare(graph: FGraph, t: int) -> None:
    """Fill an empty `graph` with each node's t - 1 nearest, and queue every pair for step t."""
    n = len(graph.order)
    for x in range(n):
        flip(graph.joined, x, x)
        for place in range(t - 1):
            flip(graph.nearest, x, graph.order[x, place])
        for y in range(x):
            graph.next_due[x, y], graph.first_due[t] = graph.first_due[t], x << 16 | y


@kernel
def widen(graph: FGraph, t: int, k: int, blob: Ints, between: Ints) -> None:
    """Advance `graph` from t - 1 to t, in place.

    It also updates `between`, the count of F-edges between each two blobs. `blob` is by node.
    """
    order, nearest, joined, first_due, next_due = graph
    n = len(order)
    for x in range(n):
        flip(nearest, x, order[x, t - 1])
    pair = first_due[t]
    while pair != NONE:
        x, y = pair >> 16, pair & 0xFFFF
        following = next_due[x, y]
        spare = common(nearest, x, nearest, y) - (t - 2 * k)
        if (spare >= 0) != holds(joined, x, y):
            flip(joined, x, y)
            flip(joined, y, x)
            change = 1 if spare >= 0 else -1
            between[blob[x], blob[y]] += change
            between[blob[y], blob[x]] += change
        due = t + (spare + 1 if spare >= 0 else -spare)
        if due < n:
            next_due[x, y], first_due[due] = first_due[due], pair
        pair = following
