"""Finding and listing the columns that the user names."""

from collections.abc import Mapping

from orograph.errors import InputError, listed, quoted
from orograph.io.table import Table


def find_column(table: Table, name: str | int, asked_by: str) -> str:
    """Return the column of this name, in any case, or stop with an error that names `asked_by`.

    A number that names no column is a position, from 1.
    """
    name, columns = str(name), table.columns
    alike = [column for column in columns if column.strip().casefold() == name.strip().casefold()]
    found = [column for column in alike if column == name] or alike
    if len(found) > 1:
        raise InputError(f"{table.name} has {len(found)} columns named {quoted(name)}. Rename one.")
    if found:
        return found[0]
    if (within := table.details.get("records_at")) and name.startswith(f"{within}."):
        return find_column(table, name.removeprefix(f"{within}."), asked_by)
    if name.isdecimal() and 1 <= int(name) <= len(columns):
        return columns[int(name) - 1]
    hint = (
        " If its first line names them, add --header."
        if table.details.get("header") is False
        else ""
    )
    inside = [column for column in columns if column.casefold().startswith(f"{name.casefold()}.")]
    raise InputError(
        f"{table.name} has no column {quoted(name)}, which {asked_by} asks for. Choose among "
        f"{listed(inside or columns)}.{hint}"
    )


def label_column(table: Table) -> str | None:
    """Return the column that --label-column names, or None.

    It is None for a network file too, where the option names an attribute of the nodes.
    """
    name = table.details.get("label_column")
    if name is None or table.nodes is not None:
        return None
    return find_column(table, name, "--label-column")


def list_columns(table: Table) -> str:
    return listed(table.columns)


def expected_names(flags: Mapping[str, str | int | None]) -> tuple[str, ...]:
    """Return the names that would show a line to be a header: the roles, and the flags' values."""
    return (*flags, *(str(name) for name in flags.values() if name is not None))
