r"""Quotes inside a cell as Spark and MySQL write them, \", in place of the usual ""."""

import re

_START, _END = r'(?<![^,;|\t\n])"', r'"(?![^,;|\t\r\n])'
_ESCAPED_CELL = rf'{_START}((?:[^"\\]|\\(?s:.))*+){_END}'
_ESCAPED_LINE = re.compile(rf'(?:[^"]++|{_ESCAPED_CELL})*+')
_USUAL_LINE = re.compile(rf'(?:[^"]++|{_START}(?:[^"]|"")*+{_END})*+')


def shows_backslashes(text: str) -> bool:
    r"""Return whether a line's quotes pair up only if \" is a quote. In "C:\" it is none."""
    lines = (line for line in text.split("\n") if '\\"' in line) if '\\"' in text else ()
    return any(not _USUAL_LINE.fullmatch(line) and _ESCAPED_LINE.fullmatch(line) for line in lines)


def with_doubled_quotes(text: str) -> str:
    """Return the same lines as a spreadsheet would write them."""

    def doubled(cell: re.Match[str]) -> str:
        return re.sub(r'\\[\\"]', lambda pair: '""' if pair[0][1] == '"' else "\\", cell[0])

    return re.sub(_ESCAPED_CELL, doubled, text) if "\\" in text else text
