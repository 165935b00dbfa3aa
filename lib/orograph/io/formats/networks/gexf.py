"""GEXF, as Gephi and networkx write it. Of a dynamic network, all times are read as one."""

from collections import defaultdict

from orograph.errors import quoted
from orograph.io.formats.networks.elements import Element, Value, number_in, table_of
from orograph.io.formats.networks.xml import XmlReader
from orograph.io.formats.text.decoding import LineError
from orograph.io.table import Table
from orograph.journal import warn

_ENDS = {"node": ("id",), "edge": ("source", "target")}
_NUMERIC = ("integer", "long", "float", "double", "short", "byte")


def read_gexf(name: str, text: str) -> Table:
    reader = _Reader()
    reader.parse(text)
    if reader.is_dynamic:
        warn(f"{name} changes over time. All its lines are read, with their last values.")
    return table_of(name, reader.found["node"], reader.found["edge"])


class _Reader(XmlReader):
    """Gathers a GEXF file's nodes and edges in `found`, as the parser meets them."""

    def __init__(self) -> None:
        super().__init__()
        self.found: dict[str, list[Element]] = {"node": [], "edge": []}
        self.is_dynamic = False
        self._declared: dict[tuple[str, str], tuple[str, str]] = {}  # Title and type.
        self._defaults: dict[str, dict[str, Value]] = defaultdict(dict)
        self._domain, self._last, self._default_type = "node", "", "undirected"
        self._open: list[tuple[str, Element]] = []

    def start(self, tag: str, given: dict[str, str]) -> None:
        self.text.clear()
        if tag == "graph":
            self._default_type = given.get("defaultedgetype", "undirected")
            self.is_dynamic = given.get("mode") == "dynamic"
        elif tag == "attributes":
            self._domain = given.get("class", "node")
        elif tag == "attribute":
            self._last = given.get("id", "")
            title, kind = given.get("title", self._last), given.get("type", "string")
            self._declared[self._domain, self._last] = (title, kind)
        elif tag == "attvalue" and self._open:
            domain, element = self._open[-1]
            id_ = given.get("for", given.get("id", ""))
            element.attributes |= self._attribute(domain, id_, given.get("value", ""))
        elif tag in _ENDS:
            self._start_element(tag, given)

    def end(self, tag: str) -> None:
        if tag == "default":
            default = self._attribute(self._domain, self._last, "".join(self.text).strip())
            self._defaults[self._domain] |= default
        elif tag in _ENDS:
            self._open.pop()

    def _start_element(self, tag: str, given: dict[str, str]) -> None:
        for end in _ENDS[tag]:
            if end not in given:
                raise LineError(self.line, f"this {tag} has no {end}. Give it one.")
        attributes = dict(self._defaults[tag])
        if given.get("label", given.get("id")) != given.get("id"):
            attributes["label"] = given["label"]
        if tag == "edge":  # Gephi leaves out a weight of 1.
            attributes["weight"] = self._number("weight", given.get("weight", "1"))
        is_directed = given.get("type", self._default_type) == "directed"
        element = Element(
            self.line, tuple(given[end] for end in _ENDS[tag]), is_directed, attributes
        )
        self._open.append((tag, element))
        self.found[tag].append(element)

    def _attribute(self, domain: str, id_: str, text: str) -> dict[str, Value]:
        """Return a node's or edge's attribute as {title: value}, in the type declared for `id_`."""
        title, kind = self._declared.get((domain, id_), (id_, "float" if id_ == "weight" else ""))
        if kind == "boolean":
            return {title: text.lower() in ("true", "1")}
        if kind not in _NUMERIC:
            return {title: text}
        return {title: self._number(title, text)} if text else {}

    def _number(self, title: str, text: str) -> int | float:
        number = number_in(text.strip())
        if number is None:
            raise LineError(self.line, f"{quoted(title)} must be a number, not {quoted(text)}.")
        return number
