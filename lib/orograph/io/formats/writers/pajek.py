"""Pajek's files, written plainly: vertices go by their place in the node table, from 1."""

import codecs
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import Ints
from orograph.ids import find_ids
from orograph.io.formats.writers.text import TEXT, as_bytes, as_text, joined, repaired

_END = "\r\n"  # Pajek is a Windows program.
# What would end a label or its line, or pass for an escape or a character reference.
_UNSAFE = r'["\\\x00-\x1f\x7f]|&#'


def net_file(nodes: pa.Table, edges: pa.Table, is_directed: bool, value: str | None) -> bytes:
    """Return a graph as a .net file, with the column `value` of `edges`, or else 1, as the weight.

    `nodes` has id and perhaps label, x and y. `edges` has src and dst.
    """
    ids, labels = nodes["id"].combine_chunks(), _labels(nodes)
    src, dst = (_from_one(find_ids(edges[end], ids)) for end in ("src", "dst"))
    weight = as_text(edges[value]) if value else "1"
    # Pajek needs a byte-order mark to read UTF-8, and others miss a keyword on the mark's line.
    is_ascii = pc.all(pc.string_is_ascii(labels), min_count=0).as_py()
    return b"".join(
        (
            b"" if is_ascii else codecs.BOM_UTF8 + f"% UTF-8{_END}".encode(),
            f"*Vertices {len(ids)}{_END}".encode(),
            as_bytes(
                joined(
                    _from_one(np.arange(len(ids), dtype=np.int32)),
                    ' "',
                    labels,
                    '"',
                    *_coordinates(nodes),
                    _END,
                )
            ),
            f"*{'Arcs' if is_directed else 'Edges'}{_END}".encode(),
            as_bytes(joined(src, " ", dst, " ", weight, _END)),
        )
    )


def values_file(column: pa.ChunkedArray) -> bytes:
    """Return a column as a .clu or .vec file. Null becomes 0, which in a partition means none."""
    numbers = column.cast(pa.int8()) if pa.types.is_boolean(column.type) else column
    rows = joined(as_text(numbers).fill_null("0"), _END)
    return f"*Vertices {len(column)}{_END}".encode() + as_bytes(rows)


def _coordinates(nodes: pa.Table) -> list[str | pa.Array]:
    """Return the parts that add x, y and z to each vertex's row, or none if a node lacks them.

    Pajek draws the unit cube, with y downward.
    """
    if not {"x", "y"} <= set(nodes.column_names) or nodes["x"].null_count or not len(nodes):
        return []
    x, y = nodes["x"].to_numpy(), -nodes["y"].to_numpy()
    side = 1.1 * max(np.ptp(x), np.ptp(y)) or 1
    across, down = (np.round(0.5 + (v - (v.min() + v.max()) / 2) / side, 6) for v in (x, y))
    return [" ", pa.array(across).cast(TEXT), " ", pa.array(down).cast(TEXT), " 0.5"]


def _from_one(places: Ints) -> pa.Array:
    """Return indices from 0 as Pajek's vertex numbers: from 1, and as text."""
    return pa.array(places + 1).cast(TEXT)


def _labels(nodes: pa.Table) -> pa.Array:
    """Return each node's escaped label, or else its id.

    A label that repeats gets its id too, since networkx would merge those nodes.
    """
    labels = ids = as_text(nodes["id"])
    if "label" in nodes.column_names:
        labels = pc.coalesce(as_text(nodes["label"]), ids)
        counts = labels.value_counts()
        repeated = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
        labels = pc.if_else(pc.is_in(labels, repeated), joined(labels, " (", ids, ")"), labels)
    return repaired(labels, _UNSAFE, lambda label: re.sub(_UNSAFE, _reference, label))


def _reference(found: re.Match[str]) -> str:
    """Return a match with its first character as a numeric reference, such as &#34;."""
    return f"&#{ord(found[0][0])};{found[0][1:]}"
