"""From one record to its cells, with quotes read as spreadsheets write them.

A quote inside a cell is an ordinary character. Between tabs, so is one that opens a cell and does
not close it, as in `"Weird Al" Yankovic`: most tab-separated files are written without quoting.
"""

import functools
import re
from collections.abc import Sequence

from orograph.errors import quoted
from orograph.io.formats.text.decoding import LineError
from orograph.options.input_checks import BLANKS

PADDING = " \t\u00a0\u2007\u202f\u3000\ufeff\x00\x1a"  # The last two end fixed-width and DOS files.

_INSIDE = r'(?:[^"]|"")*+'
_STILL_OPEN = re.compile(_INSIDE)


class OpenQuoteError(LineError):
    """A quoted cell runs past the end of the block."""


@functools.cache
def _patterns(sep: str) -> tuple[re.Pattern[str], re.Pattern[str], re.Pattern[str]]:
    """Return patterns for a separator, a cell's opening quote, and the rest of a quoted cell."""
    gap = r"[ \t]+" if sep == BLANKS else re.escape(sep)
    pad = "" if sep == BLANKS else f"[{PADDING.replace(sep, '')}]*"
    return re.compile(gap), re.compile(f'{pad}"'), re.compile(rf'({_INSIDE})"{pad}(?:({gap})|\Z)')


def read_record(lines: Sequence[str], first: int, sep: str) -> tuple[list[str], int]:
    """Return the cells of the record that starts on line `first`, and the next line's index."""
    gap, opening, closing = _patterns(sep)
    text = lines[first].strip(PADDING) if sep == BLANKS else lines[first]
    cells, place, after = [], 0, first + 1
    while True:
        opened = opening.match(text, place)
        if opened and sep not in ("\t", BLANKS) and _STILL_OPEN.fullmatch(text, opened.end()):
            last = _closing_line(lines, first, after)
            text, after = "\n".join((text, *lines[after : last + 1])), last + 1
        closed = opened and closing.match(text, opened.end())
        if closed:
            cells.append(closed[1].replace('""', '"'))
            place, has_more = closed.end(), closed[2] is not None
        elif opened and after > first + 1:
            raise LineError(first, _quote_fault(lines[first]))
        else:
            found = gap.search(text, place)
            cells.append(text[place : found.start() if found else None])
            place, has_more = found.end() if found else 0, found is not None
        if not has_more:
            return [cell.strip(PADDING) for cell in cells], after


def _closing_line(lines: Sequence[str], first: int, after: int) -> int:
    """Return the first line from `after` on that closes the quote left open on line `first`."""
    for line in range(after, len(lines)):
        if not _STILL_OPEN.fullmatch(lines[line]):
            return line
    raise OpenQuoteError(first, _quote_fault(lines[first]))


def _quote_fault(line: str) -> str:
    return (
        f"a quote opens a cell and does not close it, in {quoted(line)}. Close it, and double any "
        "quote inside a quoted cell."
    )
