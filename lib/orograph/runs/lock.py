"""Letting one run at a time write to a folder."""

import os
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from orograph.errors import InputError
from orograph.io.stores.locations import LocalPath, Location
from orograph.spark.failures import SPARK_ERRORS

LOCK = "_lock"

_RENEWAL_SECONDS = 5.0
_EXPIRY_SECONDS = 30.0
_SETTLING_SECONDS = 1.0
_STORE_ERRORS = (OSError, *SPARK_ERRORS)

# By thread and folder: the check of each lock that this process holds.
_held: dict[tuple[int, str], Callable[[], None]] = {}


@contextmanager
def locked(folder: Location) -> Iterator[Callable[[], None]]:
    """Hold the folder, waiting for any other writer, and yield a check that it is still ours.

    The lock is reentrant, so that a thread can load a run and save it again in one turn.
    """
    holder = threading.get_ident(), folder.uri
    if holder in _held:
        yield _held[holder]
        return
    with _acquired(folder) as check:
        _held[holder] = check
        try:
            yield check
        finally:
            del _held[holder]


@contextmanager
def _acquired(folder: Location) -> Iterator[Callable[[], None]]:
    """Take the folder's lock, by `flock` or else by a lease, and yield a check that it is ours."""
    if isinstance(folder, LocalPath) and os.name == "posix":
        with _file_lock(folder.path / LOCK):
            yield lambda: None
    else:
        with _leased(folder / LOCK) as check:
            yield check


@contextmanager
def _file_lock(path: Path) -> Iterator[None]:
    """Hold an exclusive `flock` on this file, which the system frees if its holder dies."""
    import fcntl

    path.parent.mkdir(parents=True, exist_ok=True)
    while True:
        with path.open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            is_current = False  # The holder before us removed the file that we waited on.
            with suppress(FileNotFoundError):
                is_current = os.path.samestat(os.fstat(file.fileno()), path.stat())
            if is_current:
                try:
                    yield
                finally:
                    path.unlink(missing_ok=True)
                return


@contextmanager
def _leased(lease: Location) -> Iterator[Callable[[], None]]:
    """Hold a lock as a lease file, and yield a check that raises if another run has taken it.

    Object stores have no locks. The holder keeps rewriting the file; one left alone is stale.
    """
    token, released = uuid.uuid4().hex.encode(), threading.Event()
    one_at_a_time = threading.Lock()

    def is_ours() -> bool:
        """Return whether the lease file has our token, or is empty.

        HDFS shows a file as empty while it is written, and leaves it so if the write fails.
        """
        with one_at_a_time:
            content = _content(lease)
        return content is not None and (not content or content.startswith(token))

    def renew() -> None:
        while not released.wait(_RENEWAL_SECONDS):
            with suppress(*_STORE_ERRORS):  # There are several more tries before it expires.
                if not is_ours():
                    return
                with one_at_a_time:
                    lease.write(b"%s %f" % (token, time.time()))

    def check() -> None:
        if not is_ours():
            raise InputError(f"Another run took over {lease}. Give each run its own folder.")

    while _seen(lease) != token:
        _wait_until_free(lease)
        lease.create(token)
        time.sleep(_SETTLING_SECONDS)  # Of two that wrote at once, the later one wins.
    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield check
    finally:
        released.set()
        renewer.join()
        if is_ours():
            lease.remove()


def _content(lease: Location) -> bytes | None:
    return lease.read() if lease.exists() else None


def _seen(lease: Location) -> bytes | None:
    """Return the lease's content, or None if there is none, for a writer that is waiting.

    A file that cannot be read is being rewritten, and so is not free: it counts as empty.
    """
    if not lease.exists():
        return None
    try:
        return lease.read()
    except _STORE_ERRORS:
        return b""


def _wait_until_free(lease: Location) -> None:
    """Wait until the lease is gone, and remove it if it has not changed for `_EXPIRY_SECONDS`."""
    seen, since = None, time.monotonic()
    while (content := _seen(lease)) is not None:
        if content != seen:
            seen, since = content, time.monotonic()
        elif time.monotonic() - since >= _EXPIRY_SECONDS:
            lease.remove()
            return
        time.sleep(_SETTLING_SECONDS)
