"""How far the groups that two seeds find agree, and the continents on which they do."""

import numpy as np
from scipy import sparse

from orograph.graph.arrays import Floats, Ints

# Two continents are one if other seeds put their places together this often, as a share of how
# often they put together the places within each. Above it, the outcome still varies with the seed.
_MIXED = 0.15


def adjusted_rand_index(one: Ints, other: Ints, size: Floats) -> float:
    """Return Hubert and Arabie's index: 1 if two groupings are the same, and 0 for chance.

    The arrays are by host, and `size` is how many places each stands for.
    """
    table = sparse.csr_matrix((size, (one, other)))
    in_both, in_one, in_other, in_all = (
        float(np.sum(count * (count - 1) / 2))
        for count in (table.data, np.bincount(one, size), np.bincount(other, size), size.sum())
    )
    if in_both == in_one == in_other:
        return 1.0
    by_chance = in_one * in_other / in_all
    return (in_both - by_chance) / ((in_one + in_other) / 2 - by_chance)


def firm_continents(continent: Ints, others: list[Ints], size: Floats) -> Ints:
    """Return each host's continent, after joining those that other seeds do not keep apart.

    `others` has the continents of each other seed. The most mixed two are joined first.
    """
    # A row for each continent: how many of its places lie in each continent of each other seed.
    places = np.hstack([sparse.csr_matrix((size, (continent, one))).toarray() for one in others])
    joined = np.arange(len(places))
    while True:
        direction = places / np.maximum(np.linalg.norm(places, axis=1, keepdims=True), 1e-9)
        mixed = np.triu(direction @ direction.T, 1)
        kept, dropped = np.unravel_index(mixed.argmax(), mixed.shape)
        if mixed[kept, dropped] < _MIXED:
            return np.unique(joined, return_inverse=True)[1].astype(np.int32)[continent]
        places[kept] += places[dropped]
        places[dropped], joined[joined == dropped] = 0, kept
