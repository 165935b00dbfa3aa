"""What every kind of storage offers."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator

from orograph.errors import redact

_GLOB = re.compile(r"[*?\[\]{}\\]")
_CHOICE = re.compile(r"\{([^{}]*)\}")


def is_pattern(text: str) -> bool:
    return bool(_GLOB.search(text))


def alternatives(pattern: str) -> list[str]:
    """Return the patterns that result from expanding each {a,b}."""
    if not (choice := _CHOICE.search(pattern)):
        return [pattern]
    before, after = pattern[: choice.start()], pattern[choice.end() :]
    return [found for text in choice[1].split(",") for found in alternatives(before + text + after)]


class Location(ABC):
    """A file or folder in any store, which need not exist.

    A remote one from a listing remembers its kind and size, so that asking for them is free.
    """

    uri: str  # As Spark's writers take it.
    name: str
    renames_atomically: bool

    def __str__(self) -> str:
        """Return the URI with any credentials hidden."""
        return redact(self.uri)

    @property
    def literal(self) -> str:
        """The path for Spark's readers, which would take brackets for a pattern."""
        return _GLOB.sub(r"\\\g<0>", self.uri)

    @property
    def is_hidden(self) -> bool:
        """Whether Spark skips it in a folder."""
        name = self.name
        return (
            name[:1] == "." or (name[:1] == "_" and "=" not in name) or name.endswith("._COPYING_")
        )

    def create(self, content: bytes) -> None:
        """Write a file, unless it exists. Some stores can make that one step."""
        if not self.exists():
            self.write(content)

    def files(self) -> Iterator["Location"]:
        """Yield this file, or the data files in this folder and below, as Spark would pick them."""
        if not self.is_folder():
            yield self
            return
        for child in self.children():
            if not child.is_hidden:
                yield from child.files()

    @abstractmethod
    def __truediv__(self, name: str) -> "Location": ...

    @property
    @abstractmethod
    def parent(self) -> "Location | None": ...

    @abstractmethod
    def exists(self) -> bool: ...

    @abstractmethod
    def is_folder(self) -> bool: ...

    @abstractmethod
    def children(self) -> list["Location"]: ...

    @abstractmethod
    def matches(self) -> list["Location"]:
        """Return the locations that match this path as a glob pattern."""

    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def read(self, most: int | None = None, start: int = 0) -> bytes: ...

    @abstractmethod
    def write(self, content: bytes) -> None:
        """Write a file, and the folders above it."""

    @abstractmethod
    def remove(self) -> None:
        """Remove a file or a whole folder, if it is there."""

    @abstractmethod
    def move_to(self, target: "Location") -> None:
        """Move this within its store, making parent folders. An object store moves only files."""
