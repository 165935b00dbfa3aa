"""Parquet tables between the steps of a plan. They cut its lineage and outlive a lost executor."""

import contextlib
import uuid
from collections.abc import Iterator

from py4j.protocol import Py4JError
from pyspark.sql import DataFrame

from orograph.errors import InputError
from orograph.io.locations import LocalPath, Location, locate
from orograph.options.shared import Path
from orograph.spark import internals
from orograph.spark.session import is_local, session
from orograph.spark.tasks import showing_progress


class Workspace:
    def __init__(self, home: str | None) -> None:
        self._home = home
        self._folder: Location | None = None

    def store(self, frame: DataFrame) -> DataFrame:
        """Write a table, and return it as read back. It lasts as long as the workspace."""
        self._folder = self._folder or self._choose_home() / f"orograph-{uuid.uuid4().hex}"
        table = self._folder / uuid.uuid4().hex
        with showing_progress():
            frame.write.parquet(table.uri)
        return session().read.schema(frame.schema).parquet(table.literal)

    def clear(self) -> None:
        if self._folder:
            with contextlib.suppress(Py4JError):  # A dead Spark must not hide why it died.
                self._folder.remove()

    def _choose_home(self) -> Location:
        context = session().sparkContext
        if home := self._home or context.getCheckpointDir():
            return locate(home)
        if is_local():
            return locate(f"file://{internals.temp_folder(session())}")  # Spark clears it on exit.
        shared = locate("/tmp")
        if isinstance(shared, LocalPath):
            raise InputError(
                "The shuffle plan needs a folder that all executors can reach. Give one with "
                "--scratch, or set the session's checkpoint folder."
            )
        return shared


@contextlib.contextmanager
def workspace(home: Path | None) -> Iterator[Workspace]:
    space = Workspace(None if home is None else locate(home).uri)
    try:
        yield space
    finally:
        space.clear()
