"""Cells that hold several ids, as a list or as text with a separator: one row for each."""

import ast
import json
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import functions as F

from orograph.errors import quoted
from orograph.io.formats.text.rows import holds_integers
from orograph.io.lazy_tables import LazyTable
from orograph.io.masks import flags
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.id_warnings import QUANTITY
from orograph.io.values.ids import with_ids
from orograph.io.values.nested import is_list
from orograph.journal import warn

_BLANKS = " \t\r\n\u00a0"
_ITEM = r"""(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|-?[0-9]++)"""
_ITEMS = rf"\s*+(?:{_ITEM}(?:[,\s]++{_ITEM})*+)?\s*+"
_LIST = re.compile(rf"\[{_ITEMS}\]|\{{{_ITEMS}\}}|c\({_ITEMS}\)|character\(0\)")
# DuckDB, Postgres and Spark quote an item only if they must, and NumPy 2 wraps it in its type.
_BARE_ITEM = rf"\s*+(?:(?:np\.\w+\({_ITEM}\)|{_ITEM})\s*+(?=[,\]}}]|$)|[^,\[\]{{}}]++)"
_BARE_ITEMS = rf"{_BARE_ITEM}(?:,{_BARE_ITEM})*+"
_BARE_LIST = re.compile(rf"""(?![^:,]*['"]\s*:)(?:\[{_BARE_ITEMS}\]|\{{{_BARE_ITEMS}\}})""")
_TAGS = re.compile(r"(<[^<>]+>)+")  # As Stack Exchange writes <python><csv>.
_NUMPY_SCALAR = re.compile(r"^np\.\w+\((.*)\)$")


Splitter = Callable[[pa.Array], pa.Array]


def with_lists(table: Table, role: str, sample: list[str], separator: str | None = None) -> Table:
    """Make lists of text cells: at the `separator`, or as ['bo', 'cy'] if the `sample` shows such."""
    split: Splitter
    if _holds_bare_lists(sample):
        split = partial(_parsed, _bare_items)
    elif _holds_quoted_lists(sample):
        split = partial(_parsed, _items)
    elif any("><" in text for text in sample) and _mostly(sample, _TAGS.fullmatch):
        split = partial(_parsed, _tags)
    elif separator and sample:
        items = [item.strip() for text in sample for item in text.split(separator) if item.strip()]
        are_counted = all(re.match(QUANTITY, item) for item in items)
        # Not if all are sizes, such as 4 x 6.
        if has_quantities := are_counted and any(re.match(rf"{QUANTITY}\D", i) for i in items):
            warn(f"{table.name}: ids such as {quoted(items[0])} are read without their quantities.")
        split = partial(_split_at, separator, has_quantities=has_quantities)
    else:
        return table
    return split_cells(table, role, split)


def split_cells(table: Table, role: str, split: Splitter) -> Table:
    """Replace a column of text by the lists that `split` makes of it, as integers if all are."""
    return table.apply(_lists_on_driver, _lists_on_spark, role, split)


def _mostly(texts: list[str], fits: Callable[[str], object]) -> bool:
    return 2 * sum(bool(fits(text)) for text in texts) > len(texts)


def _tags(cell: str) -> list[str]:
    """Return the tags in a cell such as <python><csv>, or any other cell as one item."""
    return cell[1:-1].split("><") if _TAGS.fullmatch(cell) else [cell]


def _holds_quoted_lists(sample: list[str]) -> bool:
    """Return whether the cells are lists as Python, JSON or R write them, such as ['bo', 'cy']."""
    lists = [text for text in sample if _LIST.fullmatch(text)]
    is_from_r = any(text.startswith('c("') for text in lists)  # It writes one id without c().
    return is_from_r or 2 * len(lists) > len(sample)


def _holds_bare_lists(sample: list[str]) -> bool:
    """Return whether most cells are lists, and some have unquoted items, as in [bo, cy].

    Without a comma in any of those they are names, as [deleted] is.
    """
    bare = [text for text in sample if not _LIST.fullmatch(text) and _BARE_LIST.fullmatch(text)]
    if not any("," in text or "np." in text for text in bare):
        return False
    return 2 * (len(bare) + sum(map(bool, map(_LIST.fullmatch, sample)))) > len(sample)


def _split_at(separator: str, cells: pa.Array, has_quantities: bool = False) -> pa.Array:
    """Return each cell as a list of its trimmed parts, without empty ones or counts such as 2x."""
    lists = pc.split_pattern(cells.cast(pa.string()).fill_null(""), separator)
    ids = pc.utf8_trim(lists.values, _BLANKS)
    ids = pc.replace_substring_regex(ids, QUANTITY, "") if has_quantities else ids
    is_id = flags(pc.not_equal(ids, ""))
    offsets = np.concatenate(([0], np.cumsum(is_id)))[lists.offsets.to_numpy()]
    return pa.ListArray.from_arrays(offsets.astype(np.int32), ids.filter(is_id))


def _lists_on_driver(table: ArrowTable, role: str, split: Splitter) -> Table:
    lists = split(table.data[role].cast(pa.string()).combine_chunks())
    is_whole = holds_integers(pc.list_flatten(lists))
    return table.with_column(role, lists.cast(pa.list_(pa.int64())) if is_whole else lists)


def _lists_on_spark(table: SparkTable, role: str, split: Splitter) -> Table:
    def lists(cells: pd.Series) -> pd.Series:
        return split(pa.array(cells, pa.string(), from_pandas=True)).to_pandas()

    # Only this column goes through Python, so that Spark need not read a wide table's others.
    table = table.with_column(role, F.pandas_udf(lists, "array<string>")(role))  # type: ignore[attr-defined]
    is_text = F.expr(f"exists({role}, id -> not cast(try_cast(id as long) as string) <=> id)")
    is_whole = table.data.where(is_text).isEmpty()
    return table.with_column(role, F.col(role).cast("array<long>")) if is_whole else table


def _parsed(items: Callable[[str], list[str]], cells: pa.Array) -> pa.Array:
    """Return each cell as the list that `items` makes of it, parsing each distinct cell once."""
    encoded = pc.dictionary_encode(cells)
    lists = [items(cell) for cell in encoded.dictionary.to_pylist()]
    return pa.array(lists, pa.list_(pa.string())).take(encoded.indices)


def _items(cell: str) -> list[str]:
    """Return the items of a list with quoted items, or any other cell as one item."""
    if not _LIST.fullmatch(cell):
        return [cell]
    return [_unquoted(item) for item in re.findall(_ITEM, cell.removeprefix("character(0)"))]


def _bare_items(cell: str) -> list[str]:
    """Return the items of a list whose items need no quotes, or any other cell as one item."""
    if _LIST.fullmatch(cell) or not _BARE_LIST.fullmatch(cell):
        return _items(cell)
    items = (item.strip() for item in re.findall(_BARE_ITEM, cell[1:-1]))
    plain = (_NUMPY_SCALAR.sub(r"\1", item) for item in items if item not in ("", "NULL"))
    return [_unquoted(item) if re.fullmatch(_ITEM, item) else item for item in plain]


def _unquoted(item: str) -> str:
    if "\\" in item:
        with suppress(ValueError):
            return str(json.loads(item))
        with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
            return str(ast.literal_eval(item))
    return item[1:-1] if item[0] in "'\"" else item


def explode_ids(table: Table, role: str, kind: pa.DataType | None) -> Table:
    """Return a row for each id in the column `role`, if that holds lists.

    `kind` is the column's type in a lazy table, which then need not be read to find out.
    """
    if isinstance(table, LazyTable) and (kind is None or not is_list(kind)):
        return table
    return table.explode(role)


def list_values(table: Table, column: str) -> Table:
    """Return one column alone, with a row for each value if it holds lists."""
    if isinstance(table, SparkTable):
        table = replace(table, is_query=False)  # A look at one column is not worth storing.
    return table.keep(column).explode(column)


def exploded(table: Table, role: str, owner: str, separator: str | None) -> Table:
    """Return the columns `role` and `owner`, with a row for each id in a cell of `role`.

    Ids are trimmed, and blank ones skipped. A row with no id or no owner stays one row, with a
    null, so that it is counted once.
    """
    table = table.select(**{role: role, owner: owner})
    has_lists = is_list(table.type_of(role))
    if not has_lists and separator is None:
        return table
    table = with_ids(table, owner) if has_lists else with_ids(table, role, owner)
    return table.apply(_on_driver, _on_spark, role, owner, None if has_lists else separator)


def _on_driver(table: ArrowTable, role: str, owner: str, separator: str | None) -> Table:
    lists = table.data[role].combine_chunks()
    if separator:
        lists = pc.split_pattern(lists.cast(pa.string()), separator)
    ids, row = pc.list_flatten(lists), pc.list_parent_indices(lists).to_numpy()
    if pa.types.is_string(ids.type) or pa.types.is_large_string(ids.type):
        ids = pc.utf8_trim(ids, _BLANKS)
        ids = pc.if_else(pc.equal(ids, ""), None, ids)
    is_kept = np.array(ids.is_valid()) & np.array(table.data[owner].is_valid())[row]
    ids, row = ids.filter(is_kept), row[is_kept]
    if separator and holds_integers(ids):
        ids = ids.cast(pa.int64())
    empty = np.flatnonzero(np.bincount(row, minlength=len(lists)) == 0)
    owners = table.select(**{owner: owner}).take(np.concatenate((row, empty)))
    ids = pa.concat_arrays([ids, pa.nulls(len(empty), ids.type)])
    return replace(owners, data=owners.data.add_column(0, role, ids))


def _on_spark(table: SparkTable, role: str, owner: str, separator: str | None) -> Table:
    ids = F.col(role)
    if separator:
        ids = F.split(ids.cast("string"), "".join(f"\\x{{{ord(mark):x}}}" for mark in separator))
    if separator or table.data.schema[role].dataType.simpleString() == "array<string>":
        ends = f"^[{_BLANKS}]+|[{_BLANKS}]+$"
        ids = F.array_remove(F.transform(ids, lambda id_: F.regexp_replace(id_, ends, "")), "")
    ids = F.when(F.col(owner).isNotNull(), F.array_compact(ids))
    frame = table.data.select(F.explode_outer(ids).alias(role), owner)
    if separator:
        number = F.expr(f"try_cast({role} as long)")
        if frame.where(~number.cast("string").eqNullSafe(F.col(role))).isEmpty():
            frame = frame.withColumn(role, number)
    return replace(table, data=frame, known_rows=None)
