"""A Pajek file cut at its keywords, and the rows below each cut into words.

Rows stay in Arrow arrays, so that millions of lines take seconds.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from orograph.errors import quoted
from orograph.graph.arrays import Flags, Longs
from orograph.io.formats.text.cells import PADDING
from orograph.io.formats.text.decoding import LineError
from orograph.io.masks import PLAIN_NUMBER, flags, matches

_ROWS_AT_ONCE = 1 << 20


class Section(NamedTuple):
    """A keyword's line, such as `*Arcs`, and the rows below it."""

    keyword: str  # In lower case, without its star. Empty for the text above the first one.
    rest: str  # Of the keyword's line.
    line: int  # From 0.
    rows: pa.Array  # Trimmed, without comments and empty lines.
    row_lines: Longs

    def blocks(self) -> Iterator["Section"]:
        """Yield the section in batches of rows, to bound the memory that parsing takes."""
        for first in range(0, len(self.rows), _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            yield self._replace(rows=self.rows[part], row_lines=self.row_lines[part])

    def require(self, passes: Flags, fault: str) -> None:
        """Stop at the first row that does not pass; `fault` follows its text."""
        if not passes.all():
            row = int(passes.argmin())
            raise LineError(int(self.row_lines[row]), f"{quoted(self.rows[row].as_py())} {fault}")


class Words(NamedTuple):
    """The words of some rows, and each word's line in the file."""

    text: pa.Array
    line: Longs

    def take(self, places: Longs) -> "Words":
        return Words(self.text.take(places), self.line[places])

    def require(self, passes: Flags, fault: str) -> None:
        """Stop at the first word that does not pass; `fault` follows its text."""
        Section("", "", 0, self.text, self.line).require(passes, fault)

    def vertices(self, count: int) -> Longs:
        """Return the words as vertex indices from 0. Each must be a number from 1 to `count`."""
        is_whole = pc.and_(pc.ascii_is_decimal(self.text), pc.less(pc.binary_length(self.text), 19))
        fault = f"is no vertex: *Vertices declares the numbers 1 to {count:,}. Fix one of them."
        self.require(flags(is_whole), fault)
        numbers: Longs = self.text.cast(pa.int64()).to_numpy()
        self.require((numbers >= 1) & (numbers <= count), fault)
        return numbers - 1

    def values(self) -> NDArray[Any]:
        """Return the words as integers, if all are written so, or else as floats."""
        fault = "is not a finite number. Write one such as 3, -0.5 or 1e-3, with a decimal point."
        if pc.all(pc.ascii_is_decimal(self.text), min_count=0).as_py():
            is_whole = True
        else:
            self.require(matches(self.text, PLAIN_NUMBER), fault)
            is_whole = not matches(self.text, "[.eE]").any()
        text = pc.utf8_ltrim(self.text, "+")
        numbers: NDArray[Any] = text.cast(pa.float64()).to_numpy()
        self.require(np.isfinite(numbers), fault)
        if is_whole and np.abs(numbers).max(initial=0) < 2.0**63:
            numbers = text.cast(pa.int64()).to_numpy()
        return numbers


def split_sections(text: str) -> list[Section]:
    """Cut a file at its keywords. The first section is the text above them, and may be empty."""
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").values
    lines = pc.utf8_trim(lines, PADDING)
    opening = pc.utf8_slice_codeunits(lines, 0, 1)
    kept = np.flatnonzero(~flags(pc.is_in(opening, pa.array(["", "%", "#"], lines.type))))
    heads = np.flatnonzero(flags(pc.equal(opening, "*"))[kept]).tolist()
    lines = lines.take(kept)
    ends = [*heads, len(kept)]
    sections = [Section("", "", 0, lines[: ends[0]], kept[: ends[0]])]
    for head, end in zip(heads, ends[1:], strict=True):
        _, keyword, rest = re.split(r"\*\s*([A-Za-z]*)\s*", lines[head].as_py(), maxsplit=1)
        rows = slice(head + 1, end)
        sections.append(
            Section(keyword.lower() or "?", rest, int(kept[head]), lines[rows], kept[rows])
        )
    return sections


def split_words(section: Section) -> tuple[Words, Longs]:
    """Return a section's words, and each row's offset into them, followed by their count."""
    rows = section.rows
    if pc.any(pc.match_substring(rows, "%")).as_py():
        rows = pc.replace_substring_regex(rows, r"\s*%.*", "")
    cut = pc.ascii_split_whitespace(rows)
    start = cut.offsets.to_numpy().astype(np.int64)
    return Words(cut.values, np.repeat(section.row_lines, np.diff(start))), start
