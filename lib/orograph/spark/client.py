"""What depends on the kind of session. `session.client()` picks the kind, so that callers need not."""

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
    """One of Spark's settings. A managed server may refuse to tell."""
    try:
        return spark.conf.get(name, None)
    except PySparkException:
        return None


@dataclass(frozen=True)
class Client(ABC):
    spark: SparkSession

    most_inline_bytes: ClassVar[int]  # Of a table that is sent within a query plan.
    most_uploaded_rows: ClassVar[int]  # In one partition.
    shares_the_disk: ClassVar[bool] = False  # Whether the workers see the driver's files.

    @abstractmethod
    def slots(self) -> int: ...

    def most_slots(self) -> int:
        """What dynamic allocation may grow to, if enough tasks wait."""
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
        """A DataFrame with a partition for each batch. It holds nothing that needs releasing."""

    @abstractmethod
    def checkpoint(
        self, frame: DataFrame, on_disk: bool, undo: list[Callable[[], object]]
    ) -> DataFrame:
        """Compute a DataFrame now, without its lineage, and add to `undo` what frees it."""

    @abstractmethod
    def free_when_unused(self, checkpoint: DataFrame) -> None: ...

    @abstractmethod
    def driver_folder(self, scratch: Path | None) -> Path:
        """Where the driver's own scratch files go, given a --scratch on its disk."""

    def driver_room(self) -> int | None:
        """What the driver's Python has beside the JVM, in a container of YARN's or Kubernetes'."""
        return None

    def most_uploaded_bytes(self) -> float:
        """Return how much `upload` could take at best."""
        return math.inf

    def worker_memory(self) -> int:
        """The bytes that one Python worker can count on."""
        size = self._size("spark.executor.pyspark.memory") or self._beside_heap("executor")
        return (size or self._heap("executor")) // self._executor_cores()

    def most_result_bytes(self) -> int:
        """Of one job, or 0 for no limit."""
        size = self.setting("spark.driver.maxResultSize")
        return 1 << 30 if size is None else bytes_in(size)  # Unlike a heap's, a bare size is bytes.

    def worker_address_space(self) -> float:
        """The bytes that one Python worker may map, files included."""
        size = self._size("spark.executor.pyspark.memory")
        return size // self._executor_cores() if size else math.inf

    @contextmanager
    def reading_in(self, tasks: int) -> Iterator[None]:
        """Have the block's queries read files in at least so many tasks, unless the user has a say.

        Spark cuts a read by the cores of the moment, which leaves none for a cluster that grows.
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

    def _beside_heap(self, role: str) -> int | None:
        """The overhead that is set, or else the one that a container gets by default."""
        if size := self._size(f"spark.{role}.memoryOverhead"):
            return size
        master = self.setting("spark.master") or ""
        if not master.startswith(("yarn", "k8s")):
            return None
        usual = 0.1 if master == "yarn" else 0.4
        factor = self.setting(f"spark.{role}.memoryOverheadFactor") or usual
        return max(int(self._heap(role) * float(factor)), _LEAST_OVERHEAD)

    def _heap(self, role: str) -> int:
        return self._size(f"spark.{role}.memory") or 1 << 30

    def _size(self, name: str) -> int:
        size = self.setting(name) or ""
        return bytes_in(f"{size}m" if size.isdigit() else size)
