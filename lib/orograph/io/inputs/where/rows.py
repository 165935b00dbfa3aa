"""The rows of a table for which a condition is true."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.errors import InputError, counted, listed, quoted
from orograph.graph.arrays import Flags
from orograph.io.inputs.where.on_driver import OnDriver
from orograph.io.inputs.where.on_spark import OnSpark
from orograph.io.inputs.where.parsing import Parser, parser_for
from orograph.io.inputs.where.syntax import (
    AnyValue,
    Condition,
    Name,
    UnsupportedError,
    all_of,
    conjuncts,
    names_in,
    parse,
)
from orograph.io.inputs.where.types import is_parsed, kind_of, typed, unparsed
from orograph.io.lazy_tables import LazyTable
from orograph.io.masks import flags
from orograph.io.schema.columns import find_column, list_columns
from orograph.io.schema.sample import Sample
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.dates import Order
from orograph.io.values.lists import list_values
from orograph.io.values.nested import is_list
from orograph.io.values.tally import commonest
from orograph.io.values.time_columns import warn_of_stored_zone
from orograph.io.values.timestamps import read_times
from orograph.options.shared import TextOptions
from orograph.spark.arrow import column as spark_column
from orograph.spark.workers import prepare_workers

_SHOWN_VALUES = 5
_NOUNS = {"float": "number", "integer": "whole number", "instant": "date", "boolean": "boolean"}


def _columns_in(where: str, table: Table) -> list[str]:
    """Return the distinct columns that a condition tests, as the table spells them."""
    names = (name.column for name in names_in(_parsed_for(where, table)))
    return list(dict.fromkeys(find_column(table, name, "--where") for name in names))


def _parsed_for(where: str, table: Table) -> Condition:
    """Parse a condition. If it has unsupported SQL, the error also lists the table's columns."""
    try:
        return parse(where)
    except UnsupportedError as error:
        raise InputError(f"{error} {table.name} has {list_columns(table)}.") from None


def kept_rows(sample: Sample, where: str, options: TextOptions) -> Table:
    """Return the rows for which the condition is true, or stop the run if it keeps none.

    The result's details say under `where` which columns were tested, and how many rows were left
    out. Lists of records that the condition tests are unnested in `sample`.
    """
    columns = _columns_in(where, sample.table)
    sample.unnest(columns, least=1)
    table = sample.table
    condition = typed(_parsed_for(where, table), sample, options)
    lengths: list[int] = []
    if isinstance(table, SparkTable):
        tested: Table = replace(table, is_query=False)  # It is stored once it is narrowed.
    elif isinstance(table, LazyTable):
        parts = list(table.select(**{column: column for column in columns}).batches())
        tested, lengths = ArrowTable(table.name, pa.concat_tables(parts)), [*map(len, parts)]
    else:
        tested = table.select(**{column: column for column in columns})
    parsers, missing = _parsers(condition, sample, tested, options), options.missing or []
    for name in dict.fromkeys(names_in(condition)):
        if name.read_as == "instant" and name not in parsers:
            warn_of_stored_zone(replace(tested, details=table.details), name.column, options)
    kept: Table
    if isinstance(table, SparkTable):
        kept, rows = _on_spark(table, condition, parsers, missing)
    else:
        is_kept = _on_driver(tested.gathered(), condition, parsers, missing)
        kept, rows = _taken(table, is_kept, lengths), int(is_kept.sum())
    total = tested.count()
    if rows == 0 < total:
        raise _keeps_nothing(sample, tested, columns, counted(total, "row"))
    found = {"columns": columns, "left_out": total - rows}
    is_query = isinstance(table, SparkTable) and table.is_query
    return replace(
        kept, known_rows=None if is_query else rows, details={**table.details, "where": found}
    )


def wanted_files(where: str, options: TextOptions, name: str, folders: list[pa.Table]) -> Flags:
    """Return a mask of the files that may hold a wanted row, going by their key=value folders.

    Each table in `folders` has a row for each file: one with typed values, and one as written.
    A file is wanted if it passes in either.
    """
    keys = set(map(str.casefold, folders[0].column_names))
    is_wanted = np.zeros(len(folders[0]), np.bool_)
    try:
        parts = conjuncts(parse(where))
        parts = [p for p in parts if all(n.column.casefold() in keys for n in names_in(p))]
        for values in folders if parts else ():
            sample = Sample(ArrowTable(name, values))
            condition = typed(all_of(*parts), sample, options)
            parsers = _parsers(condition, sample, sample.table, options)
            is_wanted |= _on_driver(sample.table.gathered(), condition, parsers, options.missing)
    except (UnsupportedError, InputError):  # It is reported once the columns are known.
        parts = []
    if parts and not is_wanted.any():
        columns = list(dict.fromkeys(name.column for name in names_in(condition)))
        raise _keeps_nothing(sample, sample.table, columns, counted(len(is_wanted), "file"))
    if not parts:
        return ~np.zeros_like(is_wanted)
    for texts in () if options.time_format else folders[-1].columns:
        # If only day=15-02-2024 shows how to read day=01-02-2024, one of its files must stay.
        order = read_times(texts.combine_chunks(), None).order
        shows = (order == Order.DAY_FIRST) | (order == Order.MONTH_FIRST)
        if shows.any() and not shows[is_wanted].any() and (order[is_wanted] == Order.EITHER).any():
            is_wanted[np.argmax(shows)] = True
    return is_wanted


def _parsers(
    condition: Condition, sample: Sample, tested: Table, options: TextOptions
) -> dict[Name, Parser]:
    """Return a parser for each column of the condition whose cells must be parsed."""
    names = [
        name
        for name in dict.fromkeys(names_in(condition))
        if name.read_as != "filled" and is_parsed(sample, name)
    ]
    if names and isinstance(tested, SparkTable):
        prepare_workers()
    kinds = {n: kind_of(sample.of_values(n.column).type_of(n.column)) for n in names}
    return {name: parser_for(tested, name, kinds[name], options) for name in names}


def _on_driver(
    table: ArrowTable, condition: Condition, parsers: dict[Name, Parser], missing: Any
) -> Flags:
    """Return a mask of the rows that pass. Stop if a cell that cannot be parsed leaves one open."""
    tests = OnDriver(table.data, parsers, missing or [])
    truth = tests.truth(condition)
    for name in parsers if truth.null_count else ():
        undecided = np.flatnonzero(
            flags(truth.is_null())
            & flags(tests.truth(_unparsed(name, is_list(table.data[name.column].type))))
        )
        if len(undecided):
            row = int(undecided[0])
            raise table.bad_row(
                row,
                _unparsed_fault(name, table.data[name.column][row].as_py(), parsers[name], missing),
            )
    return flags(truth.fill_null(False))


def _on_spark(
    table: SparkTable, condition: Condition, parsers: dict[Name, Parser], missing: Any
) -> tuple[Table, int]:
    """Return the rows that pass and their count, and stop at a bad cell as `_on_driver` does."""
    tests = OnSpark.of(table.data, parsers, missing)
    truth = tests.truth(condition)
    kept = replace(table, data=table.data.where(truth))
    if not parsers:
        return kept, kept.data.count()
    undecided = (
        F.min(
            F.when(
                truth.isNull()
                & tests.truth(_unparsed(name, isinstance(tests.types[name.column], T.ArrayType))),
                spark_column(name.column),
            )
        )
        for name in parsers
    )
    ((rows, *cells),) = table.data.select(F.count_if(truth), *undecided).collect()
    for name, cell in zip(parsers, cells, strict=True):
        if cell is not None:
            raise InputError(f"{table.name}: {_unparsed_fault(name, cell, parsers[name], missing)}")
    return kept, rows


def _unparsed(name: Name, in_list: bool) -> Condition:
    """Return the test that a cell, or any value in its list, cannot be parsed."""
    return AnyValue(name, unparsed(name)) if in_list else unparsed(name)


def _unparsed_fault(name: Name, cell: Any, parser: Parser, missing: Any) -> str:
    """Return the message for a cell that cannot be parsed. Of a list it shows one bad value."""
    if isinstance(cell, list):
        values = pa.table({name.column: cell})
        is_bad = OnDriver(values, {name: parser}, missing or []).truth(unparsed(name))
        cell = values[name.column].filter(is_bad)[0].as_py()
    formats = " set --time-format," if name.read_as == "instant" else ""
    return (
        f"--where needs a {_NOUNS[name.read_as]} in {quoted(name.column)}, and finds "
        f"{quoted(cell)}. If that stands for none, set --missing {quoted(cell)}. Or else fix the "
        f"row,{formats} or have the condition leave it out."
    )


def _taken(table: Table, is_kept: Flags, lengths: list[int]) -> Table:
    """Return the rows in the mask. A lazy table, whose parts have these `lengths`, stays lazy."""
    if not isinstance(table, LazyTable):
        return table.gathered().take(np.flatnonzero(is_kept))
    masks = zip(table.parts, np.split(is_kept, np.cumsum(lengths)[:-1]), strict=True)
    parts = [partial(_filtered_part, read, pa.array(mask)) for read, mask in masks if mask.any()]
    return LazyTable(table.name, parts or table.parts, table.source_of)


def _filtered_part(read: Any, mask: pa.Array, columns: list[str]) -> pa.Table:
    return read(columns).filter(mask)


def _keeps_nothing(sample: Sample, table: Table, columns: list[str], total: str) -> InputError:
    """Return the error for a condition that keeps nothing, with its columns' commonest values."""
    found = []
    for column in columns[:_SHOWN_VALUES]:
        if kind_of(sample.of_values(column).type_of(column)) != "other":
            cells = list_values(table, column).select(cell=column)
            values = list(commonest(cells.cast("cell", pa.string()), "cell", _SHOWN_VALUES))
            found.append(f"{quoted(column)} has {listed(values) or 'no value'}")
    return InputError(
        f"--where keeps none of the {total} of {table.name}. Among the commonest values, "
        f"{'; '.join(found) or 'none fits'}. Change the condition."
    )
