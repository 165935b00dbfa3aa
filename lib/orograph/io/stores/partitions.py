"""The columns that key=value folders add to the files in them."""

import contextlib
from collections.abc import Sequence
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from orograph.io.stores.locations import Location

NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__"


def folders_of(root: Location, file: Location) -> list[str]:
    """Return the names of the folders between `root` and a file, or for a pattern all above it."""
    return [name for name in file.uri.removeprefix(root.uri).split("/")[:-1] if name]


def partition_columns(root: Location, files: Sequence[Location]) -> dict[str, pa.Array]:
    """Return each key's typed values, indexed by file, with null for a file in no such folder."""
    return {key: _typed(texts) for key, texts in partition_texts(root, files).items()}


def with_folder_columns(
    data: pa.Table, root: Location, files: Sequence[Location], rows: Sequence[int]
) -> pa.Table:
    """Add the folders' columns to a table that has so many `rows` of each of the first files."""
    file_of_row = np.repeat(np.arange(len(rows)), rows)
    for key, values in partition_columns(root, files).items():
        if key.lower() not in map(str.lower, data.column_names):
            data = data.append_column(key, values.take(file_of_row))
    return data


def partition_texts(root: Location, files: Sequence[Location]) -> dict[str, pa.Array]:
    """Return each key's values as written, indexed by file, with null where it has none."""
    pairs = ((name.partition("=") for name in folders_of(root, file)) for file in files)
    by_file = [
        {unquote(key): unquote(text) for key, is_key, text in found if key and is_key}
        for found in pairs
    ]
    keys = dict.fromkeys(key for found in by_file for key in found)
    texts = {key: [found.get(key, NULL_FOLDER) for found in by_file] for key in keys}
    return {
        key: pa.array([None if text == NULL_FOLDER else text for text in found], pa.string())
        for key, found in texts.items()
    }


def _typed(values: pa.Array) -> pa.Array:
    """Return text as integers or dates if all fits, unless values such as 07 and 7 would merge."""
    for kind in (pa.int32(), pa.int64(), pa.date32()):
        with contextlib.suppress(pa.ArrowInvalid):
            if len((typed := values.cast(kind)).unique()) == len(values.unique()):
                return typed
    return values


def merges_as_numbers(values: pa.Array) -> bool:
    """Whether Spark, which takes whatever it can for a number, would make one value of two."""
    try:
        numbers = values.cast(pa.float64()) if values.type == pa.string() else values
    except pa.ArrowInvalid:
        return False
    return len(numbers.unique()) < len(values.unique())
