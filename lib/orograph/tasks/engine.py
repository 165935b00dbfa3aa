"""Where a run's tasks go: by default, to the driver's threads. `runs/choose_engine.py` decides."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from itertools import chain
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

from orograph.graph.parallel import in_order, threads
from orograph.io.stores.locations import Location
from orograph.io.stores.workspace import DriverWorkspace, Workspace, working_in
from orograph.io.table import ArrowTable, Table
from orograph.spark.memory import require_memory
from orograph.tasks.blocks import Shared, on_driver
from orograph.tasks.parts import Part, PartStore

Value = TypeVar("Value")
Piece = TypeVar("Piece")
Range: TypeAlias = tuple[int, int]
Rows: TypeAlias = Callable[
    [int, int], Iterable[pa.RecordBatch]
]  # A task that makes a table's rows.
# Gives, for a range, the pieces that it sends, each with the number of its destination.
Send: TypeAlias = Callable[[int, int], Iterable[tuple[int, Piece]]]
# Takes a destination and its pieces, which are in the order of the ranges that sent them.
Receive: TypeAlias = Callable[[int, list[Piece]], Value]

_TASKS_PER_THREAD = 32


class Engine:
    """Threads of this process. `SparkEngine` does each thing in its own way."""

    name = "driver"
    steps_per_task = 3_000_000
    mapping_cost = 1  # How many times longer a task should be that maps a large index.
    _workspace: type[Workspace] = DriverWorkspace

    def __init__(self, store: PartStore | None = None) -> None:
        """With a `store`, what tasks leave for each other is written there, not held in memory."""
        self._store = store or PartStore()

    @contextlib.contextmanager
    def in_use(self, scratch: Location | None = None) -> Iterator[None]:
        """Make it the one that `engine()` returns, with a workspace of its own."""
        token = _current.set(self)
        try:
            with working_in(self._workspace(scratch)):
                yield
        finally:
            _current.reset(token)

    def check(self) -> None:
        """Before the work: stop if it could not run tasks."""

    def cores(self) -> int:
        return threads()

    def most_cores(self) -> int:
        """What it may grow to. Cut work by its size, and by this only where that is not known."""
        return self.cores()

    def most_tasks(self) -> int:
        """For one piece of work. More would only add to the cost of starting them."""
        return _TASKS_PER_THREAD * threads()

    def run(self, task: Callable[[int, int], Value], ranges: list[Range]) -> Iterator[Value]:
        return in_order(lambda piece: task(*piece), ranges, threads())

    def table(self, name: str, task: Rows, ranges: list[Range], schema: pa.Schema) -> Table:
        """Return the tasks' rows as a table. On Spark they run whenever it is read."""
        batches = chain.from_iterable(self.run(lambda *piece: list(task(*piece)), ranges))
        return ArrowTable(name, pa.Table.from_batches(batches, schema))

    def exchange(
        self,
        send: Send[Piece],
        ranges: list[Range],
        receive: Receive[Piece, Value],
        destinations: int,
    ) -> Iterator[Value]:
        """Shuffle pieces, and yield in order what `receive` makes at each destination that has any."""
        store, inbox = self.store(), defaultdict[int, list[Part[Piece]]](list)
        for sent in self.run(lambda *r: [(to, store.put(piece)) for to, piece in send(*r)], ranges):
            for to, part in sent:
                inbox[to].append(part)
        return self.run(
            lambda to, _: receive(to, [part.value for part in inbox.pop(to)]),
            [(to, to + 1) for to in sorted(inbox)],
        )

    def store(self) -> PartStore:
        """Return where tasks put what later tasks will read."""
        return self._store

    def join(
        self, parts: list[Part[NDArray[Any]]], like: NDArray[Any], shifts: Sequence[int] = ()
    ) -> NDArray[Any]:
        """Return the parts end to end, each plus its shift, as an array of the type of `like`.

        On Spark the driver gets a manifest in its place, which has only a length and `nbytes`.
        It becomes the array inside a shared value. Threads empty `parts` as they go, so that
        nothing is held twice.
        """
        if len(parts) == 1 and not any(shifts):
            return parts[0].value
        whole = np.empty((sum(part.length for part in parts), *like.shape[1:]), like.dtype)
        end = len(whole)
        while parts:
            part, shift = parts.pop(), shifts[len(parts)] if shifts else 0
            whole[end - part.length : end] = part.value + shift if shift else part.value
            end -= part.length
        return whole

    def scope(self) -> contextlib.AbstractContextManager[None]:
        """Remove the parts and arrays that are made inside the block when it ends."""
        return contextlib.nullcontext()

    def beside_parts(self) -> "Engine":
        """Return the engine whose tasks can read the parts that this one's have made."""
        return self

    def leaves_to_tasks(self, rows: int) -> bool:
        """Return whether so many rows are better handled by workers than by the driver's threads."""
        return False

    def share(self, value: Value) -> contextlib.AbstractContextManager[Shared[Value]]:
        return contextlib.nullcontext(Shared(on_driver(value)))

    def zeros(self, count: int, dtype: DTypeLike) -> NDArray[Any]:
        """A large array that will be shared with tasks."""
        return np.zeros(count, dtype)

    def require_input_room(self, what: str, needed: float, limit: int) -> None:
        """Stop unless it can take an input that would need so many bytes on the driver."""
        require_memory(what, needed, limit, "Use --engine spark")

    def require_index_room(self, size: int) -> None:
        """Stop unless arrays of so many bytes can reach the tasks."""

    def task_memory(self, limit: int) -> int:
        """The bytes that each task may take, if the driver may take `limit`."""
        return limit // threads()

    def require_task_room(self, task: str, needed: float, limit: int, remedy: str) -> None:
        """For tasks, each of them a "resample" for example, that each need so many bytes."""
        require_memory(f"{threads()} {task}s at a time", threads() * needed, limit, remedy)


_current: ContextVar[Engine] = ContextVar("engine")


def engine() -> Engine:
    """That of the run in progress."""
    return _current.get()
