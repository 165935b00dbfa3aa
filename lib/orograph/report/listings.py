"""Listings from stores, and stores from listings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.report.cards import Card, CardMembers
from orograph.report.cells import shown
from orograph.report.content import Listing, RowTree, View
from orograph.report.store import Store
from orograph.report.terminal import SUMMARY_ROWS


def listing_of(
    title: str,
    stores: Mapping[str, Store],
    store: str,
    fields: Sequence[tuple[str, str]],
    *,
    order: str | None = None,
    tree: RowTree | None = None,
    total: int | None = None,
    **settings: Any,
) -> Listing:
    """Return a listing that is a view of `store`, with its first rows filled in for the summary.

    `fields` has headings with their columns, one of which is `name`. `order` is a column of ranks,
    and rows without one are left out.
    """
    table = stores[store].table
    rows = np.arange(len(table))
    if order:
        rows = np.flatnonzero(table[order].is_valid())
        rows = rows[np.argsort(table[order].drop_null().to_numpy(), kind="stable")]
    headings, columns = zip(*fields, strict=True)
    return Listing(
        title,
        headings,
        [tuple(_cell(stores, store, row, c) for c in columns) for row in rows[:SUMMARY_ROWS]],
        len(rows) + (0 if order else stores[store].lacks) if total is None else total,
        name_column=columns.index("name"),
        view=View(store, columns, order, tree),
        **settings,
    )


def _cell(stores: Mapping[str, Store], name: str, row: int, column: str) -> Any:
    """Return a cell of the store `name`: for a link, the name of the row that it leads to."""
    store = stores[name]
    value = store.table[column][row].as_py()
    is_link = value is not None and column in store.links
    return _cell(stores, store.links[column], value, "name") if is_link else value


def rounded(values: pa.ChunkedArray, digits: int) -> pa.Array:
    """Return the values rounded to so many significant digits, but no coarser than whole numbers.

    The column then compresses well.
    """
    numbers = np.array(values.cast(pa.float64()))
    with np.errstate(all="ignore"):
        unit = 10.0 ** np.maximum(digits - 1 - np.floor(np.log10(np.abs(numbers))), 0)
        near = np.round(numbers * unit) / unit
    return pa.array(np.where(np.isfinite(near), near, numbers), from_pandas=True)


def ranks_in(rows: Any, length: int) -> pa.Array:
    """Return a column of this length that numbers these rows from 1, and is null in all others."""
    rank = np.zeros(length, np.int32)
    rank[rows] = np.arange(1, len(rows) + 1)
    return pa.array(rank, mask=rank == 0)


def with_store(listing: Listing, name: str) -> tuple[Listing, dict[str, Store]]:
    """Return the listing with a view, and the new stores of its own rows if it had no view."""
    if listing.view:
        return listing, {}
    fields = tuple(
        "name" if place == listing.name_column and listing.stories else f"column{place}"
        for place in range(len(listing.columns))
    )
    columns = {
        field: _column([row[place] for row in listing.rows]) for place, field in enumerate(fields)
    }
    links, card, stores = {}, None, {}
    if listing.nodes is not None:
        columns["node"], links = pa.array(listing.nodes, pa.int32()), {"node": "nodes"}
    elif listing.stories:
        columns["story"] = pa.array([story.sentence for story in listing.stories])
        columns["title"] = pa.array([story.members_title for story in listing.stories])
        members = [
            (row, text) for row, story in enumerate(listing.stories) for text in story.members
        ]
        table = {"row": [row for row, _ in members], "text": [text for _, text in members]}
        schema = pa.schema({"row": pa.int32(), "text": pa.string()})
        stores[f"{name}-members"] = Store(pa.table(table, schema), {"row": name})
        card = Card(
            ("{story}",), members=(CardMembers("{title}", f"{name}-members", "row", ("{text}",)),)
        )
    stores[name] = Store(pa.table(columns), links, card, lacks=listing.total - len(listing.rows))
    return replace(listing, view=View(name, fields)), stores


def _column(cells: list[Any]) -> pa.Array:
    """Return the cells as a column of text if any is text, and else of floats."""
    if any(isinstance(cell, str) for cell in cells):
        return pa.array(map(shown, cells), pa.string())
    return pa.array([None if cell is None else float(cell) for cell in cells], pa.float64())
