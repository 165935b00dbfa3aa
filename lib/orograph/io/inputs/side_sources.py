"""Opening a table other than the main one, which the user gives as `TABLE` or `TABLE:COLUMN`."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace

from orograph.io.formats.read import read_table
from orograph.io.stores.locations import locate
from orograph.io.table import ArrowTable, Table
from orograph.options.shared import SideSource, Source, TextOptions


def source_and_column(given: SideSource) -> tuple[Source, str | None]:
    """Return the table and the column of `TABLE:COLUMN` or `(table, column)`, if it names one."""
    if isinstance(given, tuple):
        return given
    if not isinstance(given, str | os.PathLike):
        return given, None
    text = os.fspath(given)
    # Only the names in a Pajek project may hold slashes and colons.
    in_project = re.fullmatch(r"(?i)(.+?\.paj(?:\.gz)?(?:#[^:]+)?):(.+)", text)
    split = in_project or re.fullmatch(r"(.{2,}):([^:/\\]+)", text)
    if (
        not split
        or split[1] == "table"
        or ("://" not in text and not text.startswith("table:") and locate(text).exists())
    ):
        return text, None
    return split[1], split[2]


def open_side_table(
    source: Source, what: str, options: TextOptions, expected: Sequence[str] = ()
) -> Table:
    """Return a table's rows, or a network file's nodes. The `expected` names betray a header."""
    table = read_table(source, what, replace(options, is_binding=False, names=tuple(expected)))
    if table.nodes is None:
        return table
    return ArrowTable(table.name, table.nodes, details=table.details, nodes=table.nodes)
