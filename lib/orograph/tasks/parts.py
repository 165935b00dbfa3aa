"""Parts: values that tasks leave for later tasks, in a folder that all can reach or in memory.

A task hands the driver only a `Part`, which names a file. Every attempt of a task writes a file of
its own, so a task that is killed or runs twice leaves at worst a file that nothing names.
Workers import this module, so it is light.
"""

import contextlib
import pickle
import uuid
import zlib
from collections.abc import Sized
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar, cast

from orograph.errors import InputError

Value = TypeVar("Value")


@dataclass(frozen=True)
class PartStore:
    """A folder that Python reads and writes without Spark. With no `url`, parts stay in memory."""

    url: str | None = None
    settings: dict[str, Any] = field(
        default_factory=dict, repr=False
    )  # For S3, in pyarrow's names.

    def __truediv__(self, name: str) -> "PartStore":
        return replace(self, url=f"{self.url}/{name}")

    def put(self, value: Value) -> "Part[Value]":
        """Keep a value, and return the part that gives it back."""
        if self.url is None:
            return Part(self, length_of(value), held=value)
        name, content = uuid.uuid4().hex, pickle.dumps(value, 5)
        files, folder = self._open()
        if files.type_name == "local":
            files.create_dir(folder, recursive=False)  # A late task must not revive a removed run.
        with files.open_output_stream(f"{folder}/{name}") as stream:
            stream.write(content)
        return Part(self, length_of(value), name, zlib.crc32(content))

    def read(self, name: str, checksum: int) -> bytes:
        """Return a file's content, or stop if that is not what was written."""
        files, folder = self._open()
        with (
            contextlib.suppress(FileNotFoundError),
            files.open_input_file(f"{folder}/{name}") as file,
        ):
            if zlib.crc32(content := file.read()) == checksum:
                return cast(bytes, content)
        raise damaged(f"{self.url}/{name}")

    def _open(self) -> tuple[Any, str]:
        """Return pyarrow's file system, and the folder's path in it."""
        from pyarrow import fs

        scheme, _, path = (self.url or "").partition(":")
        if scheme == "file":
            return fs.LocalFileSystem(), "/" + path.lstrip("/")
        if scheme in ("s3", "s3a", "s3n"):
            return fs.S3FileSystem(**self.settings), path.lstrip("/")
        return cast(tuple[Any, str], fs.FileSystem.from_uri(self.url))


@dataclass(frozen=True, eq=False)
class Part(Generic[Value]):
    """A handle on a value in a `PartStore`. It is cheap to send, unless the store is memory."""

    store: PartStore
    length: int  # Of the value, if it has one.
    name: str = ""
    checksum: int = 0
    held: Value | None = None

    @property
    def value(self) -> Value:
        """Return the value. A file is read anew each time."""
        if self.store.url is None:
            return cast(Value, self.held)
        return cast(Value, pickle.loads(self.store.read(self.name, self.checksum)))


def length_of(value: object) -> int:
    return len(value) if isinstance(value, Sized) else 0


def moved_to(store: PartStore, result: Value) -> Value:
    """Return a task's result with every part that it holds in memory written to a store."""
    if isinstance(result, Part) and result.store.url is None:
        return cast(Value, store.put(result.value))
    if isinstance(result, tuple):
        fields = [moved_to(store, each) for each in result]
        return cast(Value, getattr(result, "_make", tuple)(fields))
    return result


def damaged(path: object) -> InputError:
    """Return the error to raise for a scratch file that is lost or has the wrong checksum."""
    return InputError(
        f"The scratch file {path} is damaged or lost. Run again, and let nothing else write to "
        "--scratch."
    )
