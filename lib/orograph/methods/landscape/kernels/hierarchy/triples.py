"""The mountain graph's defining triples: every peak, key col and dominator."""

import numpy as np

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr, positions
from orograph.graph.parallel import over_ranges
from orograph.methods.landscape.kernels.hierarchy.dominators import (
    Walk,
    advance_walk,
    is_exhausted,
    new_walk,
    start_walk,
)
from orograph.methods.landscape.kernels.hierarchy.terrain import Terrain
from orograph.methods.landscape.kernels.jaccard.twins import sums_over


def most_triples(terrain: Terrain, cols: Csr, representative: Ints | None = None) -> int:
    """Return an upper bound on the number of triples.

    It pairs each key col with each higher peak that the col's level joins to the mountain.
    """
    tree = terrain.tree
    before = np.cumsum(np.bincount(tree.cluster_of[terrain.peak] + 1, minlength=len(tree.end) + 1))
    inside = before[tree.end] - before[:-1]
    beyond = inside[tree.parent[terrain.mountain]] - inside[terrain.mountain]
    count = sums_over(cols, np.diff(_twins(terrain, representative).indptr))
    return int((count[terrain.mountain] * np.minimum(beyond, terrain.higher)).sum())


def defining_triples(
    terrain: Terrain, cols: Csr, representative: Ints | None = None
) -> tuple[Ints, Ints, Ints]:
    """Return the peak, key col and dominator of every triple, as nodes and sorted.

    A node is a key col wherever its `representative`, the twin that represents it, is one.
    """
    nodes, peaks_on = len(terrain.level), positions(terrain.mountain, len(terrain.best))
    mountains, twins = np.flatnonzero(np.diff(cols.indptr)), _twins(terrain, representative)
    found = over_ranges(
        len(mountains),
        lambda: (new_walk(nodes), new_walk(nodes)),
        lambda walks, first, last: _triples(
            terrain, cols, twins, peaks_on, mountains[first:last], *walks
        ),
    )
    peak, col, dominator = np.concatenate([np.empty(0, np.int32), *found]).reshape(-1, 3).T
    order = np.lexsort((dominator, col, peak))
    return peak[order], col[order], dominator[order]


def _twins(terrain: Terrain, representative: Ints | None) -> Csr:
    """Return, by node, the nodes that it represents. Without `representative`, that is only itself."""
    nodes = len(terrain.level)
    return positions(
        np.arange(nodes, dtype=np.int32) if representative is None else representative, nodes
    )


@kernel
def _triples(
    terrain: Terrain,
    cols: Csr,
    twins: Csr,
    peaks_on: Csr,
    mountains: Longs,
    walk: Walk,
    nobody: Walk,
) -> Ints:
    """Return the triples of the peaks on these mountains, as a flat array of three nodes each.

    `nobody` is a walk that is never started, so `walk` never meets it.
    """
    flat: list[int] = []
    for mountain in mountains:
        tied = peaks_on.indices[peaks_on.indptr[mountain] : peaks_on.indptr[mountain + 1]]
        waiting = cols.indices[cols.indptr[mountain] : cols.indptr[mountain + 1]].copy()
        for first in range(len(waiting)):
            if waiting[first] == NONE:
                continue
            start_walk(walk, waiting[first])
            while not is_exhausted(walk):
                advance_walk(terrain, tied[0], walk, nobody)
            higher = terrain.higher[tied[0]]
            dominators = [x for x in walk.queue[: walk.cursor[1]] if terrain.rank[x] < higher]
            for i in range(first, len(waiting)):  # Cols that reach each other share dominators.
                if waiting[i] != NONE and walk.is_reached[waiting[i]]:
                    for col in twins.indices[
                        twins.indptr[waiting[i]] : twins.indptr[waiting[i] + 1]
                    ]:
                        for v in tied:
                            for dominator in dominators:
                                flat.extend((terrain.peak[v], col, dominator))
                    waiting[i] = NONE
    return np.array(flat)
