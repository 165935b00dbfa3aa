"""Where a run's tasks go: by default, to the driver's threads. `runs/choose_engine.py` decides."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

from orograph.graph.parallel import in_order, threads
from orograph.io.stores.locations import Location
from orograph.io.stores.workspace import DriverWorkspace, Workspace, workspace
from orograph.io.table import ArrowTable, Table
from orograph.options.memory import require_memory
from orograph.tasks.parts import Part, PartStore
from orograph.tasks.shared import Shared, on_driver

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
    """Runs tasks on this process's threads. `SparkEngine` overrides each method for Spark."""

    name = "driver"
    steps_per_task = 3_000_000
    partitions_per_task = 1  # In a pass that does little for each row.
    mapping_cost = 1  # How many times longer a task should be that maps a large index.
    _workspace: type[Workspace] = DriverWorkspace

    def __init__(self, store: PartStore | None = None) -> None:
        """With a `store`, what tasks leave for each other is written there, not held in memory."""
        self._store = store or PartStore()

    @contextlib.contextmanager
    def in_use(self, scratch: Location | None = None) -> Iterator[None]:
        """Make this the engine that `engine()` returns during the block, with a new workspace."""
        with self._workspace(scratch, self).in_use():
            yield

    def check(self) -> None:
        """Stop the run, before any work, if this engine could not run tasks."""

    def cores(self) -> int:
        """Return how many tasks can run at once now."""
        return threads()

    def most_cores(self) -> int:
        """Return how many cores the engine may grow to.

        Cut work by its size, and by this number only where the size is not known.
        """
        return self.cores()

    def most_tasks(self) -> int:
        """Return the most tasks to cut one piece of work into.

        More would only add to the cost of starting them.
        """
        return _TASKS_PER_THREAD * threads()

    def run(self, task: Callable[[int, int], Value], ranges: list[Range]) -> Iterator[Value]:
        """Yield `task(first, last)` for each range, in order."""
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
        """Shuffle pieces, and yield `receive(destination, pieces)` in order of destination.

        `send(first, last)` runs for each range and yields (destination, piece) pairs. A destination
        that gets no piece is skipped.
        """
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
        """Concatenate the parts, each plus its shift, into an array with the dtype of `like`.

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
        """Return a context that, when it ends, removes the parts and arrays made inside it."""
        return contextlib.nullcontext()

    def engine_for_parts(self) -> "Engine":
        """Return the engine whose tasks can read the parts that this one's have made."""
        return self

    def relays_parts(self) -> bool:
        """Return whether parts must be sent to the driver, and from there back to later tasks."""
        return False

    def prefers_workers(self, rows: int) -> bool:
        """Return whether so many rows are better handled by workers than by the driver's threads."""
        return False

    def share(self, value: Value) -> contextlib.AbstractContextManager[Shared[Value]]:
        """Return a context in which tasks can read the value, as with Spark's `broadcast`."""
        return contextlib.nullcontext(Shared(on_driver(value)))

    def zeros(self, count: int, dtype: DTypeLike) -> NDArray[Any]:
        """Return a large array of zeros, in a form that is cheap to share with tasks."""
        return np.zeros(count, dtype)

    def require_input_room(self, what: str, needed: float, limit: int) -> None:
        """Stop the run if the input must fit the driver, and its `needed` bytes exceed `limit`."""
        require_memory(what, needed, limit, "Use --engine spark")

    def require_index_room(self, size: int) -> None:
        """Stop the run unless arrays of `size` bytes can reach the tasks."""

    def task_memory(self, limit: int) -> int:
        """Return the bytes that each task may take, if the driver may take `limit`."""
        return limit // threads()

    def require_task_room(self, task: str, needed: float, limit: int, remedy: str) -> None:
        """Stop the run unless all threads can each run a task of `needed` bytes within `limit`.

        `task` names one for the message, such as "resample". Spark's engine only warns.
        """
        require_memory(f"{threads()} {task}s at a time", threads() * needed, limit, remedy)


def engine() -> Engine:
    """Return the engine of the run in progress."""
    return cast(Engine, workspace().engine)
