"""Weights and values that come from the network's own structure."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.errors import InputError, counted, quoted
from orograph.graph import rings
from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.csr import adjacency, distinct_pairs
from orograph.graph.pagerank import pagerank
from orograph.ids import find_ids
from orograph.journal import tell, warn
from orograph.methods.islands.kernels.cores import core_numbers
from orograph.methods.islands.kernels.forest import Lines
from orograph.methods.islands.kernels.search_paths import search_path_counts, shrink_cycles
from orograph.options.memory import require_memory
from orograph.spark.arrow import gather
from orograph.tasks.rings import rings_by_line

VALUES = ("degree", "core", "pagerank")
DIRECTED = ("transitive", "cyclic", "spc", "pagerank")

_PAGERANK_BITS = 32


@dataclass(frozen=True)
class IslandLimits:
    pairs: int
    memory: int
    kept_lines: int


def ring_weights(ids: pa.Array, src: Ints, dst: Ints, kind: str, limits: IslandLimits) -> Lines:
    """Return the lines weighted by how many triangles or 4-cycles of this `kind` they lie on.

    Stop the run if that would look at more than `limits.pairs` pairs of adjacent lines.
    """
    graph, node_at = rings.ranked_graph(len(ids), src, dst, kind)
    if (pairs := int(rings.steps_by_node(graph, kind).sum())) > limits.pairs:
        busiest = ", ".join(map(quoted, ids.take(node_at[::-1][:5]).to_pylist()))
        raise InputError(
            f"--weight-by {kind} would look at {pairs:,} pairs of adjacent lines, and the limit is "
            f"{limits.pairs:,}. The vertices with the most neighbours are {busiest}. Leave out "
            "such vertices or weak lines, or raise --max-pairs."
        )
    tell(f"{counted(pairs, 'pair')} of adjacent lines to look at.")
    return Lines(*rings_by_line(graph, node_at, kind))


def spc_weights(
    nodes: int, src: Ints, dst: Ints, limits: IslandLimits
) -> tuple[Lines, Floats, dict[str, Any]]:
    """Return the lines weighted by the rank of their search path count (SPC).

    Also return each rank's share of all paths, and the findings for run.json.
    """
    graph = shrink_cycles(nodes, src, dst)
    if len(graph.src) == 0:
        raise InputError(
            "Every line lies on a cycle or is undirected, so there is no path from a source to a "
            "sink. --weight-by spc is for citation networks and the like: choose another weight."
        )
    sizes = np.bincount(graph.node_of)
    cycles, on_cycles = int((sizes > 1).sum()), int(sizes[sizes > 1].sum())
    if cycles:
        warn(
            f"The network has cycles. For spc, {counted(cycles, 'strong component')} with "
            f"{on_cycles:,} vertices in all were each shrunk to one vertex."
        )
    require_memory(
        f"Counting about 2^{graph.path_bits:,.0f} paths exactly",
        8 * graph.nodes * graph.digits,
        limits.memory,
        "Choose another weight",
    )
    rank, share = search_path_counts(graph, src, dst)
    found = {"log2_paths": graph.path_bits, "shrunk_components": cycles, "on_cycles": on_cycles}
    return Lines(src, dst, rank), share, found


def vertex_values(nodes: int, src: Ints, dst: Ints, kind: str) -> NDArray[Any]:
    """Return each vertex's degree, core number or PageRank, given distinct sorted arcs."""
    if kind == "pagerank":
        # Rounded, or the order of a sum would part vertices that are alike.
        fraction, exponent = np.frexp(pagerank(nodes, src, dst))
        return np.ldexp(np.round(np.ldexp(fraction, _PAGERANK_BITS)), exponent - _PAGERANK_BITS)  # type: ignore[no-any-return]
    neighbours = adjacency(nodes, *distinct_pairs(np.minimum(src, dst), np.maximum(src, dst)))
    return core_numbers(neighbours) if kind == "core" else np.diff(neighbours.indptr)


def degrees_on_spark(edges: DataFrame, ids: pa.Array) -> Longs:
    """Return the number of distinct neighbours of each of `ids`, in either direction."""
    lines = edges.select(F.least("src", "dst").alias("a"), F.greatest("src", "dst").alias("b"))
    ends = lines.distinct().select(F.explode(F.array("a", "b")).alias("id"))
    found = gather(ends.groupBy("id").count())
    degree = np.zeros(len(ids), np.int64)
    degree[find_ids(found["id"], ids)] = found["count"].to_numpy()
    return degree
