"""Working out a text file's separator, header and first row from its head."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any, NamedTuple

from orograph.errors import InputError, counted, quoted
from orograph.io import names as column_names
from orograph.io.columns import listed
from orograph.io.text.cells import PADDING, read_record
from orograph.io.text.decoding import LineError
from orograph.journal import warn
from orograph.options.shared import BLANKS, TextOptions

MARKERS = ("#", "%")

_SAMPLE_LINES = 1000
_MOST_HEAD_LINES = 1 << 20
_MOST_SAMPLE_CHARACTERS = 1 << 20
_MOST_TITLE_ROWS = 20
_KONECT = {
    "sym": {"undirected": True},
    "asym": {},
    "bip": {"two_mode": True, "modes_share_ids": True},
}
_SEPARATORS = ("\t", ";", ",", "|")  # Ties go to the first: a comma may also be a decimal mark.
_COMMENT = re.compile(r"[#%]($|[\s#%!])")
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+)*|[.,]\d+)([eE][-+]?\d+)?")
_COLUMN_WORDS = frozenset(
    """account action actor article artifact artist author buyer category channel citations
    community count customer date destination distance dst fan film followed followee follower
    following from group height id informer item key kind label listener member movie name node
    page paper person product rank rating score similarity song source src subscriber tag target
    time timestamp title to topic track type url user username value venue vertex weight
    year""".split()  # noqa: SIM905
)


@dataclass(frozen=True)
class Layout:
    encoding: str
    sep: str
    has_header: bool
    columns: tuple[str, ...]
    top: int  # The lines above the first row.
    has_line_breaks: bool  # Within cells, so that the file cannot be cut at just any line.
    convention: dict[str, Any] = field(default_factory=dict)  # For the table's details.


class _Row(NamedTuple):
    line: int
    after: int
    cells: list[str]


def find_layout(file: str, text: str, encoding: str, options: TextOptions) -> Layout | None:
    """The layout of a file that starts with these whole lines; None if they hold no table."""
    lines = text.split("\n", _MOST_HEAD_LINES)[:_MOST_HEAD_LINES]
    convention = _convention(file, lines[0])
    if convention and options.header is None:
        options = replace(options, header=False)
    layout = _find_layout(file, lines, encoding, options)
    return layout and replace(layout, convention=convention)


def _convention(file: str, first_line: str) -> dict[str, Any]:
    if konect := re.match(r"%\s*(sym|asym|bip)\s+[a-z]+\s*$", first_line):
        return {"convention": "KONECT", **_KONECT[konect[1]]}
    return {"convention": "SIF"} if re.search(r"(?i)\.sif(\.\w+)?$", file) else {}


def _find_layout(file: str, lines: list[str], encoding: str, options: TextOptions) -> Layout | None:
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE)
    kept = (n for n, line in enumerate(lines) if line.strip(PADDING) and not _COMMENT.match(line))
    first = next((n for n in kept if n or not declared), None)
    if first is None:
        return None
    sizes = accumulate(map(len, lines[first : first + _SAMPLE_LINES]))
    count = sum(size <= _MOST_SAMPLE_CHARACTERS for size in sizes)
    lines = lines[: first + max(count, 2 * _MOST_TITLE_ROWS)]
    sep = options.sep if options.is_binding else None
    sep = sep or (declared[1] if declared else _choose_separator(lines, first, options.sep))
    rows = _rows(lines, first, sep)
    if not rows:
        return None
    width = _usual_width(rows)[0]
    rows = [
        row for row in rows if len(row.cells) == width or row.cells[0][:1] not in MARKERS
    ] or rows
    names = {name.casefold() for name in options.names}

    rows = _with_corner(rows, lines, width, names)
    start = _first_of_table(rows, width, names)
    if start:
        warn(
            f"{file}: skipped {counted(start, 'title line')} above the table, from "
            f"{quoted(lines[rows[0].line])}."
        )
    head, body = rows[start], rows[start + 1 :]
    has_line_breaks = any(row.after > row.line + 1 for row in rows)
    header = _commented_header(lines[: head.line], sep, width, names)
    is_header = options.header if options.is_binding else None
    if is_header is None:
        is_header = _is_header(head, body, names)
        if not is_header and options.header is None and _may_count_columns(head, body, sep):
            is_header = None
    if is_header is None and not header:
        is_header = options.header
        if is_header is None:
            warn(
                f"{file}: line {head.line + 1}, {quoted(lines[head.line])}, was read as data. If it "
                "names the columns, say so with --header."
            )
    if is_header:
        return Layout(encoding, sep, True, _column_names(head.cells), head.after, has_line_breaks)
    if options.header is False and options.is_binding:
        header = None
    columns = _column_names(header or [""] * width)
    return Layout(encoding, sep, bool(header), columns, head.line, has_line_breaks)


def _rows(lines: list[str], first: int, sep: str) -> list[_Row]:
    rows, line = [], first
    while line < len(lines):
        try:
            cells, after = read_record(lines, line, sep)
        except LineError:  # The full parse reports it, unless it is only the end of the head.
            cells, after = lines[line].split(sep), line + 1
        if any(cells) and not _COMMENT.match(lines[line]):
            rows.append(_Row(line, after, cells))
        line = after
    return rows


def _usual_width(rows: list[_Row]) -> tuple[int, float]:
    """The commonest number of cells above one, and the share of rows that have it."""
    widths = Counter(len(row.cells) for row in reversed(rows) if len(row.cells) > 1)
    if not widths:
        return 1, 0.0
    width, count = widths.most_common(1)[0]
    return width, count / len(rows)


def _choose_separator(lines: list[str], first: int, hint: str | None) -> str:
    sample = "".join(lines[first:])
    if 2 * sum(bool(re.match(r"[0-9]+::", line)) for line in lines[first:]) > sum(
        map(bool, lines[first:])
    ):
        return "::"  # MovieLens.
    tried = [sep for sep in dict.fromkeys((hint, *_SEPARATORS)) if sep and sep in sample]
    share = {sep: _usual_width(_rows(lines, first, sep))[1] for sep in tried}
    best = max(share, key=lambda sep: share[sep], default=",")
    rows = _rows(lines, first, BLANKS)
    numeric = sum(len(row.cells) > 1 and all(map(_NUMBER.fullmatch, row.cells)) for row in rows)
    best_share, numeric_share = share.get(best, 0.0), numeric / max(len(rows), 1)
    if numeric_share > best_share or (numeric_share == best_share > 0 and best == ","):
        return BLANKS
    return BLANKS if best_share < 0.4 and _usual_width(rows)[1] > max(best_share, 0.5) else best


def _is_known(cell: str, names: set[str]) -> bool:
    """Whether a cell reads as a column name, such as userID or followed_account."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", cell)
    is_usual = len(cell) > 3 and cell.isascii() and column_names.is_usual(cell)
    return (
        _is_expected(cell, names)
        or (is_usual and not any(map(str.isdigit, cell)))
        or (
            cell.isascii()
            and bool(words)
            and all(word.lower() in _COLUMN_WORDS for word in words)
            and not any(map(str.isdigit, cell))
        )
    )


def _is_expected(cell: str, names: set[str]) -> bool:
    return cell.casefold() in names and not cell.isdigit()


def _known(cells: list[str], names: set[str]) -> int:
    if any(map(_NUMBER.fullmatch, cells)):
        return 0
    return sum(_is_known(cell.lstrip("#% "), names) for cell in cells)


def _with_corner(rows: list[_Row], lines: list[str], width: int, names: set[str]) -> list[_Row]:
    """R's write.table gives each row a name, and leaves the header a cell short."""
    place = next((n for n, row in enumerate(rows) if len(row.cells) == width), 0) - 1
    if not 0 <= place < _MOST_TITLE_ROWS or not 2 <= len(rows[place].cells) == width - 1:
        return rows
    head, labels = rows[place], [row.cells[0] for row in rows[place + 1 :]]
    is_quoted = lines[head.line].count('"') == 2 * len(head.cells)
    is_counted = labels == [str(n + 1) for n in range(len(labels))]
    is_header = (
        _known(head.cells, names) >= 2
        or head.cells[: len(labels)] == labels
        or (is_quoted and lines[rows[place + 1].line].startswith('"'))
        or (is_counted and all(re.fullmatch(r"V\d+", cell) for cell in head.cells))
    )
    if not is_header or len(set(labels)) < len(labels):
        return rows
    return [*rows[:place], head._replace(cells=["", *head.cells]), *rows[place + 1 :]]


def _heads_an_index(head: _Row, body: list[_Row]) -> bool:
    """Whether a row is the header of a table or a matrix whose first column has no name."""
    corner, *cells = head.cells
    labels = [row.cells[0] for row in body]
    if len(cells) < 2 or not all(cells) or not all(labels) or len(set(labels)) < len(labels):
        return False
    if len(labels) > 1 and cells[: len(labels)] == labels:
        return not _NUMBER.fullmatch(corner)
    return not corner and bool(body)


def _are_twins(head: _Row, body: list[_Row]) -> bool:
    """Whether a row has names such as Vertex 1 and Vertex 2, and no ids like them follow."""
    twins = column_names.twins(head.cells[:20])
    if not twins or not all(cell.isascii() for cell in twins):
        return False
    stem = re.sub(r"\d+", "", twins[0])
    return not any(re.sub(r"\d+", "", cell) == stem for row in body for cell in row.cells[:20])


def _may_count_columns(head: _Row, body: list[_Row], sep: str) -> bool:
    """pandas heads columns that have no names with 0, 1, ..."""
    if len(head.cells) < 2 or head.cells != [str(n) for n in range(len(head.cells))]:
        return False
    # Many edge lists start with the edge from 0 to 1, but seldom those that pandas writes.
    return sep in ",;" or not any(cell in ("0", "1") for row in body for cell in row.cells[:2])


def _first_of_table(rows: list[_Row], width: int, names: set[str]) -> int:
    """How many rows are a title: lines of words that are narrower than the table, or set apart."""
    start = None
    for i, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        is_full = len(row.cells) >= width and sum(map(bool, row.cells)) >= min(width, 2)
        is_apart = i > 0 and row.line > rows[i - 1].after
        if _known(row.cells, names) >= 2 and (start is None or is_apart or i == start + 1):
            return i
        if (
            is_full
            and is_apart
            and (_heads_numbers(row, body := rows[i + 1 :]) or _are_twins(row, body))
        ):
            return i
        if start is None and is_full:
            start = i
        if not any(map(str.isalpha, "".join(row.cells))):
            return i if start is None else start
    return start or 0


def _heads_numbers(head: _Row, body: list[_Row]) -> bool:
    """Whether a row without numbers has a word above a column of them."""
    if any(map(_NUMBER.fullmatch, head.cells)):
        return False
    for place, cell in enumerate(head.cells):
        below = [row.cells[place] for row in body if place < len(row.cells) and row.cells[place]]
        if cell and below and 2 * sum(bool(_NUMBER.fullmatch(c)) for c in below) > len(below):
            return True
    return False


def _is_header(head: _Row, body: list[_Row], names: set[str]) -> bool | None:
    is_tagged = {"AU", "TI"} <= set(head.cells)  # Web of Science.
    if is_tagged or _heads_an_index(head, body) or _are_twins(head, body):
        return True
    if any(map(_NUMBER.fullmatch, head.cells)):
        return any(_is_expected(cell, names) for cell in head.cells) and _heads_numbers(
            head._replace(cells=["" if _NUMBER.fullmatch(c) else c for c in head.cells]), body
        )
    known = _known(head.cells, names)
    if known >= 2 or _heads_numbers(head, body):
        return True
    recurs = any(a and a == b for row in body for a, b in zip(head.cells, row.cells, strict=False))
    return False if recurs else True if known else None


def _commented_header(above: list[str], sep: str, width: int, names: set[str]) -> list[str] | None:
    """The cells of a last comment line that names the expected columns, as NumPy writes it."""
    if not above or above[-1][:1] not in MARKERS or '"' in above[-1]:
        return None
    cells = read_record([above[-1].lstrip("#% ")], 0, sep)[0]
    return cells if len(cells) == width and any(_is_expected(c, names) for c in cells) else None


def _column_names(cells: list[str]) -> tuple[str, ...]:
    names: dict[str, str] = {}
    if not cells[0] and "1" in cells:  # The corner takes pandas' name, and leaves 1 to its owner.
        cells = ["Unnamed: 0", *cells[1:]]
    for place, cell in enumerate(cells, 1):
        name = (cell.lstrip("#%") if place == 1 else cell) or str(place)
        while name.casefold() in names:
            name = f"{name}_{place}"
        names[name.casefold()] = name
    return tuple(names.values())


def require_same_columns(layouts: dict[str, Layout]) -> None:
    (first, expected), *others = layouts.items()
    for file, layout in others:
        if sorted(map(str.casefold, layout.columns)) != sorted(map(str.casefold, expected.columns)):
            raise InputError(
                f"{file} has the columns {listed(layout.columns)}, but {first} has "
                f"{listed(expected.columns)}. Read only files of one kind together."
            )
