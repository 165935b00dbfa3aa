"""Running kernels as Spark tasks over broadcast arrays."""

import contextvars
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from pyspark import Broadcast

from orograph.graph.arrays import Longs
from orograph.graph.parallel import balanced_ranges
from orograph.journal import advance
from orograph.spark import internals
from orograph.spark.backing import remove_when_unused
from orograph.spark.session import session

Value = TypeVar("Value")

_STEPS_PER_TASK = 20_000_000  # About a second of kernel time, against 50 ms to start a task.
_TASKS_PER_CORE = 16


@contextmanager
def broadcast(value: Value) -> Iterator["Broadcast[Value]"]:
    shipped = session().sparkContext.broadcast(value)
    try:
        yield shipped
    finally:
        shipped.destroy()


def broadcast_while_used(value: Value) -> "Broadcast[Value]":
    """For a DataFrame that the user gets. Spark frees a broadcast's blocks, but not its file."""
    shipped = session().sparkContext.broadcast(value)
    reader, file = internals.broadcast_parts(shipped)
    remove_when_unused(reader, partial(Path(file).unlink, missing_ok=True))
    return shipped


def task_ranges(cost: Longs) -> list[tuple[int, int]]:
    """Cut work into enough ranges to keep every core busy, given the steps for each position."""
    slots = session().sparkContext.defaultParallelism
    tasks = min(1 + int(cost.sum()) // _STEPS_PER_TASK, slots * _TASKS_PER_CORE)
    return balanced_ranges(cost, tasks if tasks == 1 else max(tasks, slots))


def run_tasks(task: Callable[[int, int], Value], ranges: list[tuple[int, int]]) -> list[Value]:
    """Call `task(first, last)` on the executors, and gather the results in order."""
    pieces = session().sparkContext.parallelize(ranges, max(len(ranges), 1))
    with showing_progress():
        return pieces.map(lambda piece: task(*piece)).collect()


@contextmanager
def showing_progress() -> Iterator[None]:
    """Report the finished tasks of whatever Spark runs meanwhile."""
    tracker = session().sparkContext.statusTracker()
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(1):
            stages = [tracker.getStageInfo(stage) for stage in tracker.getActiveStageIds()]
            if total := sum(stage.numTasks for stage in stages if stage):
                advance(sum(stage.numCompletedTasks for stage in stages if stage), total)

    watcher = threading.Thread(target=contextvars.copy_context().run, args=(watch,), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
