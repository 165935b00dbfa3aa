"""Running `task(first, last)` over ranges, on the run's engine."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeVar

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import Longs
from orograph.graph.parallel import balanced_ranges, in_order, threads
from orograph.journal import advance
from orograph.spark.arrow import gather
from orograph.spark.internals import from_arrow_schema
from orograph.spark.session import in_this_job_group, is_on_driver, session, slots
from orograph.tasks.carrying import carry
from orograph.tasks.sharing import carried_bundles

Value = TypeVar("Value")
Range: TypeAlias = tuple[int, int]

_STEPS_PER_TASK = 30_000_000  # About a second of kernel time, against 50 ms to start a task.
_THREAD_TASKS_PER_TASK = 10
_TASKS_PER_CORE = 32
_RESULT = pa.schema({"first": pa.int64(), "result": pa.binary()})


def cores_for_tasks() -> int:
    return threads() if is_on_driver() else slots()


def task_ranges(cost: Longs) -> list[Range]:
    """Cut work into enough ranges to keep every core busy, given the steps for each position."""
    cores, finer = cores_for_tasks(), _THREAD_TASKS_PER_TASK if is_on_driver() else 1
    tasks = min(1 + int(cost.sum()) * finer // _STEPS_PER_TASK, cores * _TASKS_PER_CORE)
    return balanced_ranges(cost, tasks if tasks == 1 else -(-tasks // cores) * cores)


def run_tasks(task: Callable[[int, int], Value], ranges: list[Range]) -> Iterator[Value]:
    """The results in order, as they come. The driver never holds more than a few."""
    if is_on_driver():
        results = in_order(lambda piece: task(*piece), ranges, threads())
    else:
        results = _on_spark(task, ranges)
    for done, result in enumerate(results, 1):
        advance(done, len(ranges))
        yield result


def frame_of_tasks(
    task: Callable[[int, int], Iterable[pa.RecordBatch]], ranges: list[Range], schema: pa.Schema
) -> DataFrame:
    """The tasks' rows, on Spark. Compute it before the sharing ends."""
    if bundles := carried_bundles():
        return carry(bundles, task, ranges, from_arrow_schema(schema))

    def rows(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            for number in batch["id"].to_pylist():
                yield from task(*ranges[number])

    numbers = session().range(0, len(ranges), 1, max(len(ranges), 1))
    return numbers.mapInArrow(rows, from_arrow_schema(schema))


def _on_spark(task: Callable[[int, int], Value], ranges: list[Range]) -> Iterator[Value]:
    """In waves. Two run at once, so the next one fills the cores that a slow task leaves idle."""

    def pickled(first: int, last: int) -> Iterator[pa.RecordBatch]:
        yield pa.record_batch([[first], [pickle.dumps(task(first, last), 5)]], schema=_RESULT)

    @in_this_job_group
    def run(frame: DataFrame) -> pa.Table:
        return gather(frame)

    # Each wave carries the blocks anew, if they are carried: so few, but enough to show progress.
    least, most_waves = (8 * slots(), 4) if carried_bundles() else (slots(), 16)
    width = max(least, -(-len(ranges) // most_waves))
    waves = (
        frame_of_tasks(pickled, ranges[n : n + width], _RESULT)
        for n in range(0, len(ranges), width)
    )
    for wave in in_order(run, waves, 2):
        for row in np.argsort(wave["first"].to_numpy()):
            yield pickle.loads(wave["result"][row].as_buffer())
