"""Turning whatever the user gave, a path or a DataFrame, into a table."""

import os
import re
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.errors import InputError, redact
from orograph.io.lake import data_files, frame_table, managed_table, read_files
from orograph.io.locations import Location, locate
from orograph.io.networks.read import FORMATS, HEAD_BYTES, network_format, read_network
from orograph.io.table import ArrowTable, Table
from orograph.io.text.decoding import unzipped
from orograph.io.text.read import read_text
from orograph.options.shared import Source, TextOptions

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
        return frame_table(f"the {what} DataFrame", cast(DataFrame, source))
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
    if not path.strip():
        raise InputError("A path is empty. Give a file, a folder or a pattern.")
    if table := managed_table(name, path):
        return table
    root, network = locate(path), None
    if (chosen := _IN_PROJECT.fullmatch(path)) and not root.exists():
        root, network = locate(chosen[1]), chosen[2]
    files = data_files(name, root)
    kind = _format_of(files[0])
    if kind == "text":
        return read_text(name, root, files, options)
    if kind in FORMATS:
        return read_network(name, kind, files, options, network)
    return read_files(name, kind, root, files)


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
