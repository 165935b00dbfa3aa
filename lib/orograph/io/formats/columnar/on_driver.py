"""Parquet and ORC files, read by Arrow on the driver."""

import contextlib
from collections.abc import Iterator, Sequence
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq

from orograph.errors import InputError
from orograph.io.formats.buffers import arrow_buffer
from orograph.io.formats.columnar.plain_types import parquet_logical_types, plain_type, plain_types
from orograph.io.lazy_tables import ROWS, LazyTable
from orograph.io.stores.locations import LocalPath, Location
from orograph.io.stores.partitions import partition_columns, with_folder_columns

_INT96 = {"coerce_int96_timestamp_unit": "us"}  # As nanoseconds, the year 9999 would wrap around.


def local_table(name: str, kind: str, root: Location, files: Sequence[Location]) -> LazyTable:
    """Return Parquet or ORC files as a lazy table with a part for each file, without a JVM.

    Their key=value folders under `root` become columns too.
    """
    from pyarrow import dataset, fs

    is_parquet = kind == "parquet"
    form = dataset.ParquetFileFormat(**_INT96) if is_parquet else dataset.OrcFileFormat()

    def opened(file: Location) -> dataset.Fragment:
        if isinstance(file, LocalPath):
            return form.make_fragment(str(file.path), fs.LocalFileSystem())
        return form.make_fragment(arrow_buffer(file.read()))

    rows, schemas, notes = 0, [], {}
    for file in files:
        with _reading(file):
            fragment = opened(file)
            rows += fragment.count_rows()
            schemas.append(fragment.physical_schema)
            if is_parquet and file is files[0]:
                notes = parquet_logical_types(fragment.metadata.schema)
    schema = _common_schema(name, schemas)
    taken = set(map(str.lower, schema.names))
    folders = {k: v for k, v in partition_columns(root, files).items() if k.lower() not in taken}

    def read(number: int, columns: list[str]) -> pa.Table:
        with _reading(files[number]):
            fragment, own = opened(files[number]), schemas[number]
            stored = [schema.field(column) for column in columns if column not in folders]
            spelt = pa.schema(field.with_name(_spelling(field.name, own)) for field in stored)
            found = fragment.to_table(schema=spelt, columns=spelt.names)
            by_name = dict(zip((field.name for field in stored), found.columns, strict=True))
            by_name |= {
                c: pa.repeat(folders[c][number], len(found)) for c in columns if c in folders
            }
            return plain_types(pa.table({column: by_name[column] for column in columns}), notes)

    parts = [partial(read, number) for number in range(len(files))]
    columns = {column: column for column in (*schema.names, *folders)}
    return LazyTable(name, parts, columns, details={"format": kind}, known_rows=rows)


def first_rows(file: LocalPath, root: Location, files: Sequence[Location]) -> pa.Table:
    """Return the head of the first of some Parquet `files`, without reading a whole row group."""
    with pq.ParquetFile(file.path, buffer_size=1 << 16, pre_buffer=False, **_INT96) as parquet:
        batch = next(parquet.iter_batches(ROWS), None)
        rows = pa.Table.from_batches([batch] if batch else [], parquet.schema_arrow)
        rows = plain_types(rows, parquet_logical_types(parquet.schema))
    return with_folder_columns(rows, root, files, [len(rows)])


def whole_parquet(content: pa.BufferReader) -> pa.Table:
    """Read a whole Parquet file that is in memory, with its columns in plain types."""
    parquet = pq.ParquetFile(content, **_INT96)
    return plain_types(parquet.read(), parquet_logical_types(parquet.schema))


def _spelling(name: str, schema: pa.Schema) -> str:
    """Return a column's name as this file's schema spells it. As on Spark, case may differ."""
    alike = (own for own in schema.names if own.lower() == name.lower())
    return name if name in schema.names else next(alike, name)


def _common_schema(name: str, schemas: list[pa.Schema]) -> pa.Schema:
    """Return the first file's columns, in types that hold the values of all the files."""
    first = schemas[0]
    if len(set(first.names)) < len(first):
        raise InputError(f"{name} has two columns of one name. Rename one.")
    fields = []
    for field in first:
        spelt = ((schema, _spelling(field.name, schema)) for schema in schemas)
        kinds = {plain_type(schema.field(own).type) for schema, own in spelt if own in schema.names}
        with contextlib.suppress(pa.ArrowException):  # That matters only if the column is read.
            alike = [pa.schema([field.with_type(kind)]) for kind in kinds]
            field = pa.unify_schemas(alike, promote_options="permissive")[0]
        fields.append(field.with_nullable(True))
    return pa.schema(fields)


@contextlib.contextmanager
def _reading(file: Location) -> Iterator[None]:
    """Re-raise the block's read errors as an InputError that names the file."""
    try:
        yield
    except (pa.ArrowException, OSError) as error:
        raise _unreadable(str(file), error) from error


def _unreadable(name: str, error: Exception) -> InputError:
    return InputError(
        f"Cannot read {name}: {str(error).splitlines()[0]} It is damaged, or differs in format or "
        "column types from the files beside it. Write it again."
    )
