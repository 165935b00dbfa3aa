"""The hierarchy as tables under the user's ids, and back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.ids import find_ids
from orograph.io.table import Table
from orograph.journal import stage, warn
from orograph.methods.islands.kernels import hierarchy as kernels
from orograph.methods.islands.kernels.hierarchy import MULTI, TYPES, Choice, ClusterTree
from orograph.methods.islands.network import ValuedNetwork


@dataclass(frozen=True)
class Clusters:
    """The hierarchy with its nodes and edges: all that does not depend on the size limits."""

    hierarchy: ClusterTree
    nodes: pa.Table  # id, and perhaps label and value, in order.
    edges: pa.Table

    def with_labels(self, labels: pa.Array) -> "Clusters":
        nodes = self.nodes.select([name for name in self.nodes.column_names if name != "label"])
        return Clusters(self.hierarchy, nodes.add_column(1, "label", labels), self.edges)


def find_clusters(network: ValuedNetwork) -> Clusters:
    """Return the hierarchy of the network's regular islands. SPC ranks become path shares."""
    ids, value = network.ids, network.value
    with stage("sweep"):
        if value is None:
            found = kernels.line_hierarchy(len(ids), network.forest)
        else:
            found = kernels.vertex_hierarchy(value, network.forest)
    src, dst, weight = network.lines or network.forest
    if weight[0] == weight[-1] and value is None and network.lines:
        warn(
            "All lines have the same weight, so the only islands are the components. Try --weight-by."
        )
    if (share := network.share) is not None:
        found, weight = (
            found._replace(level=share[found.level], top=share[found.top]),
            share[weight],
        )
    return Clusters(
        found,
        pa.table({"id": ids} if value is None else {"id": ids, "value": value}),
        pa.table({"src": ids.take(src), "dst": ids.take(dst), "weight": weight}),
    )


def clusters_in(tables: Mapping[str, Table]) -> Clusters:
    """Return the clusters that a result's tables hold."""
    clusters = tables["hierarchy"].to_arrow().sort_by("cluster")
    nodes = tables["nodes"].to_arrow().sort_by("id")
    found = ClusterTree(
        parent=_from_zero(clusters["parent"]),
        size=clusters["size"].to_numpy(),
        level=clusters["level"].to_numpy(),
        top=clusters["top"].to_numpy(),
        type=find_ids(clusters["type"], pa.array(TYPES)).astype(np.int8),
        cluster_of=_from_zero(nodes["cluster"]),
    )
    return Clusters(found, nodes.drop_columns(["cluster", "island"]), tables["edges"].to_arrow())


def island_tables(clusters: Clusters, choice: Choice) -> dict[str, pa.Table]:
    """Choose the islands, and return all the result's tables by name."""
    found = clusters.hierarchy
    chosen, island_of = kernels.choose(found, choice)
    nodes = clusters.nodes.append_column("cluster", _from_one(found.cluster_of))
    nodes = nodes.append_column("island", _from_one(island_of))
    members = nodes.select(
        [name for name in ("id", "label", "island") if name in nodes.column_names]
    )
    inside = np.flatnonzero(island_of != NONE)
    by_island = np.sort(island_of[inside].astype(np.int64) << 32 | inside).astype(np.int32)
    tree = {"cluster": _serial(len(found.parent)), "parent": _from_one(found.parent)}
    return {
        "islands": pa.table({"island": _serial(len(chosen)), **_described(found, chosen)}),
        "members": members.take(by_island),
        "sizes": _sizes(found, chosen, choice),
        "hierarchy": pa.table({**tree, **_described(found, slice(None))}),
        "nodes": nodes,
        "edges": clusters.edges,
    }


def islands_alone(nodes: pa.Table, edges: pa.Table) -> tuple[pa.Table, pa.Table]:
    """Return `nodes`, which must all be in islands, and the edges that stay within one island."""
    ids, island = nodes["id"].combine_chunks(), np.append(nodes["island"].to_numpy(), NONE)
    edges = edges.filter(pc.is_in(edges["src"], ids))
    return nodes, edges.filter(
        island[find_ids(edges["src"], ids)] == island[find_ids(edges["dst"], ids)]
    )


def _described(found: ClusterTree, clusters: Longs | slice) -> dict[str, Any]:
    """Return the columns size, level, top and type of these clusters."""
    return {
        "size": found.size[clusters],
        "level": found.level[clusters],
        "top": found.top[clusters],
        "type": pa.array(TYPES).take(found.type[clusters]),
    }


def _sizes(found: ClusterTree, chosen: Longs, choice: Choice) -> pa.Table:
    """Return the table `sizes`: the islands of each size, and what it would give as --max-size."""
    regular = np.bincount(found.size)
    size = np.flatnonzero(regular)
    islands, members = kernels.by_max_size(found, choice)
    return pa.table(
        {
            "size": size.astype(np.int32),
            "islands": np.bincount(found.size[chosen], minlength=len(regular))[size],
            "regular": regular[size],
            "simple": np.bincount(found.size[found.type != MULTI], minlength=len(regular))[size],
            "islands_if_max": islands[size],
            "members_if_max": members[size],
        }
    )


def _serial(count: int) -> Ints:
    return np.arange(1, count + 1, dtype=np.int32)


def _from_one(numbers: Ints) -> pa.Array:
    """Return the numbers as the tables have them: from 1, and null for NONE."""
    return pa.array(numbers + np.int32(1), mask=numbers == NONE)


def _from_zero(numbers: pa.ChunkedArray) -> Ints:
    """Return a table's numbers as the kernels have them: from 0, and NONE for null."""
    from_zero: Ints = numbers.fill_null(0).to_numpy() - np.int32(1)
    return from_zero
