"""Tasks as several Spark jobs at once, whose results the driver takes in order.

Under dynamic allocation Spark asks for executors only to cover the tasks that wait, so as many
wait as the driver has room for the results of. They are cut into jobs, the *waves*, so that the
driver can take the first results, and stop at a limit, while later tasks run.
"""

import contextlib
import contextvars
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.spark.arrow import gather_if_small, gather_in_slices
from orograph.spark.client import Client
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import client, in_this_job_group
from orograph.tasks.engine import Range

_GUESSED_BYTES = 16 << 20  # Of a task's result, until one has come.


class JobLimits(NamedTuple):
    """The limits on the Spark jobs that run a list of tasks."""

    width: int  # The most tasks in one job.
    at_once: int
    room: int  # The bytes of all results that the driver may have to hold.


class _StartedJob(NamedTuple):
    """One Spark job that has been started. Its `rows` are None if too large to collect at once."""

    tasks: int
    frame: DataFrame
    rows: Future[pa.Table | None]


def results_of(
    frame_of: Callable[[list[Range]], DataFrame], ranges: list[Range], waves: JobLimits
) -> Generator[pa.Buffer, None, None]:
    """Run the ranges as several Spark jobs at once, and yield their pickled results in order.

    `frame_of(ranges)` must give a row for each range, with its `first` position and its `result`.
    Closing the generator cancels the jobs that still run.
    """
    tag, started = f"orograph-{uuid.uuid4().hex}", deque[_StartedJob]()
    spark, begun, largest = client(), 0, 0
    job_bytes = spark.most_result_bytes() or waves.room

    def gathered(frame: DataFrame) -> pa.Table | None:
        with spark.tagging_jobs(tag):
            return gather_if_small(frame)

    with ThreadPoolExecutor(waves.at_once) as pool:
        try:
            while started or begun < len(ranges):
                each = largest or _GUESSED_BYTES
                room = max(waves.room // each, 2)
                width = max(min(waves.width, room // 2, job_bytes // each), 1)
                while (
                    (more := ranges[begun : begun + width])
                    and len(started) < waves.at_once
                    and sum(wave.tasks for wave in started) + len(more) <= room
                ):
                    frame, work = frame_of(more), in_this_job_group(gathered)
                    rows = pool.submit(contextvars.copy_context().run, work, frame)
                    started.append(_StartedJob(len(more), frame, rows))
                    begun += len(more)
                for result in _in_order(started[0]):
                    largest = max(largest, result.size)
                    yield result
                started.popleft()
        finally:
            _cancel(spark, tag, [wave.rows for wave in started])


def _in_order(wave: _StartedJob) -> Iterator[pa.Buffer]:
    """Wait for a job, and yield its results in order.

    If they were too large to collect at once, the job runs again and is collected in slices.
    """
    whole = wave.rows.result()
    for rows in gather_in_slices(wave.frame.sort("first")) if whole is None else [whole]:
        for row in rows["first"].to_numpy().argsort():
            yield rows["result"][row].as_buffer()


def _cancel(spark: Client, tag: str, jobs: list[Future[pa.Table | None]]) -> None:
    """Cancel the Spark jobs with this tag, and wait until all their threads have ended.

    It cancels again and again, since a thread may be about to start its job.
    """
    while wait(jobs, timeout=0.2).not_done:
        with contextlib.suppress(*SPARK_ERRORS):
            spark.cancel_jobs(tag)
