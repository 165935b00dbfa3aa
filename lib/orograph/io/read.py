"""Turning whatever the user gave, a path or a DataFrame, into a table."""

import os
import re
import sys
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, cast

import pyarrow as pa
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame

from orograph.errors import InputError, redact
from orograph.io.json_lines import json_lines_on_driver, read_json_lines
from orograph.io.lazy_tables import local_table
from orograph.io.locations import LocalPath, Location, locate
from orograph.io.networks.read import FORMATS, HEAD_BYTES, network_format, read_network
from orograph.io.publish import whole_run
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.text.decoding import unzipped
from orograph.io.text.read import read_text
from orograph.options.shared import Source, TextOptions
from orograph.spark.session import is_on_driver, session

if TYPE_CHECKING:
    import pandas


_IN_PROJECT = re.compile(r"(?i)(.+\.paj(?:\.gz)?)#(.+)")
_JSON_LINES = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"')
_UNREADABLE = {
    rb"PK\x03\x04": "a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet as CSV",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "packed with bzip2, xz or zstd. Unpack it, or use gzip",
    rb"Obj\x01|ARROW1|SQLite format|MATLAB \d": "in a format that orograph cannot read. Save it as Parquet",
    rb"(\xef\xbb\xbf)?\s*\[\s*\{": "a JSON array. Write it as JSON Lines, one object a line",
    rb"(?i)\s*<(!doctype )?html": "a web page, as a failed download leaves. Fetch the data again",
}


def read_table(source: Source, what: str, options: TextOptions) -> Table:
    """Read a table; `what` names it in messages, if it has no path."""
    if isinstance(source, str | os.PathLike):
        table = _read_path(os.fspath(source), options)
        return replace(table, details={"source": table.name, **table.details})
    if type(source).__module__.startswith("pyspark.sql") and hasattr(source, "sparkSession"):
        session()  # Refuses Spark Connect.
        return SparkTable(
            f"the {what} DataFrame", cast(DataFrame, source), details={"source": "Spark DataFrame"}
        )
    if "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame):
        return ArrowTable(
            f"the {what} DataFrame", _from_pandas(source), details={"source": "pandas DataFrame"}
        )
    raise InputError(
        f"The {what} table is a {type(source).__name__}. Give a Spark or pandas DataFrame, or a path."
    )


def _from_pandas(frame: "pandas.DataFrame") -> pa.Table:
    columns = []
    for _, series in frame.items():
        try:
            columns.append(pa.array(series, from_pandas=True))
        except (pa.ArrowException, OverflowError):  # Mixed types, or integers past 64 bits.
            columns.append(pa.array(series.map(str, na_action="ignore"), from_pandas=True))
    return pa.table(columns, names=[str(name) for name in frame.columns])


def _read_path(path: str, options: TextOptions) -> Table:
    name = redact(path)
    if path.startswith("table:"):
        return SparkTable(
            name, _catalogue_table(path.removeprefix("table:")), details={"format": "catalogue"}
        )
    if not path.strip():
        raise InputError("A path is empty. Give a file, a folder or a pattern.")
    root, network = locate(path), None
    if (chosen := _IN_PROJECT.fullmatch(path)) and not root.exists():
        root, network = locate(chosen[1]), chosen[2]
    roots = [root] if root.exists() else [m for m in root.matches() if m.name[0] not in "_."]
    if not roots:
        raise InputError(f"{name} does not exist. Check the path.")
    for folder in roots:
        _require_plain_files(folder)
    files = [file for folder in roots for file in folder.files() if file.size()]
    if not files:
        raise InputError(f"{name} is empty. Check the export that wrote it.")
    kind = _format_of(files[0])
    if kind == "text":
        return read_text(name, root, files, options)
    if kind in FORMATS:
        return read_network(name, kind, files, options, network)
    here = [file for file in files if isinstance(file, LocalPath)]
    if is_on_driver() and len(here) == len(files):
        if kind == "json":
            return ArrowTable(name, json_lines_on_driver(here), details={"format": kind})
        return local_table(name, kind, root, here)
    load = partial(_read_on_spark, name, kind, roots)
    frame = read_json_lines(load, files) if kind == "json" else load()
    return SparkTable(name, frame, details={"format": kind})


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


def _format_of(file: Location) -> str:
    head = file.read(HEAD_BYTES)
    head = unzipped(str(file), head, HEAD_BYTES, is_whole=False)
    if head.startswith(b"PAR1") or file.name.lower().endswith(".parquet"):
        return "parquet"
    if re.match(rb"ORC[^\w,; \t]", head) or file.name.lower().endswith(".orc"):
        return "orc"
    if _JSON_LINES.match(head):
        return "json"
    for pattern, fault in _UNREADABLE.items():
        if re.match(pattern, head):
            raise InputError(f"{file} is {fault}.")
    if kind := network_format(file, head):
        return kind
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<?xml"):
        raise InputError(f"{file} is XML, but not GraphML. Export it as GraphML, GML or CSV.")
    return "text"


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
