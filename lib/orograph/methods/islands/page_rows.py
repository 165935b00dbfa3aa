"""The vertices, islands and lines of an `islands` run, as the page's stores."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.io.table import Table
from orograph.report.cards import Card, CardMembers
from orograph.report.names import joined, link_to, name_column, name_lists, named
from orograph.report.store import MOST_ROWS, Store

_NAMED = 8
_FIRST_MEMBERS = 1000  # Each island's come before the rest of any, so a giant crowds none out.
_MOST_LINES = 300_000  # Besides those of the spanning trees.
_SHAPES = {
    "FLAT": "It is level throughout.",
    "SINGLE": "It has one local peak.",
    "MULTI": "It has several local peaks.",
}
_VERTEX = Card(
    (
        "{name} is in {island}, which holds {island.size:member|members} together at level "
        "{island.level}.",
        "{is_member:?}{island:!}{name} is in an island that this page lacks.",
        "{is_member:!}{name} is in none of this run's islands.",
        "Its value is {value}.",
    ),
    members=(CardMembers("The members of its island", "nodes", "island", of="island"),),
)
_ISLAND = Card(
    (
        "{name} holds {size:member|members} together at level {level}, and rises to {top}. {shape}",
        "{lacks:?}This page lacks {lacks} of them.",
    ),
    members=(CardMembers("Its members, the highest first", "nodes", "island"),),
)


def island_stores(
    islands: pa.Table, nodes: pa.Table, edges: pa.Table, hierarchy: Table
) -> dict[str, Store]:
    """Return the stores "nodes", "islands" and "lines". `islands` must have the largest first."""
    listed = islands[: MOST_ROWS // 2]
    held, island = _held(listed, nodes, hierarchy)
    columns = {
        **named(held),
        **({"value": held["value"]} if "value" in held.column_names else {}),
        "island": pa.array(island, mask=island == NONE),
        "is_member": held["island"].is_valid(),
    }
    lacks, table = len(nodes) - len(held), _islands(listed, held, island)
    return {
        "nodes": Store(pa.table(columns), {"island": "islands"}, _VERTEX, "vertices", lacks),
        "islands": Store(table, {}, _ISLAND, "islands", len(islands) - len(listed)),
        "lines": Store(_lines(edges, held["id"], island, listed["level"].to_numpy())),
    }


def _places(group: Ints) -> Longs:
    """Return each row's place in its group, from 0. `group` must be sorted."""
    return np.arange(len(group)) - np.searchsorted(group, group)


def _held(islands: pa.Table, nodes: pa.Table, hierarchy: Table) -> tuple[pa.Table, Ints]:
    """Return the vertices on the page, members first, and each one's row in `islands` or NONE."""
    row = link_to(islands["island"], nodes["island"])
    members, others = (
        nodes.append_column("row", row).filter(row.is_valid()),
        nodes.filter(row.is_null()),
    )
    clusters = hierarchy.select(cluster="cluster", level="level").to_arrow()
    # A vertex surfaces at the level of its smallest cluster.
    level = clusters["level"].take(link_to(clusters["cluster"], members["cluster"]))
    highest = "value" if "value" in nodes.column_names else "level"
    order = [("row", "ascending"), (highest, "descending"), ("id", "ascending")]
    members = members.append_column("level", level).sort_by(order)
    is_late = _places(members["row"].to_numpy()) >= _FIRST_MEMBERS
    members = members.take(np.argsort(is_late, kind="stable")[:MOST_ROWS])
    others = others.sort_by("id")[: MOST_ROWS - len(members)]
    island = np.concatenate((members["row"].to_numpy(), np.full(len(others), NONE, np.int32)))
    return pa.concat_tables([members.select(nodes.column_names), others]), island


def _islands(islands: pa.Table, held: pa.Table, island: Ints) -> pa.Table:
    """Return the table of the store "islands". `island` is each `held` vertex's island row."""
    members = np.flatnonzero(island != NONE)
    members = members[np.argsort(island[members], kind="stable")]
    first, size = members[_places(island[members]) < _NAMED], islands["size"].to_numpy()
    names = joined(name_lists(name_column(held.take(first)), island[first], len(islands)), 24)
    return pa.table(
        {
            "name": pa.array([f"Island {n}" for n in islands["island"].to_pylist()], pa.string()),
            **{name: islands[name] for name in ("size", "level", "top", "type")},
            "shape": pa.array(map(_SHAPES.get, islands["type"].to_pylist()), pa.string()),
            "members": pc.if_else(
                size > _NAMED, pc.binary_join_element_wise(names, "…", ", "), names
            ),
            "lacks": size - np.bincount(island[members], minlength=len(islands)),
        }
    )


def _lines(edges: pa.Table, ids: pa.ChunkedArray, island: Ints, level: Longs) -> pa.Table:
    """Return the lines at or above each island's level, by island and heaviest first.

    `island` is by id, and `level` by island. Past `_MOST_LINES`, each island keeps only a spanning
    tree and its heaviest lines.
    """
    src, dst = (link_to(ids, edges[end]).fill_null(NONE).to_numpy() for end in ("src", "dst"))
    weight, island = edges["weight"].to_numpy(), np.append(island, np.int32(NONE))
    lines = np.flatnonzero((island[src] == island[dst]) & (island[src] != NONE))
    lines = lines[weight[lines] >= level[island[src[lines]]]]
    lines = lines[np.lexsort((dst[lines], src[lines], -weight[lines], island[src[lines]]))]
    if len(lines) > _MOST_LINES:
        order = np.arange(1, len(lines) + 1)
        graph = sparse.csr_array((order, (src[lines], dst[lines])), (len(ids), len(ids)))
        spanning = np.isin(order, minimum_spanning_tree(graph).data)
        heaviest = np.argsort(_places(island[src[lines]]), kind="stable")[:_MOST_LINES]
        lines = lines[np.union1d(np.flatnonzero(spanning), heaviest)]
    return pa.table({"src": src[lines], "dst": dst[lines], "weight": weight[lines]})
