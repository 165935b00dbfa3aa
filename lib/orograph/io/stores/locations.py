"""Files and folders, on the local disk or on any file system that Spark knows."""

import glob
import os
import re
import shutil
from collections.abc import Callable
from pathlib import Path, PurePath
from typing import cast

from orograph.errors import InputError, redact
from orograph.io.stores.arrow import open_store, open_volume
from orograph.io.stores.hadoop import HadoopPath, default_is_local
from orograph.io.stores.location import Location as Location
from orograph.io.stores.location import alternatives, is_pattern
from orograph.spark.session import has_session, is_local, is_remote, session

_SCHEME = re.compile(r"^([A-Za-z][\w+.-]+):(?=/)")


def locate(path: str | os.PathLike[str]) -> Location:
    """Return the `Location` of a path or URI, and refuse a URI that holds a credential.

    A path without a scheme is on a classic session's default file system, or else on this disk.
    """
    text = os.fspath(path)
    scheme = _SCHEME.match(text)
    if scheme and redact(text) != text:
        raise InputError(
            f"The path {text} holds a credential, which Spark would write to its logs. Put it in "
            "Spark's configuration instead, as in spark.hadoop.fs.s3a.secret.key."
        )
    if is_remote() and (volume := open_volume(text)):
        return volume
    if scheme and scheme[1] == "file":
        return LocalPath(Path(path_of(text)))
    if not scheme and (is_remote() or not has_session() or default_is_local()):
        return LocalPath(Path(text).expanduser())
    return open_store(text) if is_remote() else HadoopPath(text)


def uri_of(path: PurePath) -> str:
    """Return a local path as Hadoop's file URI: with forward slashes, and nothing escaped."""
    return f"file://{'/' if path.drive.endswith(':') else ''}{path.as_posix()}"


def path_of(uri: str, is_windows: bool = os.name == "nt") -> str:
    """Return the local path in a file URI."""
    path = re.sub(r"^file:(//)?(?=/)", "", uri)
    return re.sub(r"^/(?=[A-Za-z]:)", "", path) if is_windows else path


def is_local_path(path: str) -> bool:
    """Whether it can be read without Spark, where there is no session."""
    scheme = _SCHEME.match(path)
    return (not scheme or scheme[1] == "file") and not path.startswith("table:")


def is_out_of_reach(location: Location) -> bool:
    """Whether it is on a Spark Connect client's disk, which the server does not see."""
    return isinstance(location, LocalPath) and is_remote()


def needs_no_spark(location: Location) -> bool:
    """Whether it is local, and there is no session that could read it."""
    return isinstance(location, LocalPath) and (is_remote() or not has_session())


def shared_folder(scratch: Location | None, on_driver: Callable[[], Path]) -> Location | None:
    """Return a folder that all executors can reach, or None if there is none.

    That is `scratch`, or in a classic session the checkpoint folder, the driver's folder in local
    mode, or /tmp on a default file system that is not local.
    """
    if scratch or is_remote():
        return None if scratch and is_out_of_reach(scratch) else scratch
    if checkpoints := session().sparkContext.getCheckpointDir():
        return locate(checkpoints)
    if is_local():
        return LocalPath(on_driver())
    return None if isinstance(default := locate("/tmp"), LocalPath) else default


def spark_can_read(file: Location) -> bool:
    """Return whether Spark can read this file.

    It cannot on a Connect client's disk, nor under a name that it hides or takes for a scheme.
    """
    if file.is_hidden or is_out_of_reach(file):
        return False
    # Hadoop takes a path apart only if it looks like a pattern.
    names = file.uri.split("/", 3)[-1] if is_pattern(file.uri) else file.name
    return ":" not in names


class LocalPath(Location):
    renames_atomically = True

    def __init__(self, path: Path) -> None:
        self.path = Path(os.path.abspath(path))
        self.uri, self.name = uri_of(self.path), self.path.name

    def __str__(self) -> str:
        return redact(str(self.path))

    def __truediv__(self, name: str) -> "LocalPath":
        return LocalPath(self.path / name)

    @property
    def parent(self) -> "LocalPath | None":
        return LocalPath(self.path.parent) if self.name else None

    def exists(self) -> bool:
        return self.path.exists()

    def is_folder(self) -> bool:
        return self.path.is_dir()

    def children(self) -> list[Location]:
        return [LocalPath(child) for child in sorted(self.path.iterdir())]

    def matches(self) -> list[Location]:
        found = {match for pattern in alternatives(str(self.path)) for match in glob.glob(pattern)}
        return [LocalPath(Path(match)) for match in sorted(found)]

    def size(self) -> int:
        return self.path.stat().st_size

    def read(self, most: int | None = None, start: int = 0) -> bytes:
        with self.path.open("rb") as file:
            if start:
                file.seek(start)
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
        place = cast(LocalPath, target).path
        place.parent.mkdir(parents=True, exist_ok=True)
        self.path.rename(place)
