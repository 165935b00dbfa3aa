"""A node's neighbours in a run's `edges`."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted
from orograph.runs.explain_names import NodeNames, find_node
from orograph.runs.explanation import LISTED, Explanation, Record, Tables


def explain_edges(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Explain the node with this id or label in a run of `project` or `rng`: its neighbours."""
    found = find_node(name, nodes := NodeNames(tables["nodes"]))
    explanation = Explanation(found)
    near = neighbours_of(explanation["id"], nodes, tables)
    explanation.say(f"It has {counted(len(near), 'neighbour')}.")
    list_neighbours(explanation, "The nearest", near)
    return explanation


def list_neighbours(explanation: Explanation, title: str, near: pa.Table) -> None:
    """Add the node's degree, and a table of its nearest neighbours, to the explanation."""
    explanation.update(degree=len(near), neighbours=near[:LISTED].to_pylist())
    numbers = [name for name in ("height", "distance", "shared") if name in near.column_names]
    explanation.tabulate(title, explanation["neighbours"], ["name", *numbers], len(near))


def neighbours_of(id_: Any, nodes: NodeNames, tables: Tables) -> pa.Table:
    """Return a node's neighbours, nearest first: their names, distance and perhaps shared."""
    near = _with_twins(id_, tables) if "twins" in tables else _adjacent(id_, tables)
    own = nodes.data.filter(pc.is_in(nodes.data["id"], near["id"].combine_chunks()))
    own, near = own.sort_by("id"), near.sort_by("id")
    for name in near.column_names[1:]:
        own = own.append_column(name, near[name])
    return own.sort_by([("distance", "ascending"), ("id", "ascending")])


def _adjacent(id_: Any, tables: Tables) -> pa.Table:
    """Return the id, distance and perhaps shared of the other end of each of a node's edges."""
    edges = tables["edges"]
    values = {name: name for name in ("distance", "shared") if name in edges.columns}
    return pa.concat_tables(
        edges.select(own=own, id=other, **values).rows_with("own", [id_]).drop_columns("own")
        for own, other in (("src", "dst"), ("dst", "src"))
    )


def _with_twins(id_: Any, tables: Tables) -> pa.Table:
    """Return the id and distance of a node's neighbours, in a run that has a table `twins`.

    `edges` joins only the first of each class of twins, which stands for the others.
    """
    twins = tables["twins"].select(id="id", twin="twin", distance="distance")
    own = twins.rows_with("id", [id_])
    first = own["twin"][0].as_py() if len(own) else id_
    classes = _adjacent(first, tables).select(["id", "distance"])
    members = twins.rows_with("twin", [first, *classes["id"].to_pylist()])
    # A member of its own class has no such edge, and its row has the distance.
    edge = pc.index_in(members["twin"], classes["id"].combine_chunks())
    distance = pc.coalesce(classes["distance"].take(edge), members["distance"])
    parts = [
        (classes["id"], classes["distance"]),
        (own["twin"], own["distance"]),
        (members["id"], distance),
    ]
    near = pa.concat_tables(pa.table(list(part), ["id", "distance"]) for part in parts)
    return near.filter(pc.not_equal(near["id"], id_))
