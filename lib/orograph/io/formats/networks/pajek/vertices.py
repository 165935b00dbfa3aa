"""The rows below *Vertices: labels in a network, and numbers in a vector or a partition."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted, quoted
from orograph.graph.arrays import NONE
from orograph.io.formats.networks.pajek.sections import Section, Words, split_words
from orograph.io.formats.networks.references import NUMERIC, resolved
from orograph.io.formats.text.decoding import LineError
from orograph.io.masks import PLAIN_NUMBER, flags, matches
from orograph.journal import warn

MOST_UNLISTED_VERTICES = 10_000_000

# A label ends at the first quote that leaves the rest of the row in order, or else at the last.
_ROW = (
    r'^(?P<number>\S+)(?:\s+(?:"(?P<plain>[^"]*)"(?:\s[^"]*(?:"[^"]*"[^"]*)*)?'
    r'|"(?P<knotty>.*)".*|(?P<bare>[^"\s]\S*).*))?$'
)


class VertexCounts(NamedTuple):
    vertices: int
    first_mode: int | None  # In a two-mode network, how many of them come first.


def declared_in(section: Section, characters: int) -> VertexCounts:
    """Return the counts after *Vertices, or stop if a file of `characters` cannot mean them."""
    counts = re.fullmatch(r"([0-9]{1,30})(?:\s+([0-9]{1,30}))?\s*(?:%.*)?", section.rest)
    if not counts:
        raise LineError(
            section.line,
            f"*Vertices is followed by {quoted(section.rest)}. Give the number of vertices, and for "
            "a two-mode network then the number in the first mode.",
        )
    vertices, first_mode = int(counts[1]), int(counts[2] or 0)
    if vertices > MOST_UNLISTED_VERTICES + characters // 2:
        raise LineError(
            section.line,
            f"it declares {vertices:,} vertices, and is far too short to use them. Correct the "
            f"number: at most {MOST_UNLISTED_VERTICES:,} may go unmentioned.",
        )
    if first_mode > vertices:
        raise LineError(
            section.line,
            f"the first mode has {first_mode:,} of only {vertices:,} vertices. Give the total first.",
        )
    return VertexCounts(vertices, first_mode if 0 < first_mode < vertices else None)


def labels_in(section: Section, vertices: int) -> pa.Array | None:
    """Return each vertex's label, with null where it has none, or None if no vertex has one."""
    parts = pc.extract_regex(section.rows, _ROW)
    section.require(flags(parts.is_valid()), "opens a quote and does not close it. Close it.")
    vertex = Words(parts.field("number"), section.row_lines).vertices(vertices)
    row, rows = np.full(vertices, NONE, np.int64), np.arange(len(vertex))
    row[vertex[::-1]] = rows[::-1]
    section.require(
        row[vertex] == rows,
        "describes a vertex for the second time. Remove it, or put *Arcs or *Edges above the lines.",
    )
    has_label = matches(section.rows, r"\s")
    if not has_label.any():
        return None
    row[vertex[~has_label]] = NONE
    found = [parts.field(name).cast(pa.string()) for name in ("plain", "knotty", "bare")]
    labels = pc.binary_join_element_wise(*found, "")
    if pc.any(pc.match_substring(labels, "&#")).as_py():
        labels = pa.array([resolved(label, NUMERIC) for label in labels.to_pylist()], pa.string())
    return labels.take(pa.array(row, mask=row == NONE))


def values_in(file: str, section: Section, vertices: int) -> pa.Array:
    """Return a vector's or partition's number for each vertex.

    Notes below them, such as a key to the classes, are skipped with a warning.
    """
    words, start = split_words(section)
    values = words.take(np.arange(min(vertices, start[-1]))).values()
    if len(values) < vertices:
        raise LineError(
            int(section.row_lines.max(initial=section.line)),
            f"the values end after {len(values):,}, and line {section.line + 1:,} declares "
            f"{vertices:,}. Give one for each vertex.",
        )
    if start[-1] > vertices:
        rows = int(np.searchsorted(start, vertices, side="right")) - 1
        after = words.text[vertices : start[rows + 1]]
        if start[rows] != vertices or matches(after, PLAIN_NUMBER).all():
            raise LineError(
                int(section.row_lines[rows]),
                f"there are more than the {counted(vertices, 'value')} that line "
                f"{section.line + 1:,} declares. Give one for each vertex, without its number.",
            )
        warn(
            f"{file}: skipped {counted(len(section.rows) - rows, 'line')} of text after the last "
            f"value, from line {section.row_lines[rows] + 1:,}."
        )
    return pa.array(values)
