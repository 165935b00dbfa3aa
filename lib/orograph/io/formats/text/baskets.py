"""Baskets: each line is a follower, and its cells are what it follows."""

import re
from collections import Counter

from orograph.errors import counted, quoted
from orograph.io.formats.text.headers import MOST_TITLE_ROWS, NUMBER, TextRow
from orograph.journal import warn
from orograph.options.input_checks import BLANKS

COLUMNS = ("basket", "item")
# A basket's id is its place in its file, from 1. Each later file starts this much higher, so that
# no task needs to know how many baskets came before.
PER_FILE = 10**10


def basket_separator(lines: list[str], usual: tuple[str, ...]) -> str:
    """Return the separator in `usual` that the most lines have, or else blanks.

    Baskets differ in length, so an even number of cells says nothing.
    """
    unquoted = [re.sub(r'"[^"]*"', "x", line).strip() for line in lines if line.strip()]
    having = {sep: sum(sep in line for line in unquoted) for sep in usual}
    best = max(having, key=lambda sep: having[sep])
    numeric = sum(" " in line and all(map(NUMBER.fullmatch, line.split())) for line in unquoted)
    is_in_title_only = having[best] == 1 and sum(" " in line for line in unquoted) > 2
    return best if having[best] > numeric and not is_in_title_only else BLANKS


def first_basket(file: str, lines: list[str], rows: list[TextRow], header: bool | None) -> int:
    """Return the index in `rows` of the first basket, below any title and header."""
    if header is False:
        return 0
    start = _title_rows(lines, rows)
    if start:
        warn(
            f"{file}: skipped {counted(start, 'title line')} above the baskets, from "
            f"{quoted(lines[rows[0].line])}. If the baskets start there, set --no-header."
        )
    return start + (_has_numbered_header(rows[start:]) if header is None else header)


def _title_rows(lines: list[str], rows: list[TextRow]) -> int:
    """Return how many of the first rows are a title, or 0."""
    gaps = (n for n in range(1, len(rows[:MOST_TITLE_ROWS])) if rows[n].line > rows[n - 1].after)
    gap = next(gaps, 0)
    counts = (gap, 1) if 0 < 2 * gap <= len(rows) else (1,)
    return next((count for count in counts if _is_title(lines, rows, count, count == gap)), 0)


def _is_title(lines: list[str], rows: list[TextRow], count: int, has_gap: bool) -> bool:
    """Return whether the first `count` rows are a title. `has_gap` says that an empty row follows.

    A title has words that no basket has. An empty row sets it apart, or it is unlike any item.
    """
    above, items = _items(rows[:count]), _items(rows[count:])
    has_words = all(any(map(str.isalpha, "".join(row.cells))) for row in rows[:count])
    if not items or not has_words or not set(items).isdisjoint(above):
        return False
    is_apart = has_gap and (len(above) == count or (count == 1 and " " in lines[rows[0].line]))
    is_phrase = len(above) == count and " " in above[0] and not any(" " in item for item in items)
    return is_apart or is_phrase or all(map(NUMBER.fullmatch, items))


def _items(rows: list[TextRow]) -> list[str]:
    return [cell for row in rows for cell in row.cells if cell]


def _has_numbered_header(rows: list[TextRow]) -> bool:
    """Whether the first row is Item 1, Item 2, ..., and no items like those follow."""
    head, *body = rows
    stems = Counter(re.sub(r"\d+", "", cell) for cell in head.cells)
    numbers = [re.sub(r"\D", "", cell) for cell in head.cells]
    counts = any(numbers == [str(n + k) for n in range(len(numbers))] for k in (0, 1))
    if len(stems) > 1 or len(numbers) < 2 or not counts or not body:
        return False
    return not any(re.sub(r"\d+", "", cell) in stems for row in body for cell in row.cells if cell)
