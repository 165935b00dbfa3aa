"""H, the graph that joins blobs by their common neighbours in F (see f_graph.py).

A blob is a set of merged nodes, and is named by its first node. `joined` has each node's
F-neighbours, as a row of bits.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.compiled import inner_kernel, kernel
from orograph.graph.csr import Csr
from orograph.methods.communities.kernels.bits import Bits, common, flip


class Blobs(NamedTuple):
    of: Ints  # Each node's blob.
    size: Ints  # 0 for a name that is no longer in use.
    between: Ints  # The F-edges between each two blobs.


def single_blobs(n: int) -> Blobs:
    """Return n blobs of one node each."""
    return Blobs(np.arange(n, dtype=np.int32), np.ones(n, np.int32), np.zeros((n, n), np.int32))


@kernel
def absorb(blobs: Blobs, u: int, v: int) -> None:
    """Merge blob v into blob u, in place."""
    for other in range(len(blobs.of)):
        if blobs.of[other] == v:
            blobs.of[other] = u
        if blobs.size[other]:
            blobs.between[u, other] += blobs.between[v, other]
            blobs.between[other, u] = blobs.between[u, other]
    blobs.size[u] += blobs.size[v]
    blobs.size[v] = 0


@inner_kernel
def _may_be_joined(blobs: Blobs, u: int, v: int) -> bool:
    """Return whether over an eighth of U x V are F-edges, a cheap test that rules out most pairs.

    A median above a quarter needs a mean above an eighth, and each common neighbour of x and y
    inside U and V has an F-edge across, to x or to y.
    """
    return bool(8 * blobs.between[u, v] > blobs.size[u] * blobs.size[v])


@inner_kernel
def _median(frequency: Ints, values: int) -> float:
    """Return the median of `values` integers, of which `frequency[i]` are equal to i."""
    seen, low = 0, NONE
    for value in range(len(frequency)):
        seen += frequency[value]
        if low == NONE and 2 * seen >= values:
            low = value
        if 2 * seen > values:
            return (low + value) / 2
    return 0.0


@kernel
def _median_share(joined: Bits, members: Csr, u: int, v: int) -> float:
    """Return the median, over U x V, of the common F-neighbours in U and V, over |U| + |V|."""
    few = members.indices[members.indptr[u] : members.indptr[u + 1]]
    many = members.indices[members.indptr[v] : members.indptr[v + 1]]
    if len(few) > len(many):
        few, many = many, few
    both, inside = 0, 1
    sets = np.zeros((2, joined.shape[1]), np.uint64)
    for nodes in (few, many):
        for x in nodes:
            flip(sets, both, x)
    frequency = np.zeros(len(few) + len(many) + 1, np.int32)
    for x in few:
        for word in range(joined.shape[1]):
            sets[inside, word] = sets[both, word] & joined[x, word]
        for y in many:
            frequency[common(sets, inside, joined, y)] += 1
    return _median(frequency, len(few) * len(many)) / (len(few) + len(many))


@kernel
def rate_pairs(joined: Bits, blobs: Blobs, members: Csr, changed: Ints, share: Floats) -> None:
    """Write into `share` the median share of each `changed` blob with every other blob.

    It is 0 where H has no edge. No `changed` blob may be a single node.
    """
    is_done = np.zeros(len(blobs.of), np.bool_)
    for u in changed:
        is_done[u] = True
        for v in range(len(blobs.of)):
            if is_done[v] or blobs.size[v] == 0:
                continue
            found = _median_share(joined, members, u, v) if _may_be_joined(blobs, u, v) else 0.0
            share[u, v] = found if found > 0.25 else 0.0
            if blobs.size[v] > 1:
                share[v, u] = share[u, v]


@kernel
def best_pair(size: Ints, share: Floats) -> tuple[int, int]:
    """Return the two blobs with the highest share, of equals the first, or (NONE, NONE)."""
    best, pair = 0.0, (NONE, NONE)
    for u in range(len(size)):
        if size[u] > 1:
            for v in range(len(size)):
                if share[u, v] > 0 and share[u, v] >= best and size[v] > 0 and u != v:
                    ordered = min(u, v), max(u, v)
                    if share[u, v] > best or ordered < pair:
                        best, pair = share[u, v], ordered
    return pair


@kernel
def single_components(joined: Bits, size: Ints, k: int) -> Ints:
    """Return, for each single node, the first node of its component in H.

    H joins two single nodes that have over k common F-neighbours. A node in a larger blob, or with
    too few neighbours for any edge, gets NONE.
    """
    n = len(size)
    component, queue = np.full(n, NONE, np.int32), np.empty(n, np.int32)
    waiting = [x for x in range(n) if size[x] == 1 and common(joined, x, joined, x) > k]
    for first in waiting:
        if component[first] != NONE:
            continue
        component[first], queue[0], read, written = first, first, 0, 1
        while read < written:
            x, read = queue[read], read + 1
            for y in waiting:
                if component[y] == NONE and common(joined, x, joined, y) > k:
                    component[y], queue[written], written = first, y, written + 1
    return component
