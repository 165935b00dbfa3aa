"""A Pajek file as a table: a network's lines, or the values of a vector or a partition."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, counted, quoted
from orograph.io.formats.networks.network import network_table, with_columns
from orograph.io.formats.networks.pajek import lines
from orograph.io.formats.networks.pajek.sections import Section, split_sections
from orograph.io.formats.networks.pajek.vertices import (
    VertexCounts,
    declared_in,
    labels_in,
    values_in,
)
from orograph.io.formats.text.decoding import LineError
from orograph.io.masks import matches
from orograph.io.table import ArrowTable, Table
from orograph.journal import warn

_VALUES = ("partition", "vector")
_UNUSED = ("permutation", "cluster", "hierarchy")


@dataclass
class _Item:
    """One network, partition, vector or other object in a project file."""

    kind: str
    name: str
    line: int
    vertices: Section | None = None
    lines: list[Section] = field(default_factory=list)

    def head(self, characters: int) -> tuple[Section, VertexCounts]:
        """Return the *Vertices section and its counts, given the length of the file."""
        if self.vertices is None:
            raise LineError(self.line, f"this {self.kind} has no *Vertices line. Add one below.")
        return self.vertices, declared_in(self.vertices, characters)


def read_pajek(name: str, text: str, holds_values: bool, choice: str | None) -> Table:
    """Read a Pajek file's network, or if it has none, its vectors and partitions by vertex.

    `holds_values` says that it is a .vec or a .clu. `choice` picks one of a project's networks.
    """
    title, *sections = split_sections(text)
    items = _items(sections)
    if not items:
        raise LineError(0, "there is no *Vertices line in this file. Is it Pajek's?")
    if len(title.rows):
        warn(f"{name}: skipped {counted(len(title.rows), 'line')} above the first keyword.")
    if len(sections) == 1 and (holds_values or not matches(sections[0].rows, r"\s").any()):
        items[0].kind = "vector" if sections[0].keyword == "vertices" else items[0].kind
    columns = [_column(name, item, len(text)) for item in items if item.kind in _VALUES]
    if networks := [item for item in items if item.kind == "network"]:
        return _network(name, _chosen(name, networks, choice), columns, len(text))
    if not columns:
        raise LineError(items[0].line, "there is no network, partition or vector in this file.")
    return ArrowTable(
        name, _node_table(name, len(columns[0][1]), columns), details={"vertex_values": True}
    )


def _items(sections: list[Section]) -> list[_Item]:
    """Group a file's sections into its networks, partitions and vectors."""
    items: list[_Item] = []
    for section in sections:
        keyword, last = section.keyword, items[-1] if items else None
        if keyword in ("network", *_VALUES, *_UNUSED):
            items.append(_Item(keyword, section.rest.strip('"'), section.line))
            if keyword not in _UNUSED:
                above = np.zeros(len(section.rows), np.bool_)
                section.require(above, "stands where *Vertices should. Start a comment with %.")
        elif keyword == "vertices":
            if last is None:
                items.append(_Item("network", "", section.line))
            elif last.vertices is not None:
                raise LineError(
                    section.line,
                    "this is a second *Vertices. Put *Network, *Partition or *Vector above it.",
                )
            items[-1].vertices = section
        elif keyword in lines.KEYWORDS:
            if last is None or last.kind != "network" or last.vertices is None:
                raise LineError(
                    section.line, f"*{keyword.title()} needs a network's *Vertices line above it."
                )
            last.lines.append(section)
        else:
            known = ", ".join(f"*{word.title()}" for word in ("vertices", *lines.KEYWORDS))
            raise LineError(
                section.line,
                f"{quoted('*' + keyword)} is no keyword that orograph reads. A network has {known}.",
            )
    return items


def _chosen(file: str, networks: list[_Item], choice: str | None) -> _Item:
    """Return the network that `choice` names or numbers from 1, or by default the first."""
    listed = ", ".join(f"#{n} {quoted(item.name)}" for n, item in enumerate(networks[:20], 1))
    if choice is None:
        if len(networks) > 1:
            warn(f"{file} holds the networks {listed}. Read the first; for another, add #2, ...")
        return networks[0]
    for number, item in enumerate(networks, 1):
        if choice.casefold() in (str(number), item.name.casefold()):
            return item
    raise InputError(f"{file} has no network {quoted(choice)}. Choose among {listed}.")


def _column(file: str, item: _Item, characters: int) -> tuple[str, pa.Array]:
    """Return a vector's or partition's name, and its value for each vertex."""
    section, declared = item.head(characters)
    return item.name or "value", values_in(file, section, declared.vertices)


def _node_table(file: str, vertices: int, columns: list[tuple[str, pa.Array]]) -> pa.Table:
    """Return the ids 1 to `vertices` with the columns of that length, and warn of the others."""
    if others := [quoted(name) for name, values in columns if len(values) != vertices]:
        warn(f"{file}: skipped {', '.join(others[:20])}, not being for {vertices:,} vertices.")
    fitting = (column for column in columns if len(column[1]) == vertices)
    return with_columns(pa.table({"id": np.arange(1, vertices + 1)}), fitting)


def _network(file: str, item: _Item, columns: list[tuple[str, pa.Array]], characters: int) -> Table:
    """Return a network's table of edges, with its labels and `columns` in the node table."""
    section, declared = item.head(characters)
    labels = labels_in(section, declared.vertices)
    found, relation = lines.read_lines(item.lines, declared)
    named = [] if labels is None else [("label", labels)]
    nodes = _node_table(file, declared.vertices, named + columns)
    is_second_mode = None
    if declared.first_mode:
        is_second_mode = np.arange(declared.vertices) >= declared.first_mode
        is_within = is_second_mode[found.src] == is_second_mode[found.dst]
        if is_within.any():
            raise LineError(
                int(found.line[is_within.argmax()]),
                f"this line stays within one mode; the first is 1 to {declared.first_mode:,}. Fix "
                "it, or take the second number from *Vertices.",
            )
    if relation is not None and len(kinds := relation.unique()) > 1:
        warn(
            f"{file} has {len(kinds):,} relations, such as {quoted(kinds[0].as_py())} and "
            f"{quoted(kinds[1].as_py())}. Their lines are read together."
        )
    attributes = {} if relation is None else {"relation": relation}
    return network_table(file, nodes, found, attributes, is_second_mode)
