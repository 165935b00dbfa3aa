"""A run's scratch files: on the driver's disk, and in a folder that all executors can reach."""

import contextlib
import shutil
import tempfile
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from numpy.typing import DTypeLike, NDArray
from pyspark.sql import DataFrame

from orograph.errors import InputError
from orograph.graph.mapped import zeros_in
from orograph.io.locations import LocalPath, Location, locate
from orograph.spark import internals
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.scratch import keep_while_used, run_scratch
from orograph.spark.session import is_local, is_on_driver, is_remote, session

_current: ContextVar["Workspace"] = ContextVar("workspace")


class Workspace:
    def __init__(self, home: Location | None) -> None:
        self._home, self._name = home, f"orograph-{uuid.uuid4().hex}"
        self._shared: Location | None = None
        self._on_driver: Path | None = None
        self._at_the_end: dict[Callable[[list[str]], None], list[str]] = defaultdict(list)
        self.files_read: dict[str, int] = {}  # How many, by the input's path.

    def driver_home(self) -> Path:
        """The folder on the driver's disk that scratch folders go in."""
        is_alone = is_on_driver() or is_local() or is_remote()
        if isinstance(self._home, LocalPath) and is_alone:
            self._home.path.mkdir(parents=True, exist_ok=True)
            return self._home.path
        has_jvm = not (is_on_driver() or is_remote())
        return Path(internals.temp_folder(session()) if has_jvm else tempfile.gettempdir())

    def on_driver(self) -> Path:
        if self._on_driver is None:
            self._on_driver = Path(tempfile.mkdtemp(prefix="orograph-", dir=self.driver_home()))
        return self._on_driver

    def zeros(self, count: int, dtype: DTypeLike) -> NDArray[Any]:
        """An array that is mapped from the driver's disk, and so takes no private memory."""
        return zeros_in(self.on_driver(), count, dtype)

    def shared(self) -> Location | None:
        """A folder that all executors can reach, if the run has one."""
        if self._shared is None and (home := self.shared_home()):
            self._shared = home / self._name
        return self._shared

    def shared_home(self) -> Location | None:
        if is_remote():  # The server sees no folder of the client's.
            return None if isinstance(self._home, LocalPath) else self._home
        if self._home:
            return self._home
        if checkpoints := session().sparkContext.getCheckpointDir():
            return locate(checkpoints)
        if is_local():
            return LocalPath(self.driver_home())
        return None if isinstance(default := locate("/tmp"), LocalPath) else default

    def store(self, frame: DataFrame) -> DataFrame:
        """Write a table, and return it as read back: without lineage, and safe from a lost executor."""
        if (folder := self.shared()) is None:
            if is_remote():
                return keep_while_used(frame)
            raise InputError(
                "The shuffle plan needs a folder that all executors can reach. Give one with "
                "--scratch, or set the session's checkpoint folder."
            )
        table = folder / uuid.uuid4().hex
        frame.write.parquet(table.uri)
        return session().read.schema(frame.schema).parquet(table.literal)

    def at_the_end(self, remove: Callable[[list[str]], None], name: str) -> None:
        """Have `remove` called once, with all the names that were given for it."""
        self._at_the_end[remove].append(name)

    def clear(self) -> None:
        if self._on_driver:
            shutil.rmtree(self._on_driver, ignore_errors=True)
        for remove, names in self._at_the_end.items():
            remove(names)
        if self._shared:
            with contextlib.suppress(
                *SPARK_ERRORS, OSError
            ):  # A dead Spark must not hide why it died.
                self._shared.remove()


def workspace() -> Workspace:
    """That of the run in progress."""
    return _current.get()


def note_files(path: str, count: int) -> None:
    """For the record of the run in progress, if there is one."""
    if space := _current.get(None):
        space.files_read[path] = count


@contextlib.contextmanager
def new_workspace(home: Location | None = None) -> Iterator[Workspace]:
    token = _current.set(space := Workspace(home))
    try:
        with run_scratch():
            yield space
    finally:
        _current.reset(token)
        space.clear()
