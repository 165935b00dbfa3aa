"""Cells that hold several ids, as a list or as text with a separator: one row for each."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.io.id_columns import with_ids
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.text.rows import holds_integers

_BLANKS = " \t\r\n\u00a0"


def unlisted(table: Table, role: str, owner: str, separator: str | None) -> Table:
    """The columns `role` and `owner`, with a row for each id in a cell of `role`.

    Ids are trimmed, and blank ones passed over. A row with no id or no owner stays one row, with a
    null, so that it is counted once.
    """
    table = table.select(**{role: role, owner: owner})
    is_list = table.apply(
        lambda t: pa.types.is_list(t.data[role].type) or pa.types.is_large_list(t.data[role].type),
        lambda t: isinstance(t.data.schema[role].dataType, T.ArrayType),
    )
    if not is_list and separator is None:
        return table
    table = with_ids(table, owner) if is_list else with_ids(table, role, owner)
    return table.apply(_on_driver, _on_spark, role, owner, None if is_list else separator)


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
