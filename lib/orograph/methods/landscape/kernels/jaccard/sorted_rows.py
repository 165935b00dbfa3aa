"""A few rows of the projection, each sorted by similarity: all that a task of the join plan holds.

Rows and their entries stand for classes of twins, which are numbered by rising follower count.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Flags, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr
from orograph.graph.jaccard import similarity

# A tally is a count of shared followers, plus this for each end that is the smallest of one of them.
IS_SMALLEST = 1 << 32


class SortedRows(NamedTuple):
    """The rows of consecutive classes."""

    first: int  # The class of row 0.
    others: Csr  # Each row's neighbours, the most similar first.
    shared: Ints  # Parallel to `others.indices`.


class CandidateEdges(NamedTuple):
    """Edges that may be in the RNG. `src` is the smaller end."""

    src: Ints
    dst: Ints
    shared: Ints
    closer: Ints  # How many of the neighbours of src are more similar to it than dst is.


@kernel
def sort_rows(size: Ints, first: int, unsorted: Csr, tally: Longs) -> tuple[SortedRows, Ints]:
    """Return the rows in order and without their own classes, and each entry's `closer`.

    That is how many of the row are more similar, or NONE for an edge that cannot be in the RNG. If
    the ends share only one follower, one of them must be among that follower's smallest classes, or
    else one of those is a witness.
    """
    start, count = np.zeros(len(unsorted.indptr), np.int64), 0
    others, shared = np.empty(len(tally), np.int32), np.empty(len(tally), np.int32)
    closer = np.empty(len(tally), np.int32)
    for row in range(len(start) - 1):
        u, low, high = first + row, unsorted.indptr[row], unsorted.indptr[row + 1]
        key = np.empty(high - low)
        for entry in range(low, high):
            both = tally[entry] % IS_SMALLEST
            key[entry - low] = -similarity(both, size[u], size[unsorted.indices[entry]])
        previous, ahead = 0.0, 0
        for place in np.argsort(key):
            x, found = unsorted.indices[low + place], tally[low + place]
            if x == u:
                continue
            if key[place] != previous:
                previous, ahead = key[place], count - start[row]
            others[count], shared[count] = x, found % IS_SMALLEST
            closer[count] = ahead if found != 1 else NONE
            count += 1
        start[row + 1] = count
    return SortedRows(first, Csr(start, others[:count]), shared[:count]), closer[:count]


@kernel
def have_a_witness(
    size: Ints, rows: SortedRows, edges: CandidateEdges, start: Longs, listed: Ints
) -> Flags:
    """Return which edges list a class that is more similar to their dst than their src is.

    The edges are grouped by dst, whose row is among `rows`. Edge e lists `closer[e]` classes, from
    `listed[start[e]]` on.
    """
    shared_with, found = np.zeros(len(size), np.int32), np.zeros(len(start), np.bool_)
    low = high = 0
    for edge, u in enumerate(edges.dst):
        if edge == 0 or u != edges.dst[edge - 1]:
            for entry in range(low, high):
                shared_with[rows.others.indices[entry]] = 0
            low, high = rows.others.indptr[u - rows.first], rows.others.indptr[u - rows.first + 1]
            for entry in range(low, high):
                shared_with[rows.others.indices[entry]] = rows.shared[entry]
        both = size[u] + np.int64(size[edges.src[edge]])
        for x in listed[start[edge] : start[edge] + edges.closer[edge]]:
            # The two similarities, cross-multiplied.
            if shared_with[x] * both > edges.shared[edge] * (size[u] + np.int64(size[x])):
                found[edge] = True
                break
    return found
