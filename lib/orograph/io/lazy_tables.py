"""Tables on the driver that are not in its memory: they are read, or made, a part at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import pyarrow as pa

from orograph.errors import InputError
from orograph.graph.parallel import in_order, threads
from orograph.io.locations import LocalPath, Location
from orograph.io.table import Table


@dataclass(frozen=True)
class LazyTable(Table):
    parts: Sequence[Callable[[list[str]], pa.Table]]  # Each gives at least the columns asked for.
    source_of: dict[str, str]  # Each column's name in the parts.
    files: Sequence[LocalPath] = ()  # Parquet files that hold exactly this table, if any do.

    @property
    def columns(self) -> list[str]:
        return list(self.source_of)

    def count(self) -> int:
        return sum(map(len, self.batches())) if self.known_rows is None else self.known_rows

    def select(self, **columns: str) -> Self:
        return replace(
            self, source_of={role: self.source_of[c] for role, c in columns.items()}, files=()
        )

    def to_arrow(self) -> pa.Table:
        return pa.concat_tables(self.batches())

    def batches(self) -> Iterator[pa.Table]:
        return in_order(self.part, range(len(self.parts)), threads())

    def part(self, number: int) -> pa.Table:
        found = self.parts[number](list(dict.fromkeys(self.source_of.values())))
        return pa.table({column: found[name] for column, name in self.source_of.items()})


def local_table(name: str, kind: str, root: Location, files: Sequence[LocalPath]) -> LazyTable:
    """Parquet or ORC files, with the columns of their key=value folders. No JVM is needed."""
    from pyarrow import dataset

    base = str(root.path) if isinstance(root, LocalPath) and root.is_folder() else None
    try:
        paths = [str(file.path) for file in files]
        found = dataset.dataset(
            paths, format=kind, partitioning=base and "hive", partition_base_dir=base
        )
        fragments, rows = list(found.get_fragments()), found.count_rows()
    except (pa.ArrowException, OSError) as error:
        raise _unreadable(name, error) from error

    def read(fragment: dataset.Fragment, columns: list[str]) -> pa.Table:
        try:
            return fragment.to_table(schema=found.schema, columns=columns)
        except (pa.ArrowException, OSError) as error:
            raise _unreadable(fragment.path, error) from error

    parts = [partial(read, fragment) for fragment in fragments]
    columns = {column: column for column in found.schema.names}
    return LazyTable(name, parts, columns, details={"format": kind}, known_rows=rows)


def _unreadable(name: str, error: Exception) -> InputError:
    return InputError(
        f"Cannot read {name}: {str(error).splitlines()[0]} It is damaged, or differs in format or "
        "column types from the files beside it. Write it again."
    )
