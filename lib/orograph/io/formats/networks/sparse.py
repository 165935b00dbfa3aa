"""The cells of a matrix as a network: each one other than 0 joins its row to its column."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError
from orograph.graph.arrays import Longs
from orograph.io.formats.networks.network import FileEdges, network_table
from orograph.io.table import ArrowTable, Table


def cells_table(
    name: str, rows: pa.Array, columns: pa.Array | None, row: Longs, column: Longs, value: Any
) -> Table:
    """Return the network of a matrix's cells that are not 0.

    `row`, `column` and `value` have an entry for each cell, and the first two index the ids in
    `rows` and `columns`. With one mode, `columns` is None, and a symmetric matrix is undirected.
    """
    is_line = value != 0
    row, column, value = row[is_line], column[is_line], value[is_line]
    if columns is not None:
        data = pa.table({"src": rows.take(row), "dst": columns.take(column), "weight": value})
        details: dict[str, Any] = {"two_mode": True}
        if pc.any(pc.is_in(rows.cast(pa.string()), columns.cast(pa.string()))).as_py():
            details["modes_share_ids"] = True
        return ArrowTable(name, data, details=details)
    there, back = np.lexsort((value, column, row)), np.lexsort((value, row, column))
    is_symmetric = all(
        np.array_equal(one[there], other[back])
        for one, other in ((row, column), (column, row), (value, value))
    )
    kept = there[row[there] <= column[there]] if is_symmetric else there
    is_directed = np.full(len(kept), not is_symmetric)
    lines = FileEdges(row[kept], column[kept], value[kept], is_directed, kept)
    table = network_table(name, pa.table({"id": rows}), lines, {}, None)
    return replace(table.gathered(), lines=None)


def sparse_table(name: str, matrix: Any, first_id: int) -> Table:
    """Return a SciPy matrix as a network, with ids from `first_id`: two-mode unless square."""
    cells = matrix.tocoo(copy=True)
    if cells.ndim != 2 or cells.dtype.kind not in "biuf":
        raise InputError(f"{name} must have two dimensions and real numbers.")
    cells.sum_duplicates()
    value = cells.data.astype(np.float64 if cells.dtype.kind == "f" else np.int64)
    rows, columns = (pa.array(np.arange(first_id, first_id + size)) for size in cells.shape)
    row, column = cells.row.astype(np.int64), cells.col.astype(np.int64)
    return cells_table(
        name, rows, None if len(rows) == len(columns) else columns, row, column, value
    )
