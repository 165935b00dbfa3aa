"""The most similar places of a graph, by Tanimoto's coefficient, which is Jaccard's for weights."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr


class Neighbourhoods(NamedTuple):
    """A weight for each place and each node around it."""

    nodes: Csr  # By place.
    node_weight: Floats
    places: Csr  # By node.
    place_weight: Floats
    norm: Floats  # By place: the sum of its squared weights.


@kernel
def closest(around: Neighbourhoods, first: int, last: int, top: int) -> tuple[Ints, Floats]:
    """Return the `top` most similar places of a range of places, and their similarities.

    Both arrays have a row for each place, best first. Ties go to the smaller place, and unused
    cells have NONE.
    """
    nodes, node_weight, places, place_weight, norm = around
    other, similarity = np.full((last - first, top), NONE, np.int32), np.zeros((last - first, top))
    shared, met = np.zeros(len(norm)), np.empty(len(norm), np.int32)
    for u in range(first, last):
        count = 0
        for arc in range(nodes.indptr[u], nodes.indptr[u + 1]):
            node = nodes.indices[arc]
            for back in range(places.indptr[node], places.indptr[node + 1]):
                v, both = places.indices[back], node_weight[arc] * place_weight[back]
                if shared[v] == 0 and both > 0:
                    met[count] = v
                    count += 1
                shared[v] += both
        best, alike = other[u - first], similarity[u - first]
        for v in met[:count]:
            value, shared[v] = shared[v] / (norm[u] + norm[v] - shared[v]), 0
            if v == u:
                continue
            rank = top
            while rank and (
                value > alike[rank - 1] or (value == alike[rank - 1] and v < best[rank - 1])
            ):
                rank -= 1
                if rank + 1 < top:
                    best[rank + 1], alike[rank + 1] = best[rank], alike[rank]
            if rank < top:
                best[rank], alike[rank] = v, value
    return other, similarity
