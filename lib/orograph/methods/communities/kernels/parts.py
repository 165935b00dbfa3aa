"""Graphs made from edges and from other graphs, in arrays that the caller may map from files."""

from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr, positions
from orograph.graph.mapped import Allocate
from orograph.methods.communities.kernels.lifting import Adjacency

Part: TypeAlias = Any  # An Adjacency, or a dense matrix of similarities.
Arcs: TypeAlias = tuple[Ints, Ints, Floats]  # Where each row starts; each arc's end and weight.


def arcs_of(adjacency: Adjacency) -> Arcs:
    """Return a CSR matrix's indptr, indices and data, which kernels can take."""
    return adjacency.indptr, adjacency.indices, adjacency.data


def _blank(nodes: int, arcs: int, allocate: Allocate) -> Arcs:
    """Return zeroed CSR arrays with room for so many nodes and arcs."""
    index = np.int32 if arcs < 2**31 else np.int64
    return allocate(nodes + 1, index), allocate(arcs, index), allocate(arcs, np.float64)


def _as_adjacency(arcs: Arcs) -> Adjacency:
    """Return the CSR arrays as a SciPy matrix, without their unused room."""
    start, end, weight = arcs
    nodes, used = len(start) - 1, start[-1]
    return sparse.csr_array((weight[:used], end[:used], start), shape=(nodes, nodes))


def symmetric(
    nodes: int, src: Ints, dst: Ints, weight: Floats | None = None, allocate: Allocate = np.zeros
) -> Adjacency:
    """Return the symmetric adjacency matrix of edges that are each given once."""
    arcs = _blank(nodes, 2 * len(src), allocate)
    _fill(src, dst, np.empty(0) if weight is None else weight, arcs)
    adjacency = _as_adjacency(arcs)
    adjacency.sort_indices()
    return adjacency


@kernel
def _fill(src: Ints, dst: Ints, given: Floats, arcs: Arcs) -> None:
    """Write each edge into the zeroed `arcs`, in both directions. Weights default to 1."""
    start, end, weight = arcs
    for edge in range(len(src)):
        start[src[edge] + 1] += 1
        start[dst[edge] + 1] += 1
    for x in range(1, len(start)):
        start[x] += start[x - 1]
    free = start.copy()
    for edge in range(len(src)):
        for x, y in ((src[edge], dst[edge]), (dst[edge], src[edge])):
            end[free[x]], weight[free[x]] = y, given[edge] if len(given) else 1.0
            free[x] += 1


def part_of(whole: Part, nodes: Ints, allocate: Allocate = np.zeros) -> Part:
    """Return the subgraph or submatrix of these sorted nodes. For all, it is `whole` itself."""
    if len(nodes) == whole.shape[0]:
        return whole
    if not sparse.issparse(whole):
        return whole[np.ix_(nodes, nodes)]
    arcs = _blank(len(nodes), int((whole.indptr[nodes + 1] - whole.indptr[nodes]).sum()), allocate)
    _copy_among(arcs_of(whole), nodes, arcs)
    return _as_adjacency(arcs)


@kernel
def _copy_among(whole: Arcs, nodes: Ints, part: Arcs) -> None:
    """Write the arcs between these sorted nodes into `part`, numbered by place in `nodes`."""
    (start, end, weight), (new_start, new_end, new_weight), used = whole, part, 0
    for row, x in enumerate(nodes):
        for arc in range(start[x], start[x + 1]):
            column = np.searchsorted(nodes, end[arc])
            if column < len(nodes) and nodes[column] == end[arc]:
                new_end[used], new_weight[used] = column, weight[arc]
                used += 1
        new_start[row + 1] = used


def contracted(adjacency: Adjacency, cluster: Ints, allocate: Allocate = np.zeros) -> Adjacency:
    """Return the graph of total weights between clusters, given each node's `cluster`.

    The weight inside a cluster is on the diagonal, counted from both ends.
    """
    count = int(cluster.max()) + 1
    arcs = _blank(count, min(adjacency.nnz, count * count), allocate)
    _contract(arcs_of(adjacency), cluster, positions(cluster, count), arcs)
    return _as_adjacency(arcs)


@kernel
def _contract(whole: Arcs, cluster: Ints, members: Csr, coarse: Arcs) -> None:
    """Sum the arcs of `whole` by the clusters of their ends, into the zeroed `coarse`."""
    (start, end, weight), (new_start, new_end, new_weight), used = whole, coarse, 0
    slot = np.full(len(new_start), NONE, np.int64)  # The latest arc to each cluster.
    for c in range(len(new_start) - 1):
        for x in members.indices[members.indptr[c] : members.indptr[c + 1]]:
            for arc in range(start[x], start[x + 1]):
                other = cluster[end[arc]]
                if slot[other] < new_start[c]:
                    slot[other], new_end[used] = used, other
                    used += 1
                new_weight[slot[other]] += weight[arc]
        new_start[c + 1] = used


def components_of(adjacency: Adjacency) -> tuple[int, Ints]:
    """Return the number of connected components, and each node's component."""
    # On a symmetric matrix the strong components are the same, and need no transposed copy.
    found: tuple[int, Ints] = connected_components(adjacency, connection="strong")
    return found


@kernel
def connected_pieces(arcs: Arcs, cluster: Ints) -> Ints:
    """Return each node's connected component within its cluster, numbered by their first nodes."""
    start, end, _ = arcs
    piece, queue, count = np.full(len(cluster), NONE, np.int32), np.empty_like(cluster), 0
    for first in range(len(cluster)):
        if piece[first] != NONE:
            continue
        piece[first], queue[0], read, written = count, first, 0, 1
        while read < written:
            x, read = queue[read], read + 1
            for y in end[start[x] : start[x + 1]]:
                if piece[y] == NONE and cluster[y] == cluster[x]:
                    piece[y], queue[written], written = count, y, written + 1
        count += 1
    return piece
