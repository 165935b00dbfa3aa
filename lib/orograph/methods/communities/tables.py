"""Between a canonical tree and the result's tables, in which communities count from 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.graph.arrays import NONE, Ints
from orograph.graph.csr import distinct_pairs
from orograph.ids import find_ids, number_ids
from orograph.io.inputs.side_tables import SideTable
from orograph.journal import warn
from orograph.methods.communities.kernels.cuts import cut_by_count
from orograph.methods.communities.kernels.exact import nearest_first
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.links import CommunityLinks
from orograph.methods.communities.kernels.parts import symmetric
from orograph.methods.communities.kernels.recovery import recover
from orograph.methods.communities.kernels.tree import Tree, is_branch, sizes
from orograph.methods.communities.network import SimilarityGraph


@dataclass(frozen=True)
class Truth:
    names: pa.Array  # Of the classes, in order.
    of: Ints  # Each node's class, or NONE.


def true_classes(table: SideTable, ids: pa.Array) -> Truth:
    """Return the class that the side table gives each of these ids."""
    values = pa.chunked_array([table.labels(ids)])
    names = number_ids(values.drop_null())[0]
    return Truth(names, find_ids(values, names))


def result_tables(
    network: SimilarityGraph, labels: pa.Array | None, tree: Tree, links: CommunityLinks, cut: Ints
) -> dict[str, pa.Table]:
    """Return the tables communities, members, cut and hubs. `labels` and `cut` are by id."""
    nodes = pa.table({"id": network.ids} | ({} if labels is None else {"label": labels}))
    columns = {
        "community": np.arange(1, len(tree.parent) + 1, dtype=np.int32),
        "parent": _numbers(tree.parent),
        "size": sizes(tree),
    }
    return {
        "communities": pa.table(columns),
        "members": with_communities(nodes, tree.home),
        "cut": with_communities(nodes, cut),
        "hubs": _hubs_table(nodes, tree, links, network.unit),
    }


def nearest_graph(network: SimilarityGraph, k: int) -> Adjacency:
    """Return the graph of each node's 6k nearest others, which serves as a matrix's edges."""
    nearest = nearest_first(network.part)[:, 1 : 6 * k + 1]
    x = np.repeat(np.arange(len(nearest), dtype=np.int32), nearest.shape[1])
    y = nearest.ravel()
    return symmetric(len(nearest), *distinct_pairs(np.minimum(x, y), np.maximum(x, y)))


def cut_to(tree: Tree, clusters: int) -> Ints:
    """Return `cut_by_count`, with a warning if it has another number of clusters than asked for."""
    cut = cut_by_count(tree, clusters)
    if (found := len(np.unique(cut[cut != NONE]))) != clusters:
        why = "the tree has no more" if found < clusters else "the last split has many parts"
        warn(f"The cut has {counted(found, 'cluster')}, not {clusters:,}: {why}.")
    return cut


def with_communities(nodes: pa.Table, community: Ints) -> pa.Table:
    """Return `nodes` with the column community, counted from 1 and null for NONE."""
    return nodes.append_column("community", _numbers(community))


def recovery_table(tree: Tree, truth: Truth) -> pa.Table:
    """Return each true class with its nearest community, and the share of all nodes that differ."""
    found = recover(tree, truth.of)
    return pa.table(
        {
            "truth": truth.names,
            "size": found.size,
            "community": _numbers(found.community),
            "error": found.wrong / len(tree.home),
        }
    )


def parents_in(communities: pa.Table) -> Ints:
    """Return each community's parent, counted from 0, given a sorted `communities` table."""
    parent: Ints = communities["parent"].fill_null(0).to_numpy().astype(np.int32) - 1
    return parent


def tree_in(communities: pa.Table, members: pa.Table) -> Tree:
    """Return the tree that a result's tables hold, with its nodes in the order of `members`."""
    home = members["community"].to_numpy().astype(np.int32) - 1
    return Tree(parents_in(communities.sort_by("community")), home)


def _hubs_table(nodes: pa.Table, tree: Tree, links: CommunityLinks, unit: float) -> pa.Table:
    """Return each branch's best-connected members, with their strength in the input's units."""
    branch, place = np.nonzero(links.hub != NONE)
    hubs = nodes.take(links.hub[branch, place])
    columns: dict[str, Any] = {
        "community": _numbers(np.flatnonzero(is_branch(tree.parent))[branch]),
        "rank": (place + 1).astype(np.int32),
        **{name: hubs[name] for name in hubs.column_names},
        "strength": links.strength[branch, place] * unit,
    }
    return pa.table(columns)


def _numbers(communities: Any) -> pa.Array:
    """Return the communities as the tables number them: from 1, and null for NONE."""
    return pa.array(communities + 1, pa.int32(), mask=communities == NONE)
