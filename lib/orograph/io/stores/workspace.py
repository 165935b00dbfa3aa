"""A run's scratch files: on the driver's disk, and in a folder that all executors can reach."""

import contextlib
import tempfile
import uuid
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray
from pyspark.sql import DataFrame

from orograph.errors import InputError
from orograph.graph.mapped import zeros_in
from orograph.io.stores.locations import LocalPath, Location, is_out_of_reach, shared_folder
from orograph.io.stores.scratch_folders import Folder, clear_abandoned, scratch_folder
from orograph.spark.scratch import RunScratch, keep_while_used, run_scratch
from orograph.spark.session import client, session

_LEAST_MAPPED = 1 << 18  # Items. A smaller array is not worth a file.


class Workspace(RunScratch):
    """Owns a run's scratch folders, which are made on first use, and its checkpoints.

    `home` is --scratch, if given. `engine` is the run's `Engine`, whose class is a layer above.
    """

    def __init__(self, home: Location | None, engine: object = None) -> None:
        super().__init__()
        self.engine = engine
        self._home, self._folders = home, contextlib.ExitStack()
        self._shared: Location | None = None
        self._on_driver: Path | None = None
        self._at_the_end: dict[Callable[[list[str]], None], list[str]] = defaultdict(list)
        self.files_read: dict[str, int] = {}  # How many, by the input's path.
        if home:
            clear_abandoned(home)

    def driver_home(self) -> Path:
        """Make and return the folder on the driver's disk that scratch folders go in."""
        scratch = self._home.path if isinstance(self._home, LocalPath) else None
        folder = self._driver_folder(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def _driver_folder(self, scratch: Path | None) -> Path:
        return client().driver_folder(scratch)

    def reads_itself(self, files: Sequence[object]) -> bool:
        """Whether the driver reads these files, whatever their size."""
        return False

    def on_driver(self) -> Path:
        """Return this run's private scratch folder on the driver's disk."""
        if self._on_driver is None:
            self._on_driver = self._claim(LocalPath(self.driver_home())).path
            self._on_driver.chmod(0o700)
        return self._on_driver

    def zeros(self, count: int, dtype: DTypeLike) -> NDArray[Any]:
        """Return zeros that are mapped from the driver's disk, and so take no private memory."""
        return zeros_in(self.on_driver(), count, dtype)

    def shared(self) -> Location | None:
        """Return this run's scratch folder that all executors can reach, or None if it has none."""
        if self._shared is None and (home := shared_folder(self._home, self.driver_home)):
            self._shared = self._claim(home)
        return self._shared

    def _claim(self, home: Folder) -> Folder:
        """Make a scratch folder in `home` that lasts until `release`."""
        if self._home is None:
            clear_abandoned(home)
        return self._folders.enter_context(scratch_folder(home))

    def store(self, frame: DataFrame) -> DataFrame:
        """Write a table, and return it as read back: without lineage, and safe from a lost executor."""
        if (stored := self.write_and_read(frame, [])) is not None:
            return stored
        if is_out_of_reach(LocalPath(self.driver_home())):  # Then the server keeps it.
            return keep_while_used(frame)
        raise InputError(
            "The shuffle plan needs a folder that all executors can reach. Give one with "
            "--scratch, or set the session's checkpoint folder."
        )

    def write_and_read(
        self, frame: DataFrame, undo: list[Callable[[], object]]
    ) -> DataFrame | None:
        if (folder := self.shared()) is None:
            return None
        table = folder / uuid.uuid4().hex
        undo.append(table.remove)
        frame.write.parquet(table.uri)
        return session().read.schema(frame.schema).parquet(table.literal)

    def at_the_end(self, remove: Callable[[list[str]], None], name: str) -> None:
        """Have `remove` called once, with all the names that were given for it."""
        self._at_the_end[remove].append(name)

    def release(self) -> None:
        """Free the checkpoints, call what `at_the_end` registered, and remove the scratch folders."""
        with self._folders:
            super().release()
            for remove, names in self._at_the_end.items():
                remove(names)


class DriverWorkspace(Workspace):
    """For a run without Spark."""

    def _driver_folder(self, scratch: Path | None) -> Path:
        return scratch or Path(tempfile.gettempdir())

    def reads_itself(self, files: Sequence[object]) -> bool:
        return all(isinstance(file, LocalPath) for file in files)


def workspace() -> Workspace:
    """Return the workspace of the run in progress."""
    space = run_scratch()
    assert isinstance(space, Workspace), "No run is in progress."
    return space


def mapped_if_large(count: int, dtype: DTypeLike) -> NDArray[Any]:
    """Return an array of zeros, which is a file in the run's scratch folder if it is large.

    Such a file takes no private memory, and is shared with tasks without being written again.
    """
    return workspace().zeros(count, dtype) if count >= _LEAST_MAPPED else np.zeros(count, dtype)


def driver_reads(files: Sequence[object]) -> bool:
    """Return whether the current run reads these files on the driver, whatever their size."""
    return run_scratch() is not None and workspace().reads_itself(files)


def note_files(path: str, count: int) -> None:
    """Record how many files an input has, if a run is in progress."""
    if run_scratch():
        workspace().files_read[path] = count
