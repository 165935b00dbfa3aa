"""The nodes and branches of a `communities` run, as the page's stores."""

from collections.abc import Mapping
from itertools import chain, combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.io.table import Table
from orograph.methods.communities.kernels.tree import is_branch, nearest_marked
from orograph.methods.communities.tables import parents_in
from orograph.report.cards import Card, CardMembers, Chain
from orograph.report.cells import shown
from orograph.report.listings import ranks_in
from orograph.report.names import joined, link_to, name_column, name_lists, named
from orograph.report.store import MOST_ROWS, Store

_NODE = Card(
    (
        "{name} is in the cluster {cluster}, which has {cluster.size:node|nodes}.",
        "{is_outside:?}{name} is in no cluster.",
        "{is_deeper:?}Its smallest branch is {branch}, with {branch.size}.",
    ),
    members=(CardMembers("The members of its cluster", "nodes", "cluster", of="cluster"),),
)
_BRANCH = Card(
    (
        "Community {community} has {size:node|nodes}, {share:%} of all.",
        "{cluster:?}It is a cluster of the flat cut.",
        "Its best-connected members are {hubs}.",
    ),
    (Chain("From each branch to the one that holds it", "parent"),),
    (CardMembers("Its members", "nodes", "branch", under="parent"),),
)


def community_stores(tables: Mapping[str, Table]) -> tuple[dict[str, Store], pa.Array]:
    """Return the stores "nodes" and "branches", and for each branch the names of its hubs."""
    communities = tables["communities"].to_arrow().sort_by("community")
    cut, hubs = tables["cut"].to_arrow(), tables["hubs"].to_arrow()
    parent, clusters = parents_in(communities), cut["community"].unique().drop_null().to_numpy() - 1
    is_listed = is_branch(parent)
    is_listed[clusters] = True
    total = int(is_listed.sum())
    is_listed[np.flatnonzero(is_listed)[MOST_ROWS:]] = False
    listed = np.flatnonzero(is_listed)
    row_of = (np.cumsum(is_listed) - 1)[nearest_marked(parent, is_listed)]
    branches = communities.take(listed)
    hubs = hubs.filter(pc.is_in(hubs["community"], branches["community"]))
    hubs = hubs.sort_by([("community", "ascending"), ("rank", "ascending")])
    hub_names = name_lists(
        name_column(hubs), link_to(branches["community"], hubs["community"]).to_numpy(), len(listed)
    )
    cut_rows = np.flatnonzero(np.isin(listed, clusters))
    called = _branch_names(hub_names, cut_rows)
    table = _branches(branches, parent[listed], row_of, hub_names, called).append_column(
        "cluster", ranks_in(cut_rows, len(listed))
    )
    return {
        "nodes": _nodes(tables["members"].to_arrow(), cut, hubs, branches, row_of),
        "branches": Store(table, {"parent": "branches"}, _BRANCH, "branches", total - len(listed)),
    }, hub_names


def _branch_names(hubs: pa.Array, clusters: Longs) -> pa.Array:
    """Return a name for each branch that no other has: one of its hubs, or else two, or null.

    Nested branches share their hubs. The rows in `clusters` choose first, and then the largest.
    """
    lists, taken = hubs.to_pylist(), set[str]()
    called: list[str | None] = [None] * len(lists)
    for row in dict.fromkeys(chain(clusters.tolist(), range(len(lists)))):
        own = [shown(hub, 24) for hub in lists[row]]
        names = chain(own, map(" & ".join, combinations(own, 2)))
        if name := next((name for name in names if name not in taken), None):
            called[row] = name
            taken.add(name)
    return pa.array(called, pa.string())


def _branches(
    branches: pa.Table, parent: Ints, row_of: Longs, hubs: pa.Array, called: pa.Array
) -> pa.Table:
    """Return the table of the store "branches".

    `row_of` gives each community the row of its nearest listed branch. The other arrays are by row.
    """
    above, size = pa.array(row_of[parent], mask=parent == NONE), branches["size"].to_numpy()
    number = branches["community"].cast(pa.string())
    name = pc.binary_join_element_wise(number, called, ": ", null_handling="skip")
    return pa.table(
        {
            "name": name,
            "community": branches["community"],
            "parent": above,
            "inside": branches["community"].take(above),
            "size": size,
            "share": (size / size[0]).astype(np.float32),
            "hubs": joined(hubs, 30),
        }
    )


def _nodes(
    members: pa.Table, cut: pa.Table, hubs: pa.Table, branches: pa.Table, row_of: Longs
) -> Store:
    """Return the store of nodes, each with its cluster and its smallest listed branch.

    The hubs come first, those of the largest branches before the others.
    """
    members = members.append_column("hub", link_to(hubs["id"], members["id"]))
    held = members.sort_by([("hub", "ascending"), ("id", "ascending")])[:MOST_ROWS]
    community = cut["community"].take(link_to(cut["id"], held["id"]))
    cluster = link_to(branches["community"], community)
    branch = row_of[held["community"].to_numpy() - 1]
    columns = {
        "cluster": cluster,
        "branch": branch,
        "is_outside": community.is_null(),
        "is_deeper": pc.not_equal(cluster, branch).fill_null(True),
    }
    links = {"cluster": "branches", "branch": "branches"}
    return Store(pa.table(named(held) | columns), links, _NODE, "nodes", len(members) - len(held))
