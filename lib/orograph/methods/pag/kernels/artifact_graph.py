"""The artifact graph: artifacts that share an actor, at the length |union| / |intersection|.

Distances need only a small part of it. Two artifacts with s and t actors that share exactly one are
s + t - 1 apart, which is also the length of the path through that actor if each artifact is joined to
its actors at its size less a half. So only the pairs that share several actors are stored.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import inner_kernel, kernel, prefetch
from orograph.graph.csr import Graph, owners, weighted_graph
from orograph.graph.jaccard import (
    Follows,
    Row,
    fill_row,
    follows_of,
    new_row,
    shared_with,
    similarity,
)
from orograph.graph.parallel import over_ranges

_SHORTEST_EDGE = 0.5  # From an artifact with one actor to that actor.


class Overlaps(NamedTuple):
    """Pairs of artifacts, each once, with the Jaccard similarity of their actors."""

    src: Ints
    dst: Ints
    similarity: Floats


def count_overlaps(authorships: Follows, least: int) -> Longs:
    """Return, for each artifact, how many later ones share at least `least` of its actors."""
    artifacts = len(authorships.size)
    later = np.zeros(artifacts, np.int64)
    over_ranges(
        artifacts,
        lambda: new_row(artifacts),
        lambda row, first, last: _count(authorships, least, row, first, last, later),
    )
    return later


def list_overlaps(authorships: Follows, least: int, later: Longs) -> Overlaps:
    """Return the pairs that `count_overlaps` counted, given its result as `later`."""
    artifacts, start = len(later), np.concatenate(([0], np.cumsum(later)))
    src = np.repeat(np.arange(artifacts, dtype=np.int32), later)
    found = Overlaps(src, np.empty(len(src), np.int32), np.empty(len(src)))
    over_ranges(
        artifacts,
        lambda: new_row(artifacts),
        lambda row, first, last: _list(authorships, least, row, first, last, start, found),
    )
    return found


def distance_graph(authorships: Follows, several: Overlaps) -> Graph:
    """Return a sparse graph whose shortest paths between artifacts are the artifact graph's.

    Its nodes are the artifacts and then the actors. `several` has the pairs that share two actors
    or more.
    """
    artifacts, actors = len(authorships.size), len(authorships.accounts.indptr) - 1
    artifact = owners(authorships.followers)
    return weighted_graph(
        artifacts + actors,
        np.concatenate((several.src, artifact)),
        np.concatenate((several.dst, authorships.followers.indices + np.int32(artifacts))),
        np.concatenate((1 / several.similarity, authorships.size[artifact] - _SHORTEST_EDGE)),
    )


def restricted(authorships: Follows, artifacts: Ints) -> Follows:
    """Return the authorships of these sorted artifacts alone, with both sides renumbered."""
    number = np.full(len(authorships.size), -1, np.int32)
    number[artifacts] = np.arange(len(artifacts))
    artifact = number[authorships.accounts.indices]
    is_kept = artifact >= 0
    actors, actor = np.unique(owners(authorships.accounts)[is_kept], return_inverse=True)
    return follows_of(actor.astype(np.int32), artifact[is_kept], len(actors), len(artifacts))


@kernel
def distances_from(graph: Graph, source: int) -> Floats:
    """Return each node's distance from `source`, which is infinite where there is no path.

    This is Dijkstra's search without a heap. No node within the shortest edge of the nearest open
    one can come nearer, so they all close in one batch, whose memory can be fetched ahead.
    """
    nodes = len(graph.neighbours.indptr) - 1
    distance = np.full(nodes, np.inf)
    open_, batch = np.empty(nodes + 1, np.int32), np.empty(nodes + 1, np.int32)
    distance[source], open_[0] = 0.0, source
    opened, nearest = 1, 0.0
    while opened:
        bound, nearest = nearest + _SHORTEST_EDGE, np.inf
        waiting = closing = 0
        for node in open_[:opened]:
            # Written to both and kept in one: a branch here would be mispredicted.
            here = distance[np.uint32(node)]
            batch[closing] = open_[waiting] = node
            closing += here <= bound
            waiting += here > bound
            nearest = min(nearest, here if here > bound else np.inf)
        opened, reached = _close(graph, batch[:closing], distance, open_, waiting)
        nearest = min(nearest, reached)
    return distance


@inner_kernel
def _close(
    graph: Graph, batch: Ints, distance: Floats, open_: Ints, opened: int
) -> tuple[int, float]:
    """Relax the batch's edges: update `distance`, and append newly reached nodes to `open_`.

    Return how many nodes are open, and the least new distance.
    """
    start, neighbour = graph.neighbours
    nearest = np.inf
    for place in range(len(batch)):
        _fetch_ahead(graph, batch, place, distance)
        node = batch[place]
        here = distance[node]
        for arc in range(start[node], start[node + 1]):
            other, there = np.uint32(neighbour[arc]), here + graph.length[arc]
            if there < distance[other]:
                open_[opened] = other
                opened += distance[other] == np.inf
                distance[other] = there
                nearest = min(nearest, there)
    return opened, nearest


@inner_kernel
def _fetch_ahead(graph: Graph, batch: Ints, place: int, distance: Floats) -> None:
    """Prefetch what `_close` will read for the next nodes of the batch."""
    start, neighbour = graph.neighbours
    if place + 12 < len(batch):
        prefetch(start, batch[place + 12])
        prefetch(distance, batch[place + 12])
        first = start[batch[place + 6]]
        prefetch(neighbour, first)
        prefetch(graph.length, first)
        prefetch(graph.length, first + 8)
        for arc in range(start[batch[place + 2]], start[batch[place + 2] + 1]):
            prefetch(distance, neighbour[arc])


@inner_kernel
def _count(authorships: Follows, least: int, row: Row, first: int, last: int, later: Longs) -> None:
    """For each artifact in `first:last`, count the later ones that share at least `least` actors.

    The counts go to `later`, which is by artifact. `row` is work space.
    """
    for u in range(first, last):
        if authorships.size[u] >= least:
            for x in row.listed[: fill_row(authorships, u, row, least)]:
                later[u] += x > u


@inner_kernel
def _list(
    authorships: Follows, least: int, row: Row, first: int, last: int, start: Longs, found: Overlaps
) -> None:
    """Write the overlaps of the artifacts `first:last` into `found`, each from its `start`."""
    size = authorships.size
    for u in range(first, last):
        edge = start[u]
        if edge == start[u + 1]:
            continue
        for x in row.listed[: fill_row(authorships, u, row, least)]:
            if x > u:
                found.dst[edge] = x
                found.similarity[edge] = similarity(shared_with(row, x), size[u], size[x])
                edge += 1
