"""Which columns of a side table may be its key."""

from collections.abc import Sequence

from orograph.io import column_names
from orograph.io.schema.columns import find_column
from orograph.io.schema.sample import Sample
from orograph.io.table import Table
from orograph.journal import warn

_COUNTERS = frozenset(("rank", "ranking", "position", "pos", *column_names.ROW_NUMBERS)) - {
    "id",
    "key",
}


def named_key(table: Table, name: str | None, flag: str) -> tuple[str | None, str | None]:
    """Return the key's column, if the user wrote `KEY=COLUMN`, and the name of the values'."""
    key, _, value = str(name).partition("=")
    if not (key and value) or str(name).casefold() in map(str.casefold, table.columns):
        return None, name
    return find_column(table, key, flag), value


def key_candidates(
    table: Table, value: str, id_name: str | None, id_columns: Sequence[str]
) -> list[str]:
    """Return the columns named like the main table's ids, `id`, and the first, but never `value`.

    They are in the order that settles a tie: `id_name` if the table has it, and then the first.
    """
    columns = [column for column in table.columns if column != value]
    # In a table without a header, 2 is a place and no name.
    names = [name for name in (id_name, *id_columns, "id") if name and not name.isdecimal()]
    preferred = [name for name in names[:1] if name == id_name and name in columns]
    alike = [c for name in names for c in columns if c.strip().casefold() == name.casefold()]
    return list(dict.fromkeys((*preferred, columns[0], *alike)))


def row_number_rank(sample: Sample, column: str, id_columns: Sequence[str]) -> int:
    """Return 2 if a column is named as ranks or row numbers are, 1 if it counts the rows, else 0."""
    if column.casefold() in map(str.casefold, id_columns):
        return 0
    if sample.is_index(column) or column_names.spelt(column) in _COUNTERS:
        return 2
    return int(sample.is_serial(column))


def without_row_numbers(sample: Sample, value: str | None) -> Table:
    """Return a side table without pandas' unnamed index, if a column named as ids follows it.

    Otherwise the index stays and serves as the id, with a warning if it only counts the rows.
    """
    table = sample.table
    first, *rest = table.columns or [""]
    if not sample.is_index(first) or (value or "").isdecimal() or rest[0] == value:
        return table
    is_named_id = (
        column_names.spelt(rest[0]).endswith("id")
        or column_names.meaning(rest[0]) in column_names.NODES
    )
    if not is_named_id and not sample.is_serial(first):
        return table
    if not is_named_id:
        warn(
            f"{table.name}: its first column has no name, and is read as the ids. If it only counts "
            f"the rows, remove it, or name the column of ids 'id'."
        )
        return table
    return table.keep(*rest)
