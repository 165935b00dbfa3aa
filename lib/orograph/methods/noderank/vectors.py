"""A vector for each id: from word2vec text, or from a table."""

import io
import os
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import NONE, Ints
from orograph.ids import find_ids
from orograph.io.formats.read import read_table
from orograph.io.formats.text.decoding import LineError, choose_encoding, decoded
from orograph.io.stores.compression import unzipped
from orograph.io.stores.locations import Location, locate
from orograph.io.table import ArrowTable, Table
from orograph.io.values.ids import with_ids
from orograph.io.values.numbers import with_numbers
from orograph.options.memory import require_memory
from orograph.options.shared import Source, TextOptions

_HEAD_BYTES = 1 << 16
_SIZES = re.compile(r"\s*(\d+)[ \t]+(\d+)[ \t]*\n\s*(\S.*)")
_TEXT_BYTES_PER_NUMBER = 80  # The text, as bytes and as a string, and the number itself.
_TABLE_BYTES_PER_NUMBER = 24


@dataclass(frozen=True)
class Vectors:
    ids: pa.Array
    matrix: NDArray[Any]  # A row for each id.
    record: dict[str, Any]  # For run.json.

    def rows_of(self, ids: pa.Array) -> Ints:
        """Return the row of each of these ids; NONE if it has no vector, or one of zeros."""
        row = find_ids(pa.chunked_array([ids]), self.ids)
        return np.where(np.asarray(self.matrix.any(axis=1))[row], row, NONE).astype(np.int32)

    def table(self) -> pa.Table:
        offsets = pa.array(np.arange(len(self.ids) + 1) * self.matrix.shape[1])
        return pa.table(
            {"id": self.ids, "vector": pa.LargeListArray.from_arrays(offsets, self.matrix.ravel())}
        )


def read_vectors(source: Source, options: TextOptions, memory: int) -> Vectors:
    """Read word2vec text, or a table of ids with one column of lists or many of numbers."""
    options = replace(options, is_binding=False, names=("id", "vector"))
    if isinstance(source, str | os.PathLike) and not os.fspath(source).startswith("table:"):
        file = locate(source)
        is_file = file.exists() and not file.is_folder() and file.size()
        if is_file and (vectors := _read_word2vec(file, options, memory)):
            return vectors
    return _from_table(read_table(source, "embeddings", options), options.decimal, memory)


def _require_room(name: str, size: int, memory: int) -> None:
    require_memory(f"The vectors in {name}", size, memory, "Keep only those of the log's accounts")


def _read_word2vec(file: Location, options: TextOptions, memory: int) -> Vectors | None:
    """Return the vectors in word2vec text, or None unless it starts with a count and a length."""
    name = str(file)
    head = unzipped(name, file.read(_HEAD_BYTES), _HEAD_BYTES, is_whole=False)
    head_text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    sizes = _SIZES.match(re.sub("\r\n?", "\n", head_text))
    if not sizes:
        return None
    count, length = int(sizes[1]), int(sizes[2])
    _require_room(name, count * length * _TEXT_BYTES_PER_NUMBER, memory)
    content = unzipped(name, file.read())
    try:
        ids, matrix = _parse(decoded(content, choose_encoding(name, content, options)), length)
    except LineError as error:
        hint = " If it is binary word2vec, save it as text." if b"\0" in head else ""
        raise LineError(error.line, error.fault + hint).within(name) from None
    if len(ids) != count:
        raise InputError(
            f"{name} announces {counted(count, 'vector')} and holds {len(ids):,}. Copy it again, "
            "or fix its first line."
        )
    table = ArrowTable(name, pa.table({"id": pa.array(ids, pa.string())}))
    return _checked(table, matrix, {"source": name, "format": "word2vec"})


def _parse(text: str, length: int) -> tuple[list[str], NDArray[np.float64]]:
    """Return the ids and the vectors of word2vec text, whose header line is skipped."""
    ids: list[str] = []
    matrix = np.empty((text.count("\n"), length))
    lines = ((number, line) for number, line in enumerate(io.StringIO(text)) if line.strip())
    next(lines)
    for number, line in lines:
        id_, *cells = line.strip().rsplit(None, length)
        try:
            matrix[len(ids)] = np.array(cells, np.float64).reshape(length)
            if re.search(r"\s[-+]?\d*\.\d+$", id_):  # An id may have blanks, but this is a number.
                raise ValueError
        except ValueError:
            fault = f"{quoted(line.strip())} is not an id and {counted(length, 'number')}. Fix it."
            raise LineError(number, fault) from None
        ids.append(id_)
    return ids, matrix[: len(ids)]


def _from_table(table: Table, decimal: str | None, memory: int) -> Vectors:
    """Return the vectors in a table: its first column of lists, or else all columns but the id."""
    key = next((name for name in table.columns if name.casefold() == "id"), table.columns[0])
    others = [name for name in table.columns if name != key]
    if not others or not table.count():
        raise InputError(f"{table.name} holds no vectors. Give rows of an id and its numbers.")
    cells = table.head(1).to_pylist()[0]
    lists = [name for name in others if isinstance(cells[name], list)]
    length = len(cells[lists[0]]) if lists else len(others)
    _require_room(table.name, table.count() * length * _TABLE_BYTES_PER_NUMBER, memory)
    record = dict(table.details)
    if lists:
        rows = with_ids(table.select(id=key, vector=lists[0]).gathered(), "id")
        return _checked(rows.select(id="id"), _from_lists(rows, length), record)
    table = table.gathered()
    # A separator at the end of each line makes an empty column.
    others = [name for name in others if table.data[name].null_count < table.count()] or others
    columns = [
        with_numbers(table.select(id=key, coordinate=name), "coordinate", decimal).data[1]
        for name in others
    ]
    matrix = np.column_stack(columns).astype(np.float64)
    return _checked(with_ids(table.select(id=key), "id"), matrix, record)


def _from_lists(table: ArrowTable, length: int) -> NDArray[Any]:
    """Return the column vector as a matrix. Stop the run unless each row has `length` numbers."""
    vectors = table.data["vector"]
    odd = pc.index(pc.equal(pc.list_value_length(vectors), length).fill_null(False), False).as_py()
    if odd >= 0:
        fault = f"its vector lacks the first row's length, {length}. Fix or remove the row."
        raise table.select(id="id").bad_row(odd, fault)
    numbers = pc.list_flatten(vectors)
    if not (pa.types.is_floating(numbers.type) or pa.types.is_integer(numbers.type)):
        raise InputError(f"The vectors in {table.name} hold {numbers.type}. Cast them to numbers.")
    if numbers.type != pa.float32():
        numbers = numbers.cast(pa.float64(), safe=False)
    return np.array(numbers.to_numpy()).reshape(len(vectors), length)


def _checked(table: ArrowTable, matrix: NDArray[Any], record: dict[str, Any]) -> Vectors:
    """Return the vectors. Stop on a missing id, a non-finite number, or conflicting rows."""
    ids = table.data["id"].combine_chunks()
    if not matrix.size:
        raise InputError(f"{table.name} holds no vectors. Check the export that wrote it.")
    first = find_ids(table.data["id"], ids)
    repeats = np.flatnonzero(first != np.arange(len(ids)))
    for rows, fault in (
        (np.flatnonzero(ids.is_null()), "a vector needs an id"),
        (np.flatnonzero(~np.isfinite(matrix).all(axis=1)), "a vector must hold finite numbers"),
        (
            repeats[(matrix[repeats] != matrix[first[repeats]]).any(axis=1)],
            "an earlier row gives this id another vector",
        ),
    ):
        if len(rows):
            raise table.bad_row(rows[0], f"{fault}. Fix or remove the row.")
    sizes = {"rows": len(ids), "duplicate": len(repeats), "dimensions": matrix.shape[1]}
    return Vectors(ids, matrix, record | sizes)
