"""Any file system that a classic Spark session knows."""

from typing import Any, cast

from py4j.protocol import Py4JJavaError

from orograph.io.stores.location import Location
from orograph.spark import internals
from orograph.spark.session import session


def _settings() -> Any:
    return internals.java_session(session()).sessionState().newHadoopConf()


def default_is_local() -> bool:
    """Return whether the session's default file system is the local disk."""
    settings = internals.java_context(session()).hadoopConfiguration()
    return bool(settings.get("fs.defaultFS").startswith("file:"))


class HadoopPath(Location):
    """A location on a Hadoop file system, reached through the JVM.

    It reuses the file system of `beside`, and `listed` is its status from a listing.
    """

    def __init__(self, path: Any, beside: "HadoopPath | None" = None, listed: Any = None) -> None:
        if beside:
            self._new_path: Any = beside._new_path
        else:
            session()  # Starts the JVM.
            self._new_path = internals.jvm().org.apache.hadoop.fs.Path
        path = self._new_path(path) if isinstance(path, str) else path
        self._files: Any = beside._files if beside else path.getFileSystem(_settings())
        self._path = path if listed else self._files.makeQualified(path)
        self._status = listed
        self.uri, self.name = self._path.toString(), self._path.getName()
        self.renames_atomically = self.uri.startswith(("hdfs:", "viewfs:"))

    def __truediv__(self, name: str) -> "HadoopPath":
        return HadoopPath(f"{self.uri.rstrip('/')}/{name}", self)

    @property
    def parent(self) -> "HadoopPath | None":
        return None if self._path.isRoot() else HadoopPath(self._path.getParent(), self)

    def exists(self) -> bool:
        return bool(self._status or self._files.exists(self._path))

    def is_folder(self) -> bool:
        return bool(
            self._status.isDirectory() if self._status else self._files.isDirectory(self._path)
        )

    def children(self) -> list[Location]:
        return self._listed(self._files.listStatus(self._path))

    def matches(self) -> list[Location]:
        return self._listed(self._files.globStatus(self._path) or [])

    def _listed(self, statuses: Any) -> list[Location]:
        found: list[Location] = [HadoopPath(status.getPath(), self, status) for status in statuses]
        return sorted(found, key=lambda location: location.uri)

    def size(self) -> int:
        return int((self._status or self._files.getFileStatus(self._path)).getLen())

    def read(self, most: int | None = None, start: int = 0) -> bytes:
        stream = self._files.open(self._path)
        try:
            if start:
                stream.seek(start)
            return bytes(stream.readAllBytes() if most is None else stream.readNBytes(most))
        finally:
            stream.close()

    def write(self, content: bytes) -> None:
        self._fill(self._files.create(self._path, True), content)

    def create(self, content: bytes) -> None:
        try:
            self._fill(self._files.create(self._path, False), content)
        except Py4JJavaError:
            if not self.exists():
                raise

    def _fill(self, stream: Any, content: bytes) -> None:
        """Write the content to a Java stream, and close that."""
        try:
            for first in range(0, len(content), 1 << 22):  # The bridge to Java copies each piece.
                stream.write(content[first : first + (1 << 22)])
        finally:
            stream.close()

    def remove(self) -> None:
        self._files.delete(self._path, True)

    def move_to(self, target: Location) -> None:
        place = cast(HadoopPath, target)._path
        self._files.mkdirs(place.getParent())
        if not self._files.rename(self._path, place):
            raise OSError(f"Could not rename {self} to {target}.")
