"""The nodes that go on the map, and each one's most similar among them."""

import numpy as np
from scipy import sparse

from orograph.graph.arrays import NONE, Floats, Ints, Longs
from orograph.graph.csr import Csr, Graph, owners
from orograph.mapping.links import NEIGHBOURS, Links, joined, rows_of
from orograph.mapping.satellites import Hosts, Similarities
from orograph.methods.landscape.kernels.jaccard.twins import Classes
from orograph.methods.landscape.map.tanimoto import Neighbourhoods, closest
from orograph.methods.landscape.similar import Similar, find_similar
from orograph.methods.landscape.tables import Nodes
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing

_FEWEST_FOLLOWERS = 3  # With fewer, what an account is like is mostly chance.
_ROWS_AT_ONCE = 100_000


def highest(nodes: Nodes, count: int) -> Ints:
    """Return the `count` highest kept nodes, in rising order of number. Ties go to the smaller."""
    kept = np.flatnonzero(nodes.is_kept).astype(np.int32)
    return np.sort(kept[np.argsort(-nodes.height[kept], kind="stable")[:count]])


def similar_by_followers(classes: Classes, chosen: Ints) -> Similarities:
    """Return the most similar places of each of the chosen accounts, by shared followers.

    In the layout twins lie around the first of them, and small accounts around their most similar
    large one.
    """
    place = np.full(len(classes.of), NONE, np.int32)
    place[chosen] = np.arange(len(chosen))
    neighbours = _links(find_similar(classes, chosen, NEIGHBOURS), chosen, place)
    kin = classes.of[chosen]
    _, first, of_class = np.unique(kin, return_index=True, return_inverse=True)
    host = first[of_class].astype(np.int32)
    is_first = host == np.arange(len(chosen))
    is_large = is_first & (classes.follows.size[kin] >= _FEWEST_FOLLOWERS)
    if is_large.all():
        return Similarities.without_satellites(neighbours, len(chosen))

    parts = []
    if is_large.any():
        small = chosen[is_first & ~is_large]
        found = find_similar(classes, chosen[is_large], NEIGHBOURS, also_for=small)
        parts.append(_links(found, chosen[is_large], place))
        nearest = found.pairs(small, 1)
        host[place[nearest.account]] = place[nearest.other]
        host = host[host]
    is_host = host == np.arange(len(chosen))
    host = (np.cumsum(is_host, dtype=np.int32) - np.int32(1))[host]
    # A small account that shares no follower with a large one keeps the links that it has.
    rows = (is_host & ~is_large)[neighbours.place]
    rows &= host[neighbours.place] != host[neighbours.other]
    own, other, similarity = joined([*parts, neighbours.where(rows)])
    between = Links(host[own], host[other], similarity)
    return Similarities(neighbours, Hosts(host, is_host, kin), between)


def _links(found: Similar, accounts: Ints, place: Ints) -> Links:
    """Return these accounts' lists as links between places. `place` is by account."""
    parts = []
    for first in range(0, len(accounts), _ROWS_AT_ONCE):
        pairs = found.pairs(accounts[first : first + _ROWS_AT_ONCE])
        parts.append(Links(place[pairs.account], place[pairs.other], pairs.similarity))
    return joined(parts)


def similar_by_neighbours(graph: Graph, chosen: Ints) -> Similarities:
    """Return the most similar places of each chosen node of a graph, by their neighbourhoods.

    These include the nodes that are not on the map, which often are what joins two that are.
    """
    around = _neighbourhoods(graph, chosen)
    sharers = np.diff(around.places.indptr)[around.nodes.indices]
    ranges = task_ranges(4 * np.add.reduceat(sharers, around.nodes.indptr[:-1]))
    parts = []
    with sharing(around) as shared:

        def task(first: int, last: int) -> tuple[Ints, Floats]:
            return closest(shared.value, first, last, NEIGHBOURS)

        for (first, _), (other, similarity) in zip(ranges, run_tasks(task, ranges), strict=True):
            row = np.nonzero(is_used := other != NONE)[0].astype(np.int32)
            parts.append(Links(row + np.int32(first), other[is_used], similarity[is_used]))
    links = joined(parts)
    return Similarities.without_satellites(links, len(chosen))


def pairs_to_compare(graph: Graph, chosen: Ints) -> float:
    """Return about how many pairs `similar_by_neighbours` would compare.

    All the places around one node are compared with each other.
    """
    is_chosen = np.zeros(len(graph.neighbours.indptr) - 1, np.bool_)
    is_chosen[chosen] = True
    around: Longs = np.bincount(owners(graph.neighbours)[is_chosen[graph.neighbours.indices]])
    return float((around.astype(float) ** 2).sum())


def _neighbourhoods(graph: Graph, chosen: Ints) -> Neighbourhoods:
    """Return each chosen node's weighted neighbourhood.

    A place weighs 1 for itself and for its nearest neighbour, and a half for one twice as far.
    """
    count = len(graph.neighbours.indptr) - 1
    start, item = graph.neighbours
    lengths = sparse.csr_matrix((graph.length, item, start), (count, count))[chosen]
    place, least = owners(Csr(lengths.indptr, lengths.indices)), np.full(len(chosen), np.inf)
    np.minimum.at(least, place, lengths.data)
    lengths.data = least[place] / lengths.data
    weights = lengths + sparse.identity(count, format="csr")[chosen]
    weights.sort_indices()  # The sums must not depend on the order in which an engine lists edges.
    by_place, by_node = rows_of(weights), rows_of(weights.T.tocsr())
    norm = np.add.reduceat(weights.data**2, weights.indptr[:-1])
    return Neighbourhoods(Csr(*by_place[:2]), by_place[2], Csr(*by_node[:2]), by_node[2], norm)
