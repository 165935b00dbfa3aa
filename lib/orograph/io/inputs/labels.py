"""Labels and layers from a column of the main input: each id gets its commonest value."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import functions as F

from orograph.errors import InputError, counted, quoted
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.ids import with_ids
from orograph.io.values.nested import is_list
from orograph.journal import warn
from orograph.spark.arrow import gather

_BLANKS = " \t\r\n\u00a0"
_BETWEEN_PARTS = " / "
_BETWEEN_VALUES = "\x1f"  # ASCII's unit separator.


def commonest_labels(rows: Table, columns: Sequence[str]) -> tuple[ArrowTable, int]:
    """Return a row of id and label for each id, and how many ids had several labels.

    `rows` has `id` and the parts of the label, which come from the user's `columns`. Each part is
    the id's commonest. A tie goes to the one that sorts first, so the order of rows plays no part.
    """
    names = [name for name in rows.columns if name != "id"]
    parts = [
        _commonest(rows.keep("id", label=name), column)
        for name, column in zip(names, columns, strict=True)
    ]
    ambiguous = [part.filter(pc.greater(part["labels"], 1)) for part in parts]
    for column, several in zip(columns, ambiguous, strict=True):
        for example in several.slice(0, 1).to_pylist():
            warn(
                f"{rows.name}: {counted(len(several), 'id')} had several labels in "
                f"{quoted(column)}. Each takes its commonest, as {quoted(example['id'])} takes "
                f"{quoted(example['label'])}."
            )
    labels = pa.concat_tables(parts)
    if len(parts) > 1:  # Without threads, Arrow keeps the parts in order.
        lists = labels.group_by("id", use_threads=False).aggregate([("label", "list")])
        labels = lists.append_column("label", pc.binary_join(lists["label_list"], _BETWEEN_PARTS))
    several_ids = pa.concat_tables(ambiguous)["id"].unique()
    return ArrowTable(rows.name, labels.select(["id", "label"])), len(several_ids)


def commonest_values(rows: Table, column: str) -> pa.Table:
    """Return `id` and its commonest `value`, from rows of `id` and `label`. A list counts whole."""
    has_lists = is_list(rows.type_of("label"))
    found = _commonest(rows.map_batches(_with_lists_as_text) if has_lists else rows, column)
    return pa.table(
        {"id": found["id"], "value": as_lists(found["label"]) if has_lists else found["label"]}
    )


def lists_as_text(lists: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return each list as one text, since Arrow cannot compare lists or group by them."""
    return pc.binary_join(lists.cast(pa.list_(pa.string())), _BETWEEN_VALUES)


def as_lists(texts: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """Undo `lists_as_text`. An empty list becomes null."""
    return pc.split_pattern(pc.if_else(pc.equal(texts, ""), None, texts), _BETWEEN_VALUES)


def _with_lists_as_text(rows: pa.Table) -> pa.Table:
    return pa.table({"id": rows["id"], "label": lists_as_text(rows["label"])})


def _commonest(rows: Table, column: str) -> pa.Table:
    """Return each `id` in order, with its commonest `label` and its number of distinct `labels`."""
    found = with_ids(rows, "id").apply(_on_driver, _on_spark).sort_by("id")
    if len(found) == 0:
        raise InputError(f"The column {quoted(column)} of {rows.name} is empty. Choose another.")
    return found.select(["id", "label", "labels"])


def _not_text(rows: Table) -> InputError:
    return InputError(
        f"--label-column names a column of {rows.name} that holds no text. Choose another."
    )


def _on_driver(rows: ArrowTable) -> pa.Table:
    """Return each `id` with its commonest trimmed `label` and its number of distinct `labels`."""
    try:
        labels = pc.utf8_trim(rows.data["label"].cast(pa.string()), _BLANKS)
    except pa.ArrowException:
        raise _not_text(rows) from None
    pairs = pa.table({"id": rows.data["id"], "label": labels})
    pairs = pairs.filter(pc.and_(pairs["id"].is_valid(), pc.not_equal(labels, "")))
    counts = pairs.group_by(["id", "label"]).aggregate([([], "count_all")])
    order = [("id", "ascending"), ("count_all", "descending"), ("label", "ascending")]
    counts = counts.sort_by(order)
    is_new = np.array(pc.not_equal(counts["id"][1:], counts["id"][:-1]), np.bool_)
    first = np.flatnonzero(np.concatenate(([True], is_new))[: len(counts)])
    return counts.take(first).append_column("labels", [np.diff(first, append=len(counts))])


def _on_spark(rows: SparkTable) -> pa.Table:
    """Do what `_on_driver` does on Spark, and collect the result."""
    if "<" in rows.data.schema["label"].dataType.simpleString():  # A list or a map.
        raise _not_text(rows)
    label = F.regexp_replace(F.col("label").cast("string"), f"^[{_BLANKS}]+|[{_BLANKS}]+$", "")
    pairs = rows.data.select("id", label.alias("label")).dropna().where(F.col("label") != "")
    best = F.min(F.struct((-F.col("count")).alias("rarity"), "label"))["label"]
    counts = pairs.groupBy("id", "label").count()
    return gather(counts.groupBy("id").agg(best.alias("label"), F.count("*").alias("labels")))
