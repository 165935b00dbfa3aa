"""Side tables: one value for each id, such as a label, and how they are matched to the nodes."""

import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyspark.sql import functions as F

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import NONE, Ints
from orograph.ids import find_ids, ids_at
from orograph.io.inputs.aliases import Aliases
from orograph.io.inputs.labels import as_lists, lists_as_text
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.ids import with_ids
from orograph.io.values.nested import is_list
from orograph.io.values.numbers import with_numbers
from orograph.journal import warn
from orograph.options.aggregates import Aggregate
from orograph.spark.arrow import scatter

_MOST_SPARE_ROWS = 5_000_000  # Past this, Spark picks out our ids before the driver gathers.


class _Match(NamedTuple):
    """A side table's rows about our nodes, each one's node, and how many rows it has in all."""

    table: ArrowTable  # The rows that are about our nodes.
    node: Ints  # By row.
    all_rows: int


@dataclass(frozen=True)
class SideTable:
    """A table of one value for each id, such as a label, not yet matched to the nodes."""

    role: str
    table: Table  # With the columns id and `role`. Its id is the likeliest key.
    record: dict[str, Any]  # For run.json. Matching adds its counts.
    decimal: str | None
    # By column, the likeliest first, if several may be the key: the table with that one as its id,
    # and how much it looks like row numbers.
    keys: Mapping[str, tuple[Table, int]] = field(default_factory=dict)
    aliases: Aliases | None = None
    aggregate: Aggregate | None = None  # What it was computed as, if the user gave no table.

    def with_step(self, step: Callable[[Table], Table]) -> "SideTable":
        """Return the side table with its rows changed, whichever column proves to be the key."""
        keys = {}
        for name, (table, rank) in self.keys.items():
            with suppress(InputError):  # That column holds no ids.
                keys[name] = step(table), rank
        return replace(self, table=step(self.table), keys=keys)

    def labels(self, ids: pa.Array) -> pa.Array:
        """Return each node's value as text, or null where it has none."""
        return self._texts(*self.rows_of(ids), ids)

    def texts_or_lists(self, ids: pa.Array) -> pa.Array:
        """Return each node's value as `labels` does, or for a list column as a list of texts."""
        table, node = self.rows_of(ids)
        if not is_list(table.type_of(self.role)):
            return self._texts(table, node, ids)
        joined = table.with_column(self.role, lists_as_text(table.data[self.role]))
        return as_lists(self._texts(joined, node, ids))

    def _texts(self, table: ArrowTable, node: Ints, ids: pa.Array) -> pa.Array:
        """Return each node's value as text or null, given the `node` of each row of `table`.

        It warns if some nodes have no value, and stops the run if none has.
        """
        try:
            values = table.data[self.role].cast(pa.string()).combine_chunks()
        except pa.ArrowException:
            raise InputError(
                f"The {self.role}s in {table.name} are not text. Choose another column."
            ) from None
        has_value = np.array(values.is_valid())
        row = self._one_row_each(table, np.where(has_value, node, NONE), values, len(ids))
        if (row == NONE).all():
            raise InputError(
                f"{table.name} has a {self.role} for none of the ids, such as "
                f"{quoted(ids[0].as_py())}. Its first column must hold them, or else name the "
                "one that does, as in TABLE:KEY=COLUMN."
            )
        self.record["ids_without_value"] = missing = int((row == NONE).sum())
        if missing:
            warn(f"{table.name} has no {self.role} for {counted(missing, 'id')}.")
        return ids_at(values, row)

    def numbers(self, ids: pa.Array) -> NDArray[Any]:
        """Return each node's value as a number. Each must have one; a sum of nothing is 0."""
        table, node = self.rows_of(ids)
        values = with_numbers(table, self.role, self.decimal).data[self.role].combine_chunks()
        row = self._one_row_each(table, node, values, len(ids))
        missing = np.flatnonzero(row == NONE)
        if len(missing) and not (self.aggregate and self.aggregate.is_additive):
            examples = ", ".join(map(quoted, ids.take(missing[:5]).to_pylist()))
            remedy = (
                f"Their cells of {quoted(self.aggregate.column)} are all empty. Leave out the rows "
                "with an empty one, by --where."
                if self.aggregate
                else "Add their rows, with the id in the first column and written as in the input, "
                "or remove them from the input."
            )
            raise InputError(
                f"{table.name} has no {self.role} for {len(missing):,} of "
                f"{counted(len(ids), 'id')}, such as {examples}. {remedy}"
            )
        numbers: NDArray[Any] = (
            ids_at(values, row).fill_null(0).to_numpy(zero_copy_only=False, writable=True)
        )
        return numbers

    def rows_of(self, ids: pa.Array) -> tuple[ArrowTable, Ints]:
        """Return the rows about these ids, on the driver, and the node of each."""
        table, node, rows = self._match_by_best_key(ids) or self._match(self.table, ids)
        self.record.update(rows=rows, rows_for_other_ids=rows - len(node))
        return table, node

    def keyed_by(self, ids: pa.Array) -> Table:
        """Return all rows, with the column that best matches these ids as their `id`."""
        is_matched = self._match_by_best_key(ids) is not None
        return self.keys[self.record["columns"]["id"]][0] if is_matched else self.table

    def _match_by_best_key(self, ids: pa.Array) -> _Match | None:
        """Match the rows by the likeliest key column and record it, or return None if none matches.

        A key that matches no node is out, and row numbers lose to any other that matches.
        """
        matches = {}
        for name, (table, _) in self.keys.items():
            with suppress(InputError):  # That column holds no ids.
                if len((match := self._match(table, ids)).node):
                    matches[name] = match
        if not matches:
            return None
        best = min(self.keys[name][1] for name in matches)
        key, *rivals = (name for name in matches if self.keys[name][1] == best)
        for rival in rivals:
            if not self._agree(matches[key], matches[rival]):
                warn(
                    f"{self.table.name}: both {quoted(key)} and {quoted(rival)} hold ids, and they "
                    f"give them different {self.role}s. {quoted(key)} is read as the key. To use "
                    f"the other, name it, as in TABLE:{rival}={self.record['columns'][self.role]}."
                )
        self.record["columns"]["id"] = key
        return matches[key]

    def _match(self, table: Table, ids: pa.Array) -> _Match:
        """Return the rows of `table` whose `id`, after any aliases, is among `ids`."""
        whole = self.aliases.apply_to_side_table(table) if self.aliases else with_ids(table, "id")
        rows = whole.count()
        found = whole.apply(lambda t: t, lambda t: _gathered_about(t, rows, ids))
        node = _find_in_any_spelling(found.data["id"], ids)
        used = np.flatnonzero(node != NONE)
        return _Match(found.take(used), node[used], rows)

    def _agree(self, *matches: _Match) -> bool:
        """Return whether two matches give the same nodes the same values."""
        one, other = (m.table.with_column("id", m.node).distinct() for m in matches)
        return one.count() == other.count() == one.union(other).distinct().count()

    def _one_row_each(self, table: ArrowTable, node: Ints, values: pa.Array, nodes: int) -> Ints:
        """Return each node's first row, or NONE. Its other rows must have the same value."""
        rows = np.flatnonzero(node != NONE)
        row = np.full(nodes, NONE, np.int32)
        row[node[rows[::-1]]] = rows[::-1]
        first = row[node[rows]]
        clash = pc.index(pc.equal(values.take(rows), values.take(first)), False).as_py()
        if clash >= 0:
            raise table.bad_row(
                rows[clash],
                f"another row gives this id the {self.role} {quoted(values[first[clash]].as_py())}. "
                "Keep one of them.",
            )
        self.record["duplicate"] = len(rows) - int((row != NONE).sum())
        return row


def _gathered_about(table: SparkTable, rows: int, ids: pa.Array) -> ArrowTable:
    """Bring a side table to the driver. If it is far larger than `ids`, bring only their rows."""
    if rows <= len(ids) + _MOST_SPARE_ROWS:
        return table.gathered()
    ours = scatter(pa.table({"ours": ids.cast(pa.string())}))
    about = table.data.join(ours, F.col("id").cast("string") == F.col("ours"), "semi")
    return replace(table, data=about).gathered()


def _find_in_any_spelling(values: pa.ChunkedArray, ids: pa.Array) -> Ints:
    """Return each value's index in `ids`, or NONE, however its accents are composed.

    Text files have their accents composed on reading, and other sources may not.
    """
    node = find_ids(values, ids)
    unmatched = node == NONE
    if ids.type != pa.string() or values.type != pa.string() or not unmatched.any():
        return node
    accented = np.flatnonzero(~np.array(pc.string_is_ascii(ids)))
    rows = np.flatnonzero(unmatched & ~np.array(pc.string_is_ascii(values).fill_null(True)))
    spelt = ids.take(accented).to_pylist() if len(rows) else []
    composed = {
        unicodedata.normalize("NFC", id_): n for id_, n in zip(spelt, accented, strict=False)
    }
    node = node.copy()
    node[rows] = [
        composed.get(unicodedata.normalize("NFC", v), NONE) for v in values.take(rows).to_pylist()
    ]
    return node
