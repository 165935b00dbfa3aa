"""Building a text file from whole columns, without a Python string for each cell."""

import json
from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

TEXT = pa.large_string()


def as_text(column: pa.ChunkedArray) -> pa.Array:
    """Return a column as text, with nested values as JSON. Nulls stay; floats keep all digits."""
    if pa.types.is_nested(column.type):
        return pa.array([v if v is None else json.dumps(v) for v in column.to_pylist()], TEXT)
    return column.cast(TEXT).combine_chunks()


def joined(*parts: str | pa.Array) -> pa.Array:
    """Concatenate columns and constant texts row by row. A row is null if any part is."""
    *texts, nothing = (pa.scalar(p, TEXT) if isinstance(p, str) else p for p in (*parts, ""))
    return pc.binary_join_element_wise(*texts, nothing)


def as_bytes(rows: pa.Array) -> bytes:
    """Return all the texts concatenated, in UTF-8."""
    whole = pc.binary_join(pa.LargeListArray.from_arrays([0, len(rows)], rows), pa.scalar("", TEXT))
    content: bytes = whole[0].as_buffer().to_pybytes()
    return content


def repaired(texts: pa.Array, pattern: str, fix: Callable[[str], str]) -> pa.Array:
    """Return the texts with `fix` applied to those that match `pattern`, which should be few."""
    is_hit = pc.match_substring_regex(texts, pattern).fill_null(False)
    new = [fix(text) for text in texts.filter(is_hit).to_pylist()]
    return pc.replace_with_mask(texts, is_hit, pa.array(new, TEXT)) if new else texts
