"""`--lifting auto`: choose the noise, refine the tree's cut, and rebuild the tree around that cut."""

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import entr, rel_entr

from orograph.graph.arrays import NONE, Ints
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr, group
from orograph.graph.mapped import Allocate
from orograph.methods.communities.kernels.chance import Verdict, judge
from orograph.methods.communities.kernels.cuts import as_partition, cut_by_modularity
from orograph.methods.communities.kernels.exact import noise_nodes
from orograph.methods.communities.kernels.inductive import Growth, Settings
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.links import count_links
from orograph.methods.communities.kernels.parts import components_of, contracted
from orograph.methods.communities.kernels.refining import MERGE_EVIDENCE, modularity, refined
from orograph.methods.communities.kernels.tree import Tree, branches, canonical

# grower(settings, top) divides the whole graph, or the leaves of `top`, to the end.
Grower: TypeAlias = Callable[[Settings, Tree | None], Growth]

_SMALLEST_SHARE = 1 / 64  # The first tree is only for the cut, and divides no smaller part.
_USEFUL = 0.5  # A cut of this modularity is kept even if chance matches it, as it does in a tree.
_BETTER_FIT = 0.01  # A lower noise must fit better by this share.


class Auto(NamedTuple):
    """The tree and each node's cluster that `auto` found, and what it chose on the way."""

    tree: Tree  # Each cluster of two nodes or more is one of its communities.
    cluster: Ints
    noise: float
    unrefined_modularity: float
    verdict: Verdict
    ways: Counter[str]


class _Trial(NamedTuple):
    """The tree for one noise, each node's cluster before and after refining, and their `_fit`."""

    noise: float
    tree: Tree
    unrefined: Ints
    cluster: Ints
    fit: float
    ways: Counter[str]


def noises_to_try(noise: float, nodes: int) -> list[float]:
    """Return this noise, and the lower ones that would turn its k into sqrt(k) and into 1."""
    k = noise_nodes(noise, nodes)
    lower = sorted({round(math.sqrt(k)), 1} - {k}, reverse=True)
    return [noise, *(float(f"{fewer / nodes:.2g}") for fewer in lower)]


def auto_tree(
    graph: Adjacency,
    settings: Settings,
    noises: list[float],
    grower: Grower,
    allocate: Allocate = np.zeros,
) -> Auto:
    """Try each noise, keep the refined cut that fits best, and return a tree built around it."""
    count, component = components_of(graph)
    is_exact = np.bincount(component).max() <= settings.sample
    floor = max(int(len(component) * _SMALLEST_SHARE), 0 if is_exact else settings.sample)
    trials = [
        _trial(graph, settings._replace(noise=noise, floor=floor), grower, allocate)
        for noise in noises
    ]
    best = trials[0]
    for trial in trials[1:]:
        if trial.fit > best.fit + _BETTER_FIT * abs(best.fit):
            best = trial
    before = modularity(graph, best.unrefined)
    verdict = judge(graph, best.cluster, settings.seed, allocate)
    is_undivided = not is_exact and best.unrefined.max() < count
    if is_undivided and not verdict.found and verdict.modularity < _USEFUL:
        # No sample divides, and what refining made of the components is chance.
        verdict = verdict._replace(modularity=modularity(graph, component))
        return Auto(best.tree, component, best.noise, before, verdict, best.ways)
    # The highest noise gives the most reliable upper levels.
    growth = grower(settings, _with_cluster_leaves(branches(trials[0].tree), best.cluster))
    ways = best.ways + growth.ways
    return Auto(growth.grafts.tree(), best.cluster, best.noise, before, verdict, ways)


def _trial(graph: Adjacency, settings: Settings, grower: Grower, allocate: Allocate) -> _Trial:
    """Grow a tree with these settings, cut it by modularity, and refine and score the cut."""
    growth = grower(settings, None)
    tree = canonical(growth.grafts.tree())
    links = count_links(graph, np.arange(len(tree.home), dtype=np.int32), branches(tree))
    unrefined = as_partition(cut_by_modularity(tree, links.modularity))
    cluster = refined(graph, unrefined, MERGE_EVIDENCE, allocate)
    return _Trial(settings.noise, tree, unrefined, cluster, _fit(graph, cluster), growth.ways)


def _fit(graph: Adjacency, cluster: Ints) -> float:
    """Return how much better the clusters explain the edges than degrees alone do.

    It is the log likelihood ratio of a planted partition, less the cost of naming each node's
    cluster. Modularity would always choose the coarsest of several good cuts.
    """
    between = contracted(graph, cluster)
    whole = between.sum()
    inside, expected = between.diagonal() / whole, (between.sum(axis=1) / whole) ** 2
    across = rel_entr(max(1 - inside.sum(), 0), max(1 - expected.sum(), 1e-12))
    naming = len(cluster) * entr(np.bincount(cluster) / len(cluster)).sum()
    return float(graph.nnz / 2 * (rel_entr(inside, expected).sum() + across) - naming)


def _with_cluster_leaves(tree: Tree, cluster: Ints) -> Tree:
    """Return the tree with each cluster as a new leaf that holds the cluster's nodes.

    A leaf goes under the smallest community that held most of those nodes.
    """
    anchor = _majority_homes(tree.parent, group(cluster, tree.home, int(cluster.max()) + 1))
    return Tree(np.concatenate((tree.parent, anchor)), cluster + np.int32(len(tree.parent)))


@kernel
def _majority_homes(parent: Ints, homes: Csr) -> Ints:
    """Return, for each cluster, the smallest community that holds over half of its nodes.

    `parent` is the tree of communities, whose root 0 holds all nodes. `homes` lists, for each
    cluster, the smallest community of each of its nodes.
    """
    anchor = np.zeros(len(homes.indptr) - 1, np.int32)
    held, counted_for = np.zeros(len(parent), np.int64), np.full(len(parent), NONE, np.int32)
    for c in range(len(anchor)):
        members = homes.indices[homes.indptr[c] : homes.indptr[c + 1]]
        for community in members:
            while community != NONE:
                held[community] = held[community] + 1 if counted_for[community] == c else 1
                counted_for[community] = c
                if 2 * held[community] > len(members):
                    anchor[c] = max(anchor[c], community)
                community = parent[community]
    return anchor
