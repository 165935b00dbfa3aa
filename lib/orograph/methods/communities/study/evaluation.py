"""The slides' experiment: recovery error and time, beside Girvan-Newman and the lazy random walk."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from scipy import sparse

from orograph.graph.arrays import NONE, Flags, Ints
from orograph.journal import advance
from orograph.methods.communities.kernels.inductive import Settings, grow
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.parts import symmetric
from orograph.methods.communities.kernels.tree import member_flags
from orograph.methods.communities.network import Network, hash_order
from orograph.methods.communities.study.two_level import MIXINGS, SIZES, two_level_graph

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
    }
)


@dataclass(frozen=True)
class Case:
    name: str
    mixing: float | None  # None for a real network.
    network: Network
    levels: list[Ints]  # On each level, each node's true class or NONE.


def generated_cases(largest: int, seed: int) -> Iterator[Case]:
    for nodes in (size for size in SIZES if size <= largest):
        ids = pa.array(np.arange(nodes))
        row = hash_order(ids, seed)
        for mixing in MIXINGS:
            src, dst, *levels = two_level_graph(nodes, mixing, seed)
            network = Network(ids, row, symmetric(nodes, row[src], row[dst]))
            yield Case(f"LF{nodes}", mixing, network, levels)


def compare_methods(cases: list[Case], noise: float, seed: int) -> pa.Table:
    """Each method gives sets of nodes, and each true class is charged for the nearest of them."""
    methods: dict[str, Callable[[Adjacency], Flags]] = {
        "diffusion": partial(balcan_liang, lifting="diffusion", noise=noise, seed=seed),
        "direct": partial(balcan_liang, lifting="direct", noise=noise, seed=seed),
        "Girvan-Newman": girvan_newman,
        "lazy random walk": lazy_random_walk,
    }
    for method in methods.values():  # Compiling and importing are not part of any time.
        method(next(generated_cases(min(SIZES), 0)).network.part)
    rows: list[dict[str, Any]] = []
    for done, case in enumerate(cases):
        advance(done, len(cases))
        graph = case.network.part
        for name, method in methods.items():
            began = time.perf_counter()
            sets = method(graph)
            seconds = time.perf_counter() - began
            error = mean_error(sets[:, case.network.row], case.levels)
            row = case.name, case.mixing, graph.shape[0], graph.nnz // 2, name, error, seconds
            rows.append(dict(zip(_SCHEMA.names, row, strict=True)))
    return pa.Table.from_pylist(rows, _SCHEMA)


def mean_error(sets: Flags, levels: list[Ints]) -> float:
    """Over the classes of all levels. A single node counts as a set, as it does in a tree."""
    classes = [level == c for level in levels for c in np.unique(level[level != NONE])]
    wrong = [(sets != true).sum(axis=1).min(initial=true.sum() - 1) for true in classes]
    return float(np.mean(wrong) / sets.shape[1])


def balcan_liang(graph: Adjacency, lifting: str, noise: float, seed: int) -> Flags:
    """The exact form."""
    return member_flags(grow(graph, Settings(lifting, noise, graph.shape[0], seed)).grafts.tree())


def girvan_newman(graph: Adjacency) -> Flags:
    """Every component that arises as the edge of highest betweenness is removed, again and again."""
    import igraph

    nodes, edges = graph.shape[0], np.column_stack(sparse.triu(graph).nonzero()).tolist()
    sets = list(np.eye(nodes, dtype=np.bool_))
    for a, b in igraph.Graph(nodes, edges).community_edge_betweenness(directed=False).merges:
        sets.append(sets[a] | sets[b])
    return np.array(sets)


def lazy_random_walk(graph: Adjacency) -> Flags:
    """Nibble from every seed: after each step, the sweep set of lowest conductance."""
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
