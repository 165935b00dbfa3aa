"""Object stores and HDFS through Arrow, for a Spark Connect client, which has no JVM."""

import contextlib
import functools
import os
import posixpath
from fnmatch import fnmatchcase
from typing import Any, cast

from pyarrow import fs

from orograph.errors import InputError
from orograph.io.stores.location import Location, alternatives, is_pattern
from orograph.spark.session import client

S3_SCHEMES = ("s3", "s3a", "s3n")

_VOLUMES = "/Volumes/"
_ENDPOINT_VARIABLES = ("AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3")
_S3_SETTINGS = {
    "endpoint": "endpoint_override",
    "endpoint.region": "region",
    "access.key": "access_key",
    "secret.key": "secret_key",
    "session.token": "session_token",
}


def store_settings(uri: str) -> dict[str, Any]:
    """Return the session's S3 settings for a URI, as pyarrow names them. Other stores get none."""
    scheme, _, rest = uri.partition("://")
    if scheme not in S3_SCHEMES:
        return {}
    bucket = rest.partition("/")[0]

    def setting(name: str) -> str | None:
        return client().hadoop_setting(f"fs.s3a.{name}")

    def given(name: str) -> str | None:
        return setting(f"bucket.{bucket}.{name}") or setting(name)

    found = {theirs: given(name) for name, theirs in _S3_SETTINGS.items()}
    if found["endpoint_override"] == "s3.amazonaws.com":  # Spark 3.5 sets it where none is given.
        found["endpoint_override"] = None
    found["scheme"] = "http" if given("connection.ssl.enabled") == "false" else None
    is_amazon = not (found["endpoint_override"] or any(map(os.environ.get, _ENDPOINT_VARIABLES)))
    if is_amazon and not setting(f"bucket.{bucket}.endpoint.region"):
        found["region"] = _region_of(bucket) or found["region"]
    return {name: value for name, value in found.items() if value}


@functools.cache
def _region_of(bucket: str) -> str | None:
    """Return a bucket's region from Amazon, or None. Spark asks by itself; pyarrow does not."""
    try:
        return str(fs.resolve_s3_region(bucket))
    except OSError:
        return None


def open_volume(text: str) -> "ArrowPath | None":
    """Return the path if it is in a Databricks volume, which every machine there has mounted.

    A volume is an object store behind the mount: a file can be written only from start to end, so
    it cannot be mapped or locked. On macOS, /Volumes holds ordinary disks.
    """
    path = text.removeprefix("dbfs:")
    if "DATABRICKS_RUNTIME_VERSION" not in os.environ or not path.startswith(_VOLUMES):
        return None
    path = posixpath.normpath(path)
    return ArrowPath(fs.LocalFileSystem(), path, path)


def open_store(uri: str) -> "ArrowPath":
    """Return a URI as a location on pyarrow's file system for its scheme."""
    scheme, _, rest = uri.partition("://")
    authority, _, path = rest.partition("/")
    if scheme in S3_SCHEMES:
        files, top = fs.S3FileSystem(**store_settings(uri)), authority
    else:
        try:
            files, top = fs.FileSystem.from_uri(f"{scheme}://{authority}/")
        except (OSError, ValueError, ImportError, NotImplementedError) as error:
            raise InputError(
                f"This Spark Connect client cannot reach {uri}: {error}. Pass a DataFrame that "
                "Spark reads, and write a result's DataFrames with Spark."
            ) from error
    root = ArrowPath(files, top.rstrip("/"), f"{scheme}://{authority}")
    for name in filter(None, path.split("/")):
        root /= name
    return root


class ArrowPath(Location):
    """A location on one of pyarrow's file systems. `listed` is its status from a listing."""

    def __init__(self, files: fs.FileSystem, path: str, uri: str, listed: Any = None) -> None:
        self._files, self._path, self._listed = files, path, listed
        self.uri, self.name = uri, uri.rpartition("/")[2]
        self.renames_atomically = files.type_name == "hdfs"

    def __truediv__(self, name: str) -> "ArrowPath":
        return ArrowPath(self._files, f"{self._path}/{name}", f"{self.uri}/{name}")

    @property
    def parent(self) -> "ArrowPath | None":
        if self.uri.count("/") <= 2:
            return None
        return ArrowPath(self._files, self._path.rpartition("/")[0], self.uri.rpartition("/")[0])

    def _status(self) -> Any:
        return self._listed or self._files.get_file_info(self._path)

    def exists(self) -> bool:
        return bool(self._status().type != fs.FileType.NotFound)

    def is_folder(self) -> bool:
        return bool(self._status().type == fs.FileType.Directory)

    def children(self) -> list[Location]:
        statuses = self._files.get_file_info(fs.FileSelector(self._path or "/"))
        return [
            ArrowPath(self._files, status.path, f"{self.uri}/{status.base_name}", status)
            for status in sorted(statuses, key=lambda status: status.base_name)
        ]

    def matches(self) -> list[Location]:
        if not is_pattern(self.uri) or self.parent is None:
            return [self] if self.exists() else []
        patterns = [pattern.replace("[^", "[!") for pattern in alternatives(self.name)]
        return [
            child
            for folder in self.parent.matches()
            if folder.is_folder()
            for child in folder.children()
            if any(fnmatchcase(child.name, pattern) for pattern in patterns)
        ]

    def size(self) -> int:
        return int(self._status().size)

    def read(self, most: int | None = None, start: int = 0) -> bytes:
        with self._files.open_input_file(self._path) as file:
            left = file.size() - start
            return bytes(file.read_at(left if most is None else min(most, left), start))

    def write(self, content: bytes) -> None:
        self._make_parent()
        with self._files.open_output_stream(self._path, compression=None) as stream:
            stream.write(content)
        # A store that does not know Amazon's checksums keeps them as if they were data.
        if self._files.type_name == "s3" and self._files.get_file_info(self._path).size != len(
            content
        ):
            self._files.delete_file(self._path)
            raise InputError(
                f"The store did not keep {self} as it was sent. Set the variable "
                "AWS_REQUEST_CHECKSUM_CALCULATION to when_required before Python starts."
            )

    def remove(self) -> None:
        with contextlib.suppress(FileNotFoundError):
            if self.is_folder():
                self._files.delete_dir(self._path)
            elif self.exists():
                self._files.delete_file(self._path)

    def move_to(self, target: Location) -> None:
        cast(ArrowPath, target)._make_parent()
        self._files.move(self._path, cast(ArrowPath, target)._path)

    def _make_parent(self) -> None:
        if self._files.type_name not in ("s3", "gcs"):  # These have no true folders.
            self._files.create_dir(self._path.rpartition("/")[0])
