"""What GML, GraphML and their like share: nodes and edges that each carry named attributes."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import quoted
from orograph.graph.arrays import Flags, Longs
from orograph.io.formats.networks.network import FileEdges, network_table, with_columns
from orograph.io.formats.text.decoding import LineError
from orograph.io.formats.text.rows import holds_integers
from orograph.io.table import Table

Value: TypeAlias = str | int | float | bool

_INTEGER = re.compile(r"[-+]?[0-9]{1,19}")
_REAL = re.compile(r"(?i)[-+]?(([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity|nan)")


@dataclass(slots=True)
class Element:
    """A node or an edge as a file declares it."""

    line: int  # From 0.
    ends: tuple[str, ...] = ()  # A node's id, or an edge's source and target.
    is_directed: bool = False
    attributes: dict[str, Value] = field(default_factory=dict)


def number_in(text: str) -> int | float | None:
    """Return the text as an int if it is one of 64 bits, or else as a float, or else None."""
    if _INTEGER.fullmatch(text) and abs(int(text)) < 2**63:
        return int(text)
    return float(text) if _REAL.fullmatch(text) else None


def plain_attributes(given: Mapping[Any, Any], *but: str | None) -> dict[str, Value]:
    """Return the attributes that are text, numbers or booleans, except those named in `but`.

    An integer beyond 64 bits becomes text.
    """
    plain = {name: v.item() if isinstance(v, np.generic) else v for name, v in given.items()}
    return {
        str(name): str(value) if isinstance(value, int) and abs(value) >= 2**63 else value
        for name, value in plain.items()
        if isinstance(value, Value) and name not in but
    }


def table_of(name: str, nodes: list[Element], edges: list[Element]) -> Table:
    """Return a network's table of edges, with the table of its nodes as `nodes`.

    Labels and weights come from the attributes that have the usual names for them.
    """
    src, dst = _places_of_ends(nodes, edges)
    ids = pa.chunked_array([[node.ends[0] for node in nodes]], pa.string())
    node_table = pa.table({"id": ids.cast(pa.int64()) if holds_integers(ids) else ids})
    of_nodes, of_edges = attribute_columns(nodes), attribute_columns(edges)
    if label := _named(of_nodes, "label", "name"):
        column = of_nodes.pop(label) if label.casefold() == "label" else of_nodes[label]
        node_table = node_table.append_column("label", column.cast(pa.string()))
    weight = np.ones(len(edges), np.int64)
    if named := _named(of_edges, "weight", "value", "strength"):
        weight = of_edges.pop(named) if named.casefold() == "weight" else of_edges[named]
    is_directed = np.array([edge.is_directed for edge in edges], np.bool_)
    lines = FileEdges(src, dst, weight, is_directed, np.array([e.line for e in edges], np.int64))
    node_table = with_columns(node_table, of_nodes.items())
    return network_table(name, node_table, lines, of_edges, _second_mode(of_nodes, src, dst))


def _places_of_ends(nodes: list[Element], edges: list[Element]) -> tuple[Longs, Longs]:
    """Return, for each edge, the index in `nodes` of its source and of its target.

    Raises LineError if a node's id is empty or repeated, or an edge ends at no node.
    """
    place: dict[str, int] = {}
    for node in nodes:
        (id_,) = node.ends
        if not id_.strip():
            raise LineError(node.line, "a node's id is empty. Give it one.")
        if id_ in place:
            raise LineError(
                node.line,
                f"the node {quoted(id_)} was declared on line {nodes[place[id_]].line + 1:,} "
                "already. Give each node its own id.",
            )
        place[id_] = len(place)
    for edge in edges:
        for end in edge.ends:
            if end not in place:
                raise LineError(
                    edge.line,
                    f"an edge ends at {quoted(end)}, and no node has that id. Add the node, or "
                    "remove the edge.",
                )
    src, dst = (np.array([place[e.ends[end]] for e in edges], np.int64) for end in (0, 1))
    return src, dst


def attribute_columns(elements: list[Element]) -> dict[str, pa.Array]:
    """Return a column for each attribute, with a row for each element and null for gaps."""
    names = dict.fromkeys(name for element in elements for name in element.attributes)
    return {name: _column([e.attributes.get(name) for e in elements]) for name in names}


def _column(values: list[Value | None]) -> pa.Array:
    """Return the values as one array. Integers among floats become floats, other mixtures text."""
    kinds = set(map(type, values)) - {type(None)}
    if len(kinds) == 1:
        return pa.array(values)
    convert = float if kinds == {int, float} else str
    return pa.array([None if value is None else convert(value) for value in values])


def _named(names: Iterable[str], *wanted: str) -> str | None:
    """Return the name that matches the earliest of `wanted`, in any case, or None."""
    return next((name for want in wanted for name in names if name.casefold() == want), None)


def _second_mode(attributes: dict[str, pa.Array], src: Longs, dst: Longs) -> Flags | None:
    """Return which nodes are in a two-mode network's second mode, or None if it is not one.

    networkx marks the modes with 0 and 1 in `bipartite`, and igraph in `type`.
    """
    for name in ("bipartite", "type"):
        mode = attributes.get(name)
        if mode is None or mode.type == pa.string() or set(mode.unique().to_pylist()) != {0, 1}:
            continue
        is_second = np.array(pc.cast(mode, pa.bool_()))
        if (is_second[src] != is_second[dst]).all():
            return is_second
    return None
