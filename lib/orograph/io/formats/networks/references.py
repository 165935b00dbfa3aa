"""Character references, such as &#269; and &amp;, in Pajek's and GML's text."""

import re
from html.entities import html5

NUMERIC = re.compile(r"&(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6});")
NUMERIC_OR_NAMED = re.compile(r"&(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,31});")


def resolved(text: str, references: re.Pattern[str]) -> str:
    """Return the text with these references replaced by their characters. Invalid ones stay."""
    return references.sub(_character, text) if "&" in text else text


def _character(reference: re.Match[str]) -> str:
    name = reference[1]
    if name[0] != "#":
        return html5.get(name + ";", reference[0])
    code = int(name[2:], 16) if name[1] in "xX" else int(name[1:])
    return chr(code) if 0 < code < 0xD800 or 0xE000 <= code < 0x110000 else reference[0]
