"""The rows that a page holds: columns in compressed chunks, which its script opens when it must.

templates/store.js reads what is written here.
"""

import base64
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.parallel import in_order, threads
from orograph.report.cards import Card
from orograph.report.cells import UNPRINTABLE, with_characters

CHUNK_ROWS = 16_384
MOST_ROWS = 1_000_000  # Of a table, so that a search finds every node of all but the largest runs.

_MOST_LETTERS = 1000


@dataclass(frozen=True)
class Store:
    """A table that the page holds, the most important rows first.

    A search looks in the columns `name` and `id`. A column has integers, floats, flags, text or
    lists of numbers, and may have nulls.
    """

    table: pa.Table
    # By column: the store whose row numbers it holds.
    links: Mapping[str, str] = field(default_factory=dict)
    card: Card | None = None
    noun: str = "rows"
    lacks: int = 0  # How many more rows the run has.


def pack(store: Store) -> tuple[dict[str, Any], list[str]]:
    """Return what the script must know of a store, and its chunks, column after column."""
    table = store.table
    columns = dict(zip(table.column_names, map(_form, table.columns), strict=True))
    parts = ((part, form) for name, form in columns.items() for part in _parts(table[name]))
    chunks = list(in_order(lambda part: compressed(_encoded(*part)), parts, threads()))
    return {
        "length": len(store.table),
        "chunkRows": CHUNK_ROWS,
        "columns": list(columns.items()),
        "links": dict(store.links),
        "card": store.card and asdict(store.card),
        "noun": store.noun,
        "lacks": store.lacks,
    }, chunks


def _parts(values: pa.ChunkedArray) -> Iterator[pa.Array]:
    for start in range(0, len(values), CHUNK_ROWS):
        yield values.slice(start, CHUNK_ROWS).combine_chunks()


def _form(values: pa.ChunkedArray) -> dict[str, Any]:
    """Return how a column is encoded: its kind, and for numbers their width and offset."""
    kind = values.type
    if pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
        return {"kind": "list", "items": _form(pc.list_flatten(values))}
    if pa.types.is_floating(kind):
        # Values that often repeat compress better whole than byte by byte.
        is_whole = 8 * pc.count_distinct(values).as_py() < len(values)
        return {"kind": "float", "bytes": 4 if kind.bit_width <= 32 else 8, "isWhole": is_whole}
    if not pa.types.is_integer(kind) and not pa.types.is_boolean(kind):
        return {"kind": "text"}
    least, most = (int(end or 0) for end in pc.min_max(values).as_py().values())
    if max(-least, most) >= 2**52:  # JavaScript would round them.
        return {"kind": "text"}
    has_null = values.null_count > 0
    return {
        "kind": "integer",
        "base": least - has_null,  # So that 0 stands for null.
        "bytes": max(1, -(-(most - least + has_null).bit_length() // 8)),
        "hasNull": has_null,
        "isSmall": max(-least, most) < 2**31,
    }


def _encoded(values: pa.Array, form: Mapping[str, Any]) -> bytes:
    """Return the bytes of one chunk of a column, encoded as `form` says."""
    if form["kind"] == "text":
        texts = values.cast(pa.large_string()).fill_null("")
        texts = pc.utf8_slice_codeunits(texts, 0, _MOST_LETTERS)
        if pc.any(pc.match_substring(texts, "&")).as_py():
            texts = pa.array(map(with_characters, texts.to_pylist()), pa.large_string())
        lines = pc.replace_substring_regex(texts, UNPRINTABLE, "\ufffd").to_pylist()
        return "\n".join(lines).encode()
    if form["kind"] == "list":
        lengths = pc.list_value_length(values).fill_null(0).to_numpy().astype("<u4")
        return _planes(lengths, 4) + _encoded(pc.list_flatten(values), form["items"])
    if form["kind"] == "float":
        numbers = values.to_numpy(zero_copy_only=False).astype(f"<f{form['bytes']}")
        if form["isWhole"]:
            return bytes(numbers.tobytes())
    else:
        numbers = values.cast(pa.int64()).fill_null(form["base"]).to_numpy() - form["base"]
    return _planes(numbers, form["bytes"])


def _planes(numbers: Any, width: int) -> bytes:
    """Return the numbers' first bytes, then their second bytes, and so on up to `width`.

    Like bytes together compress better.
    """
    return bytes(numbers.view(np.uint8).reshape(-1, numbers.itemsize)[:, :width].T.tobytes())


def compressed(content: bytes, level: int = 6) -> str:
    """Return the bytes deflated, as Base64 text."""
    return base64.b64encode(zlib.compress(content, level)).decode()
