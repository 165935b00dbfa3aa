"""Tables on the driver that are not in its memory: they are read, or made, a part at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial, reduce
from typing import Self

import pyarrow as pa

from orograph.graph.parallel import in_order, threads
from orograph.io.stores.locations import LocalPath
from orograph.io.table import (
    ArrowTable,
    ColumnStep,
    JoinType,
    Reduction,
    Table,
    matching_rows,
    rows_for_keys,
)

ROWS = 1000  # In a sample.


@dataclass(frozen=True)
class LazyTable(Table):
    """A table on the driver whose parts, such as files, are read only when they are needed."""

    parts: Sequence[Callable[[list[str]], pa.Table]]  # Each gives at least the columns asked for.
    source_of: dict[str, str]  # Each column's name in the parts.
    files: Sequence[LocalPath] = ()  # Parquet files that hold exactly this table, if any do.

    @property
    def columns(self) -> list[str]:
        return list(self.source_of)

    def count(self) -> int:
        return sum(map(len, self.batches())) if self.known_rows is None else self.known_rows

    def select(self, /, **columns: str) -> Self:
        return replace(
            self, source_of={role: self.source_of[c] for role, c in columns.items()}, files=()
        )

    def to_arrow(self) -> pa.Table:
        return pa.concat_tables(self.batches())

    def batches(self) -> Iterator[pa.Table]:
        return in_order(self.part, range(len(self.parts)), threads())

    def part(self, number: int) -> pa.Table:
        """Read one part, with the table's current columns."""
        found = self.parts[number](list(dict.fromkeys(self.source_of.values())))
        return pa.table({column: found[name] for column, name in self.source_of.items()})

    def join(self, other: Table, key: str, how: JoinType = "left") -> Table:
        """Join as `Table.join` does. A left join reads a column of `other` only when it is used."""
        if how != "left":
            return super().join(other, key, how)
        keys = _column_of(self, key)
        other = rows_for_keys(other, key, keys)
        rows, stored = (
            matching_rows(keys, _column_of(other, key)),
            cache(partial(_column_of, other)),
        )

        def joined(name: str) -> pa.ChunkedArray:
            return stored(name).take(rows)

        return self._with({name: partial(joined, name) for name in other.columns if name != key})

    def group(self, keys: Sequence[str], /, **reductions: Reduction) -> Table:
        """Group as `Table.group` does, a part at a time unless distinct values must be counted."""
        if not self.parts or any(how == "count_distinct" for how, _ in reductions.values()):
            return super().group(keys, **reductions)
        again: dict[str, Reduction] = {
            name: ("sum" if how == "count" else how, name) for name, (how, _) in reductions.items()
        }
        found = (ArrowTable(self.name, rows).group(keys, **reductions) for rows in self.batches())
        return reduce(lambda so_far, more: so_far.union(more).group(keys, **again), found)

    def derive(self, name: str, source: str, step: ColumnStep) -> Table:
        values = _column_of(step(self.select(cell=source).gathered(), "cell"), "cell")
        return replace(self._with({name: lambda: values}), known_rows=len(values))

    def _with(self, added: Mapping[str, Callable[[], pa.ChunkedArray]]) -> "LazyTable":
        """Add or replace columns, given a function that makes each. The result has one part."""

        def read(names: list[str]) -> pa.Table:
            own = [name for name in names if name not in added]
            stored = self.keep(*own).to_arrow() if own else {}
            return pa.table({n: added[n]() if n in added else stored[n] for n in names})

        return _in_one_part(self, read, [*self.columns, *added])


def lazily(table: Table) -> LazyTable:
    """Return a table on the driver as a lazy one, so that joins add only the columns in use."""
    if isinstance(table, LazyTable):
        return table
    return _in_one_part(table, table.to_arrow().select, table.columns)


def _in_one_part(
    like: Table, read: Callable[[list[str]], pa.Table], columns: list[str]
) -> LazyTable:
    """Return a lazy table whose only part is `read`, with the name and metadata of `like`."""
    return LazyTable(
        like.name,
        [read],
        {name: name for name in columns},
        details=like.details,
        known_rows=like.known_rows,
        nodes=like.nodes,
    )


def _column_of(table: Table, name: str) -> pa.ChunkedArray:
    return table.keep(name).to_arrow()[name]


@dataclass(frozen=True)
class _Peekable(LazyTable):
    """A lazy table with a cheap way to read its first rows."""

    peek: Callable[[], pa.Table] | None = field(default=None, kw_only=True)


def peekable(table: Table, peek: Callable[[], pa.Table]) -> Table:
    """Return a lazy table whose first rows `lazy_head` gets from `peek`, not from a whole file.

    Any other kind of table is returned as it is.
    """
    if type(table) is not LazyTable:
        return table
    return _Peekable(**vars(table), peek=peek)


def lazy_head(table: LazyTable) -> pa.Table:
    """Return a sample of the first rows: from `peek`, or else from the first part that has any."""
    try:
        if isinstance(table, _Peekable) and table.peek and len(head := table.peek()):
            return head
    except (pa.ArrowException, OSError):
        pass  # The table's own reader gives a better error message.
    parts = (table.part(number).slice(0, ROWS) for number in range(len(table.parts)))
    return next((part for part in parts if len(part)), pa.table({}))
