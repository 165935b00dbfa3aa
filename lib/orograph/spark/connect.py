"""Spark Connect sessions, where the client has no JVM and the server cannot see its disk."""

import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from pathlib import Path
from weakref import WeakKeyDictionary

import pyarrow as pa
import pyspark
from pyspark import StorageLevel
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from orograph.errors import InputError
from orograph.options.checks import require_extra
from orograph.options.machine import machine_memory
from orograph.spark import internals
from orograph.spark.client import Client

_SECONDS_TO_ANSWER = 20
_SLOTS_SECONDS = 60  # Asking a server takes a job, and a cluster may grow.
_slots: WeakKeyDictionary[SparkSession, tuple[float, int]] = WeakKeyDictionary()


def connect(url: str) -> SparkSession:
    """Return the session for SPARK_REMOTE's `url`, or stop the run if no server answers there.

    PySpark itself would try a dead server for ten minutes.
    """
    require_extra("grpc", "connect", "SPARK_REMOTE")
    if url.startswith("sc://") and not internals.server_answers(url, _SECONDS_TO_ANSWER):
        raise InputError(
            f"No Spark Connect server answers at {url.partition(';')[0]}. Check SPARK_REMOTE, or "
            "unset it to run on this machine."
        )
    return SparkSession.builder.getOrCreate()


def require_recent_client() -> None:
    """Stop the run on PySpark 3, whose Connect client has no checkpoints."""
    if pyspark.__version__.startswith("3."):
        raise InputError(
            "Spark Connect has checkpoints, which orograph needs, only from Spark 4. Upgrade the "
            "client and the server, or use a classic session."
        )


class ConnectClient(Client):
    """A Spark Connect session.

    The client could not remove checkpoint files, so checkpoints stay in the executors' storage.
    """

    # The server keeps a larger inline table until the session ends.
    most_inline_bytes, most_uploaded_rows = 1 << 19, sys.maxsize

    def slots(self) -> int:
        """Return how many tasks run at once, measured at most once a minute.

        The client cannot ask for it, but Spark cuts a range into that many partitions.
        """
        asked, count = _slots.get(self.spark, (0.0, 0))
        if not count or time.monotonic() - asked > _SLOTS_SECONDS:
            parts = self.spark.range(1 << 16).select(F.spark_partition_id().alias("part"))
            _slots[self.spark] = time.monotonic(), int(parts.agg(F.max("part")).collect()[0][0]) + 1
        return _slots[self.spark][1]

    @contextmanager
    def tagging_jobs(self, tag: str) -> Iterator[None]:
        self.spark.addTag(tag)
        try:
            yield
        finally:
            self.spark.removeTag(tag)

    def cancel_jobs(self, tag: str) -> None:
        self.spark.interruptTag(tag)

    def add_file(self, write: Callable[[Path], Path]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            self.spark.addArtifact(str(write(Path(folder))), file=True)

    def upload(self, batches: Iterable[pa.RecordBatch]) -> DataFrame:
        return reduce(lambda a, b: a.union(b), (_uploaded(self.spark, batch) for batch in batches))

    def checkpoint(
        self, frame: DataFrame, on_disk: bool, undo: list[Callable[[], object]]
    ) -> DataFrame:
        return frame.localCheckpoint(storageLevel=StorageLevel.DISK_ONLY if on_disk else None)

    def free_when_unused(self, checkpoint: DataFrame) -> None:
        """Do nothing: the server frees a checkpoint once the client has dropped it."""

    def driver_folder(self, scratch: Path | None) -> Path:
        return scratch or Path(tempfile.gettempdir())


class LocalServerClient(ConnectClient):
    """A Spark Connect session whose server runs all tasks on its own machine."""

    def worker_memory(self) -> int:
        asked = self.spark.range(0, 1, 1, 1).mapInArrow(_report_memory, "bytes long")
        return int(asked.collect()[0][0]) // 2 // self.slots()


def _report_memory(numbers: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Yield the memory of the machine that runs this task, for `mapInArrow`."""
    for _ in numbers:
        yield pa.record_batch({"bytes": [machine_memory()]})


def _uploaded(spark: SparkSession, batch: pa.RecordBatch) -> DataFrame:
    """Return a checkpointed DataFrame of one partition, whose rows travel in a task's closure."""
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as stream:
        stream.write_batch(batch)
    content = sink.getvalue().to_pybytes()

    def rows(numbers: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for _ in numbers:
            yield from pa.ipc.open_stream(content)

    schema = internals.from_arrow_schema(batch.schema)
    return spark.range(0, 1, 1, 1).mapInArrow(rows, schema).localCheckpoint()
