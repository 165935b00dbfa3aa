"""Arrays that live in files. Processes that map the same file share one copy in the page cache."""

import mmap
import os
import sys
import uuid
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

# Gives zeros, by their number and type. `np.zeros` is one.
Allocate: TypeAlias = Callable[[int, DTypeLike], NDArray[Any]]

# Without it, Linux refuses a private mapping that is larger than memory. Python names it from 3.13.
_NO_RESERVE = getattr(mmap, "MAP_NORESERVE", 0x4000)

_files: dict[int, Path] = {}  # By the address that each is mapped at.


def zeros_in(folder: Path, count: int, dtype: DTypeLike) -> NDArray[Any]:
    """Return zeros that are mapped from a new file in `folder`, which goes when the array does."""
    size = count * np.dtype(dtype).itemsize
    if size == 0:
        return np.zeros(0, dtype)
    path = folder / uuid.uuid4().hex
    with path.open("w+b") as file:
        _reserve(file, size)
        mapping = mmap.mmap(file.fileno(), size)
    array = np.frombuffer(mapping, dtype)
    _files[array.ctypes.data] = path
    weakref.finalize(mapping, _forget, array.ctypes.data, path)
    return array


def file_behind(buffer: memoryview) -> Path | None:
    """Return the file of `zeros_in` that begins with this buffer, if there is one."""
    return _files.get(np.frombuffer(buffer, np.uint8).ctypes.data)


def map_file(path: Path, size: int) -> mmap.mmap:
    """Map the first `size` bytes of a file, copy-on-write.

    It is not read-only, because numba would compile every kernel again for read-only arrays.
    """
    with path.open("rb") as file:
        if sys.platform != "linux":
            return mmap.mmap(file.fileno(), size, access=mmap.ACCESS_COPY)
        return mmap.mmap(file.fileno(), size, flags=mmap.MAP_PRIVATE | _NO_RESERVE)


def _reserve(file: Any, size: int) -> None:
    """Take the disk space now: a mapped write to a full disk kills the process without a word."""
    if hasattr(os, "posix_fallocate"):
        os.posix_fallocate(file.fileno(), 0, size)
        return
    for first in range(0, size, 1 << 24):
        file.write(bytes(min(size - first, 1 << 24)))
    file.flush()


def _forget(address: int, path: Path) -> None:
    """Delete the file of a mapping that has been collected."""
    if _files.get(address) == path:
        del _files[address]
    path.unlink(missing_ok=True)
