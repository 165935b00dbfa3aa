"""Counting rings as tasks, which each search from some nodes of the shared graph."""

import numpy as np

from orograph.graph import rings
from orograph.graph.arrays import Ints, Longs
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing


def rings_by_line(graph: rings.Ranked, node_at: Ints, kind: str) -> tuple[Ints, Ints, Longs]:
    """Return the two ends of each line, and the number of rings of this `kind` through it."""
    total = rings.count_rings(graph, kind, 0, 0)
    with sharing(graph) as shared:

        def count(first: int, last: int) -> tuple[Longs, Longs]:
            counts = rings.count_rings(shared.value, kind, first, last)
            return np.flatnonzero(counts), counts[counts > 0]

        for places, counts in run_tasks(count, task_ranges(rings.steps_by_node(graph, kind))):
            total[places] += counts
    return rings.weights_of(graph, node_at, total)


def common_neighbours(nodes: int, src: Ints, dst: Ints) -> Longs:
    """Return, by edge of a simple graph, how many neighbours its ends have in common.

    The edges must be sorted, with src < dst.
    """
    if len(src) == 0:
        return np.zeros(0, np.int64)
    a, b, common = rings_by_line(*rings.ranked_graph(nodes, src, dst, "triangles"), "triangles")
    return common[np.argsort(np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b))]
