"""What a path holds, and tables that come with their types: Parquet, ORC, JSON Lines, catalogues."""

from functools import partial

from pyspark.sql import DataFrame

from orograph.io.formats.columnar.on_driver import local_table
from orograph.io.formats.columnar.on_spark import read_on_spark
from orograph.io.formats.json_lines import json_lines_on_driver, read_json_lines
from orograph.io.stores.listing import list_files
from orograph.io.stores.locations import Location, locate, spark_can_read
from orograph.io.stores.managed import table_at
from orograph.io.stores.versions import read_by_name
from orograph.io.stores.workspace import driver_reads, note_files
from orograph.io.table import ArrowTable, SparkTable, Table


def frame_table(name: str, frame: DataFrame) -> Table:
    """Wrap the user's own Spark DataFrame as a table."""
    return SparkTable(name, frame, details={"source": "Spark DataFrame"}, is_query=True)


def managed_table(name: str, path: str) -> Table | None:
    """Return the catalogue table (`table:NAME`) or the lake table at this path, or else None.

    For these, a catalogue or a transaction log says which rows the table has, not its files.
    """
    if path.startswith("table:"):
        kind, read = "catalogue", read_by_name(path.removeprefix("table:"))
    elif (root := locate(path)).is_folder() and (table := table_at(root)):
        kind, read = table.kind.lower(), table.read()
    else:
        return None
    return SparkTable(name, read.rows, details={"format": kind, **read.details}, is_query=True)


def data_files(name: str, root: Location) -> list[Location]:
    """Return the files of a file, folder or pattern, and note their number for the run.

    There is at least one, and none is empty.
    """
    files = list_files(name, root)
    note_files(name, len(files))
    return files


def read_files(name: str, kind: str, root: Location, files: list[Location], is_all: bool) -> Table:
    """Read all or some `data_files` of `root`, whose `kind` is parquet, orc or json."""
    if driver_reads(files) or not all(map(spark_can_read, files)):
        if kind == "json":
            return ArrowTable(name, json_lines_on_driver(root, files), details={"format": kind})
        return local_table(name, kind, root, files)
    load = partial(read_on_spark, name, kind, root, files, is_all)
    frame = read_json_lines(load, files) if kind == "json" else load()
    return SparkTable(name, frame, details={"format": kind})
