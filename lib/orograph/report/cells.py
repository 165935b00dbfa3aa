"""Showing a table's cell as text, in a terminal or on a page, whatever characters it holds."""

import html
import html.entities
import re

Cell = str | int | float | None

# Control characters would act on a terminal, and direction overrides on the text around them.
UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]"
_CHARACTER_REFERENCE = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[a-zA-Z0-9]+);")


def with_characters(text: str) -> str:
    """Return the text with a character for each reference, such as `&#039;` in scraped labels.

    A reference must end in a semicolon, so that "R&B" and "a&copy=1" stay as they are.
    """

    def character(found: re.Match[str]) -> str:
        is_known = found[0][1] == "#" or found[0][1:] in html.entities.html5
        return html.unescape(found[0]) if is_known else found[0]

    return _CHARACTER_REFERENCE.sub(character, text)


def printable(text: str) -> str:
    """Return the text with each control character and direction override replaced by U+FFFD."""
    return re.sub(UNPRINTABLE, "\ufffd", text)


def shown(cell: Cell, width: int = 200) -> str:
    """Return a cell as plain text: a number with separators, or text cut to `width`."""
    if cell is None:
        return ""
    if isinstance(cell, str):
        text = with_characters(cell)
        return printable(text if len(text) <= width else text[: width - 1] + "…")
    return (
        f"{cell:,}"
        if isinstance(cell, int)
        else f"{cell:,.0f}"
        if 1e6 <= abs(cell) < 1e15
        else f"{cell:,.6g}"
    )


def in_plotly(cell: Cell, width: int = 200) -> str:
    """Return a cell as text escaped for Plotly, which reads tags, and dollars as mathematics."""
    return html.escape(shown(cell, width), quote=False).replace("$", "&#36;")
