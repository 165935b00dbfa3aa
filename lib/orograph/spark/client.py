"""The operations that differ between classic and Spark Connect sessions, local or on a cluster.

`session.client()` picks the subclass, so that callers need not ask what kind of session they have.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import pyarrow as pa
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession

from orograph.options.checks import bytes_in

_LEAST_OVERHEAD = 384 << 20
_MOST_SLOTS = 512  # To plan for. By default Spark sets no limit.


def setting_of(spark: SparkSession, name: str) -> str | None:
    """Return one of Spark's settings, or None if it is unset or a managed server hides it."""
    try:
        return spark.conf.get(name, None)
    except PySparkException:
        return None


@dataclass(frozen=True)
class Client(ABC):
    """A Spark session, with the operations whose implementation depends on its kind."""

    spark: SparkSession

    most_inline_bytes: ClassVar[int]  # Of a table that is sent within a query plan.
    most_uploaded_rows: ClassVar[int]  # In one partition.
    shares_the_disk: ClassVar[bool] = False  # Whether the workers see the driver's files.

    @abstractmethod
    def slots(self) -> int: ...

    def most_slots(self) -> int:
        """Return how many tasks could run at once if dynamic allocation grew the cluster fully."""
        if (self.setting("spark.dynamicAllocation.enabled") or "").lower() != "true":
            return self.slots()
        executors = int(self.setting("spark.dynamicAllocation.maxExecutors") or _MOST_SLOTS)
        return max(self.slots(), min(executors * self._executor_cores(), _MOST_SLOTS))

    @abstractmethod
    def tagging_jobs(self, tag: str) -> AbstractContextManager[None]:
        """Mark the jobs that this thread starts, for `cancel_jobs`."""

    @abstractmethod
    def cancel_jobs(self, tag: str) -> None: ...

    @abstractmethod
    def add_file(self, write: Callable[[Path], Path]) -> None:
        """Have Spark copy to every executor the file that `write` makes in a folder."""

    @abstractmethod
    def upload(self, batches: Iterable[pa.RecordBatch]) -> DataFrame:
        """Return a DataFrame with a partition for each batch. It holds nothing to release."""

    @abstractmethod
    def checkpoint(
        self, frame: DataFrame, on_disk: bool, undo: list[Callable[[], object]]
    ) -> DataFrame:
        """Compute a DataFrame now, without its lineage, and add to `undo` what frees it."""

    @abstractmethod
    def free_when_unused(self, checkpoint: DataFrame) -> None: ...

    @abstractmethod
    def driver_folder(self, scratch: Path | None) -> Path:
        """Return the folder for the driver's own temporary files, given any local --scratch."""

    def driver_room(self) -> int | None:
        """Return the bytes beside the JVM's heap in the driver's YARN or Kubernetes container.

        That is all that the driver's Python may use. Outside such a container, return None.
        """
        return None

    def most_uploaded_bytes(self) -> float:
        """Return an upper bound on the bytes that `upload` can take."""
        return math.inf

    def worker_memory(self) -> int:
        """Return the bytes of memory that one Python worker can count on."""
        size = self._size("spark.executor.pyspark.memory") or self._memory_overhead("executor")
        return (size or self._heap("executor")) // self._executor_cores()

    def most_result_bytes(self) -> int:
        """Return the most bytes that one job may send to the driver, or 0 for no limit."""
        size = self.setting("spark.driver.maxResultSize")
        return 1 << 30 if size is None else bytes_in(size)  # Unlike a heap's, a bare size is bytes.

    def worker_address_space(self) -> float:
        """Return the bytes that one Python worker may map, files included, or infinity."""
        size = self._size("spark.executor.pyspark.memory")
        return size // self._executor_cores() if size else math.inf

    @contextmanager
    def reading_in(self, tasks: int) -> Iterator[None]:
        """Make Spark split file reads into at least `tasks` tasks within the `with` block.

        A user's own spark.sql.files.minPartitionNum is kept. By default Spark splits a read by the
        cores that it has now, which leaves no tasks for the executors that a growing cluster adds.
        """
        name, is_ours = "spark.sql.files.minPartitionNum", False
        with suppress(PySparkException):  # A managed server may refuse the setting.
            if self.setting(name) is None:
                self.spark.conf.set(name, str(tasks))
                is_ours = True
        try:
            yield
        finally:
            if is_ours:
                self.spark.conf.unset(name)

    def setting(self, name: str) -> str | None:
        return setting_of(self.spark, name)

    def hadoop_setting(self, name: str) -> str | None:
        """Return one of the settings by which Spark reaches its storage, such as fs.s3a.endpoint."""
        return self.setting(name) or self.setting(f"spark.hadoop.{name}")

    def _executor_cores(self) -> int:
        return int(self.setting("spark.executor.cores") or 1)

    def _memory_overhead(self, role: str) -> int | None:
        """Return the memory overhead of the "driver" or an "executor", in bytes.

        That is the setting, or else the default on YARN and Kubernetes, or else None.
        """
        if size := self._size(f"spark.{role}.memoryOverhead"):
            return size
        master = self.setting("spark.master") or ""
        if not master.startswith(("yarn", "k8s")):
            return None
        usual = 0.1 if master == "yarn" else 0.4
        factor = self.setting(f"spark.{role}.memoryOverheadFactor") or usual
        return max(int(self._heap(role) * float(factor)), _LEAST_OVERHEAD)

    def _heap(self, role: str) -> int:
        """Return the JVM heap of the "driver" or an "executor", in bytes."""
        return self._size(f"spark.{role}.memory") or 1 << 30

    def _size(self, name: str) -> int:
        """Return a size setting in bytes, or 0 if it is unset. A bare number means MiB."""
        size = self.setting(name) or ""
        return bytes_in(f"{size}m" if size.isdigit() else size)
