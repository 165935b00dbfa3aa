"""The saved form of a run: a Parquet folder for each table, a report and run.json."""

import json
import os
from collections.abc import Callable, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from orograph.errors import InputError
from orograph.io.locations import Location, locate
from orograph.io.publish import FORMAT, RECORD, REPORT, publishing, require_run, whole_run
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.journal import recording, stage
from orograph.spark.session import session
from orograph.spark.tasks import showing_progress

FORMAT_VERSION = 1

_ROWS_PER_FILE = 4_000_000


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
            rows = {
                name: table.apply(_write_arrow, _write_frame, staging / name)
                for name, table in tables.items()
            }
        if page:
            with stage("report"):
                (staging / REPORT).write(page().encode())
        saved = {"format": FORMAT, "format_version": FORMAT_VERSION, **record}
        saved.update(tables=rows, files=[REPORT] if page else [])
        saved["seconds"] = {**record["seconds"], **journal.seconds}
        text = json.dumps(saved, indent=2, allow_nan=False)
        (staging / RECORD).write(text.encode() + b"\n")
    return saved


def _write_frame(table: SparkTable, folder: Location) -> int:
    with showing_progress():
        table.data.write.parquet(folder.uri)
    return table.known_rows or session().read.parquet(folder.literal).count()


def _write_arrow(table: ArrowTable, folder: Location) -> int:
    for part, first in enumerate(range(0, max(table.count(), 1), _ROWS_PER_FILE)):
        content = pa.BufferOutputStream()
        pq.write_table(table.data.slice(first, _ROWS_PER_FILE), content)
        (folder / f"part-{part:05}.parquet").write(content.getvalue().to_pybytes())
    return table.count()


def saved_command(source: object) -> str | None:
    """The command of the run that a source names, if it is the folder of one."""
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    if not path.strip() or path.startswith("table:") or not locate(path).is_folder():
        return None
    run = whole_run(locate(path))
    return run[0]["command"] if run else None


def output_folder(path: str | os.PathLike[str]) -> Location:
    if not os.fspath(path).strip():
        raise InputError("The path to write to is empty. Give a folder.")
    return locate(path)


def open_run(folder: Location) -> tuple[dict[str, Any], dict[str, Table]]:
    record, locations = require_run(folder)
    if record["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{folder} is in run format {record['format_version']}, and this orograph reads up to "
            f"{FORMAT_VERSION}. Upgrade orograph."
        )
    tables: dict[str, Table] = {}
    for name, location in locations.items():
        if not location.exists() or not any(location.files()):
            raise InputError(f"{folder} has lost its {name} table. Restore it, or run again.")
        frame = session().read.parquet(location.literal)
        tables[name] = SparkTable(str(location), frame, known_rows=record["tables"][name])
    return record, tables
