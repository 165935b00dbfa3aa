"""A table of a local run, of which a few rows can be had without reading the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from orograph.errors import InputError
from orograph.graph.parallel import in_order, threads
from orograph.io.formats.columnar.on_driver import local_table
from orograph.io.lazy_tables import LazyTable
from orograph.io.stores.locations import LocalPath, Location


@dataclass(frozen=True)
class SavedTable(LazyTable):
    """A lazy table in local Parquet files, whose `rows_with` reads only the row groups it needs."""

    stored: Sequence[LocalPath] = field(kw_only=True)

    @classmethod
    def of(cls, name: str, run: Location, files: Sequence[Location]) -> "SavedTable":
        stored = [file for file in files if isinstance(file, LocalPath)]
        table = local_table(name, "parquet", run, files)
        parts = [
            partial(_read_unless_gone, read, file, run)
            for read, file in zip(table.parts, files, strict=True)
        ]
        return cls(**vars(replace(table, parts=parts)), stored=stored)

    def rows_with(self, name: str, values: Sequence[Any]) -> pa.Table:
        key, columns = self.source_of[name], list(dict.fromkeys(self.source_of.values()))
        try:
            parts = in_order(lambda f: _rows_in(f, key, values, columns), self.stored, threads())
            found = pa.concat_tables(parts)
        except (pa.ArrowException, OSError):
            return super().rows_with(name, values)  # Its reader says which file is damaged.
        return pa.table({column: found[source] for column, source in self.source_of.items()})


def _read_unless_gone(
    read: Callable[[list[str]], pa.Table], file: Location, run: Location, columns: list[str]
) -> pa.Table:
    """Read some columns of a file, or say that the run which it belonged to is gone."""
    try:
        return read(columns)
    except InputError:
        if file.exists():
            raise
    raise InputError(
        f"The run in {run} was replaced or removed after it was loaded. Load it again. To keep a "
        "run, save it to a folder of its own."
    )


def _rows_in(file: LocalPath, key: str, values: Sequence[Any], columns: list[str]) -> pa.Table:
    """Return these columns of a Parquet file's rows whose `key` is one of the values.

    A row group's other columns are read only if its keys hold one of the values.
    """
    with pq.ParquetFile(file.path) as parquet:
        schema = parquet.schema_arrow
        wanted, parts = (
            pa.array(values, schema.field(key).type),
            [schema.empty_table().select(columns)],
        )
        for group in _groups_that_span(parquet, key, values):
            keys = parquet.read_row_group(group, [key], use_threads=False)[key]
            is_wanted = pc.equal(keys, wanted[0]) if len(wanted) == 1 else pc.is_in(keys, wanted)
            if pc.any(is_wanted).as_py():
                parts.append(parquet.read_row_group(group, columns).filter(is_wanted))
    return pa.concat_tables(parts)


def _groups_that_span(parquet: pq.ParquetFile, key: str, values: Sequence[Any]) -> list[int]:
    """Return the row groups whose statistics allow `key` to have one of the values."""
    if not (known := [value for value in values if value is not None]):
        return []
    least, most = min(known), max(known)
    column = [stored.path for stored in parquet.schema].index(key)
    groups = map(parquet.metadata.row_group, range(parquet.num_row_groups))
    return [
        number
        for number, span in enumerate(group.column(column).statistics for group in groups)
        if span is None or not span.has_min_max or (span.min <= most and least <= span.max)
    ]
