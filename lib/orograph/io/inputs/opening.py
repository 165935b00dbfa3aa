"""Opening a main table: its files, its rows as lines, then --join, --split and --where."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, cast

import pyarrow as pa

from orograph.errors import InputError
from orograph.graph.arrays import Flags as Mask
from orograph.io.formats.read import read_table
from orograph.io.inputs.fills import filled, warn_of_first_rows
from orograph.io.inputs.graph_runs import graph_of_run
from orograph.io.inputs.joins import Join, read_join
from orograph.io.inputs.splits import (
    count_values,
    require_split_columns,
    separators_of,
    split_column,
)
from orograph.io.lazy_tables import LazyTable, peekable
from orograph.io.schema.columns import expected_names, find_column
from orograph.io.schema.matrices import as_matrix
from orograph.io.schema.roles import Flags
from orograph.io.schema.sample import Sample
from orograph.io.table import Table
from orograph.options.shared import SideSource, Source, TextOptions


class MainTable(Sample):
    """An open main table with its first rows, and the options that it is read by."""

    def __init__(self, table: Table, options: TextOptions) -> None:
        super().__init__(table)
        self.options = options

    def with_columns(self, table: Table, sampled: Sequence[str], **details: Any) -> "MainTable":
        """Go on with `table`, which has the same rows and some new or changed columns.

        Of those, a lazy table reads only the `sampled` ones for its first rows.
        """
        table = replace(table, details={**self.table.details, **details})
        if isinstance(table, LazyTable):
            head = dict(zip(self.head.column_names, self.head.columns, strict=True))
            head |= {name: table.keep(name).head(len(self.head))[name] for name in sampled}
            table = peekable(table, partial(pa.table, head))
        changed = MainTable(table, self.options)
        changed._lists_of |= self._lists_of  # The fields of a list of records stay together.
        return changed


def open_input(source: Source, what: str, flags: Flags, options: TextOptions) -> MainTable:
    """Read a main table, for a caller that must see its columns before it knows its roles."""
    main = open_table(source, what, replace(options, names=expected_names(flags)))
    has_id_flag = any(name is not None for name in list(flags.values())[:2])
    return prepared(main, has_id_flag, partial(_may_be_used, flags, options))


def open_table(source: Source, what: str, options: TextOptions) -> MainTable:
    """Return the table as it is stored, without the files that --where rules out by their folders."""
    wanted = partial(_wanted_files, options) if options.condition else None
    table = graph_of_run(source, options) or read_table(source, what, options, wanted)
    if table.details.get("vertex_values"):
        raise InputError(
            f"{table.name} holds a value for each vertex, and no lines. Give the network here, and "
            "this file as a side table."
        )
    if options.label_columns:
        first, *others = options.label_columns
        details = {"label_column": first} | ({"other_label_columns": others} if others else {})
        table = replace(table, details=table.details | details)
    return MainTable(table, options)


def prepared(
    main: MainTable, has_id_flag: bool, is_used: Callable[[str], bool] = lambda column: True
) -> MainTable:
    """Turn a matrix or baskets into edges, then apply --fill, --join, --split and --where.

    With `has_id_flag`, a flag names an id column, so only --format can make it a matrix.
    `is_used` says which of the joined columns are worth sampling.
    """
    options = main.options
    if (options.layout or not has_id_flag) and (lines := as_matrix(main, options.decimal)):
        main = MainTable(lines, options)
    if not options.is_binding:
        return main
    for fill in options.fill or ():
        column, key = (find_column(main.table, name, "--fill") for name in fill.split("=", 1))
        main = main.with_columns(filled(main.table, column, key), [column])
    joins: list[Join] = []
    for given in cast(list[SideSource], options.join or []):
        joins.append(join := read_join(given, main.table, options))
        main.unnest([join.main_key], least=1)
        sampled = list(filter(is_used, join.added))
        main = main.with_columns(join.to(main.table), sampled, joins=[j.record for j in joins])
    main = _with_splits(main)
    if options.condition:
        from orograph.io.inputs.where.rows import kept_rows  # The parser is slow to import.

        main.narrow(replace(kept_rows(main, options.condition, options), nodes=main.table.nodes))
        warn_of_first_rows(main, main.table.details["where"]["columns"])
        for join in joins:
            if not main.holds_lists(join.main_key):
                join.count_among(main.table)
    return main


def _with_splits(main: MainTable) -> MainTable:
    """Apply --split to the main table's columns, and record each split in its details."""
    require_split_columns(main.table, main.options)
    for column, separator in separators_of(main.table, main.options).items():
        main.unnest([column], least=1)
        table = split_column(main, main.table, column, separator)
        record = {"column": column, "separator": separator, "values": count_values(table, column)}
        splits = [*main.table.details.get("splits", ()), record]
        main = main.with_columns(table, [column], splits=splits)
    return main


def _may_be_used(flags: Flags, options: TextOptions, column: str) -> bool:
    """Return whether an option names this column, or may take it without its name."""
    if any(name is None or str(name).isdecimal() for name in flags.values()):
        return True
    given = (*flags.values(), options.where, *options.separators, *options.label_columns)
    return any(column.strip().casefold() in str(text).casefold() for text in given)


def _wanted_files(options: TextOptions, name: str, folders: list[pa.Table]) -> Mask:
    """Return a mask of the files whose partition folders --where does not rule out."""
    from orograph.io.inputs.where.rows import wanted_files

    # A test on a column that is split is about its values, and not about the folder's whole name.
    split = set(map(str.casefold, options.separators))
    whole = [t.select([c for c in t.column_names if c.casefold() not in split]) for t in folders]
    return wanted_files(options.condition or "", options, name, whole)
