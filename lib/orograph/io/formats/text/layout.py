"""Working out a text file's separator, header and first row from its head."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any

from orograph.errors import InputError, counted, listed, quoted
from orograph.io.formats.text import baskets
from orograph.io.formats.text.backslashes import shows_backslashes, with_doubled_quotes
from orograph.io.formats.text.cells import PADDING, read_record
from orograph.io.formats.text.decoding import LineError
from orograph.io.formats.text.headers import (
    MARKERS,
    MOST_TITLE_ROWS,
    NUMBER,
    TextRow,
    commented_header,
    distinct_names,
    first_of_table,
    is_header_row,
    may_be_numbered_header,
    with_padded_header,
)
from orograph.journal import warn
from orograph.options.input_checks import BLANKS
from orograph.options.shared import TextOptions

_SAMPLE_LINES = 1000
_MOST_HEAD_LINES = 1 << 20
_MOST_SAMPLE_CHARACTERS = 1 << 20
_KONECT = {
    "sym": {"undirected": True},
    "asym": {},
    "bip": {"two_mode": True, "modes_share_ids": True},
}
_SEPARATORS = ("\t", ";", ",", "|")  # Ties go to the first: a comma may also be a decimal mark.
COMMENT = re.compile(r"[#%]($|[\s#%!])")


@dataclass(frozen=True)
class Layout:
    """How a text file is written: its encoding, separator, columns, and where its rows start."""

    encoding: str
    sep: str
    has_header: bool
    columns: tuple[str, ...]
    top: int  # The lines above the first row.
    has_line_breaks: bool  # Within cells, so that the file cannot be cut at just any line.
    convention: dict[str, Any] = field(default_factory=dict)  # For the table's details.
    holds_baskets: bool = False
    has_backslashes: bool = False  # They escape the quotes inside cells.


def find_layout(file: str, text: str, encoding: str, options: TextOptions) -> Layout | None:
    """Return the layout of a file that starts with these whole lines, or None for no table."""
    if has_backslashes := shows_backslashes(text):
        text = with_doubled_quotes(text)
    lines = text.split("\n", _MOST_HEAD_LINES)[:_MOST_HEAD_LINES]
    convention = _convention(file, lines[0])
    if convention and options.header is None:
        options = replace(options, header=False)
    layout = _find_layout(file, lines, encoding, options)
    return layout and replace(layout, convention=convention, has_backslashes=has_backslashes)


def shows_layout(head: bytes) -> bool:
    """Whether a file's head surely has all the lines that `find_layout` looks at."""
    starts = (line[:1] for line in head.split(b"\n", 4 * _SAMPLE_LINES)[:-1])
    return sum(start.isalnum() for start in starts) > 2 * _SAMPLE_LINES


def _convention(file: str, first_line: str) -> dict[str, Any]:
    """Return the details that a KONECT or SIF file implies, and for any other file none."""
    if konect := re.match(r"%\s*(sym|asym|bip)\s+[a-z]+\s*$", first_line):
        return {"convention": "KONECT", **_KONECT[konect[1]]}
    return {"convention": "SIF"} if re.search(r"(?i)\.sif(\.\w+)?$", file) else {}


def _find_layout(file: str, lines: list[str], encoding: str, options: TextOptions) -> Layout | None:
    """Choose the separator, title and header from a sample of the lines, and warn of guesses."""
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE)
    kept = (n for n, line in enumerate(lines) if line.strip(PADDING) and not COMMENT.match(line))
    first = next((n for n in kept if n or not declared), None)
    if first is None:
        return None
    sizes = accumulate(map(len, lines[first : first + _SAMPLE_LINES]))
    count = sum(size <= _MOST_SAMPLE_CHARACTERS for size in sizes)
    lines = lines[: first + max(count, 2 * MOST_TITLE_ROWS)]
    sep = options.sep if options.is_binding else None
    sep = sep or (declared[1] if declared else None)
    if options.layout == "baskets":
        return _basket_layout(file, lines, first, sep, encoding, options.header)
    sep = sep or _choose_separator(lines, first, options.sep)
    rows = _rows(lines, first, sep)
    if not rows:
        return None
    width = _usual_width(rows)[0]
    rows = [
        row for row in rows if len(row.cells) == width or row.cells[0][:1] not in MARKERS
    ] or rows
    names = {name.casefold() for name in options.names}

    rows = with_padded_header(rows, lines, width, names)
    start = first_of_table(rows, width, names)
    if start:
        warn(
            f"{file}: skipped {counted(start, 'title line')} above the table, from "
            f"{quoted(lines[rows[0].line])}."
        )
    head, body = rows[start], rows[start + 1 :]
    has_line_breaks = any(row.after > row.line + 1 for row in rows)
    header = commented_header(lines[: head.line], sep, width, names)
    is_header = options.header if options.is_binding else None
    if is_header is None:
        is_header = is_header_row(head, body, names)
        if not is_header and options.header is None and may_be_numbered_header(head, body, sep):
            is_header = None
    if is_header is None and not header:
        is_header = options.header
        if is_header is None:
            warn(
                f"{file}: line {head.line + 1}, {quoted(lines[head.line])}, was read as data. If it "
                "names the columns, say so with --header."
            )
    if is_header:
        return Layout(encoding, sep, True, distinct_names(head.cells), head.after, has_line_breaks)
    if options.header is False and options.is_binding:
        header = None
    columns = distinct_names(header or [""] * width)
    return Layout(encoding, sep, bool(header), columns, head.line, has_line_breaks)


def _basket_layout(
    file: str, lines: list[str], first: int, sep: str | None, encoding: str, header: bool | None
) -> Layout | None:
    """Return the layout of a file of baskets, or None if it has no basket."""
    kept = [line for line in lines[first:] if not COMMENT.match(line)]
    sep = sep or baskets.basket_separator(kept, _SEPARATORS)
    rows = _rows(lines, first, sep)
    start = baskets.first_basket(file, lines, rows, header) if rows else 0
    if start == len(rows):
        return None
    # One task reads a whole file, as if cells had line breaks, and so can number its baskets.
    return Layout(encoding, sep, bool(header), baskets.COLUMNS, rows[start].line, True, {}, True)


def _rows(lines: list[str], first: int, sep: str) -> list[TextRow]:
    """Return the records from line `first` on, without comments and empty rows."""
    rows, line = [], first
    while line < len(lines):
        try:
            cells, after = read_record(lines, line, sep)
        except LineError:  # The full parse reports it, unless it is only the end of the head.
            cells, after = lines[line].split(sep), line + 1
        if any(cells) and not COMMENT.match(lines[line]):
            rows.append(TextRow(line, after, cells))
        line = after
    return rows


def _usual_width(rows: list[TextRow]) -> tuple[int, float]:
    """Return the commonest number of cells above one, and the share of rows that have it."""
    widths = Counter(len(row.cells) for row in reversed(rows) if len(row.cells) > 1)
    if not widths:
        return 1, 0.0
    width, count = widths.most_common(1)[0]
    return width, count / len(rows)


def _choose_separator(lines: list[str], first: int, hint: str | None) -> str:
    """Return the separator that gives the most rows one number of cells. `hint` wins a tie.

    Blanks are chosen if they give rows of numbers at least as well, or nothing else fits.
    """
    sample = "".join(lines[first:])
    if 2 * sum(bool(re.match(r"[0-9]+::", line)) for line in lines[first:]) > sum(
        map(bool, lines[first:])
    ):
        return "::"  # MovieLens.
    tried = [sep for sep in dict.fromkeys((hint, *_SEPARATORS)) if sep and sep in sample]
    share = {sep: _usual_width(_rows(lines, first, sep))[1] for sep in tried}
    best = max(share, key=lambda sep: share[sep], default=",")
    rows = _rows(lines, first, BLANKS)
    numeric = sum(len(row.cells) > 1 and all(map(NUMBER.fullmatch, row.cells)) for row in rows)
    best_share, numeric_share = share.get(best, 0.0), numeric / max(len(rows), 1)
    if numeric_share > best_share or (numeric_share == best_share > 0 and best == ","):
        return BLANKS
    return BLANKS if best_share < 0.4 and _usual_width(rows)[1] > max(best_share, 0.5) else best


def require_same_columns(layouts: dict[str, Layout]) -> None:
    """Stop the run unless all the files have the same columns, in any order and case."""
    (first, expected), *others = layouts.items()
    for file, layout in others:
        if sorted(map(str.casefold, layout.columns)) != sorted(map(str.casefold, expected.columns)):
            raise InputError(
                f"{file} has the columns {listed(layout.columns)}, but {first} has "
                f"{listed(expected.columns)}. Read only files of one kind together."
            )
