"""What a run says about one node: facts for programs, and sentences and short tables for people.

A method supplies a function `explain_COMMAND(record, tables, name)` in `explain.py`, beside its
options. The command imports only that module, which must therefore import no kernels.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError
from orograph.io.table import Table
from orograph.report.cells import printable, shown
from orograph.report.content import Listing
from orograph.report.names import name_in
from orograph.report.terminal import aligned
from orograph.runs.explain_names import Found, Row

LISTED = 10
_MOST_SCANS = 30  # Beyond so many steps of a chain, hashing all the keys is the quicker way.


class Explanation(dict[str, Any]):
    """A dict of the facts, from the node's own columns on, that prints as text."""

    def __init__(self, found: Found, quantity: str | None = None) -> None:
        """`quantity` is what its tables call a height, if the run has a name for that."""
        super().__init__(found.row)
        self._quantity = quantity or "height"
        self.name = called(found.row)
        self._sentences: list[str] = []
        self._listings: list[Listing] = []
        if len(found.matches) > 1:
            self["matches"] = found.matches

    def say(self, *sentences: str) -> None:
        """Append sentences to the text that is printed."""
        self._sentences += sentences

    def tabulate(
        self, title: str, rows: Sequence[Row], columns: Sequence[str], total: int | None = None
    ) -> None:
        """Append a table of these rows to the text that is printed, unless there are none.

        `columns` are the keys to show, where "name" is label or id. `total` counts unlisted rows
        too.
        """
        if rows:
            listing = _listing(title, rows, columns, total)
            headings = tuple(self._quantity if c == "height" else c for c in listing.columns)
            self._listings.append(replace(listing, columns=headings))

    def __repr__(self) -> str:
        has_label = self.name != shown(str(self["id"]), 60)
        blocks = [[self.name + (f" (id {self['id']})" if has_label else ""), *self._sentences]]
        if matches := self.get("matches"):
            how = "as KIND:ID" if "kind" in matches[0] else "by its id"
            title = f"Several have this name, and the first is explained. Ask for another {how}."
            columns = list(dict.fromkeys(key for row in matches for key in row))
            blocks.insert(0, _lines(_listing(title, matches[:LISTED], columns, len(matches))))
        blocks += map(_lines, self._listings)
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks)


Record = Mapping[str, Any]
Tables = Mapping[str, Table]
Explainer = Callable[[Record, Tables, str | int], Explanation]


def explain_nothing(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Raise the error for a run that has no nodes, such as a study."""
    raise InputError(
        f"A {record['command']} run has no nodes to explain. Give a run of a method, such as peaks."
    )


def _listing(title: str, rows: Sequence[Row], columns: Sequence[str], total: int | None) -> Listing:
    cells = [tuple(_cell(row, key) for key in columns) for row in rows]
    headings = tuple(key.replace("_", " ") for key in columns)
    return Listing(title, headings, cells, total or len(rows))


def _cell(row: Row, key: str) -> Any:
    value = name_in(row) if key == "name" else row.get(key)
    is_plain = value is None or (isinstance(value, int | float) and key != "id")
    return value if is_plain else str(value)


def _lines(listing: Listing) -> list[str]:
    return aligned(listing, len(listing.rows))


def called(row: Mapping[str, Any]) -> str:
    """Return a node's label or id, shortened for a sentence."""
    return shown(name_in(row), 60)


def chain(table: pa.Table, key: str, link: str, first: Any) -> list[Row]:
    """Return the row whose `key` is `first`, the row that its `link` names, and so on."""
    keys, links = table[key], table[link]
    rows: list[int] = []
    row = pc.index(keys, pa.scalar(first, keys.type)).as_py()
    while row >= 0 and len(rows) < _MOST_SCANS:
        rows.append(row)
        row = pc.index(keys, links[row]).as_py()
    if row >= 0:
        row_of_next = pc.index_in(links, keys.combine_chunks()).fill_null(-1).to_numpy()
        while row >= 0:
            rows.append(row)
            row = row_of_next[row]
    found: list[Row] = table.take(pa.array(rows, pa.int64())).to_pylist()
    return found


def thinned(groups: list[Row]) -> list[Row]:
    """Shorten a long chain of ever larger groups to its ends and those that double the size."""
    if len(groups) <= LISTED:
        return groups
    kept = groups[:1]
    for group in groups[1:-1]:
        if group["size"] >= 2 * kept[-1]["size"]:
            kept.append(group)
    return kept + groups[-1:]
