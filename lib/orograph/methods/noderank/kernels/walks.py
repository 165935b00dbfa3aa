"""node2vec's second-order walks, after Grover and Leskovec.

From `here`, having come from `previous`, a neighbour has the weight 1/p if it is `previous`, 1 if
it is adjacent to that, and 1/q otherwise. Steps are drawn by rejection, so no table of transitions
is held: it would grow with the squares of the degrees.
"""

import numpy as np

from orograph.graph.arrays import Ints
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr

_MOST_REJECTIONS = 32


@kernel
def walks_from(
    graph: Csr, starts: Ints, length: int, p: float, q: float, random: np.random.Generator
) -> Ints:
    """A walk in each row. Neighbours must be sorted and mutual, and each start must have one."""
    walks = np.empty((len(starts), length), np.int32)
    for w in range(len(starts)):
        walks[w, 0] = starts[w]
        walks[w, 1] = _any_neighbour(graph, starts[w], random)
        for k in range(2, length):
            walks[w, k] = _next_node(graph, walks[w, k - 2], walks[w, k - 1], p, q, random)
    return walks


@kernel
def _any_neighbour(graph: Csr, here: int, random: np.random.Generator) -> int:
    first, last = graph.start[here], graph.start[here + 1]
    return int(graph.item[first + int(random.random() * (last - first))])


@kernel
def _weight(graph: Csr, previous: int, there: int, p: float, q: float) -> float:
    if there == previous:
        return 1 / p
    if q == 1:
        return 1.0
    near = graph.item[graph.start[previous] : graph.start[previous + 1]]
    place = np.searchsorted(near, there)
    return 1.0 if place < len(near) and near[place] == there else 1 / q


@kernel
def _next_node(
    graph: Csr, previous: int, here: int, p: float, q: float, random: np.random.Generator
) -> int:
    heaviest = max(1 / p, 1.0, 1 / q)
    for _ in range(_MOST_REJECTIONS):
        there = _any_neighbour(graph, here, random)
        if random.random() * heaviest < _weight(graph, previous, there, p, q):
            return there
    total = 0.0  # An extreme p or q rejects nearly all, so weigh every neighbour instead.
    for neighbour in graph.item[graph.start[here] : graph.start[here + 1]]:
        weight = _weight(graph, previous, neighbour, p, q)
        total += weight
        if random.random() * total < weight:
            there = neighbour
    return there
