"""Which column plays which role."""

from collections.abc import Mapping

from orograph.errors import InputError, MissingColumnError, counted, quoted
from orograph.io.table import Table


def find_column(table: Table, name: str | int, asked_by: str) -> str:
    """The column of this name, in any case. A number that names none is a position, from 1."""
    name, columns = str(name), table.columns
    alike = [column for column in columns if column.strip().casefold() == name.strip().casefold()]
    found = [column for column in alike if column == name] or alike
    if len(found) > 1:
        raise InputError(f"{table.name} has {len(found)} columns named {quoted(name)}. Rename one.")
    if found:
        return found[0]
    if name.isdecimal() and 1 <= int(name) <= len(columns):
        return columns[int(name) - 1]
    hint = (
        " If its first line names them, add --header."
        if table.details.get("header") is False
        else ""
    )
    raise InputError(
        f"{table.name} has no column {quoted(name)}, which {asked_by} asks for. Choose among "
        f"{list_columns(table)}.{hint}"
    )


def list_columns(table: Table) -> str:
    return ", ".join(map(quoted, table.columns[:20])) + (", ..." if len(table.columns) > 20 else "")


def match_roles(table: Table, flags: Mapping[str, str | int | None]) -> dict[str, str]:
    """Match roles by flag, then by name; those left take the columns left, in order."""
    chosen = {
        role: find_column(table, name, f"--{role}")
        for role, name in flags.items()
        if name is not None
    }
    if len(set(chosen.values())) < len(chosen):
        raise InputError(
            f"{' and '.join(f'--{role}' for role in chosen)} must name different columns."
        )
    for role in flags:
        named = [
            c for c in table.columns if c.strip().casefold() == role and c not in chosen.values()
        ]
        if role not in chosen and named:
            chosen[role] = find_column(table, named[0], f"--{role}")
    left = [c for c in table.columns if c not in chosen.values() and not _is_row_number(table, c)]
    for role in flags:
        if role in chosen:
            continue
        if not left:
            hint = " If they are run together, set --sep." if "sep" in table.details else ""
            raise MissingColumnError(
                f"{table.name} has {counted(len(table.columns), 'column')} ({list_columns(table)}), "
                f"and none is left for the {role}. Give it columns for {', '.join(flags)}.{hint}",
                role,
            )
        chosen[role] = find_column(table, left.pop(0), f"--{role}")
    return {role: chosen[role] for role in flags}


def _is_row_number(table: Table, column: str) -> bool:
    """The unnamed first column that pandas and R write."""
    is_unnamed = column == "1" and table.details.get("header") and len(table.columns) > 2
    return column == table.columns[0] and bool(is_unnamed or column == "Unnamed: 0")


def expected_names(flags: Mapping[str, str | int | None]) -> tuple[str, ...]:
    return (*flags, *(str(name) for name in flags.values() if name is not None))
