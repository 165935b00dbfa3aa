"""What a path holds, and tables that come with their types: Parquet, ORC, JSON Lines, catalogues."""

from functools import partial

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame

from orograph.errors import InputError
from orograph.io.json_lines import json_lines_on_driver, read_json_lines
from orograph.io.lazy_tables import local_table
from orograph.io.locations import LocalPath, Location
from orograph.io.publish import whole_run
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.spark.session import is_on_driver, session


def frame_table(name: str, frame: DataFrame) -> Table:
    """The user's own Spark DataFrame."""
    session()
    return SparkTable(name, frame, details={"source": "Spark DataFrame"})


def managed_table(name: str, path: str) -> Table | None:
    """The table at this path, if a catalogue says which rows it has, rather than its files."""
    if path.startswith("table:"):
        frame = _catalogue_table(path.removeprefix("table:"))
        return SparkTable(name, frame, details={"format": "catalogue"})
    return None


def data_files(name: str, root: Location) -> list[Location]:
    """The files of a file, folder or pattern: at least one, and none of them empty."""
    roots = _roots(root)
    if not roots:
        raise InputError(f"{name} does not exist. Check the path.")
    for folder in roots:
        _require_plain_files(folder)
    files = [file for folder in roots for file in folder.files() if file.size()]
    if not files:
        raise InputError(f"{name} is empty. Check the export that wrote it.")
    return files


def read_files(name: str, kind: str, root: Location, files: list[Location]) -> Table:
    """Read the `data_files` of `root`, whose `kind` is parquet, orc or json."""
    here = [file for file in files if isinstance(file, LocalPath)]
    if is_on_driver() and len(here) == len(files):
        if kind == "json":
            return ArrowTable(name, json_lines_on_driver(here), details={"format": kind})
        return local_table(name, kind, root, here)
    load = partial(_read_on_spark, name, kind, _roots(root))
    frame = read_json_lines(load, files) if kind == "json" else load()
    return SparkTable(name, frame, details={"format": kind})


def _roots(root: Location) -> list[Location]:
    return [root] if root.exists() else [m for m in root.matches() if m.name[0] not in "_."]


def _require_plain_files(location: Location) -> None:
    if not location.is_folder():
        if isinstance(location, LocalPath) and not location.path.is_file():
            raise InputError(f"{location} is a pipe or a device. Save the data to a file first.")
    elif any(
        (location / log).exists() for log in ("_delta_log", ".hoodie", "metadata/version-hint.text")
    ):
        raise InputError(
            f"{location} is a Delta, Hudi or Iceberg table, whose files include deleted rows. Read "
            "it through the catalogue, as table:database.name."
        )
    elif run := whole_run(location):
        record, tables = run
        raise InputError(
            f"{location} is a whole {record['command']} run. Give one of its tables: "
            f"{', '.join(map(str, tables.values()))}."
        )


def _read_on_spark(name: str, kind: str, roots: list[Location]) -> DataFrame:
    reader = session().read.format(kind).options(mode="FAILFAST", ignoreCorruptFiles="false")
    if len(roots) == 1 and any(c.is_folder() and "=" not in c.name for c in _visible(roots[0])):
        reader = reader.option("recursiveFileLookup", "true")  # Or Spark would pass them over.
    try:
        return reader.load([root.literal for root in roots])
    except AnalysisException as error:
        raise InputError(f"Spark cannot read {name} as {kind}: {_first_line(error)}") from error


def _visible(root: Location) -> list[Location]:
    return [c for c in root.children() if c.name[0] not in "_."] if root.is_folder() else []


def _catalogue_table(name: str) -> DataFrame:
    try:
        return session().table(name)
    except AnalysisException as error:
        raise InputError(
            f"The catalogue has no readable table {name}: {_first_line(error)} Check the name, and "
            "that this Spark session is connected to the metastore."
        ) from error


def _first_line(error: Exception) -> str:
    return str(error).strip().splitlines()[0]
