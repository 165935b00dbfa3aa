"""Packed files: zip, tar, bzip2, xz and zstd. They are unpacked in memory, never onto a disk."""

import io
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from typing import IO, Any, TypeAlias

import pyarrow as pa

from orograph.errors import InputError, listed, quoted
from orograph.io.stores.compression import GZIP, most_unpacked, too_packed, unzipped
from orograph.io.stores.locations import LocalPath, Location
from orograph.options.machine import machine_memory
from orograph.options.memory import in_units

ZIP = b"PK\x03\x04"

_CODECS = {rb"BZh\d(1AY|\x17rE)": "bz2", rb"\xfd7zXZ": "xz", rb"\x28\xb5\x2f\xfd": "zstd"}
_NO_TABLE = re.compile(
    r"(?i)(^|/)(__macosx/|\.[^./]|_success$|(readme|licen[cs]e|citation|copying|meta\.)[^/]*$)|\.(md|pdf)$"
)
_MOST_MEMBERS = 10_000
_PIECE = 1 << 24


class Unpacked:
    """What a packed file holds. It reads as a `Location` does, and only as far as it is asked."""

    def __init__(self, title: str, name: str, open_: Callable[[], Any], packed_size: int) -> None:
        self.uri, self.name, self._open, self._packed_size = title, name, open_, packed_size

    @classmethod
    def of(cls, file: "File", content: bytes, name: str | None = None) -> "Unpacked":
        """Return a file in memory with this content, which messages call by `file`'s path."""
        return cls(str(file), name or file.name, partial(io.BytesIO, content), len(content))

    def __str__(self) -> str:
        return self.uri

    def size(self) -> int:
        return len(self._whole)

    def read(self, most: int | None = None) -> bytes:
        if most is None:
            return self._whole
        with _unpacking(self.uri), self._open() as stream:
            return bytes(stream.read(most))

    @cached_property
    def _whole(self) -> bytes:
        whole = io.BytesIO()
        with _unpacking(self.uri), self._open() as stream:
            while piece := stream.read(_PIECE):
                require_room(self.uri, whole.tell() + len(piece), self._packed_size)
                whole.write(piece)
        return whole.getvalue()


File: TypeAlias = Location | Unpacked


def require_room(name: str, size: int, packed_size: int) -> None:
    """Stop if the unpacked `size` is implausible for `packed_size`, or too large to hold."""
    if size > most_unpacked(packed_size):
        raise too_packed(name)
    if size > (most := machine_memory() // 16):
        raise InputError(
            f"{name} unpacks to over {in_units(most)}, a sixteenth of this machine's memory. Unpack "
            "it, so that Spark can read it."
        )


def unpacked(files: Sequence[Location], choice: str | None) -> list[File]:
    """Return the files, with each archive or compressed file replaced by what it holds.

    `choice` names a file in an archive. Plain gzip files and workbooks stay as they are.
    """
    if len(files) > 1 and not (_is_packed(files[0]) or any(map(_has_packed_name, files))):
        return list(files)  # To look into each of a lake's files would take long.
    found: list[File] = []
    size = packed_size = 0
    for file in files:
        found.append(one := _unpacked(file, choice))
        if len(files) > 1:
            size, packed_size = size + one.size(), packed_size + file.size()
            require_room(f"{files[0]}, with the files beside it,", size, packed_size)
    return found


def is_workbook(file: File) -> bool:
    import zipfile

    if not file.read(4).startswith(ZIP):
        return False
    with _unpacking(str(file)), zipfile.ZipFile(opened(file)) as archive:
        return "xl/workbook.xml" in archive.namelist()


def opened(file: File) -> Any:
    """Return a local file's path, or else its bytes as a stream, for `ZipFile` and the like."""
    return file.path if isinstance(file, LocalPath) else io.BytesIO(file.read())


def _has_packed_name(file: Location) -> bool:
    return file.name.lower().endswith((".zip", ".tar", ".tgz", ".tar.gz", ".bz2", ".xz", ".zst"))


def _is_packed(file: Location) -> bool:
    head = file.read(16)
    return head.startswith(ZIP) or any(re.match(sign, head) for sign in _CODECS)


def _unpacked(file: Location, choice: str | None) -> File:
    """Return what one archive or compressed file holds, or else the file itself."""
    head = file.read(1 << 12)
    if head.startswith(ZIP):
        return file if is_workbook(file) else _in_zip(file, choice)
    codec = next((codec for sign, codec in _CODECS.items() if re.match(sign, head)), None)
    if head.startswith(GZIP) and _is_tar(unzipped(str(file), head, 512, is_whole=False)):
        codec = "gzip"
    inner: File = file
    if codec:
        name = re.sub(r"(?i)\.(bz2|xz|zstd?)$", "", file.name)
        inner = Unpacked(str(file), name, partial(_stream, file, codec), file.size())
    return (
        _in_tar(inner, file.size(), choice)
        if _is_tar(inner.read(512) if codec else head)
        else inner
    )


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]


def _stream(file: Location, codec: str) -> Any:
    """Open a compressed file as a stream of its decompressed bytes."""
    import bz2
    import gzip
    import lzma

    source = opened(file)
    if codec == "zstd":
        return pa.input_stream(source, compression="zstd")
    openers: dict[str, Callable[[Any], Any]] = {"bz2": bz2.open, "xz": lzma.open, "gzip": gzip.open}
    return openers[codec](source)


def _in_zip(file: Location, choice: str | None) -> Unpacked:
    """Return the chosen or only table in a zip archive, to be unpacked when it is read."""
    import zipfile

    @contextmanager
    def open_member() -> Iterator[IO[bytes]]:
        with zipfile.ZipFile(opened(file)) as archive, archive.open(name) as stream:
            yield stream

    with _unpacking(str(file)), zipfile.ZipFile(opened(file)) as archive:
        sizes = {info.filename: info.file_size for info in archive.infolist()}
    if "mimetype" in sizes or "xl/workbook.bin" in sizes:
        raise InputError(f"{file} is an OpenDocument or xlsb file. Save it as xlsx or CSV.")
    if sizes and all(name.endswith(".npy") for name in sizes):
        raise InputError(f"{file} holds NumPy arrays. Load it in Python, and pass the matrix.")
    name = _chosen(file, [name for name, size in sizes.items() if size], choice)
    require_room(str(file), sizes[name], file.size())
    return Unpacked(f"{file}#{name}", name.rpartition("/")[2], open_member, file.size())


def _in_tar(file: File, packed_size: int, choice: str | None) -> Unpacked:
    """Return the chosen or only table in a tar archive, read into memory."""
    import tarfile

    with _unpacking(str(file)):
        source = opened(file)
        given: dict[str, Any] = {"name" if isinstance(file, LocalPath) else "fileobj": source}
        with tarfile.open(mode="r:", **given) as archive:
            members = {}
            for count, info in enumerate(archive):
                if count == _MOST_MEMBERS:
                    raise InputError(f"{file} holds over {count:,} files. Unpack the one you need.")
                if info.isreg() and info.size:
                    members[info.name.removeprefix("./")] = info
            name = _chosen(file, list(members), choice)
            require_room(str(file), members[name].size, packed_size)
            stream = archive.extractfile(members[name])
            content = stream.read() if stream else b""
    base = name.rpartition("/")[2]
    return Unpacked(f"{file}#{name}", base, partial(io.BytesIO, content), len(content))


def _chosen(file: File, names: list[str], choice: str | None) -> str:
    """Return the member that `choice` names, or by default the only one that may be a table."""
    tables = [name for name in names if not _NO_TABLE.search(name)]
    if choice is not None:
        found = [name for name in names if choice in (name, name.rpartition("/")[2])]
        if len(found) != 1:
            raise InputError(
                f"{file} has no single {quoted(choice)}. Choose among {listed(tables)}."
            )
        return found[0]
    if not tables:
        raise InputError(f"{file} holds no table. Check the export that wrote it.")
    if len(tables) > 1:
        raise InputError(
            f"{file} holds several tables: {listed(tables, 5)}. Name one after a #, as in "
            f"{quoted(f'{file.name}#{tables[0]}')}, or unpack it and give the folder."
        )
    return tables[0]


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    """Re-raise the block's errors from a damaged archive as an InputError that names it."""
    import lzma
    import tarfile
    import zipfile

    try:
        yield
    except (
        *(OSError, EOFError, UnicodeError, zlib.error, lzma.LZMAError, pa.ArrowException),
        *(tarfile.TarError, zipfile.BadZipFile, RuntimeError),  # The last: a password, or a method.
    ) as error:
        raise InputError(
            f"{name} is a damaged or unusual archive ({str(error)[:100]}). Copy it again, or unpack "
            "it yourself."
        ) from None
