"""The exact form: merge blobs, which start as single nodes, as the neighbourhood size t grows.

Every merge is a community. Wherever there is a tie, the first node wins.
"""

from collections.abc import Sequence

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.csr import positions
from orograph.methods.communities.kernels.bits import Bits
from orograph.methods.communities.kernels.f_graph import f_graph_before, widen
from orograph.methods.communities.kernels.h_graph import (
    absorb,
    best_pair,
    rate_pairs,
    single_blobs,
    single_components,
)
from orograph.methods.communities.kernels.tree import Tree, undivided

FEWEST_NODES = 8  # With fewer, the first t, 6k + 1, already covers all nodes.


def noise_nodes(noise: float, nodes: int) -> int:
    """Return k, the number of nodes that may be out of place. It is at least 1."""
    return max(1, round(noise * nodes))


def most_noise_nodes(nodes: int) -> int:
    """Return the highest k at which anything can merge before the root."""
    return (nodes - 2) // 6


def nearest_first(similarity: Floats) -> Ints:
    """Return a row for each node that lists all nodes, most similar first and itself before all."""
    distance = -similarity
    np.fill_diagonal(distance, -np.inf)
    return np.argsort(distance, axis=1, kind="stable").astype(np.int32)


class _Merges:
    """The current blobs, and the history of merges that becomes the tree."""

    def __init__(self, n: int) -> None:
        self.blobs, self.left = single_blobs(n), n
        self.share = np.zeros((n, n))
        self._above = np.full(
            2 * n, NONE, np.int32
        )  # The next merge of each node, then each merge.
        self._latest, self._used = np.arange(n), n  # Each blob's entry in `_above`.

    def merge(self, names: Sequence[int] | Ints) -> None:
        """Merge these blobs into the one with the lowest name, and record that as a community."""
        first, *others = sorted(map(int, names))
        for other in others:
            absorb(self.blobs, first, other)
        self._above[self._latest[[first, *others]]] = self._latest[first] = self._used
        self._used += 1
        self.left -= len(others)

    def tree(self) -> Tree:
        """Return the merges as a tree, whose root is the last merge."""
        n, number = len(self._latest), self._used - 1 - self._above[: self._used]
        number[-1] = NONE
        return Tree(number[n:][::-1].copy(), number[:n])


def exact_tree(similarity: Floats, k: int) -> Tree:
    """Return the exact form's tree, where k nodes may be out of place.

    Row x of `similarity` ranks the neighbours of x; its diagonal is ignored.
    """
    n = len(similarity)
    if k > most_noise_nodes(n):
        return undivided(n)
    merges, f = _Merges(n), f_graph_before(nearest_first(similarity), 6 * k + 1)
    for t in range(6 * k + 1, n):
        widen(f, t, k, merges.blobs.of, merges.blobs.between)
        _merge_pairs(merges, f.joined)
        _merge_components(merges, f.joined, k)
        _attach_last_nodes(merges, similarity, max(4 * k, t / 2))
        if merges.left == 1:
            return merges.tree()
    merges.merge(np.flatnonzero(merges.blobs.size).tolist())
    return merges.tree()


def _merge_pairs(merges: _Merges, joined: Bits) -> None:
    """Merge the best pair of blobs that H joins, not both single nodes, until none is left."""
    blobs = merges.blobs
    changed = np.flatnonzero(blobs.size > 1).astype(np.int32)
    while len(changed):
        rate_pairs(joined, blobs, positions(blobs.of, len(blobs.of)), changed, merges.share)
        pair = best_pair(blobs.size, merges.share)
        if pair[0] == NONE:
            return
        merges.merge(pair)
        changed = np.array(pair[:1], np.int32)


def _merge_components(merges: _Merges, joined: Bits, k: int) -> None:
    """Merge H's large components. After `_merge_pairs`, H only joins single nodes."""
    component = single_components(joined, merges.blobs.size, k)
    for first in np.flatnonzero(np.bincount(component[component != NONE]) >= 4 * k):
        merges.merge(np.flatnonzero(component == first).tolist())


def _attach_last_nodes(merges: _Merges, similarity: Floats, few: float) -> None:
    """Merge each single node into its most similar blob, by median, if under `few` are left."""
    blobs = merges.blobs
    singles = np.flatnonzero(blobs.size == 1)
    if not 0 < len(singles) < few:
        return
    names, rows = np.flatnonzero(blobs.size > 1), similarity[singles]
    medians = [np.median(rows[:, blobs.of == name], axis=1) for name in names]
    chosen = names[np.argmax(medians, axis=0)]
    for name in np.unique(chosen):
        merges.merge([name, *singles[chosen == name]])
