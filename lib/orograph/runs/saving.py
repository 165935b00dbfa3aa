"""The saved form of a run: a Parquet folder for each table, a report and run.json."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from orograph.errors import InputError
from orograph.graph.parallel import in_order, threads
from orograph.io.lazy_tables import LazyTable
from orograph.io.stores.locations import (
    Location,
    is_out_of_reach,
    locate,
    needs_no_spark,
)
from orograph.io.stores.saved_runs import (
    FORMAT,
    RECORD,
    REPORT,
    files_of_table,
    require_run,
)
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.journal import advance, recording, stage
from orograph.runs.publish import publishing
from orograph.runs.saved_table import SavedTable
from orograph.spark.arrow import gather_in_parts
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import session

FORMAT_VERSION = 1

_ROWS_PER_FILE = 2_000_000
_ROWS_PER_GROUP = 125_000  # Looking one node up reads one group.


def save_run(
    folder: Location,
    record: Mapping[str, Any],
    tables: Mapping[str, Table],
    page: Callable[[], str] | None,
    overwrite: bool,
) -> dict[str, Any]:
    """Write a run, and return its record as saved."""
    with recording() as journal, publishing(folder, overwrite, list(tables)) as staging:
        with stage("write tables"):
            rows = {name: _write_table(table, staging / name) for name, table in tables.items()}
        if page:
            with stage("report"):
                (staging / REPORT).write(page().encode())
        saved = {"format": FORMAT, "format_version": FORMAT_VERSION, **record}
        saved.update(tables=rows, files=[REPORT] if page else [])
        saved["seconds"] = {**record["seconds"], **journal.seconds}
        text = json.dumps(saved, indent=2, allow_nan=False)
        (staging / RECORD).write(text.encode() + b"\n")
    as_read: dict[str, Any] = json.loads(text)
    return as_read


def _write_table(table: Table, folder: Location) -> int:
    """Write a table as Parquet files in the folder, and return its number of rows."""
    if isinstance(table, LazyTable):
        return _write_lazy(table, folder)
    return table.apply(_write_arrow, _write_frame, folder)


def _write_frame(table: SparkTable, folder: Location) -> int:
    """Write a DataFrame, through the driver if Spark cannot reach the folder. Return its rows."""
    if is_out_of_reach(folder):
        rows = 0
        for number, part in enumerate(gather_in_parts(table.data)):
            _write_file(folder, number, parquet_file(part))
            rows += len(part)
        return rows
    table.data.write.parquet(folder.uri)
    return table.known_rows or session().read.parquet(folder.literal).count()


def _write_arrow(table: ArrowTable, folder: Location) -> int:
    parts = -(-max(table.count(), 1) // _ROWS_PER_FILE)
    return _write_parts(
        lambda n: table.data.slice(n * _ROWS_PER_FILE, _ROWS_PER_FILE), parts, folder
    )


def _write_lazy(table: LazyTable, folder: Location) -> int:
    """Write a lazy table by parts, or copy the files that it was loaded from. Return its rows."""
    if not table.files:
        return _write_parts(table.part, len(table.parts), folder)
    for number, file in enumerate(table.files):
        _write_file(folder, number, file.read())
    return table.count()


def _write_parts(part: Callable[[int], pa.Table], parts: int, folder: Location) -> int:
    """Write `part(n)` for each n as a file, encoded on threads, and return the number of rows."""

    def encoded(number: int) -> tuple[int, bytes]:
        rows = part(number)
        return len(rows), parquet_file(rows)

    total = 0
    for number, (rows, content) in enumerate(in_order(encoded, range(parts), threads())):
        _write_file(folder, number, content)
        advance(number + 1, parts)
        total += rows
    return total


def _write_file(folder: Location, number: int, content: bytes) -> None:
    """Write one file of a table, under a name that depends on its content.

    A loaded run reads its files by name, and late. If another run has replaced it by then, it must
    find them missing, and never the other run's rows under the same names.
    """
    digest = hashlib.sha256(content).hexdigest()[:16]
    (folder / f"part-{number:05}-{digest}.parquet").write(content)


def parquet_file(table: pa.Table) -> bytes:
    """Return a table as the bytes of a Parquet file.

    Numbers get no dictionary: hashing them would take most of the time.
    """
    content = pa.BufferOutputStream()
    text = [field.name for field in table.schema if pa.types.is_string(field.type)]
    pq.write_table(table, content, row_group_size=_ROWS_PER_GROUP, use_dictionary=text)
    return bytes(content.getvalue())


def output_folder(path: str | os.PathLike[str]) -> Location:
    if not os.fspath(path).strip():
        raise InputError("The path to write to is empty. Give a folder.")
    return locate(path)


def open_run(folder: Location) -> tuple[dict[str, Any], dict[str, Table]]:
    """Return the record and the tables of one run, even if a writer is replacing it just now."""
    while True:
        record, locations = run = require_run(folder)
        if record["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} is in run format {record['format_version']}, and this orograph reads up "
                f"to {FORMAT_VERSION}. Upgrade orograph."
            )
        try:
            tables = {
                name: _open_table(folder, name, location, record["tables"][name])
                for name, location in locations.items()
            }
        except (InputError, OSError, *SPARK_ERRORS):
            if _is_still_there(run, folder):
                raise
        else:
            if _is_still_there(run, folder):
                return record, tables


def _is_still_there(run: tuple[dict[str, Any], dict[str, Location]], folder: Location) -> bool:
    """Return whether the folder has the same record as before, and its tables have not moved."""
    record, locations = require_run(folder)
    return record == run[0] and all(at.uri == run[1][name].uri for name, at in locations.items())


def _open_table(folder: Location, name: str, location: Location, rows: int) -> Table:
    """Return a table that reads the files that are there now, and no others."""
    if not (files := files_of_table(folder, name, location)):
        raise InputError(f"{folder} has lost its {name} table. Restore it, or run again.")
    if needs_no_spark(location):
        return SavedTable.of(str(folder / name), folder, files)
    # Given the folder, Spark Connect would list it anew for each query.
    reader = session().read.option("ignoreMissingFiles", False)
    frame = reader.parquet(*(file.literal for file in files))
    return SparkTable(str(folder / name), frame, known_rows=rows)
