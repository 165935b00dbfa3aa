"""DataFrames that are computed once, cut from their lineage, and released without a trace."""

import contextlib
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import TracebackType

from pyspark.errors import PySparkException
from pyspark.sql import DataFrame

from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import client

# Databricks' serverless compute has no caches.
_REFUSED = re.compile(r"NOT_SUPPORTED|UNSUPPORTED|not supported")


class Scratch:
    """Owns checkpointed and cached DataFrames, and frees them at `release` or the block's end."""

    def __init__(self) -> None:
        self._undo: list[Callable[[], object]] = []

    def keep(self, frame: DataFrame, on_disk: bool = False) -> DataFrame:
        """Compute and checkpoint a DataFrame. The copy has no lineage, and dies with `release`."""
        return client().checkpoint(frame, on_disk, self._undo)

    def keep_only(self, frame: DataFrame) -> DataFrame:
        """Checkpoint a DataFrame, and then free all that this scratch held before."""
        with self.replacing():
            return self.keep(frame)

    def replacing(self) -> "Scratch":
        """Return a context that, when it ends, frees all that this scratch held before it."""
        earlier = Scratch()
        earlier._undo, self._undo = self._undo, []
        return earlier

    def cache(self, frame: DataFrame) -> DataFrame:
        """Compute and cache a DataFrame, keeping its lineage.

        A cache is columnar, and far smaller than a checkpoint's rows. Where Spark refuses to
        cache, the rows go to the run's files, or else to a checkpoint.
        """
        try:
            self._undo.append(frame.persist().unpersist)
        except PySparkException as error:
            if not _REFUSED.search(str(error)):
                raise
            of_run = run_scratch()
            stored = of_run.write_and_read(frame, self._undo) if of_run else None
            return self.keep(frame) if stored is None else stored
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


class RunScratch(Scratch, ABC):
    """The scratch that lasts as long as a run. `Workspace`, a layer above, adds its folders."""

    @abstractmethod
    def write_and_read(
        self, frame: DataFrame, undo: list[Callable[[], object]]
    ) -> DataFrame | None:
        """Write a DataFrame as Parquet in the shared folder, and return it as read back.

        It adds to `undo` what removes the files. Without a shared folder it returns None.
        """

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        """Make this the scratch that `run_scratch` returns during the block, and then release it."""
        token = _of_run.set(self)
        try:
            with self:
                yield
        finally:
            _of_run.reset(token)


_of_run: ContextVar[RunScratch | None] = ContextVar("run", default=None)


def run_scratch() -> RunScratch | None:
    """Return the scratch of the run in progress, or None outside a run."""
    return _of_run.get()


def keep_for_run(frame: DataFrame) -> DataFrame:
    """Checkpoint a DataFrame on disk until the current run ends. Outside a run, just return it."""
    scratch = run_scratch()
    return scratch.keep(frame, on_disk=True) if scratch else frame


def keep_while_used(frame: DataFrame) -> DataFrame:
    """Checkpoint a DataFrame for the user. Spark frees it once nothing refers to it."""
    with Scratch() as scratch:
        kept = scratch.keep(frame)
        scratch._undo.clear()
    client().free_when_unused(kept)
    return kept
