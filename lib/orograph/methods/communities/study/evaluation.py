"""The slides' experiment: recovery error and time, beside Leiden, Girvan-Newman and Nibble."""

import random
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from scipy import sparse

from orograph.graph.arrays import NONE, Flags, Ints
from orograph.journal import advance
from orograph.methods.communities.hierarchy import Plan
from orograph.methods.communities.kernels.auto import auto_tree
from orograph.methods.communities.kernels.cuts import as_partition, cut_by_modularity
from orograph.methods.communities.kernels.inductive import Growth, Settings, grow
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.links import count_links
from orograph.methods.communities.kernels.parts import symmetric
from orograph.methods.communities.kernels.recovery import recover
from orograph.methods.communities.kernels.refining import modularity
from orograph.methods.communities.kernels.tree import Tree, branches, canonical
from orograph.methods.communities.network import SimilarityGraph, hash_order
from orograph.methods.communities.study.agreement import adjusted_mutual_information
from orograph.methods.communities.study.two_level import MIXINGS, SIZES, two_level_graph

LIFTINGS = "auto", "diffusion", "direct"

_LEIDEN_ITERATIONS = 4
_STEPS = 20
_TRUNCATION = 0.01  # Nibble drops a node that has less than this share of its stationary mass.

_SCHEMA = pa.schema(
    {
        "network": pa.string(),
        "mixing": pa.float64(),
        "nodes": pa.int64(),
        "edges": pa.int64(),
        "method": pa.string(),
        "error": pa.float64(),
        "seconds": pa.float64(),
        "ami": pa.float64(),
        "modularity": pa.float64(),
        "clusters": pa.int64(),
    }
)


@dataclass(frozen=True)
class Case:
    """A network to test the methods on, with its true classes."""

    name: str
    mixing: float | None  # None for a real network.
    network: SimilarityGraph
    levels: list[Ints]  # On each level, each node's true class or NONE. The finest is last.

    @property
    def size(self) -> int:
        return max(len(self.network.ids), int(self.network.part.nnz) // 2)


class Clustering(NamedTuple):
    tree: Tree
    cluster: Ints  # The flat cut, from 0.


def generated_cases(largest: int, seed: int) -> Iterator[Case]:
    """Yield a two-level graph for each mixing and each size up to `largest` nodes."""
    for nodes in (size for size in SIZES if size <= largest):
        ids = pa.array(np.arange(nodes))
        row = hash_order(ids, seed)
        for mixing in MIXINGS:
            src, dst, *levels = two_level_graph(nodes, mixing, seed)
            network = SimilarityGraph(ids, row, symmetric(nodes, row[src], row[dst]))
            yield Case(f"LF{nodes}", mixing, network, levels)


def compare_methods(cases: list[Case], plans: list[Plan], max_edges: int) -> pa.Table:
    """Run each method on each case, and return a row with its time and its `scores`.

    Each method gives sets of nodes, and a true class's error is that of the nearest set.
    """
    small = next(generated_cases(min(SIZES), 0)).network.part
    warming = Plan(Settings(None, 0, small.shape[0], 0), 1, small.shape[0])
    for method in _methods(warming, True).values():  # Compiling is not part of any time.
        method(small)
    rows: list[dict[str, Any]] = []
    for done, (case, plan) in enumerate(zip(cases, plans, strict=True)):
        advance(done, len(cases))
        graph = case.network.part
        about = {"network": case.name, "mixing": case.mixing, "nodes": graph.shape[0]}
        for name, method in _methods(
            plan, case.mixing is not None or case.size <= max_edges
        ).items():
            began = time.perf_counter()
            found = method(graph)
            timed = {
                "edges": graph.nnz // 2,
                "method": name,
                "seconds": time.perf_counter() - began,
            }
            rows.append(about | timed | scores(found, case))
    return pa.Table.from_pylist(rows, _SCHEMA)


def _methods(plan: Plan, with_slow: bool) -> dict[str, Callable[[Adjacency], Clustering | Flags]]:
    """Return the methods by name. Girvan-Newman and the walk are included only `with_slow`."""
    return {
        **{lifting: partial(balcan_liang, plan=plan, lifting=lifting) for lifting in LIFTINGS},
        "Leiden": partial(leiden, seed=plan.settings.seed),
        **(
            {"Girvan-Newman": girvan_newman, "lazy random walk": lazy_random_walk}
            if with_slow
            else {}
        ),
    }


def scores(found: Clustering | Flags, case: Case) -> dict[str, Any]:
    """Return a method's recovery error, and if it gives a flat cut, that cut's quality."""
    row, truth = case.network.row, case.levels[-1]
    if not isinstance(found, Clustering):
        return {"error": mean_error(found[:, row], case.levels)}
    tree, is_known = Tree(found.tree.parent, found.tree.home[row]), truth != NONE
    wrong = np.concatenate([recover(tree, level).wrong for level in case.levels])
    return {
        "error": float(wrong.mean() / len(row)),
        "ami": adjusted_mutual_information(truth[is_known], found.cluster[row][is_known]),
        "modularity": modularity(case.network.part, found.cluster),
        "clusters": int((np.bincount(found.cluster) > 1).sum()),
    }


def mean_error(sets: Flags, levels: list[Ints]) -> float:
    """Return the mean share of all nodes in which a true class and its nearest set differ.

    `sets` has a row for each set. The mean is over the classes of all levels. A single node counts
    as a set, as it does in a tree.
    """
    classes = [level == c for level in levels for c in np.unique(level[level != NONE])]
    wrong = [(sets != true).sum(axis=1).min(initial=true.sum() - 1) for true in classes]
    return float(np.mean(wrong) / sets.shape[1])


def balcan_liang(graph: Adjacency, plan: Plan, lifting: str) -> Clustering:
    """Return the tree and the cut that `communities` finds, computed on one thread."""

    def grower(settings: Settings, top: Tree | None) -> Growth:
        return grow(graph, settings, top=top)

    settings = plan.settings._replace(lifting=lifting)
    if lifting == "auto":
        auto = auto_tree(graph, settings, plan.noises, grower)
        return Clustering(canonical(auto.tree), auto.cluster)
    tree = canonical(grower(settings, None).grafts.tree())
    links = count_links(graph, np.arange(graph.shape[0], dtype=np.int32), branches(tree))
    return Clustering(tree, as_partition(cut_by_modularity(tree, links.modularity)))


def leiden(graph: Adjacency, seed: int) -> Clustering:
    """Return igraph's Leiden clusters by modularity, with a tree that has them under one root."""
    import igraph

    theirs = igraph.Graph(graph.shape[0], np.column_stack(sparse.triu(graph).nonzero()))
    igraph.set_random_number_generator(random.Random(seed))
    try:
        found = theirs.community_leiden("modularity", n_iterations=_LEIDEN_ITERATIONS)
    finally:
        igraph.set_random_number_generator(random)
    cluster = np.array(found.membership, np.int32)
    return Clustering(Tree(np.array([NONE] + [0] * len(found), np.int32), cluster + 1), cluster)


def girvan_newman(graph: Adjacency) -> Flags:
    """Return a mask for every component that arises as the edge of highest betweenness is removed.

    Edges are removed one by one, until none is left.
    """
    import igraph

    nodes, edges = graph.shape[0], np.column_stack(sparse.triu(graph).nonzero()).tolist()
    sets = list(np.eye(nodes, dtype=np.bool_))
    for a, b in igraph.Graph(nodes, edges).community_edge_betweenness(directed=False).merges:
        sets.append(sets[a] | sets[b])
    return np.array(sets)


def lazy_random_walk(graph: Adjacency) -> Flags:
    """Return a mask for each step and seed of Nibble: its sweep set of lowest conductance."""
    nodes, degree = graph.shape[0], graph.sum(axis=1)[:, None]
    src, dst = sparse.triu(graph).nonzero()
    mass, sets, seeds = np.eye(nodes), [], np.arange(nodes)  # A column for each seed.
    for _ in range(_STEPS):
        mass = (mass + graph @ (mass / np.maximum(degree, 1))) / 2
        mass[mass < _TRUNCATION * degree / degree.sum()] = 0
        order = np.argsort(-mass / np.maximum(degree, 1), axis=0, kind="stable")
        place = np.argsort(order, axis=0)
        closed = np.maximum(place[src], place[dst]) * nodes + seeds  # When an edge comes inside.
        inside = np.bincount(closed.ravel(), minlength=nodes**2).reshape(nodes, -1).cumsum(axis=0)
        volume = degree[order, 0].cumsum(axis=0)
        smaller = np.minimum(volume, degree.sum() - volume)
        is_cut = (smaller > 0) & (mass[order, seeds] > 0)
        conductance = np.where(is_cut, (volume - 2 * inside) / np.maximum(smaller, 1), np.inf)
        sets.append((place <= conductance.argmin(axis=0)).T)
    return np.concatenate(sets)
