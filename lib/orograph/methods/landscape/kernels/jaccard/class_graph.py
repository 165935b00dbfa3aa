"""The RNG between classes of twins, and its edges between accounts, spelt out on demand."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel, kernel, prefetch
from orograph.graph.csr import Csr
from orograph.graph.jaccard import prefetch_lists, similarity
from orograph.graph.mapped import Allocate


class SharedEdges(NamedTuple):
    """Edges of a projection, with the number of followers that their ends share."""

    src: Ints
    dst: Ints
    shared: Ints


class ClassGraph(NamedTuple):
    """The RNG between classes of twins, with each class's accounts in `members`."""

    neighbours: Csr
    shared: Ints  # Parallel to `neighbours.indices`.
    size: Ints  # Each class's follower count.
    members: Csr
    of: Ints  # By account.


def class_graph(
    parts: list[SharedEdges], size: Ints, members: Csr, of: Ints, allocate: Allocate = np.zeros
) -> ClassGraph:
    """Return the graph of these edges between classes. `of` has each account's class.

    It empties `parts` as it goes, so that the edges are not held twice. `allocate` gives the arrays
    that grow with the edges.
    """
    start = np.zeros(len(size) + 1, np.int64)
    for part in parts:
        _count_ends(part, start[1:])
    np.cumsum(start, out=start)
    neighbour, shared = allocate(int(start[-1]), np.int32), allocate(int(start[-1]), np.int32)
    graph, free = ClassGraph(Csr(start, neighbour), shared, size, members, of), start[:-1].copy()
    while parts:
        _add_edges(parts.pop(), graph, free)
    return graph


@inner_kernel
def _count_ends(edges: SharedEdges, degree: Longs) -> None:
    """Add one to `degree` for each end of each edge."""
    for ends in (edges.src, edges.dst):
        for edge in range(len(ends)):
            prefetch(degree, ends[min(edge + 32, len(ends) - 1)])
            degree[ends[edge]] += 1


@inner_kernel
def _add_edges(edges: SharedEdges, graph: ClassGraph, free: Longs) -> None:
    """Write each edge to both its ends' lists in `graph`, at their `free` places, which move on."""
    neighbour, last = graph.neighbours.indices, len(edges.src) - 1
    for ends, others in ((edges.src, edges.dst), (edges.dst, edges.src)):
        for edge in range(len(ends)):
            prefetch(free, ends[min(edge + 32, last)])
            later = free[ends[min(edge + 16, last)]]
            prefetch(neighbour, later)
            prefetch(graph.shared, later)
            arc = free[ends[edge]]
            neighbour[arc], graph.shared[arc] = others[edge], edges.shared[edge]
            free[ends[edge]] = arc + 1


@inlined
def _length(graph: ClassGraph, k: int, arc: int) -> float:
    """Return the Jaccard distance along an arc of class k."""
    prefetch(graph.size, graph.neighbours.indices[min(arc + 32, len(graph.shared) - 1)])
    return 1 - similarity(
        graph.shared[arc], graph.size[k], graph.size[graph.neighbours.indices[arc]]
    )


@kernel
def arc_lengths(graph: ClassGraph) -> Floats:
    """Return the Jaccard distance of each arc, parallel to `graph.neighbours.indices`."""
    length = np.empty(len(graph.shared))
    for k in range(len(graph.size)):
        for arc in range(graph.neighbours.indptr[k], graph.neighbours.indptr[k + 1]):
            length[arc] = _length(graph, k, arc)
    return length


@kernel
def shortest_edges(graph: ClassGraph) -> Floats:
    """Return each class's shortest edge in the whole projection, which the RNG always holds."""
    least = np.full(len(graph.size), np.inf)
    for k in range(len(least)):
        for arc in range(graph.neighbours.indptr[k], graph.neighbours.indptr[k + 1]):
            least[k] = min(least[k], _length(graph, k, arc))
    return least


@kernel
def counts_of(edges: SharedEdges, size: Ints) -> tuple[Longs, Longs, Longs]:
    """Return, by edge, the followers that its ends share, those of its src and those of its dst."""
    counts = np.empty((3, len(edges.src)), np.int64)
    for edge in range(len(edges.src)):
        counts[0, edge] = edges.shared[edge]
        counts[1, edge], counts[2, edge] = size[edges.src[edge]], size[edges.dst[edge]]
    return counts[0], counts[1], counts[2]


@kernel
def jaccard_distances(
    shared: Longs, src_size: Longs, dst_size: Longs, twin_distance: float
) -> Floats:
    """Return each edge's Jaccard distance, with `twin_distance` in place of 0."""
    distance = np.empty(len(shared))
    for edge in range(len(shared)):
        apart = 1 - similarity(shared[edge], src_size[edge], dst_size[edge])
        distance[edge] = twin_distance if apart == 0 else apart
    return distance


@kernel
def expand_classes(
    graph: ClassGraph, is_kept: Flags, first: int, last: int, most: int
) -> SharedEdges:
    """Return the edges between accounts whose smaller end is kept and in this range, sorted.

    They are all pairs within a class and across two joined classes, and `most` bounds their number.
    """
    src, packed = np.empty(most, np.int32), np.empty(most, np.int64)
    count = 0
    classes, members = graph.of[first:last], graph.members
    for u in range(first, last):
        _prefetch_edges(graph, classes, u - first)
        if not is_kept[u]:
            continue
        k, before = graph.of[u], count
        count = _add_later(members, k, u, graph.size[k], packed, count)
        for arc in range(graph.neighbours.indptr[k], graph.neighbours.indptr[k + 1]):
            count = _add_later(
                members, graph.neighbours.indices[arc], u, graph.shared[arc], packed, count
            )
        src[before:count] = u
        _sort(packed[before:count])
    return SharedEdges(
        src[:count], (packed[:count] >> 32).astype(np.int32), packed[:count].astype(np.int32)
    )


@inlined
def _prefetch_edges(graph: ClassGraph, classes: Ints, place: int) -> None:
    """Prefetch the edges of the classes after `place`, and the members at their other ends."""
    (start, neighbour), members, last = graph.neighbours, graph.members, len(classes) - 1
    prefetch_lists(graph.neighbours, classes, place)
    soon, sooner = classes[min(place + 3, last)], classes[min(place + 1, last)]
    prefetch(graph.shared, start[soon])
    prefetch(members.indptr, soon)
    prefetch(graph.size, soon)
    for k in neighbour[start[soon] : start[soon + 1]]:
        prefetch(members.indptr, k)
    for k in neighbour[start[sooner] : start[sooner + 1]]:
        prefetch(members.indices, members.indptr[k])


@inlined
def _add_later(members: Csr, k: int, u: int, shared: int, packed: Longs, count: int) -> int:
    """Append class k's members above u to `packed`, each with `shared`. Return the new count."""
    end = first = members.indptr[k + 1]
    while first > members.indptr[k] and members.indices[first - 1] > u:
        first -= 1
    for v in members.indices[first:end]:
        packed[count] = np.int64(v) << 32 | shared
        count += 1
    return count


@inlined
def _sort(values: Longs) -> None:
    """Sort in place by Shell's method: most lists are short, or a class's members in order."""
    gap = 1
    while 9 * gap < len(values):
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, len(values)):
            value, place = values[i], i
            while place >= gap and values[place - gap] > value:
                values[place] = values[place - gap]
                place -= gap
            values[place] = value
        gap //= 3
