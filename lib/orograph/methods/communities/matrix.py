"""Checking a matrix of similarities, and making a network of it."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import Floats, Ints
from orograph.ids import number_ids
from orograph.io.table import ArrowTable
from orograph.io.values.ids import with_ids
from orograph.methods.communities.network import SimilarityGraph, hash_order
from orograph.options.memory import require_memory

_BYTES_PER_CELL = 32


def matrix_network(matrix: Any, seed: int, memory: int) -> SimilarityGraph:
    """Check a matrix of similarities, and return it in the order of its ids' hashes.

    It is a square array, or a pandas DataFrame with the ids as its index and its columns.
    """
    shape = getattr(matrix, "shape", None)
    if shape is None or len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        found = f"of type {type(matrix).__name__}" if shape is None else f"of shape {shape}"
        raise InputError(
            f"The similarity matrix is {found}. Give a square NumPy array, SciPy matrix or pandas "
            "DataFrame."
        )
    what = f"A matrix of {counted(shape[0], 'row')}"
    require_memory(what, shape[0] ** 2 * _BYTES_PER_CELL, memory, "Give its large cells as edges")
    ids, number = pa.array(np.arange(shape[0])), np.arange(shape[0], dtype=np.int32)
    if isinstance(matrix, pd.DataFrame):
        ids, number = _index_ids(matrix.index)
        matrix = _columns_like_rows(matrix)
    values = _numbers(matrix.toarray() if sparse.issparse(matrix) else matrix)
    if not np.isfinite(values).all():
        x, y = (quoted(ids[number[i]].as_py()) for i in np.argwhere(~np.isfinite(values))[0])
        raise InputError(f"The similarity of {x} to {y} is not a finite number. Give it one.")
    row = hash_order(ids, seed)
    order = np.argsort(row[number])
    return SimilarityGraph(ids, row, values[np.ix_(order, order)])


def _numbers(matrix: Any) -> Floats:
    """Return a copy as floats, with 0 on the diagonal, which may have held anything."""
    try:
        values = np.array(matrix).astype(np.float64, casting="same_kind", copy=False)
    except TypeError:
        raise InputError(
            "The similarity matrix holds other things than real numbers. Convert it with "
            "astype(float)."
        ) from None
    np.fill_diagonal(values, 0)
    return values


def _index_ids(index: pd.Index) -> tuple[pa.Array, Ints]:
    """Return the sorted ids and each row's place among them. Stop on an empty or repeated id."""
    try:
        column = pa.array(index.to_list())
    except (pa.ArrowException, OverflowError):
        column = pa.array([str(id_) for id_ in index])
    column = with_ids(ArrowTable("the similarity matrix", pa.table({"id": column})), "id").data[
        "id"
    ]
    if column.null_count or len(column.unique()) < len(column):
        raise InputError(
            "The index of the similarity matrix has an empty or repeated id. Give each row its own."
        )
    return number_ids(column)


def _columns_like_rows(matrix: pd.DataFrame) -> pd.DataFrame:
    """Return the matrix with its columns in the order of its rows."""
    if isinstance(matrix.columns, pd.RangeIndex) and set(matrix.columns) != set(matrix.index):
        return matrix  # Unnamed columns are taken to be in the order of the rows.
    place = {str(name): column for column, name in enumerate(matrix.columns)}
    if missing := [id_ for id_ in matrix.index if str(id_) not in place]:
        raise InputError(
            f"The similarity matrix has a row {quoted(missing[0])}, and no such column. Give its "
            "index and its columns the same ids."
        )
    return matrix.iloc[:, [place[str(id_)] for id_ in matrix.index]]
