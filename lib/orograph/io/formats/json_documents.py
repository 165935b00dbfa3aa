"""A file that is one JSON value: a node-link graph, a list of records, or a table from pandas."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import pyarrow as pa

from orograph.errors import InputError
from orograph.io.formats.networks.node_link import is_node_link, node_link_table
from orograph.io.formats.networks.read import can_be_parsed, whole_text
from orograph.io.formats.text.decoding import LineError
from orograph.io.stores.archives import File
from orograph.io.stores.compression import unzipped
from orograph.io.stores.locations import Location
from orograph.io.stores.partitions import with_folder_columns
from orograph.io.table import ArrowTable, Table
from orograph.options.shared import TextOptions


def read_json_documents(
    name: str, root: Location, files: list[File], options: TextOptions
) -> Table | None:
    """Read files that each hold one JSON value. Return None if they are JSON Lines after all."""
    head = unzipped(str(files[0]), files[0].read(4096), 4096, is_whole=False)
    head = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    is_array, is_indented = not head.startswith(b"{"), re.match(rb"\{\s*\n", head)
    if not is_array and (
        (len(files) > 1 and not is_indented) or not can_be_parsed(files[0], "json")
    ):
        return None
    if len(files) == 1:
        table = _read_document(name, files[0], options, is_array)
        if table is None or table.nodes is not None:
            return table
        parts, whole = [table], table.to_arrow()
    else:
        found = (_read_document(str(file), file, options, is_array=True) for file in files)
        parts = [part for part in found if part and part.nodes is None]
        if len(parts) < len(files):
            raise InputError(f"{name} has a JSON graph among other files. Give it alone.")
        columns = dict.fromkeys(column for part in parts for column in part.columns)
        whole = pa.table({column: _concatenated(parts, column) for column in columns})
    stored = [file for file in files if isinstance(file, Location)]
    if len(stored) == len(files):
        whole = with_folder_columns(whole, root, stored, [part.count() for part in parts])
    return ArrowTable(name, whole, details=parts[0].details)


def _concatenated(parts: list[Table], column: str) -> pa.Array:
    """Return a column of several files, which may lack it, in a type that holds all its values."""
    tables = (part.to_arrow() for part in parts)
    cells = (t[column].to_pylist() if column in t.column_names else [None] * len(t) for t in tables)
    return as_array(chain.from_iterable(cells))


def _read_document(name: str, file: File, options: TextOptions, is_array: bool) -> Table | None:
    """Read one JSON file as a table. Return None if it looks like JSON Lines and not `is_array`."""
    try:
        text, encoding = whole_text(file, "json", options)
        document = json.loads(text)
    except LineError as error:
        raise error.within(name) from None
    except (ValueError, RecursionError) as error:
        line, fault = getattr(error, "lineno", 1), getattr(error, "msg", "too deep or too long")
        if not is_array and (fault == "Extra data" or text.count("\n{") > 0):
            return None
        raise InputError(f"{name}, line {line:,}: the JSON is broken ({fault}). Fix it.") from None
    if is_node_link(document):
        table = node_link_table(name, document)
        return replace(
            table, details={"format": "node-link", "encoding": encoding, **table.details}
        )
    details = {"format": "json", "encoding": encoding}
    if wrapped := _wrapped_records(document):
        details["records_at"], rows, others = wrapped
        columns = _of_rows(name, rows, None)
        columns |= {key: [value] * len(rows) for key, value in others.items() if key not in columns}
    else:
        columns = _columns(name, document)
    data = pa.table({str(column): as_array(values) for column, values in columns.items()})
    return ArrowTable(name, data, details=details)


def as_array(values: Iterable[Any]) -> pa.Array:
    """Return the values as an Arrow array, and as text if they have no type in common."""
    values = list(values)
    try:
        return pa.array(values)
    except (pa.ArrowException, OverflowError):
        return pa.array([None if value is None else str(value) for value in values])


def _wrapped_records(document: Any) -> tuple[str, list[Any], dict[str, Any]] | None:
    """Find an object's only list of records, as APIs give it, or return None.

    Returns its dotted path, its rows, and the object's other values that are not lists, by path.
    """
    if not isinstance(document, dict) or isinstance(
        document.get("data", document.get("results")), list
    ):
        return None
    values = dict(_leaves(document, ""))
    found = [
        path
        for path, value in values.items()
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value)
    ]
    if len(found) != 1:
        return None
    others = {path: value for path, value in values.items() if not isinstance(value, list)}
    return found[0], values[found[0]], others


def _leaves(document: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """Yield the dotted path and the value of all that is no object, within nested objects."""
    for key, value in document.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _columns(name: str, document: Any) -> dict[Any, list[Any]]:
    """Return a document's values by column, given a list of rows or one of pandas' layouts.

    Any other object is a single row, unless it holds only lists and objects, which is an error.
    """
    if isinstance(document, list):
        return _of_rows(name, document, None)
    if isinstance(rows := document.get("data", document.get("results")), list):
        return _of_rows(name, rows, document.get("columns"))
    parts = list(document.values())
    if len(parts) > 1 and all(isinstance(part, dict) for part in parts):
        if all(
            part.keys() == parts[0].keys() and "0" in part for part in parts
        ):  # pandas' default.
            return {column: [part[row] for row in parts[0]] for column, part in document.items()}
        if all(map(str.isdecimal, document)) and all(p.keys() == parts[0].keys() for p in parts):
            return _of_rows(name, parts, None)
    if len(parts) > 1 and all(isinstance(part, list | dict) for part in parts):
        raise InputError(
            f"{name} is one JSON object of lists or objects, which is neither a table nor a graph "
            "with nodes and links. Write it as JSON Lines, one object a row."
        )
    return _of_rows(name, [document], None)


def _of_rows(name: str, rows: list[Any], columns: Any) -> dict[Any, list[Any]]:
    """Return the values by column, given rows that are all objects or all lists of one length.

    Lists take their names from `columns` if it fits them, and otherwise 1, 2, ...
    """
    if all(isinstance(row, dict) for row in rows):
        keys = dict.fromkeys(key for row in rows for key in row)
        if len(keys) * len(rows) <= 1000 * sum(map(len, rows)):  # Or nearly all cells are empty.
            return {key: [row.get(key) for row in rows] for key in keys}
    elif all(isinstance(row, list) and len(row) == len(rows[0]) for row in rows):
        width = len(rows[0])
        is_named = (
            isinstance(columns, list) and len(set(map(str, columns))) == len(columns) == width
        )
        heads = map(str, columns if is_named else range(1, width + 1))
        return {head: [row[place] for row in rows] for place, head in enumerate(heads)}
    raise InputError(f"The rows in {name} are not all objects, or lists, of one shape. Fix them.")
