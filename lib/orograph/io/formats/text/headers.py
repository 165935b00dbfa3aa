"""Which of a text's first rows are a title, and which one names the columns."""

import re
from typing import NamedTuple

from orograph.io import column_names as column_names
from orograph.io.formats.text.cells import read_record

MARKERS = ("#", "%")
MOST_TITLE_ROWS = 20
NUMBER = re.compile(r"[-+]?(\d+([.,]\d+)*|[.,]\d+)([eE][-+]?\d+)?")
WHOLE = re.compile(r"[0-9]+(\.0)?")  # Also as pandas writes it.
_GAPS = ("", "0", "0.0", "false", "na", "nan", "n/a", "null")
_COLUMN_WORDS = frozenset(
    """account action actor article artifact artist author buyer category channel citations
    community count customer date destination distance dst fan film followed followee follower
    following from group height id informer item key kind label listener member movie name node
    page paper person product rank rating score similarity song source src subscriber tag target
    time timestamp title to topic track type url user username value venue vertex weight
    year""".split()  # noqa: SIM905
)


class TextRow(NamedTuple):
    """A record's cells, with the index of its first line and of the line after its last."""

    line: int
    after: int
    cells: list[str]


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
    """Return whether a cell is one of the column `names` that the caller expects, and no number."""
    return cell.casefold() in names and not cell.isdigit()


def _known(cells: list[str], names: set[str]) -> int:
    """Return how many cells read as column names, or 0 if any cell is a number."""
    if any(map(NUMBER.fullmatch, cells)):
        return 0
    return sum(_is_known(cell.lstrip("#% "), names) for cell in cells)


def with_padded_header(
    rows: list[TextRow], lines: list[str], width: int, names: set[str]
) -> list[TextRow]:
    """Return the rows with an empty cell put before a header that is one cell short, if any is.

    R's write.table writes such a header, since it gives each row a name.
    """
    place = next((n for n, row in enumerate(rows) if len(row.cells) == width), 0) - 1
    if not 0 <= place < MOST_TITLE_ROWS or not 2 <= len(rows[place].cells) == width - 1:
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


def _heads_an_index(head: TextRow, body: list[TextRow]) -> bool:
    """Whether a row is the header of a table or a matrix whose first column has no name."""
    corner, *cells = head.cells
    labels = [row.cells[0] for row in body]
    if len(cells) < 2 or not all(cells) or not all(labels) or len(set(labels)) < len(labels):
        return False
    if len(labels) > 1 and cells[: len(labels)] == labels:
        return not NUMBER.fullmatch(corner)
    return not corner and bool(body)


def _are_twins(head: TextRow, body: list[TextRow]) -> bool:
    """Whether a row has names such as Vertex 1 and Vertex 2, and no ids like them follow."""
    twins = column_names.twins(head.cells[:20])
    if not twins or not all(cell.isascii() for cell in twins):
        return False
    stem = re.sub(r"\d+", "", twins[0])
    return not any(re.sub(r"\d+", "", cell) == stem for row in body for cell in row.cells[:20])


def may_be_numbered_header(head: TextRow, body: list[TextRow], sep: str) -> bool:
    """Return whether a row of 0, 1, ... may be the header that pandas gives unnamed columns."""
    if len(head.cells) < 2 or head.cells != [str(n) for n in range(len(head.cells))]:
        return False
    # Many edge lists start with the edge from 0 to 1, but seldom those that pandas writes.
    return sep in ",;" or not any(cell in ("0", "1") for row in body for cell in row.cells[:2])


def first_of_table(rows: list[TextRow], width: int, names: set[str]) -> int:
    """Return the index of the table's first row, below any title.

    A title is lines of words that are narrower than the table, or set apart from it.
    """
    start = None
    for i, row in enumerate(rows[:MOST_TITLE_ROWS]):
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


def _is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) or cell.casefold() in ("true", "false")


def _heads_a_pivot(head: TextRow, body: list[TextRow], names: set[str]) -> bool:
    """Whether a row is a name and then ids, above distinct labels and numbers with gaps."""
    corner, *ids = head.cells[: len(head.cells) - (not head.cells[-1])] or [""]
    labels, cells = (
        [row.cells[0] for row in body],
        [c for row in body for c in row.cells[1 : len(ids) + 1]],
    )
    is_name = _is_known(corner, names) or (not _is_value(corner) and all(map(_is_value, labels)))
    return (
        is_name
        and len(set(ids)) == len(ids) > 1
        and all(map(WHOLE.fullmatch, ids))
        and len({corner, *labels}) == len(labels) + 1 > 2
        and 4 * sum(_is_value(cell) or cell.casefold() in _GAPS for cell in cells) >= 3 * len(cells)
        and any(cell.casefold() in _GAPS for cell in cells)
    )


def _heads_numbers(head: TextRow, body: list[TextRow]) -> bool:
    """Whether a row without numbers has a word above a column of them."""
    if any(map(NUMBER.fullmatch, head.cells)):
        return False
    for place, cell in enumerate(head.cells):
        below = [row.cells[place] for row in body if place < len(row.cells) and row.cells[place]]
        if cell and below and 2 * sum(map(_is_value, below)) > len(below) and not _is_value(cell):
            return True
    return False


def is_header_row(head: TextRow, body: list[TextRow], names: set[str]) -> bool | None:
    """Return whether `head` is a header for the rows in `body`, or None if nothing shows it.

    `names` are the column names that the caller expects, in lower case.
    """
    is_tagged = {"AU", "TI"} <= set(head.cells)  # Web of Science.
    if is_tagged or _heads_an_index(head, body) or _are_twins(head, body):
        return True
    if _heads_a_pivot(head, body, names):
        return True
    if any(map(NUMBER.fullmatch, head.cells)):
        return any(_is_expected(cell, names) for cell in head.cells) and _heads_numbers(
            head._replace(cells=["" if NUMBER.fullmatch(c) else c for c in head.cells]), body
        )
    known = _known(head.cells, names)
    if known >= 2 or _heads_numbers(head, body):
        return True
    recurs = any(a and a == b for row in body for a, b in zip(head.cells, row.cells, strict=False))
    return False if recurs else True if known else None


def commented_header(above: list[str], sep: str, width: int, names: set[str]) -> list[str] | None:
    """Return the cells of a header in the last comment line `above`, as NumPy writes it, or None.

    It must have `width` cells, and one of the expected `names`.
    """
    if not above or above[-1][:1] not in MARKERS or '"' in above[-1]:
        return None
    cells = read_record([above[-1].lstrip("#% ")], 0, sep)[0]
    return cells if len(cells) == width and any(_is_expected(c, names) for c in cells) else None


def distinct_names(cells: list[str]) -> tuple[str, ...]:
    """Return a header's cells as names that differ, ignoring case. An empty one gets its number."""
    names: dict[str, str] = {}
    if not cells[0] and "1" in cells:  # The corner takes pandas' name, and leaves 1 to its owner.
        cells = ["Unnamed: 0", *cells[1:]]
    for place, cell in enumerate(cells, 1):
        name = (cell.lstrip("#%") if place == 1 else cell) or str(place)
        while name.casefold() in names:
            name = f"{name}_{place}"
        names[name.casefold()] = name
    return tuple(names.values())
