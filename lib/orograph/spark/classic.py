"""Classic sessions, whose JVM is on the driver's machine."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyspark import StorageLevel
from pyspark.sql import DataFrame

from orograph.journal import warn
from orograph.options.machine import machine_memory
from orograph.spark import internals
from orograph.spark.backing import remove_when_unused
from orograph.spark.client import Client


class ClusterClient(Client):
    """A classic session whose executors may be on other machines.

    With a checkpoint folder, checkpoints go there and outlive a lost executor.
    """

    most_inline_bytes, most_uploaded_rows = 8 << 20, 500_000

    def slots(self) -> int:
        return self.spark.sparkContext.defaultParallelism

    @contextmanager
    def tagging_jobs(self, tag: str) -> Iterator[None]:
        self.spark.sparkContext.addJobTag(tag)
        try:
            yield
        finally:
            self.spark.sparkContext.removeJobTag(tag)

    def cancel_jobs(self, tag: str) -> None:
        self.spark.sparkContext.cancelJobsWithTag(tag)

    def add_file(self, write: Callable[[Path], Path]) -> None:
        """Write the file in Spark's temporary folder, which serves it while the session lasts."""
        self.spark.sparkContext.addFile(write(Path(internals.temp_folder(self.spark))).as_uri())

    def upload(self, batches: Iterable[pa.RecordBatch]) -> DataFrame:
        return internals.frame_of_batches(self.spark, list(batches))

    def most_uploaded_bytes(self) -> float:
        return self._heap("driver")

    def checkpoint(
        self, frame: DataFrame, on_disk: bool, undo: list[Callable[[], object]]
    ) -> DataFrame:
        is_reliable = self._has_checkpoint_folder()
        kept = frame.checkpoint(eager=False) if is_reliable else frame.localCheckpoint(eager=False)
        rdd = internals.rdd_of(kept)
        undo += [_files_remover(rdd), partial(rdd.unpersist, False)]
        if on_disk or is_reliable:  # Unless it is stored, Spark computes it again to write it.
            rdd.persist(internals.java_storage_level(self.spark, StorageLevel.DISK_ONLY))
        lineage = rdd.dependencies().head().rdd()
        rdd.count()
        # Left to Spark, shuffle files pile up until the driver happens to collect garbage.
        lineage.cleanShuffleDependencies(False)
        return kept

    def free_when_unused(self, checkpoint: DataFrame) -> None:
        rdd = internals.rdd_of(checkpoint)
        remove_when_unused(rdd, _files_remover(rdd))

    def driver_folder(self, scratch: Path | None) -> Path:
        return Path(internals.temp_folder(self.spark))

    def driver_room(self) -> int | None:
        is_contained = self.setting("spark.submit.deployMode") == "cluster" or (
            self.setting("spark.kubernetes.submitInDriver") == "true"
        )
        return self._memory_overhead("driver") if is_contained else None

    def hadoop_setting(self, name: str) -> str | None:
        """Look in Hadoop's own configuration too, which holds core-site.xml."""
        hadoop = internals.java_context(self.spark).hadoopConfiguration()
        return self.setting(name) or hadoop.get(name) or super().hadoop_setting(name)

    def _has_checkpoint_folder(self) -> bool:
        """Return whether the session has a checkpoint folder, and warn if it has none."""
        if not (folder := self.spark.sparkContext.getCheckpointDir()):
            warn(
                "This session has no checkpoint folder, so the run may fail if it loses an executor. "
                "Set spark.checkpoint.dir to a folder that all executors can reach."
            )
        return bool(folder)


class LocalClient(ClusterClient):
    """A classic session in local mode, whose executors share the driver's machine and disk."""

    shares_the_disk = True

    def driver_folder(self, scratch: Path | None) -> Path:
        return scratch or super().driver_folder(None)

    def worker_memory(self) -> int:
        return machine_memory() // 2 // self.slots()

    def _has_checkpoint_folder(self) -> bool:
        return bool(self.spark.sparkContext.getCheckpointDir())


def _files_remover(rdd: Any) -> Callable[[], object]:
    """Return a function that deletes a Java RDD's checkpoint files, without referring to it."""
    context = rdd.context()
    if not context.getCheckpointDir().isDefined():
        return lambda: None
    folder = internals.jvm().org.apache.hadoop.fs.Path(
        context.getCheckpointDir().get(), f"rdd-{rdd.id()}"
    )
    return lambda: folder.getFileSystem(context.hadoopConfiguration()).delete(folder, True)
