"""The engine that runs tasks on Spark, by `mapInArrow` over a DataFrame of task numbers."""

import contextlib
import pickle
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, cast
from weakref import WeakSet

import pyarrow as pa
from numpy.typing import DTypeLike, NDArray
from pyspark.sql import DataFrame

from orograph.errors import LimitError
from orograph.io.stores.locations import Location
from orograph.io.stores.workspace import Workspace, mapped_if_large
from orograph.io.table import SparkTable, Table
from orograph.journal import warn
from orograph.options.machine import machine_memory
from orograph.options.memory import in_units
from orograph.spark.internals import from_arrow_schema
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.session import (
    client,
    has_session,
    session,
    slots,
)
from orograph.spark.workers import prepare_workers
from orograph.tasks.access import workers_access
from orograph.tasks.engine import Engine, Piece, Range, Receive, Rows, Send, Value
from orograph.tasks.exchange import PIECES, packed_pieces, received
from orograph.tasks.parts import Part, PartStore, moved_to
from orograph.tasks.shared import Shared
from orograph.tasks.sharing import ScratchFiles, sharing_with_workers, ships_arrays
from orograph.tasks.shipping import RANGES_PER_DELIVERY, Shipment, ship
from orograph.tasks.waves import JobLimits, results_of

_RESULT = pa.schema({"first": pa.int64(), "result": pa.binary()})
_MOST_TASKS = 8192
_MOST_DRIVER_ROWS = 3_000_000  # The driver is through with fewer before workers would have begun.
_LEAST_ROOM = 256 << 20  # For results that the driver has not taken yet.


class SparkEngine(Engine):
    """Runs tasks on Spark's workers. `Engine` says what each method does."""

    name = "spark"
    steps_per_task = 30_000_000  # About a second of kernel time, against 0.1 s to start a task.
    partitions_per_task = 4
    mapping_cost = 4
    _workspace = Workspace

    def __init__(self, memory: int | None = None) -> None:
        """`memory` is the limit on what the driver takes."""
        self._memory, self._files = memory, ScratchFiles()
        self._shipments: list[Shipment] = []  # Shared arrays that must travel with the tasks.
        self._begun: WeakSet[Generator[pa.Buffer, None, None]] = WeakSet()

    @contextlib.contextmanager
    def in_use(self, scratch: Location | None = None) -> Iterator[None]:
        with super().in_use(scratch), self.scope():
            try:
                yield
            finally:  # A traceback may keep them alive, and so their jobs running.
                for results in list(self._begun):
                    results.close()

    def check(self) -> None:
        if has_session():
            prepare_workers()

    def cores(self) -> int:
        return slots()

    def most_cores(self) -> int:
        return client().most_slots()

    def most_tasks(self) -> int:
        return max(_MOST_TASKS, 32 * slots())

    def run(self, task: Callable[[int, int], Value], ranges: list[Range]) -> Iterator[Value]:
        def pickled(first: int, last: int) -> Iterator[pa.RecordBatch]:
            yield pa.record_batch([[first], [pickle.dumps(task(first, last), 5)]], schema=_RESULT)

        # Shipped arrays travel anew with each job. So jobs are few, but enough to show progress.
        least, count = (RANGES_PER_DELIVERY * slots(), 4) if self._shipments else (slots(), 16)
        memory = self._memory or client().driver_room() or machine_memory() // 2
        waves = JobLimits(
            max(least, -(-len(ranges) // count)), count, max(memory // 4, _LEAST_ROOM)
        )
        results = results_of(lambda some: self._frame_of(pickled, some, _RESULT), ranges, waves)
        self._begun.add(results)
        with contextlib.closing(results):
            yield from map(self._unpickle_result, results)

    def table(self, name: str, task: Rows, ranges: list[Range], schema: pa.Schema) -> Table:
        """Return the tasks' rows as a lazy DataFrame. `name` is the table's name in messages."""
        return SparkTable(name, self._frame_of(task, ranges, schema))

    def _frame_of(self, task: Rows, ranges: list[Range], schema: pa.Schema) -> DataFrame:
        """Return a DataFrame of the rows that `task(first, last)` yields for each range.

        It is lazy, so compute it before the sharing of the tasks' values ends.
        """
        if self._shipments:
            return ship(tuple(self._shipments), task, ranges, from_arrow_schema(schema))

        def rows(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            for batch in batches:
                for number in batch["id"].to_pylist():
                    yield from task(*ranges[number])

        numbers = session().range(0, len(ranges), 1, max(len(ranges), 1))
        return map_in_arrow(numbers, rows, from_arrow_schema(schema))

    def exchange(
        self,
        send: Send[Piece],
        ranges: list[Range],
        receive: Receive[Piece, Value],
        destinations: int,
    ) -> Iterator[Value]:
        def sent(first: int, last: int) -> Iterator[pa.RecordBatch]:
            return packed_pieces(send(first, last), first, destinations)

        return self.receive(self._frame_of(sent, ranges, PIECES), receive, destinations)

    def receive(
        self, pieces: DataFrame, receive: Receive[Piece, Value], destinations: int
    ) -> Iterator[Value]:
        """Do the second half of `exchange`, for rows that `packed_pieces` has made."""
        results = received(pieces, receive, destinations, one_by_one=self.relays_parts())
        return map(self._unpickle_result, results)

    def _unpickle_result(self, result: bytes) -> Any:
        """Unpickle a task's result. Parts that it could write nowhere go to the driver's disk."""
        return moved_to(self._files.drivers_store, pickle.loads(result))

    def store(self) -> PartStore:
        return self._files.workers_store

    def join(
        self, parts: list[Part[NDArray[Any]]], like: NDArray[Any], shifts: Sequence[int] = ()
    ) -> NDArray[Any]:
        """Return a list of the parts' files, which tasks read as one array: see `Engine.join`."""
        pairs = zip(parts, shifts or [0] * len(parts), strict=True)
        slices = [(part, shift) for part, shift in pairs if part.length]
        return cast(NDArray[Any], self._files.join(slices, like)) if slices else like[:0]

    @contextlib.contextmanager
    def scope(self) -> Iterator[None]:
        outer = self._files
        try:
            with ScratchFiles() as self._files:
                yield
        finally:
            self._files = outer

    def engine_for_parts(self) -> Engine:
        return Engine(self._files.drivers_store) if self.relays_parts() else self

    def relays_parts(self) -> bool:
        return self.store().url is None

    def prefers_workers(self, rows: int) -> bool:
        """Return whether there are many rows, and workers on other machines that can write parts.

        In local mode the workers have no core that the driver's threads do not.
        """
        return (
            rows > _MOST_DRIVER_ROWS
            and (access := workers_access()).can_write
            and not access.is_near
        )

    def share(self, value: Value) -> contextlib.AbstractContextManager[Shared[Value]]:
        return sharing_with_workers(value, self._shipments)

    def zeros(self, count: int, dtype: DTypeLike) -> NDArray[Any]:
        return mapped_if_large(count, dtype)

    def require_input_room(self, what: str, needed: float, limit: int) -> None:
        """Do nothing, since Spark takes an input of any size."""

    def require_index_room(self, size: int) -> None:
        if size > (heap := client().most_uploaded_bytes()) and ships_arrays():
            raise LimitError(
                f"The workers' Python can read no shared folder, so the index of {in_units(size)} "
                f"would pass through the driver's heap of {in_units(heap)}. Give such a folder "
                "with --scratch, or raise spark.driver.memory."
            )

    def task_memory(self, limit: int) -> int:
        return client().worker_memory()

    def require_task_room(self, task: str, needed: float, limit: int, remedy: str) -> None:
        if needed > (room := client().worker_memory()):
            warn(
                f"A {task} may take {in_units(needed)}, and a task has {in_units(room)}. "
                f"If tasks fail, {remedy[0].lower()}{remedy[1:]}."
            )
