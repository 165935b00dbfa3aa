"""What to call a node: its label, or else its id."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.io.table import Table
from orograph.report.separator import separator


def name_in(row: Mapping[str, Any]) -> str:
    return row.get("label") or str(row["id"])


def names_of(nodes: Table, ids: Iterable[Any]) -> dict[Any, str]:
    """Return the label of each of a few ids, or else the id as text, from a table of nodes."""
    names = {id_: str(id_) for id_ in ids if id_ is not None}
    if "label" not in nodes.columns or not names:
        return names
    rows = nodes.select(id="id", label="label").rows_with("id", list(names)).to_pylist()
    return names | {row["id"]: row["label"] for row in rows if row["label"] is not None}


def name_column(table: pa.Table) -> pa.ChunkedArray:
    """Return each row's label, or else its id as text, for a table with id and perhaps label."""
    ids = table["id"].cast(pa.large_string())
    if "label" not in table.column_names:
        return ids
    labels = table["label"].cast(pa.large_string()).fill_null("")
    return pc.if_else(pc.equal(labels, ""), ids, labels)


def named(table: pa.Table) -> dict[str, pa.ChunkedArray]:
    """Return the columns by which a search finds a store's rows: name, and with labels also id."""
    ids = {"id": table["id"]} if "label" in table.column_names else {}
    return {"name": name_column(table), **ids}


def link_to(ids: pa.ChunkedArray | pa.Array, values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return the row of each value among `ids`, or null."""
    return pc.index_in(values.cast(ids.type), value_set=ids)


def name_lists(names: pa.ChunkedArray, group: Any, groups: int) -> pa.Array:
    """Return a list of names for each group. `group` has each name's group, in rising order."""
    starts = np.searchsorted(group, np.arange(groups + 1)).astype(np.int32)
    return pa.ListArray.from_arrays(starts, names.cast(pa.string()).combine_chunks())


def joined(lists: pa.Array, width: int) -> pa.Array:
    """Return each list of names as one text, or null if it is empty. Names are cut to `width`."""
    names = lists.values
    cut = pc.binary_join_element_wise(pc.utf8_slice_codeunits(names, 0, width - 1), "…", "")
    short = pc.if_else(pc.greater(pc.utf8_length(names), width), cut, names)
    texts = pc.binary_join(pa.ListArray.from_arrays(lists.offsets, short), separator(names))
    return pc.if_else(pc.equal(texts, ""), None, texts)
