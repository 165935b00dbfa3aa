"""GML: nested lists of keys and values."""

import re
from collections.abc import Iterator

from orograph.errors import quoted
from orograph.io.formats.networks.elements import Element, Value, number_in, table_of
from orograph.io.formats.networks.references import NUMERIC_OR_NAMED, resolved
from orograph.io.formats.text.decoding import LineError
from orograph.io.table import Table

_TOKEN = re.compile(r'"[^"]*"?|#[^\n]*|[\[\]]|[^\s\[\]"\x1a]+|\n')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENDS = {"node": ("id",), "edge": ("source", "target")}
_AS_WRITTEN = {"id", "source", "target", "label"}  # 007 is not 7.


def read_gml(name: str, text: str) -> Table:
    found: dict[str, list[Element]] = {"graph": [], "node": [], "edge": []}
    open_lists: list[tuple[str, Element]] = []
    for line, key, token in _entries(text):
        if token == "[":
            element = Element(line)
            place = (len(open_lists), open_lists[0][0] if open_lists else None, key)
            if place in ((0, None, "graph"), (1, "graph", "node"), (1, "graph", "edge")):
                found[key].append(element)
            open_lists.append((key, element))
        elif token == "]":
            if not open_lists:
                raise LineError(line, "this ] closes nothing. Remove it.")
            open_lists.pop()
        elif open_lists:
            open_lists[-1][1].attributes.setdefault(key, _value(key, token))
    if open_lists:
        key, element = open_lists[-1]
        raise LineError(element.line, f"{key} [ is never closed. Is the file cut short?")
    is_directed = _only_graph(found["graph"]).attributes.get("directed") == 1
    for kind in _ENDS:
        for element in found[kind]:
            _take_ends(kind, element)
            element.is_directed = is_directed
    return table_of(name, found["node"], found["edge"])


def _entries(text: str) -> Iterator[tuple[int, str, str]]:
    """Yield (line, key, token), where the token is the key's value or [. A closing ] has no key."""
    line, key_line, key = 0, 0, ""
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif token[0] == '"' and (len(token) == 1 or token[-1] != '"'):
            raise LineError(line, "a quote opens a text and does not close it. Close it.")
        elif key and token == "]":
            break
        elif key or token == "]":
            yield key_line if key else line, key, token
            line, key = line + token.count("\n"), ""
        elif _KEY.fullmatch(token):
            key_line, key = line, token
        else:
            raise LineError(
                line,
                f"{quoted(token)} stands where a key should. Check the value before it: text needs "
                "quotes around it, and &quot; for a quote inside.",
            )
    if key:
        raise LineError(key_line, f"the key {quoted(key)} has no value. Give it one.")


def _value(key: str, token: str) -> Value:
    """Return a token as text, or as a number if it is an unquoted one and no id or label."""
    if token[0] == '"':
        return resolved(token[1:-1], NUMERIC_OR_NAMED)
    number = None if key in _AS_WRITTEN else number_in(token)
    return token if number is None else number


def _only_graph(graphs: list[Element]) -> Element:
    """Return the file's one graph, or raise LineError if it has none or several."""
    if not graphs:
        raise LineError(0, "there is no graph [ ... ] in this file. Is it GML?")
    if len(graphs) > 1:
        raise LineError(graphs[1].line, "a second graph starts here. Give each its own file.")
    return graphs[0]


def _take_ends(kind: str, element: Element) -> None:
    """Move a node's id, or an edge's source and target, from its attributes to its `ends`."""
    for key in _ENDS[kind]:
        if key not in element.attributes:
            raise LineError(element.line, f"this {kind} has no {key}. Give it one.")
    element.ends = tuple(str(element.attributes.pop(key)) for key in _ENDS[kind])
