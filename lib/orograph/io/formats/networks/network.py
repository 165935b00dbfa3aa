"""A network file as a table of its lines (arcs and edges), with a table of its nodes beside it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError
from orograph.graph.arrays import Flags, Longs
from orograph.io.table import ArrowTable, Table

DIRECTED = "directed"  # The column that tells arcs from edges.
_MOST_UNMENTIONED = 10_000_000


class FileEdges(NamedTuple):
    """A file's arcs and edges, with an entry for each. `src` and `dst` index the node table."""

    src: Longs
    dst: Longs
    weight: Any
    is_directed: Flags
    line: Longs  # In the file, from 0.


def network_table(
    name: str,
    nodes: pa.Table,
    lines: FileEdges,
    attributes: Mapping[str, pa.Array],
    is_second_mode: Flags | None,
) -> Table:
    """Return the table of src, dst, weight, directed and `attributes`, with `nodes` beside it.

    `is_second_mode` is indexed by node, or None for one mode. With two modes, each undirected
    edge is turned to run from the first mode to the second.
    """
    src, dst = lines.src, lines.dst
    if is_second_mode is not None:
        is_turned = is_second_mode[src] & ~lines.is_directed
        src, dst = np.where(is_turned, dst, src), np.where(is_turned, src, dst)
    ids = nodes["id"].combine_chunks()
    own = {"src": ids.take(src), "dst": ids.take(dst), "weight": lines.weight}
    data = with_columns(pa.table({**own, DIRECTED: lines.is_directed}), attributes.items())
    details = {"vertices": len(ids), "two_mode": is_second_mode is not None}
    return ArrowTable(name, data, lines.line + 1, details=details, nodes=nodes)


def require_plausible_vertex_count(name: str, vertices: int, characters: int) -> None:
    """Stop the run if a file declares far more vertices than its text could mention.

    A few bytes must not ask for gigabytes.
    """
    if vertices > characters + _MOST_UNMENTIONED:
        raise InputError(
            f"{name} declares {vertices:,} vertices, far more than its text could mention. Check "
            "that number, or give the lines as a table."
        )


def with_columns(table: pa.Table, columns: Iterable[tuple[str, pa.Array]]) -> pa.Table:
    """Add columns. A name that is taken, in any case, becomes name_2, name_3, ..."""
    taken = {name.casefold() for name in table.column_names}
    for name, column in columns:
        free, number = name, 1
        while free.casefold() in taken:
            number += 1
            free = f"{name}_{number}"
        taken.add(free.casefold())
        table = table.append_column(free, column)
    return table


def as_arcs(table: ArrowTable) -> Table:
    """Return a network file's table with each undirected edge but loops as two opposite arcs."""
    data = table.data
    is_edge = pc.and_not(pc.not_equal(data["src"], data["dst"]), data[DIRECTED])
    edges = np.flatnonzero(is_edge)
    back = data.take(edges)
    back = back.set_column(0, "src", back["dst"]).set_column(1, "dst", back["src"])
    return replace(
        table,
        data=pa.concat_tables([data, back]),
        lines=None if table.lines is None else np.concatenate((table.lines, table.lines[edges])),
        details={**table.details, "edges_read_both_ways": len(edges)},
    )
