"""The whole Jaccard projection between accounts, from the rows of their classes."""

import numpy as np

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.jaccard import Row, fill_row, shared_with, similarity
from orograph.methods.landscape.kernels.jaccard.class_graph import SharedEdges
from orograph.methods.landscape.kernels.jaccard.twins import Classes


@kernel
def project_rows(classes: Classes, row: Row, first: int, last: int, most: int) -> SharedEdges:
    """Return the edges from the accounts at a range of places in `members` to those after them.

    `most` bounds their number.
    """
    (start, member), follows = classes.members, classes.follows
    src, dst, shared = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most, np.int32)
    count = listed = 0
    for place in range(first, last):
        u = member[place]
        k = classes.of[u]
        if place == first or place == start[k]:
            listed = fill_row(follows, k, row, 1)
        for other in row.listed[:listed]:
            if other >= k:
                for v in member[max(start[other], place + 1) : start[other + 1]]:
                    src[count], dst[count], shared[count] = (
                        min(u, v),
                        max(u, v),
                        shared_with(row, other),
                    )
                    count += 1
    return SharedEdges(src[:count], dst[:count], shared[:count])


@kernel
def degrees(classes: Classes, row: Row, first: int, last: int) -> Longs:
    """Return, for each class in this range, how many neighbours one of its accounts has."""
    start, found = classes.members.indptr, np.zeros(last - first, np.int64)
    for k in range(first, last):
        for other in row.listed[: fill_row(classes.follows, k, row, 1)]:
            found[k - first] += start[other + 1] - start[other] - (other == k)
    return found


@kernel
def count_lengths(edges: SharedEdges, size: Ints, floors: Floats) -> tuple[Longs, int, float]:
    """Return the count of edges in each bin, the count of length 0, and the least other length.

    `floors` has each bin's least length, falling. `size` has each account's follower count.
    """
    counts, twins, least = np.zeros(len(floors), np.int64), 0, np.inf
    for edge in range(len(edges.src)):
        length = 1 - similarity(edges.shared[edge], size[edges.src[edge]], size[edges.dst[edge]])
        if length == 0:
            twins += 1
            continue
        place, least = 0, min(least, length)
        while length < floors[place]:  # Nearly all lengths are close to 1, in the first bins.
            place += 1
        counts[place] += 1
    return counts, twins, least
