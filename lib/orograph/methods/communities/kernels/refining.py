"""Refining a cut: nodes, and then ever larger groups of them, move where modularity gains most.

The groups are formed as in Traag, Waltman and van Eck's Leiden algorithm. Unlike there, the search
starts from the tree's clusters, and two clusters merge only on clear evidence. Chance is
modularity's: it puts `scale` times the product of their volumes between two sets.
"""

import numpy as np

from orograph.graph.arrays import Floats, Ints
from orograph.graph.compiled import inner_kernel, kernel
from orograph.graph.mapped import Allocate
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.parts import Arcs, arcs_of, connected_pieces, contracted

# A merge needs this many times the weight that chance gives. Modularity alone asks for just over
# once, and so joins distinct communities for next to no gain.
MERGE_EVIDENCE = 1.5
_LARGE_SHARE = 0.01  # Of the volume. Smaller clusters merge without such evidence.

_MOST_ROUNDS, _LEAST_ROUND_GAIN = 5, 1e-3
_MOST_SWEEPS = 30  # On a graph without structure, a few nodes would keep moving for hundreds.
_LEAST_GAIN = 1e-9  # As a share of the node's degree. A smaller gain may be rounding.


def modularity(adjacency: Adjacency, cluster: Ints) -> float:
    between = contracted(adjacency, cluster)
    volume = between.sum(axis=1)
    return float(between.diagonal().sum() / volume.sum() - ((volume / volume.sum()) ** 2).sum())


def refined(
    adjacency: Adjacency, cluster: Ints, evidence: float, allocate: Allocate = np.zeros
) -> Ints:
    """Return each node's cluster after refining, with a modularity no lower than that of `cluster`.

    The clusters are connected, and numbered from 0. Two large ones merge only if the weight
    between them is `evidence` times what chance gives.
    """
    scale, reached = 1 / adjacency.data.sum(), -1.0
    for _ in range(_MOST_ROUNDS):
        cluster = _one_round(adjacency, cluster, scale, evidence, allocate)
        before, reached = reached, modularity(adjacency, cluster)
        if reached - before < _LEAST_ROUND_GAIN:
            break
    return cluster


def _one_round(
    adjacency: Adjacency, cluster: Ints, scale: float, evidence: float, allocate: Allocate
) -> Ints:
    """Return each node's cluster after one Leiden pass: move, group, contract, and repeat."""
    graph, group_of = adjacency, np.arange(len(cluster), dtype=np.int32)
    while True:
        arcs, degree = arcs_of(graph), graph.sum(axis=1)
        cluster = _moved(arcs, degree, cluster, scale, 1.0 if graph is adjacency else evidence)
        group = _without_gaps(_grouped(arcs, degree, cluster, scale))
        if group.max() + 1 == len(group):
            break
        graph, group_of = contracted(graph, group, allocate), group[group_of]
        of_group = np.empty(graph.shape[0], np.int32)
        of_group[group] = cluster
        cluster = _without_gaps(of_group)
    arcs = arcs_of(adjacency)
    return connected_pieces(
        arcs, _moved(arcs, adjacency.sum(axis=1), cluster[group_of], scale, 1.0)
    )


def _without_gaps(numbers: Ints) -> Ints:
    """Return the numbers renumbered from 0 without gaps, in the same order."""
    renumbered: Ints = (np.cumsum(np.bincount(numbers) > 0) - 1).astype(np.int32)[numbers]
    return renumbered


@kernel
def _moved(arcs: Arcs, degree: Floats, given: Ints, scale: float, evidence: float) -> Ints:
    """Return each node's cluster after moves from `given` to the best cluster, or to a new one.

    Nodes move until none gains modularity, for at most `_MOST_SWEEPS`. A node that is most of a
    large cluster would merge two by moving, and so needs `evidence`.
    """
    start, end, _ = arcs
    n, cluster, unused = len(given), given.copy(), given.max() + 1
    volume, links, near = np.zeros(2 * n), np.zeros(2 * n), np.empty(n, np.int32)
    for x in range(n):
        volume[cluster[x]] += degree[x]
    is_due = np.ones(n, np.bool_)
    for _sweep in range(_MOST_SWEEPS):
        for x in range(n):
            if not is_due[x]:
                continue
            is_due[x], own = False, cluster[x]
            found = _gather(arcs, x, cluster, cluster, False, links, near)
            volume[own] -= degree[x]
            chance = degree[x] * scale
            best = links[own] - chance * volume[own] + _LEAST_GAIN * degree[x]
            if best < 0 and unused < len(volume):
                best, cluster[x] = 0.0, unused
            chance *= evidence if degree[x] > volume[own] and chance > _LARGE_SHARE else 1.0
            for c in near[:found]:
                if links[c] - chance * volume[c] > best:
                    best, cluster[x] = links[c] - chance * volume[c], c
                links[c] = 0.0
            volume[cluster[x]] += degree[x]
            unused += cluster[x] == unused
            if cluster[x] != own:
                for y in end[start[x] : start[x + 1]]:
                    is_due[y] |= cluster[y] != cluster[x]
    return cluster


@kernel
def _grouped(arcs: Arcs, degree: Floats, cluster: Ints, scale: float) -> Ints:
    """Return each node's group in its cluster: a lone node joins its best neighbour's."""
    n = len(cluster)
    group, volume, is_alone = np.arange(n, dtype=np.int32), degree.copy(), np.ones(n, np.bool_)
    links, near = np.zeros(n), np.empty(n, np.int32)
    for x in range(n):
        if not is_alone[x]:
            continue
        best = 0.0
        for g in near[: _gather(arcs, x, group, cluster, True, links, near)]:
            surplus = links[g] - degree[x] * scale * volume[g]
            if surplus > best:
                best, group[x] = surplus, g
            links[g] = 0.0
        if group[x] != x:
            volume[group[x]] += degree[x]
            is_alone[group[x]] = False
    return group


@inner_kernel
def _gather(
    arcs: Arcs, x: int, label: Ints, cluster: Ints, only_inside: bool, links: Floats, near: Ints
) -> int:
    """Add the weights of x's edges into `links`, by the other end's label, and count those labels.

    The labels are written to the start of `near`. The caller must set their `links` back to 0.
    With `only_inside`, edges that leave x's cluster are skipped.
    """
    (start, end, weight), found = arcs, 0
    for arc in range(start[x], start[x + 1]):
        y = end[arc]
        if y != x and not (only_inside and cluster[y] != cluster[x]):
            if links[label[y]] == 0:
                near[found], found = label[y], found + 1
            links[label[y]] += weight[arc]
    return found
