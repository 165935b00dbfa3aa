"""The RNG edges of a few classes, straight from the definition, to estimate how many there are."""

import numpy as np

from orograph.graph.arrays import Ints, Longs
from orograph.graph.compiled import inlined, kernel
from orograph.graph.jaccard import Follows, Row, fill_row, new_row, shared_with, similarity

_USUAL_WITNESSES = 8  # So many of the nearest neighbours remove most of a class's edges.


def count_edges(follows: Follows, sample: Ints, steps: int, steps_each: int) -> Longs:
    """Return a row for each of the first classes of the sample, as many as `steps` allow.

    A row has the number of RNG edges of which that class is the smaller end, and then 1 if the
    count was cut short after `steps_each`, or else 0.
    """
    row, found = new_row(len(follows.size)), []
    for v in sample.tolist():
        edges, spent = _edges_of(follows, v, row, steps_each)
        found.append((edges, spent > steps_each))
        if (steps := steps - min(spent, steps_each)) <= 0:
            break
    return np.array(found, np.int64)


@kernel
def _edges_of(follows: Follows, v: int, row: Row, most_steps: int) -> tuple[int, int]:
    """Return how many RNG edges join v to larger classes, and the steps that this took."""
    others = row.listed[: fill_row(follows, v, row, 1)]
    others = others[others != v]
    alike = np.empty(len(others))
    for place, x in enumerate(others):
        alike[place] = _similarity(follows, row, v, x)
    order = np.argsort(-alike)
    others, alike = others[order], alike[order]
    may_stay, edges, steps = others > v, 0, _row_steps(follows, v)
    for place, u in enumerate(others):
        # An edge to one of the very nearest stays, whatever that neighbour's row holds.
        if place < _USUAL_WITNESSES or (may_stay[place] and alike[place] < alike[0]):
            steps += _row_steps(follows, u) + len(others)
            if steps > most_steps:
                break
            fill_row(follows, u, row, 1)
            for other, x in enumerate(others):
                between = _similarity(follows, row, u, x)
                if min(alike[other], between) > alike[place]:
                    may_stay[place] = False
                elif min(alike[place], between) > alike[other]:
                    may_stay[other] = False
        edges += may_stay[place]
    return edges, steps


@inlined
def _similarity(follows: Follows, row: Row, u: int, x: int) -> float:
    return similarity(shared_with(row, x), follows.size[u], follows.size[x])


@inlined
def _row_steps(follows: Follows, u: int) -> int:
    """Return the steps that filling u's row takes: the sum of its followers' follows."""
    (start, follower), steps = follows.followers, 0
    for f in follower[start[u] : start[u + 1]]:
        steps += follows.accounts.indptr[f + 1] - follows.accounts.indptr[f]
    return steps
