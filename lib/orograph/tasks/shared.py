"""Large arrays as files, which each machine fetches once and maps for all its tasks.

The driver holds only a `StoredArray`, the manifest of an array's slices. Inside a shared value it
turns into the mapped array when a task reads that value. Workers import this module, so it is light.
"""

import contextlib
import io
import math
import mmap
import os
import pickle
import sys
import tempfile
import threading
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from orograph.graph.mapped import map_file
from orograph.tasks.parts import Part, damaged

Value = TypeVar("Value")

SLICE_BYTES = 32 << 20  # Of the slices that the driver cuts from an array of its own.
_LEAST_MAPPED_BYTES = 1 << 16  # A smaller array travels inside the task.
_SECONDS_MAPPED = 10  # After its last use. A file keeps its disk space for as long as it is mapped.

_checked: set[Path] = set()  # The files whose checksum this process has verified.
_mapped: dict[str, tuple[mmap.mmap, threading.Timer]] = {}  # By the array's name.


@dataclass(frozen=True, eq=False)
class StoredArray:
    """The manifest of an array: its type, its shape and where its bytes are.

    The array is not in the driver's memory, and is never empty.
    """

    path: Path  # On the driver's disk, where the array is or would be joined. Its name is unique.
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    slices: tuple[tuple[Part[NDArray[Any]], int], ...] = ()  # Each with a number to add to it.
    checksum: int | None = None  # Of the file, if the driver wrote it.
    is_near: bool = True  # Whether the workers see the driver's disk.

    def __len__(self) -> int:
        return self.shape[0]

    @property
    def nbytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize

    def load(self, on_driver: bool = False) -> NDArray[Any]:
        """Return the mapped array, which this machine fetches first if it does not have it."""
        file = self.path if self.is_near or on_driver else machine_folder() / self.path.name
        if not file.exists():
            self.install(file, self.read_slices)
        self._verify(file)
        mapping = map_file(file, self.nbytes) if on_driver else _keep_mapped(file, self.nbytes)
        return np.frombuffer(mapping, self.dtype).reshape(self.shape)

    def read_slices(self) -> Iterator[memoryview]:
        """Yield the bytes of each slice in turn, with its shift added to its values."""
        for part, shift in self.slices:
            yield np.ascontiguousarray(part.value + shift if shift else part.value).data

    def install(self, file: Path, read: Callable[[], Iterable[bytes | memoryview]]) -> None:
        """Write the bytes that `read` yields to `file`, unless another task here has done so."""
        with _locked(file.parent):
            if file.exists():
                return
            draft = file.with_name("draft")  # What a killed task left there is overwritten.
            with draft.open("wb") as output:
                output.writelines(read())
            if draft.stat().st_size != self.nbytes:
                raise damaged(self.path)
            draft.rename(file)

    def _verify(self, file: Path) -> None:
        """Stop if the file's checksum is wrong. Each process checks a file once.

        A file that was joined from slices is not checked, since those have checksums of their own.
        """
        if self.slices or file in _checked:
            return
        checksum = 0
        for content in read_in_slices(file, self.nbytes):
            checksum = zlib.crc32(content, checksum)
        if checksum != self.checksum:
            raise damaged(file)
        _checked.add(file)


@dataclass(frozen=True)
class Pickled:
    """A value as a small pickle, and the large arrays that were left out of it."""

    content: bytes
    buffers: tuple[StoredArray, ...]  # In pickle's order: what had been in the driver's memory.
    stored: tuple[StoredArray, ...]  # The manifests that the value held.

    @classmethod
    def of(cls, value: object, store: Callable[[memoryview], StoredArray]) -> "Pickled":
        """Pickle a value, and have `store` write each large array in it to a file."""
        content, buffers, stored = io.BytesIO(), list[StoredArray](), list[StoredArray]()

        def stays_inside(buffer: pickle.PickleBuffer) -> bool:
            if is_large := buffer.raw().nbytes >= _LEAST_MAPPED_BYTES:
                buffers.append(store(buffer.raw()))
            return not is_large

        class Pickler(pickle.Pickler):
            def persistent_id(self, found: object) -> int | None:
                if not isinstance(found, StoredArray):
                    return None
                stored.append(found)
                return len(stored) - 1

        Pickler(content, 5, buffer_callback=stays_inside).dump(value)
        return cls(content.getvalue(), tuple(buffers), tuple(stored))

    @property
    def arrays(self) -> tuple[StoredArray, ...]:
        return self.buffers + self.stored

    def load(self) -> Any:
        """Unpickle the value, with its large arrays mapped from their files."""
        stored = self.stored

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, number: int) -> NDArray[Any]:
                return stored[number].load()

        return Unpickler(io.BytesIO(self.content), buffers=[b.load() for b in self.buffers]).load()


@dataclass(frozen=True)
class Shared(Generic[Value]):
    """A task's handle on a shared value, like Spark's `Broadcast`.

    Read `value` once in a task, and do not change it. Either `held` is the value or `pickled` has
    it.
    """

    held: Any
    pickled: Pickled | None = None
    in_use: tuple[str, ...] = ()  # The names of all the driver's arrays when this was shared.

    @property
    def value(self) -> Value:
        """Return the value. A worker first drops the arrays that the driver has finished with."""
        if self.pickled and self.pickled.arrays:
            _evict(self.in_use, self.pickled.arrays[0].is_near)
        value: Value = self.pickled.load() if self.pickled else self.held
        return value


def is_on_drivers_disk(value: object) -> bool:
    """Return whether every `StoredArray` in nested tuples can be read from the driver's disk."""
    if isinstance(value, tuple):
        return all(map(is_on_drivers_disk, value))
    return not isinstance(value, StoredArray) or value.is_near or value.checksum is not None


def on_driver(value: Value) -> Value:
    """Return the value with each `StoredArray` in its nested tuples replaced by the array.

    The arrays are fetched to the driver's disk if need be, and mapped.
    """
    found: Any = value
    if isinstance(value, StoredArray):
        found = value.load(on_driver=True)
    elif isinstance(value, tuple):
        found = getattr(value, "_make", tuple)(map(on_driver, value))
    loaded: Value = found
    return loaded


def read_in_slices(path: Path, size: int) -> Iterator[bytes]:
    """Yield the first `size` bytes of a file, `SLICE_BYTES` at a time."""
    with path.open("rb") as file:
        for first in range(0, size, SLICE_BYTES):
            yield file.read(min(SLICE_BYTES, size - first))


def machine_folder() -> Path:
    """Return this machine's folder of arrays. It is beside Spark's own, so executors share it."""
    own = os.environ.get("SPARK_LOCAL_DIRS", "").split(",")[0]
    home = Path(own or tempfile.gettempdir())
    return (
        home.parent if home.name.startswith("blockmgr-") else home
    ) / f"orograph-index-{os.getuid()}"


def remove_from_machine(names: Iterable[str]) -> None:
    """Delete these arrays' files from this machine's folder."""
    for name in names:
        (machine_folder() / name).unlink(missing_ok=True)


def _evict(in_use: tuple[str, ...], is_near: bool) -> None:
    """Unmap the driver's earlier arrays that are not `in_use`, and delete this machine's copies.

    With `is_near` there are no copies. A name is the driver's id and a serial number. Arrays later
    than all in `in_use` stay, since they may belong to another thread's run.
    """
    driver, _, newest = max(in_use).partition("-")

    def has_ended(name: str) -> bool:
        return f"{driver}-" < name < f"{driver}-{newest}" and name not in in_use

    for name in filter(has_ended, list(_mapped)):
        _unmap(name)
    if not is_near:
        remove_from_machine(filter(has_ended, [file.name for file in machine_folder().glob("*")]))


def _keep_mapped(file: Path, size: int) -> mmap.mmap:
    """Map a file for a while, so that the worker's next task is spared a fault for every page.

    Under spark.executor.pyspark.memory nothing is kept: the mapping would count towards that limit,
    and so would some 70 MB that each timer's thread reserves.
    """
    if sys.platform != "win32":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            return map_file(file, size)
    mapping = _unmap(file.name) or map_file(file, size)
    timer = threading.Timer(_SECONDS_MAPPED, _unmap, [file.name])
    timer.daemon = True
    _mapped[file.name] = mapping, timer
    timer.start()
    return mapping


def _unmap(name: str) -> mmap.mmap | None:
    """Forget a mapping, and return it. It lasts for as long as anything refers to it."""
    mapping, timer = _mapped.pop(name, (None, None))
    if timer:
        timer.cancel()
    return mapping


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Create the folder if need be, and hold its lock against other processes during the block."""
    import fcntl

    folder.mkdir(0o700, exist_ok=True)
    with (folder / "lock").open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield
