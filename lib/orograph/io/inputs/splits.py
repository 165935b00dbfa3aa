"""--split: making lists of a column's cells, in the main table or in a side table."""

from contextlib import suppress
from dataclasses import replace

import pyarrow as pa

from orograph.errors import InputError, quoted
from orograph.io.inputs.side_sources import open_side_table, source_and_column
from orograph.io.schema.columns import find_column, list_columns
from orograph.io.schema.sample import Sample
from orograph.io.table import Table
from orograph.io.values.lists import with_lists
from orograph.options.shared import TextOptions


def separators_of(table: Table, options: TextOptions) -> dict[str, str]:
    """Return the separator of each of this table's columns that --split names."""
    found = {}
    for name, separator in options.separators.items():
        with suppress(InputError):
            found[find_column(table, name, "--split")] = separator
    return found


def split_column(sample: Sample, table: Table, column: str, separator: str) -> Table:
    """Return the table with lists in this column, unless the `sample` shows that it is no text."""
    if sample.type_of(column) not in (pa.string(), pa.large_string()):
        return table
    texts = sample.texts(column) or [""]  # The first cells may all be empty.
    return table.derive(
        column, column, lambda cells, name: with_lists(cells, name, texts, separator)
    )


def count_values(table: Table, column: str) -> int:
    """Return how many values all the lists in a column hold."""
    found = table.keep(column).explode(column).group([], values=("count", column))
    return int(found.to_arrow()["values"][0].as_py())


def require_split_columns(main: Table, options: TextOptions) -> None:
    """Stop if --split names a column that neither the main table nor a side table has."""
    unknown = [name for name in options.separators if not _has_column(main, name)]
    first_rows = replace(options, is_preview=True)
    for given in options.side_tables if unknown else ():
        with suppress(InputError):  # It is an aggregate, or its own reader will report the fault.
            side = open_side_table(source_and_column(given)[0], "side", first_rows, unknown)
            unknown = [name for name in unknown if not _has_column(side, name)]
    if unknown:
        raise InputError(
            f"--split asks for the column {quoted(unknown[0])}, which no table has. {main.name} "
            f"has {list_columns(main)}."
        )


def _has_column(table: Table, name: str) -> bool:
    try:
        return bool(find_column(table, name, "--split"))
    except InputError:
        return False
