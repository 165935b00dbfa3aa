"""Files and folders, on the local disk or on any file system that Spark knows."""

import glob
import os
import re
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

from orograph.errors import InputError, redact
from orograph.spark import internals
from orograph.spark.session import has_session, session

_SCHEME = re.compile(r"^([A-Za-z][\w+.-]+):(?=/)")
_GLOB = re.compile(r"[*?\[\]{}\\]")


class Location(ABC):
    uri: str  # As Spark's writers take it.
    name: str
    renames_atomically: bool

    def __str__(self) -> str:
        return redact(self.uri.removeprefix("file://"))

    @property
    def literal(self) -> str:
        """The path for Spark's readers, which would take brackets for a pattern."""
        return _GLOB.sub(r"\\\g<0>", self.uri)

    def files(self) -> Iterator["Location"]:
        """This file, or the data files in this folder and below, as Spark would pick them."""
        if not self.is_folder():
            yield self
            return
        for child in self.children():
            if not child.name.startswith(("_", ".")) or "=" in child.name:
                yield from child.files()

    @abstractmethod
    def __truediv__(self, name: str) -> "Location": ...

    @abstractmethod
    def exists(self) -> bool: ...

    @abstractmethod
    def is_folder(self) -> bool: ...

    @abstractmethod
    def children(self) -> list["Location"]: ...

    @abstractmethod
    def matches(self) -> list["Location"]:
        """What this path finds as a pattern."""

    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def read(self, most: int | None = None) -> bytes: ...

    @abstractmethod
    def write(self, content: bytes) -> None:
        """Write a file, and the folders above it."""

    @abstractmethod
    def remove(self) -> None:
        """Remove a file or a whole folder, if it is there."""

    @abstractmethod
    def move_to(self, target: "Location") -> None: ...

    @abstractmethod
    def copy_to(self, target: "Location") -> None: ...


def locate(path: str | os.PathLike[str]) -> Location:
    """A path without a scheme is on Spark's default file system; without Spark, on the disk."""
    text = os.fspath(path)
    scheme = _SCHEME.match(text)
    if scheme and redact(text) != text:
        raise InputError(
            f"The path {text} holds a credential, which Spark would write to its logs. Put it in "
            "Spark's configuration instead, as in spark.hadoop.fs.s3a.secret.key."
        )
    if scheme and scheme[1] == "file":
        return LocalPath(Path(re.sub(r"^file:(//)?(?=/)", "", text)))
    if not scheme and not (has_session() and not _default_is_local()):
        return LocalPath(Path(text).expanduser())
    return HadoopPath(text)


def is_local_path(path: str) -> bool:
    """Whether it can be read without Spark, where there is no session."""
    scheme = _SCHEME.match(path)
    return (not scheme or scheme[1] == "file") and not path.startswith("table:") and "{" not in path


def _hadoop_settings() -> Any:
    return internals.java_session(session()).sessionState().newHadoopConf()


def _default_is_local() -> bool:
    settings = internals.java_context(session()).hadoopConfiguration()
    return bool(settings.get("fs.defaultFS").startswith("file:"))


class LocalPath(Location):
    renames_atomically = True

    def __init__(self, path: Path) -> None:
        self.path = Path(os.path.abspath(path))
        self.uri, self.name = f"file://{self.path}", self.path.name

    def __truediv__(self, name: str) -> "LocalPath":
        return LocalPath(self.path / name)

    def exists(self) -> bool:
        return self.path.exists()

    def is_folder(self) -> bool:
        return self.path.is_dir()

    def children(self) -> list[Location]:
        return [LocalPath(child) for child in sorted(self.path.iterdir())]

    def matches(self) -> list[Location]:
        if "{" in self.uri:  # Only Hadoop knows {a,b}.
            return [locate(match.uri) for match in HadoopPath(self.uri).matches()]
        return [LocalPath(Path(match)) for match in sorted(glob.glob(str(self.path)))]

    def size(self) -> int:
        return self.path.stat().st_size

    def read(self, most: int | None = None) -> bytes:
        with self.path.open("rb") as file:
            return file.read(most)

    def write(self, content: bytes) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_bytes(content)

    def remove(self) -> None:
        if self.path.is_dir() and not self.path.is_symlink():
            shutil.rmtree(self.path)
        else:
            self.path.unlink(missing_ok=True)

    def move_to(self, target: Location) -> None:
        self.path.rename(cast(LocalPath, target).path)

    def copy_to(self, target: Location) -> None:
        copy = shutil.copytree if self.is_folder() else shutil.copyfile
        copy(self.path, cast(LocalPath, target).path)


class HadoopPath(Location):
    def __init__(self, path: Any, files: Any = None) -> None:
        session()  # Starts the JVM.
        self._hadoop = internals.jvm().org.apache.hadoop.fs
        path = self._hadoop.Path(path) if isinstance(path, str) else path
        self._files = files or path.getFileSystem(_hadoop_settings())
        self._path = self._files.makeQualified(path)
        self.uri, self.name = self._path.toString(), self._path.getName()
        self.renames_atomically = self.uri.startswith(("hdfs:", "viewfs:"))

    def __truediv__(self, name: str) -> "HadoopPath":
        return HadoopPath(f"{self.uri.rstrip('/')}/{name}", self._files)

    def exists(self) -> bool:
        return bool(self._files.exists(self._path))

    def is_folder(self) -> bool:
        return bool(self._files.isDirectory(self._path))

    def children(self) -> list[Location]:
        return self._listed(self._files.listStatus(self._path))

    def matches(self) -> list[Location]:
        return self._listed(self._files.globStatus(self._path) or [])

    def _listed(self, statuses: Any) -> list[Location]:
        found: list[Location] = [HadoopPath(status.getPath(), self._files) for status in statuses]
        return sorted(found, key=lambda location: location.uri)

    def size(self) -> int:
        return int(self._files.getFileStatus(self._path).getLen())

    def read(self, most: int | None = None) -> bytes:
        stream = self._files.open(self._path)
        try:
            return bytes(stream.readAllBytes() if most is None else stream.readNBytes(most))
        finally:
            stream.close()

    def write(self, content: bytes) -> None:
        stream = self._files.create(self._path, True)
        try:
            for first in range(0, len(content), 1 << 22):  # The bridge to Java copies each piece.
                stream.write(content[first : first + (1 << 22)])
        finally:
            stream.close()

    def remove(self) -> None:
        self._files.delete(self._path, True)

    def move_to(self, target: Location) -> None:
        if not self._files.rename(self._path, cast(HadoopPath, target)._path):
            raise OSError(f"Could not rename {self} to {target}.")

    def copy_to(self, target: Location) -> None:
        to = cast(HadoopPath, target)._path
        self._hadoop.FileUtil.copy(
            self._files, self._path, self._files, to, False, _hadoop_settings()
        )
