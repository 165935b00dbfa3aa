"""Matrices as tables of edges: each cell other than 0 joins its row to its column."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from orograph.errors import InputError, quoted
from orograph.graph.arrays import Longs
from orograph.io import column_names
from orograph.io.formats.networks.sparse import cells_table
from orograph.io.formats.text.headers import WHOLE
from orograph.io.formats.text.rows import typed_ids
from orograph.io.lazy_tables import ROWS
from orograph.io.schema.sample import Sample
from orograph.io.table import ArrowTable, Table
from orograph.io.values.ids import with_ids
from orograph.io.values.lists import explode_ids
from orograph.io.values.numbers import with_numbers
from orograph.journal import warn

_LEAST_UNLABELLED = 5  # Rows and columns. A smaller square may be a few rows of a table.
_LEAST_SHARE_OF_ZEROS = 0.3
_MARKS = {
    "x": 1,
    "true": 1,
    "yes": 1,
    "false": 0,
    "no": 0,
    "-": 0,
    "na": 0,
    "nan": 0,
    "null": 0,
}


def as_matrix(sample: Sample, decimal: str | None) -> Table | None:
    """Return a table of edges if this is an adjacency or incidence matrix or baskets, or else None.

    --format says so, or else a matrix is recognised by its first rows.
    """
    table, told = sample.table, sample.table.details.get("layout")
    if "two_mode" in table.details:  # It is lines already.
        return None
    if told == "baskets":
        return _basket_rows(table)
    if told == "table" or table.nodes is not None or "convention" in table.details:
        return None
    *kept, last = table.columns or [""]
    if (
        len(kept) > 2
        and last == str(len(kept) + 1)
        and table.details.get("header")
        and sample.is_empty(last)
    ):
        sample = Sample(table := table.select(**{name: name for name in kept}))  # A last separator.
    if not told and (len(table.columns) < 3 or not _is_matrix(sample)):
        return None
    whole = table.gathered()
    is_labelled = _has_row_labels(sample)
    heads = table.columns[is_labelled:]
    heads = [head.removesuffix(".0") if WHOLE.fullmatch(head) else head for head in heads]
    if is_labelled:
        rows = with_ids(whole.select(id=table.columns[0]), "id").data["id"].combine_chunks()
        if rows.null_count or len(rows.unique()) < len(rows):
            raise InputError(
                f"{table.name} looks like a matrix, but a row's label is empty or repeated. Fix "
                "it, or set --format table."
            )
    elif all(map(column_names.is_unnamed, heads)):
        heads = [str(place) for place in range(1, len(heads) + 1)]
        rows = pa.array(np.arange(1, whole.count() + 1))
    else:
        is_square = len(heads) == whole.count() and (
            told == "adjacency" or _is_alike_on_diagonal(sample)
        )
        rows = typed_ids(heads if is_square else range(1, whole.count() + 1))
    cells = [_cells(whole, name, decimal) for name in table.columns[is_labelled:]]
    row, value = (np.concatenate(part) for part in zip(*cells, strict=True))
    column = np.repeat(np.arange(len(cells)), [len(places) for places, _ in cells])
    place = _places(rows, heads)
    if told == "adjacency" and place is None:
        raise InputError(
            f"{table.name} is no adjacency matrix: its {len(rows):,} rows and {len(heads):,} "
            "columns do not have the same labels. Fix them, or set --format incidence."
        )
    if place is None or told == "incidence":
        kind, lines = (
            "incidence",
            cells_table(table.name, rows, typed_ids(heads), row, column, value),
        )
    else:
        kind, lines = "adjacency", cells_table(table.name, rows, None, row, place[column], value)
    may_be_pandas_table = heads[0] == "0" and len(heads) < _LEAST_UNLABELLED
    if not told and (kind == "incidence" or not is_labelled or may_be_pandas_table):
        warn(
            f"{table.name} is read as an {kind} matrix: each cell other than 0 joins its row to its "
            f"column. Confirm that with --format {kind}, or set --format table."
        )
    return replace(lines, details={**table.details, **lines.details, "layout": kind})


def _basket_rows(table: Table) -> Table:
    """Return a row of basket and item for each item, where each of the table's rows is a basket.

    Text and workbooks were parsed into that form already.
    """
    details = {**table.details, "two_mode": True, "modes_share_ids": True}
    if table.details.get("format") in ("text", "workbook"):
        return replace(table, details=details)
    whole, parts = table.gathered(), []
    for name in table.columns:
        rows = ArrowTable(table.name, pa.table({"basket": np.arange(1, whole.count() + 1)}))
        items = explode_ids(rows.with_column("item", whole.data[name]), "item", None)
        parts.append(with_ids(items, "item").to_arrow().drop_null())
    if len({part["item"].type for part in parts if len(part)}) > 1:
        parts = [
            part.cast(pa.schema({"basket": pa.int64(), "item": pa.string()})) for part in parts
        ]
    data = pa.concat_tables([part for part in parts if len(part)] or parts[:1])
    return ArrowTable(table.name, data, details=details)


def _places(rows: pa.Array, heads: list[str]) -> Longs | None:
    """Return the index in `rows` of each column's label, or None unless both have the same labels.

    Case may differ, and so may a first letter: R writes X1 above the row 1.
    """
    labels, above = rows.cast(pa.string()), pa.array(heads, pa.string())
    for spelt, known in (
        (above, labels),
        (pc.utf8_lower(above), pc.utf8_lower(labels)),
        (pc.utf8_slice_codeunits(above, 1), labels),
    ):
        place = pc.index_in(spelt, known)
        if len(heads) == len(rows) == len(place.drop_null().unique()):
            return np.array(place, np.int64)
    return None


def _has_row_labels(sample: Sample) -> bool:
    """Return whether a matrix's first column holds its rows' labels, and not cells."""
    first = sample.table.columns[0]
    if sample.is_boolean(first):
        return False
    if sample.is_index(first) or not sample.is_numeric(first):
        return True
    return (
        not column_names.is_unnamed(first) and sample.is_distinct(first) and not _is_square(sample)
    )


def _is_square(sample: Sample) -> bool:
    """Whether it has as many rows as columns, and zeros on its diagonal."""
    columns = sample.table.columns
    diagonal = (sample.cells(name)[n : n + 1] for n, name in enumerate(columns[:ROWS]))
    return len(sample.head) == min(len(columns), ROWS) and all(
        cell and _number(cell[0]) == 0 for cell in diagonal
    )


def _is_alike_on_diagonal(sample: Sample) -> bool:
    """Return whether all the sampled cells on the diagonal have the same value."""
    columns = sample.table.columns[:ROWS]
    return len({_number(sample.cells(name)[n]) for n, name in enumerate(columns)}) == 1


def _is_matrix(sample: Sample) -> bool:
    """Return whether a table's header and first rows look like a matrix, and not like records."""
    first, *rest = sample.table.columns
    if (
        any(column_names.is_detail(name) and len(name) > 1 for name in rest[:2])
        or len(sample.head) < 2
    ):
        return False
    labels = {str(cell).lower() for cell in sample.cells(first)}
    is_labelled = _has_row_labels(sample)
    is_mirrored = any(labels <= {name[cut:].lower() for name in rest} for cut in (0, 1))
    if is_labelled and is_mirrored and len(labels) == min(len(rest), ROWS):
        are_numbers = [_number(c) is not None for name in rest[:50] for c in sample.cells(name)]
        return 4 * sum(are_numbers) >= 3 * len(are_numbers)  # A stray word is then pointed out.
    if column_names.is_usual(rest[0]) or (is_labelled and not sample.is_distinct(first)):
        return False
    by_column = [[_number(cell) for cell in sample.cells(name)] for name in rest[:50]]
    cells = [cell for column in by_column for cell in column]
    # In a pivot table the columns are ids too, and the most popular may have no empty cell.
    is_pivot = (
        is_labelled and sample.table.details.get("header") and all(map(WHOLE.fullmatch, rest))
    )
    if is_pivot and 0 in cells and (len(rest) > 2 or not column_names.is_unnamed(first)):
        return 4 * cells.count(None) <= len(cells)
    if not cells or not all(cell is not None and cell >= 0 for cell in cells):
        return False
    is_binary = set(cells) == {0, 1}
    if not is_labelled:
        is_binary &= {_number(cell) for cell in sample.cells(first)} <= {0, 1}
        is_large = min(len(rest) + 1, len(sample.head)) >= _LEAST_UNLABELLED
        return (is_large and _is_square(sample)) or (is_binary and len(sample.head) > 2)
    if is_binary:
        return len(sample.head) >= _LEAST_UNLABELLED or not sample.is_numeric(first)
    is_sparse = sum(0 in column for column in by_column[:3]) >= min(2, len(by_column))
    return len(rest) > 2 and is_sparse and cells.count(0) >= _LEAST_SHARE_OF_ZEROS * len(cells)


def _number(cell: Any) -> float | None:
    """Return a cell as a number, or None if it is none. Empty is 0, and a mark such as x is 1."""
    if cell is None or cell != cell:
        return 0
    try:
        text = str(cell).casefold()
        return _MARKS[text] if text in _MARKS else float(text.replace(",", "."))
    except ValueError:
        return None


def _cells(table: ArrowTable, name: str, decimal: str | None) -> tuple[Longs, NDArray[Any]]:
    """Return the row indices and the values of a column's nonzero cells. An empty cell is 0."""
    values = table.data[name]
    if not (pa.types.is_integer(values.type) or pa.types.is_floating(values.type)):
        text = pc.utf8_lower(values.cast(pa.string()))
        marks = pa.array(map(str, _MARKS.values())).take(pc.index_in(text, pa.array(list(_MARKS))))
        role = f"cell under {quoted(name, 30)}"
        cells = replace(table, data=pa.table({role: pc.coalesce(marks, text, "0")}))
        values = with_numbers(cells, role, decimal).data[role]
    numbers = values.fill_null(0).to_numpy()
    rows = np.flatnonzero((numbers != 0) & ~np.isnan(numbers))
    return rows, numbers[rows]
