"""CSV that a spreadsheet opens without changing a name, or running one as a formula."""

import codecs

import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted
from orograph.io.formats.writers.text import TEXT, as_bytes, as_text, joined
from orograph.journal import warn

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_MARKS = r"[-+.,:/%()\s\p{Sc}]"
# Formulas and error values; numbers, dates and times; and what starts with the guard itself.
_MISREAD = (
    r"(?i)^[\t\r\n]|^\s*[-=+@'＝＋－＠]|^#[a-z/0]+[!?]?$|^\s*(true|false)\s*$"  # noqa: RUF001
    rf"|^{_MARKS}*({_MONTH}{_MARKS}*)?[0-9]([0-9]|{_MARKS}|[et][-+]?[0-9]|{_MONTH}|[ap]m?\b)*$"
)
_TOO_LONG = r"^-?[0-9]{16}"  # A spreadsheet keeps 15 digits.


def csv_file(name: str, table: pa.Table, is_guarded: bool) -> bytes:
    """Return a table as CSV.

    If `is_guarded`, it has a byte-order mark, and an apostrophe before each cell that a
    spreadsheet would misread.
    """
    parts: list[str | pa.Array] = []
    guarded = 0
    for column in table.columns:
        cells, is_text = as_text(column), not pa.types.is_primitive(column.type)
        if is_guarded and (is_text or pa.types.is_integer(column.type)):
            at_risk = pc.match_substring_regex(cells, _MISREAD if is_text else _TOO_LONG)
            guarded += at_risk.true_count
            cells = pc.if_else(at_risk, joined("'", cells), cells)
        parts += [(_in_quotes(cells) if is_text else cells).fill_null(""), ","]
    names = pa.array(table.column_names, TEXT)  # A layer's name is the user's text too.
    if is_guarded:
        at_risk = pc.match_substring_regex(names, _MISREAD)
        guarded += at_risk.true_count
        names = pc.if_else(at_risk, joined("'", names), names)
    if guarded:
        warn(
            f"{name}: put an apostrophe before {counted(guarded, 'cell')} that a spreadsheet would "
            "take for a number, a date or a formula. --plain leaves them as they are."
        )
    header = ",".join(_in_quotes(names).to_pylist())
    mark = codecs.BOM_UTF8 if is_guarded else b""
    return mark + f"{header}\n".encode() + as_bytes(joined(*parts[:-1], "\n"))


def _in_quotes(cells: pa.Array) -> pa.Array:
    return joined('"', pc.replace_substring(cells, '"', '""'), '"')
