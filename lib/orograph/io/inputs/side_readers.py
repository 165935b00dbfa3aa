"""Reading a side table: which column has its values, and which may be its key."""

from collections.abc import Sequence
from dataclasses import replace

from orograph.errors import InputError
from orograph.io.inputs.aliases import read_aliases
from orograph.io.inputs.labels import commonest_labels
from orograph.io.inputs.side_keys import (
    key_candidates,
    named_key,
    row_number_rank,
    without_row_numbers,
)
from orograph.io.inputs.side_sources import open_side_table, source_and_column
from orograph.io.inputs.side_tables import SideTable
from orograph.io.inputs.splits import separators_of, split_column
from orograph.io.schema.columns import find_column, list_columns
from orograph.io.schema.sample import Sample
from orograph.io.table import ArrowTable, Table
from orograph.options.shared import SideSource, TextOptions

# The side tables that are about the nodes, and so take --aliases. Others are about papers.
_OF_NODES = ("label", "height", "attribute", "value", "truth", "name")


def read_side_table(
    source: SideSource,
    role: str,
    options: TextOptions,
    id_name: str | None = None,
    id_columns: Sequence[str] = (),
) -> SideTable:
    """Read `TABLE`, `TABLE:COLUMN`, `TABLE:KEY=COLUMN` or `(table, column)`.

    A key that is not named is settled when it meets the ids, among the columns that are named like
    the main table's `id_columns`, `id`, and the first. If they disagree, `id_name` wins, or else
    the first.
    """
    source, name = source_and_column(source)
    expected = ("id", role, *(str(name).split("=") if name else ()))
    table = open_side_table(source, f"{role}s", options, expected)
    key, name = named_key(table, name, f"--{role}s")
    if table.nodes is not None:
        name = name or _node_attribute(table, role)
    sample = Sample(replace(table, nodes=None))
    table = sample.table if key else without_row_numbers(sample, name)
    value = _value_column(table, role, name)
    first, *others = keys = [key] if key else key_candidates(table, value, id_name, id_columns)
    if separator := separators_of(table, options).get(value):
        table = split_column(sample, table, value, separator)
    table = table.select(**{f"key_{n}": key for n, key in enumerate(keys)}, value=value)
    keyed = {key: table.keep(id=f"key_{n}", **{role: "value"}) for n, key in enumerate(keys)}
    ranked = {key: (keyed[key], row_number_rank(sample, key, id_columns)) for key in keys if others}
    record = {**table.details, "columns": {"id": first, role: value}}
    aliases = read_aliases(options) if role in _OF_NODES else None
    return SideTable(role, keyed[first], record, options.decimal, ranked, aliases)


def _value_column(table: Table, role: str, name: str | None) -> str:
    """Return the column of values: the one in `name`, or by default the second.

    It is the first if that is named for the role, or if the second is named `id`.
    """
    if len(table.columns) < 2:
        raise InputError(
            f"{table.name} has only the column {list_columns(table)}. Give it two: the id, then the {role}."
        )
    if name:
        return find_column(table, name, "--truth" if role == "truth" else f"--{role}s")
    first, second = table.columns[:2]
    is_first = first.casefold() == role or second.casefold() == "id" != first.casefold()
    return first if is_first else second


def read_optional(
    source: SideSource | None,
    role: str,
    options: TextOptions,
    id_name: str | None = None,
    id_columns: Sequence[str] = (),
) -> SideTable | None:
    """Do `read_side_table`, or return None if no source was given."""
    return None if source is None else read_side_table(source, role, options, id_name, id_columns)


def _node_attribute(nodes: Table, role: str) -> str:
    """Return the node attribute that is named for the role, or else the only one but the label."""
    named = [column for column in nodes.columns if column.casefold() == role]
    others = [column for column in nodes.columns[1:] if column != "label"]
    if named or len(others) == 1:
        return (named or others)[0]
    if not others:
        raise InputError(f"The nodes in {nodes.name} have no {role}s. Give a table that has them.")
    raise InputError(
        f"The nodes in {nodes.name} have {list_columns(nodes)}. Name the {role} after a colon, as "
        f"in {nodes.name}:{others[0]}."
    )


def read_labels(source: SideSource | None, main: Table, options: TextOptions) -> SideTable | None:
    """Return the labels from --labels, --label-column or a network file's nodes, or else None."""
    if source is not None:
        return read_side_table(source, "label", options, None, main.details.get("id_columns", ()))
    if main.labels is not None:
        columns = [main.details["label_column"], *main.details.get("other_label_columns", ())]
        rows = main.labels
        if (
            "actor" in main.columns
            and "artifact" in main.columns
            and (aliases := read_aliases(options))
        ):
            rows = aliases.replace_ids(rows.explode("id"), "id")
        table, several = commonest_labels(rows, columns)
        record = {"source": main.name, "columns": {"label": ", ".join(map(str, columns))}}
        return SideTable("label", table, record | {"ids_with_several_labels": several}, None)
    if main.nodes is not None and (name := main.details.get("label_column")):
        nodes = ArrowTable(main.name, main.nodes, details=main.details)
        names = [name, *main.details.get("other_label_columns", ())]
        parts = {f"label_{n}": find_column(nodes, c, "--label-column") for n, c in enumerate(names)}
        table, _ = commonest_labels(nodes.keep("id", **parts), names)
        return SideTable("label", table, {"source": main.name}, None)
    if main.nodes is None or "label" not in main.nodes.column_names:
        return None
    own = ArrowTable(main.name, main.nodes.select(["id", "label"]), details=main.details)
    return SideTable("label", own, {"source": main.name}, None)
