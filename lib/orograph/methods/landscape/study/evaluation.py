"""Tables 1 and 2 of "The Mont Blanc of Twitter", for the largest component of one network."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.graph.arrays import Flags, Ints
from orograph.graph.csr import Csr, adjacency, distinct_pairs, positions
from orograph.graph.pagerank import pagerank
from orograph.graph.searches import Searches
from orograph.graph.union_find import components
from orograph.graph.voronoi import nearest_sources
from orograph.journal import warn
from orograph.methods.landscape.kernels.hierarchy.tree import Hierarchy
from orograph.methods.landscape.pipeline import Landscape
from orograph.methods.landscape.plans.network import Edges
from orograph.methods.landscape.study.samplers import cnarw_weights, draw, rcmh_walk, weighted_walk
from orograph.tasks.rings import common_neighbours
from orograph.tasks.shared import on_driver

Size = tuple[int, int]  # Nodes and edges.


@dataclass(frozen=True)
class Sampling:
    seed: int
    repeats: int
    alpha: float
    max_steps: int


def density(nodes: int, edges: int) -> float:
    return 2 * edges / (nodes * (nodes - 1)) if nodes > 1 else 0.0


def mountain_size(peaks: int, triples: tuple[Ints, Ints, Ints]) -> Size:
    """Return the numbers of nodes and edges of the mountain graph of these triples."""
    peak, col, dominator = triples
    edges = distinct_pairs(np.concatenate((peak, dominator)), np.concatenate((col, col)))
    return peaks + len(np.unique(col)), len(edges[0])


def sizes_table(
    land: Landscape, whole: Edges, triples: tuple[Ints, Ints, Ints], sampling: Sampling
) -> pa.Table:
    """Return Table 1: the sizes of the method's graphs, and then of the samplers' graphs."""
    is_kept = land.nodes.is_kept
    nodes, whole, rng = (
        int(is_kept.sum()),
        _within(whole, is_kept),
        _within(land.reduced.edges(), is_kept),
    )
    depth = land.hierarchy.depth[is_kept[land.hierarchy.peak]]
    mountain = mountain_size(len(depth), triples)
    tree = {"width": int(np.bincount(depth).max()), "depth": int(depth.max())}
    rows = [
        _row("network", [(nodes, len(whole.src))]),
        _row("RNG", [(nodes, len(rng.src))]),
        _row("mountain graph", [mountain]),
        _row("line-parent tree", [(len(depth), int(np.count_nonzero(depth)))]) | tree,
    ]
    samplers = _edge_samplers(nodes, whole, len(rng.src), sampling) | _node_samplers(
        nodes, rng, mountain[0], sampling
    )
    for place, (name, sample) in enumerate(samplers.items()):
        dice = np.random.default_rng([sampling.seed, place])
        sizes, complete = zip(*(sample(dice) for _ in range(sampling.repeats)), strict=True)
        if short := complete.count(False):
            warn(f"{name} stopped short of its size in {counted(short, 'run')}. Raise --max-steps.")
        rows.append(_row(name, list(sizes)))
    return pa.Table.from_pylist(rows)


def distances_table(land: Landscape) -> pa.Table:
    """Return Table 2: how far other nodes are from the peaks, and from as many highest nodes."""
    kept, found = np.flatnonzero(land.nodes.is_kept).astype(np.int32), land.hierarchy
    peaks = _kept_peaks(found, land.nodes.is_kept)
    highest = kept[np.argsort(found.terrain.level[kept], kind="stable")[: len(peaks)]]
    others, rows = np.setdiff1d(kept, peaks), []
    for name, distance in (
        ("peaks", found.peak_distance),
        (
            "highest nodes",
            nearest_sources(Searches(on_driver(land.metric), None), highest).distance,
        ),
    ):
        measures: dict[str, Callable[..., Any]] = {
            "mean": np.mean,
            "median": np.median,
            "max": np.max,
        }
        rows.append(
            {"to": name, **{key: float(of(distance[others])) for key, of in measures.items()}}
        )
    return pa.Table.from_pylist(rows)


def _kept_peaks(found: Hierarchy, is_kept: Flags) -> Ints:
    return found.peak[is_kept[found.peak]]


def _within(edges: Edges, is_kept: Flags) -> Edges:
    """Return the edges of the kept component, with its nodes numbered from 0."""
    number, edges = np.cumsum(is_kept, dtype=np.int32) - 1, edges.where(is_kept[edges.src])
    return Edges(number[edges.src], number[edges.dst], edges.distance, {})


def _row(graph: str, sizes: list[Size]) -> dict[str, Any]:
    """Return a row of Table 1, with the means over these sizes."""
    nodes, edges = np.mean(sizes, axis=0).tolist()
    mean_density = float(np.mean([density(*size) for size in sizes]))
    return {
        "graph": graph,
        "nodes": nodes,
        "edges": edges,
        "density": mean_density,
        "width": None,
        "depth": None,
    }


def _largest_part(nodes: int, edges: Edges, is_drawn: Flags) -> Size:
    """Return the numbers of nodes and edges in the largest component of the drawn edges."""
    src, dst = edges.src[is_drawn], edges.dst[is_drawn]
    component = components(nodes, src, dst)
    members = np.bincount(component)
    return int(members.max()), int((component[src] == members.argmax()).sum())


Sampler = Callable[[np.random.Generator], tuple[Size, bool]]


def _edge_samplers(nodes: int, whole: Edges, size: int, sampling: Sampling) -> dict[str, Sampler]:
    """Return ES and CNARW, which each draw `size` edges.

    A sampler returns the size of its largest component, and whether it drew that many.
    """
    start, arc = positions(np.concatenate((whole.src, whole.dst)), nodes)
    neighbours, edge_of = (
        Csr(start, np.concatenate((whole.dst, whole.src))[arc]),
        arc % len(whole.src),
    )
    degree = np.diff(start)
    common = common_neighbours(nodes, whole.src, whole.dst)
    weight = cnarw_weights(whole.distance, common, np.minimum(degree[whole.src], degree[whole.dst]))
    total = np.concatenate(([0], np.cumsum(weight[edge_of])))

    def measured(is_drawn: Flags) -> tuple[Size, bool]:
        return _largest_part(nodes, whole, is_drawn), bool(is_drawn.sum() == size)

    return {
        "ES": lambda dice: measured(draw(dice, 1 - whole.distance, size)),
        "CNARW": lambda dice: measured(
            weighted_walk(dice, neighbours, edge_of, total, size, sampling.max_steps)
        ),
    }


def _node_samplers(nodes: int, rng: Edges, size: int, sampling: Sampling) -> dict[str, Sampler]:
    """Return RPN and RCMH, which each draw `size` nodes of the RNG, as `_edge_samplers` does."""
    score = pagerank(nodes, np.concatenate((rng.src, rng.dst)), np.concatenate((rng.dst, rng.src)))
    neighbours = adjacency(nodes, rng.src, rng.dst)

    def measured(is_drawn: Flags) -> tuple[Size, bool]:
        return _largest_part(nodes, rng, is_drawn[rng.src] & is_drawn[rng.dst]), bool(
            is_drawn.sum() == size
        )

    return {
        "RPN": lambda dice: measured(draw(dice, score, size)),
        "RCMH": lambda dice: measured(
            rcmh_walk(dice, neighbours, sampling.alpha, size, sampling.max_steps)
        ),
    }
