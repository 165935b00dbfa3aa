"""From a graph with heights and a metric to its tree of peaks."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Flags, Floats, Ints
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr
from orograph.graph.metric import Metric
from orograph.graph.searches import Searches
from orograph.graph.sweep import levels_of
from orograph.graph.voronoi import nearest_sources
from orograph.journal import stage
from orograph.methods.landscape.kernels.hierarchy.cols import key_cols
from orograph.methods.landscape.kernels.hierarchy.parents import line_parents
from orograph.methods.landscape.kernels.hierarchy.terrain import Terrain, find_terrain


class Hierarchy(NamedTuple):
    """The tree of peaks, and each node's nearest peak.

    The first five arrays are by the peak's rank, and the next two by node. Peaks and cols are given
    as nodes. A root has NONE for `key_col` and `parent`.
    """

    peak: Ints
    key_col: Ints
    parent: Ints
    root: Ints
    depth: Ints
    nearest_peak: Ints
    peak_distance: Floats
    terrain: Terrain
    cols: Csr


def find_hierarchy(
    neighbours: Csr,
    height: NDArray[Any],
    metric: Metric,
    merge_plateaus: bool,
    searching: Callable[[Metric, Terrain], AbstractContextManager[Searches[Terrain]]] | None = None,
) -> Hierarchy:
    """Return the tree of peaks, and each node's nearest peak.

    Peaks and cols are found on `neighbours`, usually the RNG. Distances are those of `metric`,
    usually the whole graph's. `searching` can run the searches as tasks.
    """
    with stage("peaks and cols"):
        terrain = find_terrain(neighbours, levels_of(height), merge_plateaus)
        cols = key_cols(terrain)
    opened = searching(metric, terrain) if searching else nullcontext(Searches(metric, terrain))
    with opened as searches:
        with stage("line parents"):
            key_col, parent = line_parents(searches, cols)
            root, depth = roots_and_depths(parent)
        with stage("nearest peaks"):
            nearest, distance = nearest_sources(searches, terrain.peak)
    peak = terrain.peak
    parent = np.where(parent == NONE, parent, peak[parent])
    return Hierarchy(
        peak, key_col, parent, peak[root], depth, peak[nearest], distance, terrain, cols
    )


@kernel
def roots_and_depths(parent: Ints) -> tuple[Ints, Ints]:
    """Return each node's root and depth, in a forest whose parents come before their children."""
    root, depth = np.arange(len(parent), dtype=np.int32), np.zeros(len(parent), np.int32)
    for node in range(len(parent)):
        if parent[node] != NONE:
            root[node], depth[node] = root[parent[node]], depth[parent[node]] + 1
    return root, depth


@kernel
def kept_ancestors(parent: Ints, is_kept: Flags) -> Ints:
    """Return each node's nearest kept ancestor, or NONE. Parents must precede their children."""
    ancestor = parent.copy()
    for node in range(len(parent)):
        if parent[node] != NONE and not is_kept[parent[node]]:
            ancestor[node] = ancestor[parent[node]]
    return ancestor
