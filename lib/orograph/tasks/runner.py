"""Running `task(first, last)` over ranges, on the run's engine."""

import itertools
import pickle
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TypeAlias, TypeVar

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import Longs
from orograph.graph.parallel import balanced_ranges, in_order, threads
from orograph.journal import advance
from orograph.spark.arrow import gather, scatter
from orograph.spark.internals import from_arrow_schema
from orograph.spark.session import in_this_job_group, is_on_driver, session, slots
from orograph.tasks.blocks import Block, Bundle, pieces_of
from orograph.tasks.sharing import carried_bundles

Value = TypeVar("Value")
Range: TypeAlias = tuple[int, int]

_STEPS_PER_TASK = 30_000_000  # About a second of kernel time, against 50 ms to start a task.
_THREAD_TASKS_PER_TASK = 10
_TASKS_PER_CORE = 32
_ROW_BYTES = 1 << 14  # So that a batch of 10,000 rows stays small.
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
        count = min(slots(), len(ranges))
        work = partial(_after_delivery, bundles, task, [ranges[n::count] for n in range(count)])
        return _deliveries(bundles, count).mapInArrow(work, from_arrow_schema(schema))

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

    width = max(len(ranges), 1) if carried_bundles() else max(slots(), -(-len(ranges) // 16))
    waves = (
        frame_of_tasks(pickled, ranges[n : n + width], _RESULT)
        for n in range(0, len(ranges), width)
    )
    for wave in in_order(run, waves, 2):
        for row in np.argsort(wave["first"].to_numpy()):
            yield pickle.loads(wave["result"][row].as_buffer())


def _deliveries(bundles: tuple[Bundle, ...], count: int) -> DataFrame:
    """`count` partitions, each with its number and all the blocks."""
    parts = [
        pa.table({"block": pa.repeat(f"{bundle.name}/{block.name}", len(rows)), "content": rows})
        for bundle in bundles
        for block in bundle.blocks
        for rows in map(_as_rows, pieces_of(bundle.folder / block.name, block.size))
    ]
    blocks = scatter(pa.concat_tables(parts)).coalesce(1).hint("shuffle_replicate_nl")
    return blocks.crossJoin(session().range(0, count, 1, count))


def _as_rows(piece: bytes) -> pa.Array:
    return pa.array(
        [piece[first : first + _ROW_BYTES] for first in range(0, len(piece), _ROW_BYTES)]
    )


def _after_delivery(
    bundles: tuple[Bundle, ...],
    task: Callable[[int, int], Iterable[pa.RecordBatch]],
    shares: list[list[Range]],
    batches: Iterable[pa.RecordBatch],
) -> Iterator[pa.RecordBatch]:
    rows = (row for batch in batches for row in batch.to_pylist())
    if (first := next(rows, None)) is None:
        return
    blocks = itertools.groupby(itertools.chain([first], rows), lambda row: row["block"])
    for bundle in bundles:

        def pieces(block: Block, bundle: Bundle = bundle) -> Iterator[bytes]:
            wanted = (found for name, found in blocks if name == f"{bundle.name}/{block.name}")
            return (row["content"] for row in next(wanted, ()))

        bundle.install(pieces)
    for _ in batches:  # Spark reuses a worker only if it has read all its input.
        pass
    for piece in shares[first["id"]]:
        yield from task(*piece)
