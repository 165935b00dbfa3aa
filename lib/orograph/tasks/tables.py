"""Result tables that tasks make a part at a time, and that the driver never holds whole.

On a cluster the parts wait in the shared scratch folder, and Spark's own tasks write them out when
the result is saved. Otherwise they wait in a file on the driver's disk.
"""

import contextlib
import os
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.io.lazy_tables import LazyTable
from orograph.io.stores.scratch_folders import scratch_folder
from orograph.io.stores.workspace import workspace
from orograph.io.table import SparkTable, Table
from orograph.spark.backing import remove_when_dropped
from orograph.spark.internals import from_arrow_schema
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.scratch import keep_while_used
from orograph.spark.session import session
from orograph.spark.types import for_spark
from orograph.tasks.access import store_at, upload, workers_access
from orograph.tasks.engine import Engine, Value, engine
from orograph.tasks.parts import Part, PartStore
from orograph.tasks.runner import unit_ranges

Given = TypeVar("Given")

_ROWS_PER_FILE = 2_000_000


class _SpillFile:
    """Tables in a file that has no name, so that nothing is left if the process is killed."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(dir=workspace().driver_home())  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def put(self, rows: pa.Table) -> "_Spilled":
        """Append a table to the file, and return a handle that reads it back."""
        with self._lock:
            offset = self._file.seek(0, os.SEEK_END)
            with pa.ipc.new_stream(self._file, rows.schema) as stream:
                stream.write_table(rows)
            return _Spilled(self, offset, self._file.tell() - offset, len(rows))

    def read(self, offset: int, size: int) -> pa.Table:
        with self._lock:
            self._file.seek(offset)
            content = self._file.read(size)
        return pa.ipc.open_stream(content).read_all()


class _Spilled(NamedTuple):
    """A table in a `_SpillFile`: `size` bytes from `offset`, which hold `length` rows."""

    file: _SpillFile
    offset: int
    size: int
    length: int

    @property
    def value(self) -> pa.Table:
        return self.file.read(self.offset, self.size)


_Readable: TypeAlias = Part[pa.Table] | _Spilled


class TableParts:
    """Collects the parts of one table. Tasks put them in `store`, and the driver adds each."""

    def __init__(self, rows: int) -> None:
        """`rows` is an estimate, which decides where the parts wait."""
        self._parts: list[tuple[int, _Readable]] = []  # Each after its place in the table.
        self.rows, self.store = 0, PartStore()
        folder = workers_access().folder if engine().prefers_workers(rows) else None
        if folder and folder.parent:  # Beside the run's own folder, which ends with the run.
            undo = contextlib.ExitStack()
            self._folder = undo.enter_context(scratch_folder(folder.parent))
            self.store = store_at(self._folder)
            remove_when_dropped(self, undo.close)
        else:
            self._file = _SpillFile()

    def put(self, rows: pa.Table) -> Part[pa.Table]:
        """Write rows that the driver has made to `store`, and return their part for `add`."""
        return upload(rows, self._folder, self.store) if self.store.url else self.store.put(rows)

    def add(self, part: Part[pa.Table], place: int = 0) -> None:
        """Add a part to the table. Parts are ordered by `place`, and then by their arrival."""
        self.rows += part.length
        self._parts.append((place, part if self.store.url else self._file.put(part.value)))

    def each(self, reduce: Callable[[pa.Table, Given], Value], given: Given) -> Iterator[Value]:
        """Yield `reduce(part, given)` for each part, computed where the parts are."""
        parts, tasks = self._in_order(), engine() if self.store.url else Engine()
        with tasks.share(given) as shared:
            yield from tasks.run(
                lambda n, _: reduce(parts[n].value, shared.value), unit_ranges(len(parts))
            )

    def table(
        self,
        name: str,
        empty: pa.Table,
        finish: Callable[[pa.Table, Given], pa.Table],
        given: Given,
    ) -> Table:
        """Return the table of `finish(part, given)` for each part. `empty` is a part without rows."""
        schema, parts = finish(empty, given).schema, self._in_order()
        if self.store.url:
            frame = _frame_of(parts, finish, upload(given, self._folder, self.store), schema)
            return ScratchTable(name, frame, known_rows=self.rows, owner=self)

        def read(part: _Readable, _: list[str]) -> pa.Table:
            return finish(part.value, given)

        readers = [partial(read, part) for part in parts or [PartStore().put(empty)]]
        return LazyTable(name, readers, {c: c for c in schema.names}, known_rows=self.rows)

    def _in_order(self) -> list[_Readable]:
        return [part for _, part in sorted(self._parts, key=lambda pair: pair[0])]


@dataclass(frozen=True)
class ScratchTable(SparkTable):
    """A DataFrame that reads parts in the scratch folder, which last for as long as its `owner`."""

    owner: TableParts = field(kw_only=True)

    def to_spark(self) -> DataFrame:
        """Return a copy in Spark's own storage, since the user may keep it and drop the result."""
        return keep_while_used(self.data)


def _frame_of(
    parts: Sequence[_Readable],
    finish: Callable[[pa.Table, Any], pa.Table],
    given: Part[Any],
    schema: pa.Schema,
) -> DataFrame:
    """Return a DataFrame of `finish(part, given)` for each part, in order.

    Each task reads enough parts to fill one output file.
    """
    groups, rows = list[list[_Readable]](), 0
    for part in parts:
        if not groups or rows + part.length > _ROWS_PER_FILE:
            groups.append([])
            rows = 0
        groups[-1].append(part)
        rows += part.length

    def read(numbers: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        own = given.value
        for number in (number for batch in numbers for number in batch["id"].to_pylist()):
            for part in groups[number]:
                yield from for_spark(finish(part.value, own)).to_batches(100_000)

    numbers = session().range(0, len(groups), 1, max(len(groups), 1))
    return map_in_arrow(numbers, read, from_arrow_schema(for_spark(schema.empty_table()).schema))
