"""From a block of lines to a table of text cells. The driver and the executors both run this.

Arrow splits the plain lines; only the irregular ones are read one by one.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted, quoted
from orograph.graph.arrays import Flags, Longs
from orograph.io.formats.text.backslashes import shows_backslashes, with_doubled_quotes
from orograph.io.formats.text.cells import PADDING, read_record
from orograph.io.formats.text.decoding import LineError
from orograph.io.formats.text.headers import MARKERS, NUMBER
from orograph.io.formats.text.layout import COMMENT, Layout
from orograph.io.masks import flags, matches
from orograph.options.input_checks import BLANKS

_FOR_RAGGED_LINES = (
    " If each line is a follower, such as a basket of items, set --format baskets. If it is a node "
    "and its neighbours, set --format adjlist."
)
_TOTAL = re.compile(r"(?i)((grand|sub)[- ]?)?totals?:?|summe|gesamt(summe|ergebnis)?|合計|合计")
_FORMULA = r'^="([^"]*)"$'  # As Goodreads writes ="0440000011", so that a spreadsheet keeps the 0.
_LARGEST, _SMALLEST = str(2**63 - 1), str(-(2**63))


class Block(NamedTuple):
    """The rows parsed from a block of lines, with counts of the lines that were special."""

    table: pa.Table  # Empty cells are null.
    line: Longs  # Of each row, from 0.
    comments: int
    line_breaks: int  # Rows that span several lines.
    totals: int = 0  # Lines of totals that were skipped.


def parse_block(text: str, layout: Layout, top: int) -> Block:
    """Return the lines after the first `top` as a table of text, with each row's line number."""
    if layout.has_backslashes or shows_backslashes(text):
        text = with_doubled_quotes(text)
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").values
    if layout.holds_baskets:
        return _parse_baskets(lines, layout, top)
    cells, is_plain = _split(lines, layout, has_quotes='"' in text)
    is_plain[:top] = False
    odd, odd_lines, comments, line_breaks, totals = _read_irregular(lines, is_plain, layout, top)
    width, line = len(layout.columns), np.flatnonzero(is_plain)
    first = cells.offsets.to_numpy()[line]
    columns = [
        pa.chunked_array(
            [cells.values.take(first + place), pa.array([row[place] for row in odd], lines.type)]
        )
        for place in range(width)
    ]
    if '="' in text:
        columns = [pc.replace_substring_regex(column, _FORMULA, r"\1") for column in columns]
    columns = [pc.if_else(pc.equal(column, ""), None, column) for column in columns]
    line = np.concatenate((line, np.array(odd_lines, np.int64)))
    filled = np.flatnonzero(np.logical_or.reduce([flags(column.is_valid()) for column in columns]))
    order = filled[np.argsort(line[filled], kind="stable")]
    table = pa.table(columns, names=layout.columns).take(order)
    text_schema = pa.schema([(name, pa.string()) for name in layout.columns])
    return Block(table.cast(text_schema), line[order], comments, line_breaks, totals)


def _parse_baskets(lines: pa.Array, layout: Layout, top: int) -> Block:
    """Return a row for each cell that is not empty, with its basket's number from 1."""
    is_comment = matches(lines, f"^{COMMENT.pattern}")
    is_plain, has_quotes = ~is_comment, matches(lines, '"')
    is_plain[:top] = is_comment[:top] = False
    texts = lines.to_pylist() if has_quotes.any() else []
    odd, odd_lines, line_breaks = [], [], 0
    for first in np.flatnonzero(has_quotes).tolist():
        if is_plain[first]:
            cells, after = read_record(texts, first, layout.sep)
            is_plain[first:after] = is_comment[first:after] = False
            odd += cells
            odd_lines += [first] * len(cells)
            line_breaks += after > first + 1
    cut = _split(lines.filter(is_plain), layout, has_quotes=False)[0]
    items = pa.concat_arrays([cut.values.cast(pa.string()), pa.array(odd, pa.string())])
    line = np.flatnonzero(is_plain)[pc.list_parent_indices(cut).to_numpy()]
    line = np.concatenate((line, np.array(odd_lines, np.int64)))
    filled = np.flatnonzero(pc.not_equal(items, ""))
    order = filled[np.argsort(line[filled], kind="stable")]
    basket = np.cumsum(np.diff(line[order], prepend=-1) > 0)
    table = pa.table([basket, items.take(order)], names=layout.columns)
    return Block(table, line[order], int(is_comment.sum()), line_breaks)


def _split(lines: pa.Array, layout: Layout, has_quotes: bool) -> tuple[pa.Array, Flags]:
    """Return each line cut at every separator, and a mask of the lines for which that is right."""
    if layout.sep == BLANKS:
        cut = pc.ascii_split_whitespace(pc.utf8_trim(lines, PADDING))
    else:
        cut = pc.split_pattern(lines, layout.sep)
    is_plain = np.diff(cut.offsets.to_numpy()) == len(layout.columns)
    if layout.sep == BLANKS:
        is_plain &= ~matches(lines, r"^[#%][ \t]")
    values = pc.utf8_trim(cut.values, PADDING)
    if has_quotes:
        opens = pc.starts_with(values, '"')
        needs_parsing = pc.and_not(opens, pc.match_substring_regex(values, r'^"[^"]*"$'))
        is_plain[pc.list_parent_indices(cut).filter(needs_parsing).to_numpy()] = False
        values = pc.if_else(opens, pc.utf8_trim(values, PADDING + '"'), values)
    return pa.ListArray.from_arrays(cut.offsets, values), is_plain


def _read_irregular(
    lines: pa.Array, is_plain: Flags, layout: Layout, top: int
) -> tuple[list[list[str]], list[int], int, int, int]:
    """Parse the lines that are not plain, one by one, and clear `is_plain` for all that they span.

    Returns their rows, each row's line, and counts of comments, multi-line rows and totals.
    """
    irregular = np.flatnonzero(~is_plain & flags(pc.not_equal(lines, "")))
    irregular = irregular[irregular >= top]
    texts = lines.to_pylist() if len(irregular) else []
    rows, row_lines, comments, line_breaks, totals, after = [], [], 0, 0, 0, 0
    width = len(layout.columns)
    for line in irregular.tolist():
        if line < after:
            continue
        cells, after = read_record(texts, line, layout.sep)
        is_plain[line:after] = False
        fits = len(cells) >= width and not any(cells[width:])
        if texts[line].startswith(MARKERS) and (not fits or cells[0] in MARKERS):
            comments += 1
        elif fits:
            rows.append(cells)
            row_lines.append(line)
            line_breaks += after > line + 1
        elif _is_total(cells):
            totals += 1
        elif any(cells):
            raise LineError(
                line,
                f"{quoted(texts[line])} has {counted(len(cells), 'cell')}, and the table has "
                f"{width}. Fix or remove the line, put quotes around cells that hold the "
                "separator, or set --sep." + ("" if layout.has_header else _FOR_RAGGED_LINES),
            )
    return rows, row_lines, comments, line_breaks, totals


def _is_total(cells: list[str]) -> bool:
    """Return whether a line has a word such as Total, and nothing else but numbers."""
    words = [cell for cell in cells if cell and not NUMBER.fullmatch(cell.strip("$€£¥% "))]
    return len(words) == 1 and bool(_TOTAL.fullmatch(words[0]))


def typed_ids(ids: Iterable[object]) -> pa.Array:
    """Return the ids as integers if all are written as such, and otherwise as text."""
    texts = pa.array([str(id_) for id_ in ids], pa.string())
    return texts.cast(pa.int64()) if holds_integers(texts) else texts


def holds_integers(column: pa.ChunkedArray) -> bool:
    """Whether every cell is written as a plain 64-bit integer: not 007, +7 or 7.0."""
    if not pc.all(
        pc.match_substring_regex(column, r"^(0|-?[1-9][0-9]{0,18})$"), min_count=0
    ).as_py():
        return False
    long = column.filter(pc.greater_equal(pc.binary_length(column), len(_LARGEST)))
    is_negative = pc.starts_with(long, "-")
    is_full = pc.or_(pc.invert(is_negative), pc.equal(pc.binary_length(long), len(_SMALLEST)))
    overflows = pc.and_(is_full, pc.greater(long, pc.if_else(is_negative, _SMALLEST, _LARGEST)))
    return not pc.any(overflows).as_py()
