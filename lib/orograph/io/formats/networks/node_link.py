"""Graphs in JSON: the nodes and links of networkx and d3, and their like in Cytoscape and VOSviewer."""

from dataclasses import replace
from typing import Any

from orograph.errors import InputError
from orograph.io.formats.networks.elements import Element, plain_attributes, table_of
from orograph.io.formats.text.decoding import LineError
from orograph.io.table import Table

_IDS = ("id", "key", "name")
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("source_id", "target_id"))
_NODES, _LINKS = ("nodes", "items", "vertices"), ("links", "edges", "adjacency")


def is_node_link(document: Any) -> bool:
    return bool(_graph_in(document))


def node_link_table(name: str, document: dict[str, Any]) -> Table:
    graph = _graph_in(document)
    is_directed = document.get("directed", graph.get("directed")) is True
    nodes, links = _records(name, graph["nodes"]), _records(name, _links(graph))
    ends = next((pair for pair in _ENDS if links and pair[0] in links[0]), _ENDS[0])
    key = next((key for key in _IDS if all(key in node for node in nodes)), None)
    ids = [str(node[key]) if key else str(place) for place, node in enumerate(nodes)]
    given: list[list[Any]] = [[link.get(end) for end in ends] for link in links]
    if any(end is None for pair in given for end in pair):
        raise InputError(f"{name} has a link without a {ends[0]} or a {ends[1]}. Fix it.")
    # d3 also lets a link give the places of its nodes.
    has_number_ids = key == "id" and any(type(node[key]) is int for node in nodes)
    if not has_number_ids and all(type(e) is int and 0 <= e < len(ids) for p in given for e in p):
        is_by_id = key == "id" and {str(end) for pair in given for end in pair} <= set(ids)
        given = given if is_by_id else [[ids[end] for end in pair] for pair in given]
    try:
        table = table_of(
            name,
            [
                Element(0, (id_,), False, plain_attributes(node, key))
                for id_, node in zip(ids, nodes, strict=True)
            ],
            [
                Element(0, tuple(map(str, pair)), is_directed, plain_attributes(link, *ends))
                for pair, link in zip(given, links, strict=True)
            ],
        )
    except LineError as error:
        raise InputError(f"{name}: {error.fault}") from None
    return replace(table.gathered(), lines=None)


def _graph_in(document: Any) -> dict[str, Any]:
    """Return the object that has lists of nodes and of links, however deeply nested, or else {}."""
    if not isinstance(document, dict):
        return {}
    lists = {key for key, value in document.items() if isinstance(value, list)}
    if (nodes := next((key for key in _NODES if key in lists), None)) and lists & set(_LINKS):
        return {**document, "nodes": document[nodes]}
    return next(filter(None, map(_graph_in, document.values())), {})


def _links(graph: dict[str, Any]) -> list[Any]:
    """Return a graph's links, also from adjacency lists. Malformed lists give [None]."""
    for key in ("links", "edges"):
        if isinstance(graph.get(key), list):
            return list(graph[key])
    try:  # networkx's adjacency_data lists an undirected edge at both its ends.
        return [
            {**link, "source": node["id"], "target": link["id"]}
            for node, links in zip(graph["nodes"], graph["adjacency"], strict=True)
            for link in links
            if graph.get("directed") or str(node["id"]) <= str(link["id"])
        ]
    except (KeyError, TypeError, ValueError):
        return [None]


def _records(name: str, items: list[Any]) -> list[dict[str, Any]]:
    """Return the nodes or links with their nested `data` or `attributes` merged into each."""
    if not all(isinstance(item, dict) for item in items):
        raise InputError(f"In {name}, a node or a link is no JSON object. Fix it.")
    inner = (
        [item[key] for key in ("data", "attributes") if isinstance(item.get(key), dict)]
        for item in items
    )
    return [
        {**item, **parts[0]} if parts else item for item, parts in zip(items, inner, strict=True)
    ]
