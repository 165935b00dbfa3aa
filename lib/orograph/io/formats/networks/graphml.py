"""GraphML: nodes and edges in XML, with typed attributes."""

from dataclasses import dataclass

from orograph.errors import quoted
from orograph.io.formats.networks.elements import Element, Value, number_in, table_of
from orograph.io.formats.networks.xml import XmlReader
from orograph.io.formats.text.decoding import LineError
from orograph.io.table import Table

_ENDS = {"node": ("id",), "edge": ("source", "target")}
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_NUMERIC = ("int", "integer", "long", "float", "double")


@dataclass
class _Key:
    """A <key> element: an attribute's name and type, what it is for, and its default."""

    name: str | None  # yEd's drawing keys have none.
    kind: str
    domain: str
    default: Value | None = None


def read_graphml(name: str, text: str) -> Table:
    reader = _Reader()
    reader.parse(text)
    for key in reader.keys.values():
        for kind, elements in reader.found.items():
            if key.name and key.default is not None and key.domain in (kind, "all"):
                for element in elements:
                    element.attributes.setdefault(key.name, key.default)
    return table_of(name, reader.found["node"], reader.found["edge"])


class _Reader(XmlReader):
    """Gathers keys, nodes and edges as the parser meets them. Nested graphs are read as one."""

    def __init__(self) -> None:
        super().__init__()
        self.keys: dict[str, _Key] = {}
        self.found: dict[str, list[Element]] = {"node": [], "edge": []}
        self._open: list[Element] = []  # Graphs, nodes and edges.
        self._has_graph = False
        self._key = _Key(None, "string", "all")
        self._depth_in_data = 0

    def start(self, tag: str, given: dict[str, str]) -> None:
        if tag == "NodeLabel" or not self._depth_in_data:
            self.text.clear()
        if self._depth_in_data:
            self._depth_in_data += 1
        elif tag == "key":
            self._start_key(given)
        elif tag == "data":
            self._start_data(given.get("key", ""))
        elif tag == "graph":
            self._start_graph(given)
        elif tag in _ENDS:
            self._start_element(tag, given)
        elif tag == "hyperedge":
            raise LineError(self.line, "hyperedges are not read. Write them as a two-mode network.")

    def end(self, tag: str) -> None:
        if self._depth_in_data:
            self._depth_in_data -= 1
            if self._open:
                self._end_in_data(tag, self._open[-1].attributes)
        elif tag == "default":
            self._key.default = self._value()
        elif tag == "graph" or tag in _ENDS:
            self._open.pop()

    def _end_in_data(self, tag: str, attributes: dict[str, Value]) -> None:
        """Store in `attributes` the value of a <data> that ends, or a yEd label inside one."""
        if tag == "NodeLabel" and (label := "".join(self.text).strip()):
            attributes.setdefault("label", label)  # As yEd writes it.
        elif not self._depth_in_data and self._key.name and (value := self._value()) is not None:
            attributes[self._key.name] = value

    def _start_key(self, given: dict[str, str]) -> None:
        id_ = given.get("id", "")
        name = given.get("attr.name", None if "yfiles.type" in given else id_)
        self._key = _Key(name, given.get("attr.type", "string"), given.get("for", "all"))
        self.keys[id_] = self._key

    def _start_data(self, key: str) -> None:
        if key not in self.keys:
            raise LineError(self.line, f"no <key> above declares {quoted(key)}. Add one.")
        self._key, self._depth_in_data = self.keys[key], 1

    def _start_graph(self, given: dict[str, str]) -> None:
        if self._has_graph and not self._open:
            raise LineError(self.line, "a second graph starts here. Give each its own file.")
        self._has_graph = True
        self._open.append(Element(self.line, is_directed=given.get("edgedefault") == "directed"))

    def _start_element(self, tag: str, given: dict[str, str]) -> None:
        if not self._open:
            raise LineError(self.line, f"this {tag} is outside any <graph>. Move it into one.")
        for end in _ENDS[tag]:
            if end not in given:
                raise LineError(self.line, f"this {tag} has no {end}. Give it one.")
        is_directed = _TRUTH.get(given.get("directed", ""), self._open[-1].is_directed)
        self._open.append(Element(self.line, tuple(given[e] for e in _ENDS[tag]), is_directed))
        self.found[tag].append(self._open[-1])

    def _value(self) -> Value | None:
        """Return the text just read, in its key's type. An empty number or boolean is None."""
        key, text = self._key, "".join(self.text)
        if key.kind != "boolean" and key.kind not in _NUMERIC:
            return text
        text = text.strip()
        value = _TRUTH.get(text.lower()) if key.kind == "boolean" else number_in(text)
        if value is None and text:
            raise LineError(
                self.line,
                f"{quoted(key.name)} is declared as {key.kind}, and is {quoted(text)} here. Fix "
                "the value, or declare the key as string.",
            )
        return value
