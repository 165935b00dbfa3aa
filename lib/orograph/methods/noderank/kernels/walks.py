"""node2vec's second-order walks, after Grover and Leskovec.

From `here`, having come from `previous`, a neighbour has the weight 1/p if it is `previous`, 1 if
it is adjacent to that, and 1/q otherwise. Steps are drawn by rejection, so no table of transitions
is held: it would grow with the squares of the degrees. No step scans a hub's neighbours, unless it
comes from another hub.
"""

import numpy as np

from orograph.graph.arrays import Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr

_MOST_REJECTIONS = 32


@kernel
def walks_from(
    graph: Csr, starts: Ints, length: int, p: float, q: float, random: np.random.Generator
) -> Ints:
    """Return a row of `length` nodes for each start: a walk from it.

    Neighbours must be sorted and mutual, and each start must have one.
    """
    walks = np.empty((len(starts), length), np.int32)
    for w in range(len(starts)):
        walks[w, 0] = starts[w]
        walks[w, 1] = _any_neighbour(graph, starts[w], random)
        for k in range(2, length):
            walks[w, k] = _next_node(graph, walks[w, k - 2], walks[w, k - 1], p, q, random)
    return walks


@kernel
def _any_neighbour(graph: Csr, here: int, random: np.random.Generator) -> int:
    """Draw one of the node's neighbours, uniformly."""
    first, last = graph.indptr[here], graph.indptr[here + 1]
    return int(graph.indices[first + int(random.random() * (last - first))])


@kernel
def _weight(graph: Csr, previous: int, there: int, p: float, q: float) -> float:
    """Return the unnormalised weight of a step to `there`, for a walk that came from `previous`."""
    if there == previous:
        return 1 / p
    if q == 1:
        return 1.0
    near = graph.indices[graph.indptr[previous] : graph.indptr[previous + 1]]
    return 1.0 if _holds(near, there) else 1 / q


@kernel
def _next_node(
    graph: Csr, previous: int, here: int, p: float, q: float, random: np.random.Generator
) -> int:
    """Draw the walk's next node by rejection, or by `_by_kind` after too many rejections."""
    heaviest = max(1.0, 1 / q)
    # What the way back weighs beyond the others is drawn apart, so a small p causes no rejections.
    excess = 1 / p - heaviest
    total = (graph.indptr[here + 1] - graph.indptr[here]) * heaviest + excess
    for _ in range(_MOST_REJECTIONS):
        if excess > 0 and random.random() * total < excess:
            return previous
        there = _any_neighbour(graph, here, random)
        if random.random() * heaviest < _weight(graph, previous, there, p, q):
            return there
    return _by_kind(graph, previous, here, p, q, random)


@kernel
def _by_kind(
    graph: Csr, previous: int, here: int, p: float, q: float, random: np.random.Generator
) -> int:
    """Draw the next node directly: first back, close or far, and then a node of that kind.

    With an extreme q, rejection would refuse nearly every draw.
    """
    around = graph.indices[graph.indptr[here] : graph.indptr[here + 1]]
    close = _places_of_close(
        around, graph.indices[graph.indptr[previous] : graph.indptr[previous + 1]]
    )
    back = np.searchsorted(around, previous)
    close = close[close != back]
    far = len(around) - len(close) - 1
    draw = random.random() * (len(close) + far / q + 1 / p)
    if draw < len(close):
        return int(around[close[int(draw)]])
    if draw >= len(close) + far / q:
        return previous
    place = int(random.random() * far)
    for taken in np.concatenate((close[close < back], np.full(1, back), close[close > back])):
        place += taken <= place  # The far ones are counted past those of the other kinds.
    return int(around[place])


@kernel
def _places_of_close(around: Ints, near: Ints) -> Longs:
    """Return the places in `around` of the nodes that are also in `near`.

    Both lists are sorted, and only the shorter is scanned.
    """
    places = np.searchsorted(around, near) if len(near) < len(around) else np.arange(len(around))
    kept, last = 0, -1
    for place in places:
        if last < place < len(around) and _holds(near, around[place]):
            places[kept], last = place, place
            kept += 1
    return places[:kept]


@kernel
def _holds(nodes: Ints, node: int) -> bool:
    """Return whether the sorted `nodes` include this one."""
    place = np.searchsorted(nodes, node)
    return bool(place < len(nodes) and nodes[place] == node)
