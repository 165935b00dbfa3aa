"""The rows below *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import quoted
from orograph.graph.arrays import Flags, Longs
from orograph.io.formats.networks.network import FileEdges
from orograph.io.formats.networks.pajek.sections import Section, split_words
from orograph.io.formats.networks.pajek.vertices import VertexCounts
from orograph.io.formats.text.decoding import LineError
from orograph.io.masks import flags, matches

KEYWORDS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")

# What may follow the ends of a line that has no value: how to draw it, or when it exists.
_NO_VALUE = r"(?i)^(\[.*|[acflpsw]|ap|[ahk][12]|l[acpr]|lphi|fos|font)$"


def read_lines(
    sections: list[Section], declared: VertexCounts
) -> tuple[FileEdges, pa.Array | None]:
    """Return all arcs and edges, and the name of each one's relation, or None if none has any."""
    headings = [_heading(section) for section in sections]
    names = {number: name for number, name in headings if name}
    none = np.empty(0, np.int64)
    parts, relations = [FileEdges(none, none, none, none.astype(np.bool_), none)], [none]
    for section, (number, _) in zip(sections, headings, strict=True):
        for lines, own in _parts(section, declared):
            parts.append(lines)
            relations.append(np.where(own > 0, own, number))
    lines = FileEdges(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    relation = np.concatenate(relations)
    if not relation.any():
        return lines, None
    numbers, place = np.unique(relation, return_inverse=True)
    return lines, pa.array([names.get(n, str(n)) for n in numbers.tolist()]).take(place)


def _heading(section: Section) -> tuple[int, str]:
    """Return the relation's number and name in `*Arcs :2 "likes"`, or 0 and an empty name.

    Some programs put a count there, which is ignored.
    """
    found = re.fullmatch(r'(?::\s*([0-9]{1,9})\s*(.*)|[0-9]*\s*(?:%.*)?|".*")', section.rest)
    if not found:
        raise LineError(
            section.line,
            f"*{section.keyword.title()} is followed by {quoted(section.rest)}. Only a relation, "
            'such as :1 "likes", may stand there.',
        )
    return int(found[1] or 0), (found[2] or "").strip('"')


def _parts(section: Section, declared: VertexCounts) -> Iterator[tuple[FileEdges, Longs]]:
    """Yield a section's edges in batches, with the relation that each one's own row names, or 0."""
    if section.keyword == "matrix":
        for lines in _matrix(section, declared):
            yield lines, np.zeros(len(lines.src), np.int64)
        return
    for block in section.blocks():
        block, relation = _without_relations(block)
        read = _lists if section.keyword.endswith("list") else _pairs
        lines = read(block, declared.vertices)
        yield lines, relation[np.searchsorted(block.row_lines, lines.line)]


def _without_relations(block: Section) -> tuple[Section, Longs]:
    """Return the rows without a leading relation, as in `2: 7 9`, and each row's relation or 0."""
    if not pc.any(pc.match_substring(block.rows, ":")).as_py():
        return block, np.zeros(len(block.rows), np.int64)
    parts = pc.extract_regex(block.rows, r"^(?:(?P<relation>[0-9]{1,9})\s*:\s*)?(?P<row>.*)$")
    relation = pc.utf8_lpad(parts.field("relation"), 1, "0").cast(pa.int64()).to_numpy()
    return block._replace(rows=parts.field("row")), relation


def _is_directed(block: Section, lines: int) -> Flags:
    return np.full(lines, not block.keyword.startswith("edges"))


def _pairs(block: Section, vertices: int) -> FileEdges:
    """Parse the rows of *Arcs or *Edges: two vertices, and a weight that is 1 by default."""
    words, start = split_words(block)
    first, length = start[:-1], np.diff(start)
    block.require(length >= 2, "is no line. Give two vertex numbers and, perhaps, a value.")
    src, dst = (words.take(first + end).vertices(vertices) for end in (0, 1))
    valued = np.flatnonzero(length > 2)
    third = words.take(first[valued] + 2)
    if not flags(pc.ascii_is_decimal(third.text)).all():
        is_value = np.flatnonzero(~matches(third.text, _NO_VALUE))
        valued, third = valued[is_value], third.take(is_value)
    values = third.values()
    weight = np.ones(len(src), values.dtype)
    weight[valued] = values
    return FileEdges(src, dst, weight, _is_directed(block, len(src)), block.row_lines)


def _lists(block: Section, vertices: int) -> FileEdges:
    """Parse the rows of *Arcslist or *Edgeslist: a vertex, and then its neighbours."""
    words, start = split_words(block)
    vertex = words.vertices(vertices)
    src = np.repeat(vertex[start[:-1]], np.diff(start) - 1)
    dst, line = np.delete(vertex, start[:-1]), np.delete(words.line, start[:-1])
    return FileEdges(src, dst, np.ones(len(src), np.int64), _is_directed(block, len(src)), line)


def _matrix(section: Section, declared: VertexCounts) -> Iterator[FileEdges]:
    """Yield the cells of a *Matrix that are not 0, as arcs.

    Rows may wrap, so only the number of cells is checked, unless there is one line to a row.
    """
    rows = declared.first_mode or declared.vertices
    first_column = declared.first_mode or 0
    columns = declared.vertices - first_column
    words, start = split_words(section)
    shape = f"*Vertices makes this a matrix of {rows:,} by {columns:,}"
    if len(section.rows) == rows:
        section.require(np.diff(start) == columns, f"has the wrong length: {shape}. Fix the row.")
    if start[-1] != rows * columns:
        line = words.line[min(rows * columns, start[-1] - 1)] if start[-1] else section.line
        raise LineError(int(line), f"{shape}, and it has {start[-1]:,} cells. Fix one of them.")
    cell = np.flatnonzero(flags(pc.not_equal(words.text, "0")))
    filled = words.take(cell)
    value = filled.values()
    cell, line, value = cell[value != 0], filled.line[value != 0], value[value != 0]
    src, column = np.divmod(cell, max(columns, 1))
    yield FileEdges(src, first_column + column, value, _is_directed(section, len(src)), line)
