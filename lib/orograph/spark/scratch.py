"""DataFrames that are computed once, cut from their lineage, and released without a trace."""

import contextlib
import re
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import TracebackType
from typing import TypeAlias

from pyspark.errors import PySparkException
from pyspark.sql import DataFrame

from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import client

# Writes a DataFrame to files and reads it back, and adds to the list what removes them. It gives
# None where there is no folder for that.
Store: TypeAlias = Callable[[DataFrame, list[Callable[[], object]]], DataFrame | None]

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
        with Scratch() as earlier:
            earlier._undo, self._undo = self._undo, []
            return self.keep(frame)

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
            store = _store_of_run.get()
            stored = store(frame, self._undo) if store else None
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


_of_run: ContextVar[Scratch | None] = ContextVar("scratch", default=None)
_store_of_run: ContextVar[Store | None] = ContextVar("store", default=None)


@contextlib.contextmanager
def run_scratch(store: Store) -> Iterator[None]:
    """Provide the scratch that `keep_for_run` uses, and free it when the `with` block ends.

    `store` replaces caching on servers that refuse to cache.
    """
    with Scratch() as scratch:
        token, store_token = _of_run.set(scratch), _store_of_run.set(store)
        try:
            yield
        finally:
            _of_run.reset(token)
            _store_of_run.reset(store_token)


def keep_for_run(frame: DataFrame) -> DataFrame:
    """Checkpoint a DataFrame on disk until the current run ends. Outside a run, just return it."""
    scratch = _of_run.get()
    return scratch.keep(frame, on_disk=True) if scratch else frame


def keep_while_used(frame: DataFrame) -> DataFrame:
    """Checkpoint a DataFrame for the user. Spark frees it once nothing refers to it."""
    with Scratch() as scratch:
        kept = scratch.keep(frame)
        scratch._undo.clear()
    client().free_when_unused(kept)
    return kept
