"""Turning whatever the user gave, a path or an object, into a table."""

import codecs
import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any, cast

import pyarrow as pa

from orograph.errors import InputError, redact
from orograph.graph.arrays import Flags
from orograph.io.formats.buffers import arrow_buffer
from orograph.io.formats.columnar.on_driver import first_rows, whole_parquet
from orograph.io.formats.columnar.plain_types import plain_types
from orograph.io.formats.detect import format_of
from orograph.io.formats.json_documents import read_json_documents
from orograph.io.formats.json_lines import json_lines_on_driver
from orograph.io.formats.lake import data_files, managed_table, read_files
from orograph.io.formats.networks.read import FORMATS, read_network
from orograph.io.formats.objects import object_table
from orograph.io.formats.text.read import first_lines, read_text
from orograph.io.lazy_tables import peekable
from orograph.io.stores.archives import File, Unpacked, unpacked
from orograph.io.stores.locations import LocalPath, Location, locate
from orograph.io.stores.partitions import partition_columns, partition_texts
from orograph.io.stores.workspace import note_files
from orograph.io.table import ArrowTable, Table
from orograph.options.shared import Source, TextOptions

# A network in a Pajek project, a file in an archive, or a sheet in a workbook.
_WITH_PART = re.compile(r"(?i)(.+\.(?:paj|zip|tar|tgz|xlsx|xlsm|xls)(?:\.(?:gz|bz2|xz|zst))?)#(.+)")


# Given the path, and its key=value folders as typed and as written: which files to read.
FileFilter = Callable[[str, list[pa.Table]], Flags]


def read_table(
    source: Source, what: str, options: TextOptions, wanted: FileFilter | None = None
) -> Table:
    """Read a table; `what` names it in messages, if it has no path."""
    if isinstance(source, Table):
        return source
    if isinstance(source, str | os.PathLike):
        table = _read_path(os.fspath(source), options, wanted)
    else:
        table = object_table(source, what)
    told = {"layout": options.layout, "missing": options.missing, "fold_ids": options.fold_ids}
    if options.is_binding:
        told |= {name: getattr(options, name) for name in ("label_column", "account_separator")}
    told = {name: value for name, value in told.items() if value}
    return replace(table, details={"source": table.name, **table.details, **told})


def _read_path(path: str, options: TextOptions, wanted: FileFilter | None) -> Table:
    """Read a path in whatever format it has. `wanted` picks files by their partition folders."""
    name = redact(path)
    if not path.strip():
        raise InputError("A path is empty. Give a file, a folder or a pattern.")
    if table := managed_table(name, path):
        return table
    root, part = locate(path), None
    if (chosen := _WITH_PART.fullmatch(path)) and not root.exists():
        root, part = locate(chosen[1]), chosen[2]
    stored, skipped = data_files(name, root), 0
    if wanted and (folders := partition_texts(root, stored)):
        is_wanted = wanted(name, [pa.table(partition_columns(root, stored)), pa.table(folders)])
        stored, skipped = list(compress(stored, is_wanted)), int((~is_wanted).sum())
        note_files(name, len(stored))
    files = unpacked(stored[:1] if options.is_preview else stored, part)
    kind = format_of(files[0], options.layout)
    part = None if "#" in str(files[0]).removeprefix(str(stored[0])) else part
    details: dict[str, Any] = {"files_skipped": skipped} if skipped else {}
    if kind == "json document":
        if table := read_json_documents(name, root, files, options):
            return replace(table, details=table.details | details)
        kind = "json"
    if kind == "json" and files[0].read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        files = [Unpacked.of(f, f.read().decode("utf-16", "replace").encode()) for f in files]
    if options.is_preview and kind in ("text", "json", "edge list"):
        files, is_whole = first_lines(files[0], options)
        details |= {} if is_whole and len(stored) == 1 else {"is_sample": True}
    if kind == "workbook":
        table = _read_workbook(name, root, files, options, part)
    elif kind == "text":
        table = read_text(name, root, files, options)
    elif kind in FORMATS:
        table = read_network(name, kind, files, options, part)
    elif kind == "arrow" or any(isinstance(file, Unpacked) for file in files):
        table = ArrowTable(name, _in_memory(name, kind, root, files), details={"format": kind})
    else:
        table = read_files(name, kind, root, stored, is_all=not skipped)
        if kind == "parquet" and isinstance(stored[0], LocalPath):
            table = peekable(table, partial(first_rows, stored[0], root, stored))
    return replace(table, details=table.details | details)


def _read_workbook(
    name: str, root: Location, files: list[File], options: TextOptions, sheet: str | None
) -> Table:
    """Read a sheet of each workbook, by turning it into CSV and reading that."""
    from orograph.io.formats.workbooks import sheet_as_text

    texts, sheets = zip(*(sheet_as_text(file, sheet) for file in files), strict=True)
    header = options.header if options.is_binding else None
    plain = replace(options, sep=",", encoding="utf-8", header=header, is_binding=True)
    table = read_text(name, root, list(texts), plain)
    details = {"format": "workbook", "sheet": sheets[0], "header": table.details["header"]}
    return replace(table, details=details)


def _in_memory(name: str, kind: str, root: Location, files: list[File]) -> pa.Table:
    """Read JSON Lines, Arrow, ORC or Parquet files whole on the driver, as from an archive."""
    if kind == "json":
        return json_lines_on_driver(root, cast(list[Location], files))
    from pyarrow import feather, orc

    read = {"arrow": feather.read_table, "orc": orc.read_table, "parquet": whole_parquet}[kind]
    try:
        contents = (pa.BufferReader(arrow_buffer(file.read())) for file in files)
        return plain_types(pa.concat_tables(map(read, contents)))
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"Cannot read {name} as {kind}: {str(error).splitlines()[0]} Write it again."
        ) from None
