"""Where compiled kernels are kept between runs.

They are filed by their source code, not by its path or date. So the cache also serves a package
that is read-only, or that Spark ships to the executors as a new archive with every job. Each
signature of a kernel is a file of its own, and there is no index, so any number of processes may
write at once, and a file may be copied to another machine.
"""

import contextlib
import functools
import glob
import hashlib
import io
import os
import pickle
import sys
import tempfile
import uuid
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple, cast

import numba

from orograph.graph import internals
from orograph.graph.first_run import compile_for_runs
from orograph.journal import tell
from orograph.options.machine import cache_folder

BUNDLED = "kernels.zip"  # In this folder of the package, where `make wheel` puts it.

_ARCHIVES = "orograph-kernels-*.compiled"
_CHECKED = "+boundscheck" if numba.config.BOUNDSCHECK else ""  # Such kernels are other code.
_TOOLS = f"{numba.__version__}{_CHECKED}-{sys.implementation.cache_tag}"

_folders_in_use: set[str] = set()


class StoredKernel(NamedTuple):
    """One compiled signature."""

    name: str  # Its path in a cache or an archive.
    content: bytes  # Its file.
    code: Any  # For `internals.rebuilt`.


class KernelCache:
    """The compiled forms of one kernel, by numba's cache protocol."""

    def __init__(self, function: Any) -> None:
        self._folder = f"{_TOOLS}-{_fingerprint(function.__module__)}"
        self._name = f"{function.__name__}-{function.__code__.co_firstlineno}"
        _folders_in_use.add(self._folder)

    @property
    def cache_path(self) -> str:
        return str(homes()[0] / self._folder)

    def find(self, signature: Any, context: Any) -> StoredKernel | None:
        """Return a stored form of the signature that this processor can run."""
        here = internals.processor_of(context)
        for content in _stored(self._stem(signature), _digest(here)):
            # Damaged, or made for a type that has since moved: it is compiled again.
            with contextlib.suppress(zlib.error, ImportError, AttributeError):
                made_for, processor, code = pickle.loads(zlib.decompress(content))
                if fits(processor, here) and made_for == signature:
                    return StoredKernel(self._stem(signature) + _digest(processor), content, code)
        return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled signature, or None to have numba compile it."""
        if (found := self.find(signature, context)) is None:
            _explain_compiling()
            if compile_for_runs():  # Meanwhile, numba's lock holds back the other threads.
                found = self.find(signature, context)
        return internals.rebuilt(found.code, context) if found else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store what numba has compiled. Where nothing can be written, each process compiles anew."""
        if (code := internals.portable(compiled)) is None or (home := writable_home()) is None:
            return
        here = internals.processor_of(compiled.target_context)
        content = zlib.compress(internals.dumps((signature, here, code)), 1)
        with contextlib.suppress(OSError):
            _write(home / f"{self._stem(signature)}{_digest(here)}", content)

    def _stem(self, signature: Any) -> str:
        """Return the path of a signature's file in a cache, up to the digest of the processor."""
        return f"{self._folder}/{self._name}-{_digest(signature)}-"


def stored_form(kernel: Any, arguments: tuple[Any, ...]) -> StoredKernel | None:
    """Return what a call of the kernel with these types would load, without loading it."""
    return KernelCache(kernel.py_func).find(arguments, kernel.targetctx)


@functools.cache
def _explain_compiling() -> None:
    """Say once why a first run is slow."""
    message = "Compiling kernels as they are needed. Later runs reuse them and are faster."
    if (bundled := _bundled()) and not (name := bundled.namelist()[0]).startswith(f"{_TOOLS}-"):
        made_with = name.rpartition("/")[0].rpartition("-")[0].replace("-", " on ", 1)
        message += f" The wheel's own are for numba {made_with}."
    tell(message)


def fits(made_for: internals.Processor, here: internals.Processor) -> bool:
    """Return whether the processor `here` has every instruction that the code may use."""
    if made_for == here:
        return True
    needed, present = (
        {feature for feature in each.features.split(",") if feature.startswith("+")}
        for each in (made_for, here)
    )
    # With no list of features, the processor's name implies them.
    is_listed = bool(needed) or made_for.name == "generic"
    return made_for.system == here.system and is_listed and needed <= present


def homes() -> list[Path]:
    """Return the cache's folders. All are read, and the first that can be is written."""
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR), _temporary_home()]
    own = cache_folder()
    return [own / "kernels", _temporary_home()] if own else [_temporary_home()]


def writable_home() -> Path | None:
    """Return the first of the cache's folders that can be written. On YARN the user's home cannot."""
    for home in homes():
        with contextlib.suppress(OSError):
            home.mkdir(0o700 if home == _temporary_home() else 0o777, parents=True, exist_ok=True)
            if _is_trusted(home):
                tempfile.TemporaryFile(dir=home, prefix=".").close()
                return home
    return None


def files_in_use() -> set[Path]:
    """Return the cache's files for the modules that this process has imported."""
    return {
        file
        for home in filter(_is_trusted, homes())
        for folder in list(_folders_in_use)
        for file in _files(home / folder, "")
    }


def pack(files: Iterable[Path], folder: Path) -> Path:
    """Write an archive of kernels, which any process reads that has `folder` on `sys.path`."""
    path = folder / _ARCHIVES.replace("*", uuid.uuid4().hex)
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in {f"{file.parent.name}/{file.name}": file for file in files}.items():
            archive.writestr(name, _read(file))
    return path


def _stored(stem: str, processor: str) -> Iterator[bytes]:
    """Yield the files of one signature: the cache's, this processor's first, and then the archives'."""
    folder, _, start = stem.partition("/")
    files = [file for home in filter(_is_trusted, homes()) for file in _files(home / folder, start)]
    yield from map(_read, sorted(files, key=lambda file: not file.name.endswith(processor)))
    if bundled := _bundled():
        yield from _members(bundled, stem)
    # Spark puts the files that a job has added into a folder on its workers' path.
    for path in (path for entry in sys.path for path in _archives_in(entry)):
        with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            yield from _members(archive, stem)


@functools.cache
def _bundled() -> zipfile.ZipFile | None:
    """Return the wheel's kernels. They are read into memory, since the package may itself be a zip."""
    try:
        return zipfile.ZipFile(io.BytesIO((resources.files(__package__) / BUNDLED).read_bytes()))
    except (OSError, zipfile.BadZipFile):
        return None


def _members(archive: zipfile.ZipFile, stem: str) -> list[bytes]:
    """Return the contents of the archive's files whose names start with `stem`, if it is whole."""
    try:
        return [archive.read(name) for name in archive.namelist() if name.startswith(stem)]
    except zipfile.BadZipFile:
        return []


def _archives_in(folder: str) -> list[Path]:
    return [Path(folder, name) for name in glob.glob(_ARCHIVES, root_dir=folder)] if folder else []


def _files(folder: Path, start: str) -> list[Path]:
    """Return the folder's finished files whose names begin with `start`."""
    try:
        names = sorted(os.listdir(folder))
    except OSError:
        return []
    return [folder / name for name in names if name.startswith(start) and "." not in name]


def _read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError:
        return b""


def _write(file: Path, content: bytes) -> None:
    """Write a file atomically, so that other processes never read a part of it."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _temporary_home() -> Path:
    """Return this user's cache folder among the temporary files."""
    user = os.getuid() if hasattr(os, "getuid") else "user"
    try:
        return Path(tempfile.gettempdir(), f"orograph-kernels-{user}")
    except FileNotFoundError:  # No folder at all can be written.
        return Path(os.devnull)


def _is_trusted(home: Path) -> bool:
    """Return whether to load kernels from a folder. A temporary one must be this user's alone.

    The files are code, and anyone can make a folder of that name among the temporary files.
    """
    if home != _temporary_home() or not hasattr(os, "getuid"):
        return True
    try:
        status = home.lstat()
    except OSError:
        return False
    return status.st_uid == os.getuid() and not status.st_mode & 0o022


def _digest(value: object) -> str:
    return hashlib.sha256(str(value).encode()).hexdigest()[:12]


@functools.cache
def _fingerprint(name: str) -> str:
    """Hash a module with what it imports: numba alone misses a change to a callee or a constant."""
    module = sys.modules[name]
    digest = hashlib.sha256(name.encode() + cast(Any, module.__loader__).get_data(module.__file__))
    values = {key: value for key, value in vars(module).items() if not key.startswith("__")}
    digest.update(
        repr([value for value in values.values() if type(value) in (int, float)]).encode()
    )
    for home in sorted(
        {str(getattr(value, "__module__", "")) for value in values.values()} - {name}
    ):
        if home.startswith(("orograph.graph.", "orograph.methods.", "orograph.mapping.")):
            digest.update(_fingerprint(home).encode())
    return digest.hexdigest()[:16]
