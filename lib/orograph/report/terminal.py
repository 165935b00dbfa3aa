"""A result's summary as plain text."""

import textwrap
from collections.abc import Mapping
from typing import Any

from rich.cells import cell_len

from orograph.report.cells import shown
from orograph.report.content import Content, Listing, describe_inputs

SUMMARY_ROWS = 10

_WIDTH = 100


def summary_text(content: Content, record: Mapping[str, Any]) -> str:
    lines = [f"{name}: {found}" for name, found in describe_inputs(content, record)]
    lines.append(", ".join(content.facts))
    if content.opening:
        lines += ["", *textwrap.wrap(content.opening, _WIDTH)]
    for listing in content.listings:
        if listing.rows:
            lines += ["", *aligned(listing)]
    return "\n".join(lines)


def aligned(listing: Listing, most: int = SUMMARY_ROWS) -> list[str]:
    """Return a listing's title and first `most` rows as lines of text, with aligned columns."""
    rows = [listing.columns, *([shown(c, 30) for c in row] for row in listing.rows[:most])]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = [listing.title, *textwrap.wrap(listing.caption, _WIDTH)]
    for row in rows:
        cells = []
        for column, cell in enumerate(row):
            gap = " " * (widths[column] - cell_len(cell))
            cells.append(gap + cell if listing.is_numeric(column) else cell + gap)
        lines.append(("  " + "  ".join(cells)).rstrip())
    if listing.total > len(rows) - 1:
        lines.append(f"  and {listing.total - len(rows) + 1:,} more")
    return [*lines, "", *textwrap.wrap(listing.closing, _WIDTH)] if listing.closing else lines
