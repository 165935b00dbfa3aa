"""DataFrames that are computed once, cut from their lineage, and released without a trace."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import partial
from types import TracebackType
from typing import Any

from pyspark import StorageLevel
from pyspark.sql import DataFrame

from orograph.journal import warn
from orograph.spark import internals
from orograph.spark.backing import remove_when_unused
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import is_local, is_remote


class Scratch:
    """Owns what it keeps until `release`, or the end of its `with` block.

    A session with a checkpoint folder gets checkpoints there, which outlive a lost executor. Any
    other gets them in the executors' own storage, as does a Spark Connect client, which could not
    remove files. Its server frees a checkpoint once the client has dropped it.
    """

    def __init__(self) -> None:
        self._undo: list[Callable[[], object]] = []

    def keep(self, frame: DataFrame, on_disk: bool = False) -> DataFrame:
        """Compute a DataFrame now. The copy has no lineage, and is unusable after `release`."""
        if is_remote():
            level = StorageLevel.DISK_ONLY if on_disk else None
            return frame.localCheckpoint(storageLevel=level)
        context = frame.sparkSession.sparkContext
        is_reliable = context.getCheckpointDir() is not None
        if not is_reliable and not is_local():
            warn(
                "This session has no checkpoint folder, so the run may fail if it loses an executor. "
                "Set spark.checkpoint.dir to a folder that all executors can reach."
            )
        kept = frame.checkpoint(eager=False) if is_reliable else frame.localCheckpoint(eager=False)
        rdd = internals.rdd_of(kept)
        self._undo += [_files_remover(rdd), partial(rdd.unpersist, False)]
        if on_disk or is_reliable:  # Unless it is stored, Spark computes it again to write it.
            rdd.persist(internals.java_storage_level(frame.sparkSession, StorageLevel.DISK_ONLY))
        lineage = rdd.dependencies().head().rdd()
        rdd.count()
        # Left to Spark, shuffle files pile up until the driver happens to collect garbage.
        lineage.cleanShuffleDependencies(False)
        return kept

    def keep_only(self, frame: DataFrame) -> DataFrame:
        """Keep a DataFrame in place of all that was kept before."""
        with Scratch() as earlier:
            earlier._undo, self._undo = self._undo, []
            return self.keep(frame)

    def cache(self, frame: DataFrame) -> DataFrame:
        """Compute a DataFrame into columns, which are far smaller than rows, with its lineage."""
        self._undo.append(frame.persist().unpersist)
        frame.count()
        return frame

    def release(self) -> None:
        while self._undo:
            with contextlib.suppress(*SPARK_ERRORS):  # A dead Spark must not hide why it died.
                self._undo.pop()()

    def __enter__(self) -> "Scratch":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        self.release()


_of_run: ContextVar[Scratch | None] = ContextVar("scratch", default=None)


@contextlib.contextmanager
def run_scratch() -> Iterator[None]:
    with Scratch() as scratch:
        token = _of_run.set(scratch)
        try:
            yield
        finally:
            _of_run.reset(token)


def keep_for_run(frame: DataFrame) -> DataFrame:
    """Keep a DataFrame until the run in progress ends. Outside a run, leave it as it is."""
    scratch = _of_run.get()
    return scratch.keep(frame, on_disk=True) if scratch else frame


def keep_while_used(frame: DataFrame) -> DataFrame:
    """Keep a DataFrame for the user, until nothing refers to it. Spark then frees its blocks."""
    with Scratch() as scratch:
        kept = scratch.keep(frame)
        scratch._undo.clear()
    if not is_remote():
        remove_when_unused(internals.rdd_of(kept), _files_remover(internals.rdd_of(kept)))
    return kept


def _files_remover(rdd: Any) -> Callable[[], object]:
    context = rdd.context()
    if not context.getCheckpointDir().isDefined():
        return lambda: None
    folder = internals.jvm().org.apache.hadoop.fs.Path(
        context.getCheckpointDir().get(), f"rdd-{rdd.id()}"
    )
    return lambda: folder.getFileSystem(context.hadoopConfiguration()).delete(folder, True)
