"""Scratch folders that say whose they are, so that a later run can clear those of a dead one."""

import contextlib
import json
import os
import platform
import re
import threading
import time
import uuid
from collections.abc import Iterator
from typing import TypeVar, cast

from orograph.io.stores.location import Location
from orograph.spark.failures import SPARK_ERRORS

Folder = TypeVar("Folder", bound=Location)

OWNER = "_owner.json"

_NAME = re.compile(r"orograph-[0-9a-f]{32}")
_RENEWAL_SECONDS = 600
_EXPIRY_SECONDS = 24 * 3600
_STORE_ERRORS = (OSError, *SPARK_ERRORS)


@contextlib.contextmanager
def scratch_folder(home: Folder) -> Iterator[Folder]:
    """Yield a new folder in `home`, and remove it when the `with` block ends.

    It holds a file that names this process, which a thread renews every ten minutes.
    """
    folder, ended = cast(Folder, home / f"orograph-{uuid.uuid4().hex}"), threading.Event()

    def sign() -> None:
        owner = {"machine": _machine(), "process": os.getpid(), "time": time.time()}
        (folder / OWNER).write(json.dumps(owner).encode())

    def renew() -> None:
        while not ended.wait(_RENEWAL_SECONDS):
            with contextlib.suppress(*_STORE_ERRORS):
                sign()

    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        sign()
        yield folder
    finally:
        ended.set()
        renewer.join()
        with contextlib.suppress(*_STORE_ERRORS):  # A dead Spark must not hide why it died.
            folder.remove()


def clear_abandoned(home: Location) -> None:
    """Remove the scratch folders in `home` whose runs have died.

    A folder that names no owner stays, as does one that this user may not remove.
    """
    with contextlib.suppress(*_STORE_ERRORS):
        for folder in home.children():
            with contextlib.suppress(*_STORE_ERRORS, ValueError, KeyError, TypeError):
                if _NAME.fullmatch(folder.name) and _is_abandoned(folder):
                    folder.remove()


def _is_abandoned(folder: Location) -> bool:
    """Return whether a scratch folder's process has ended.

    One on another machine cannot be asked, so it counts as ended a day after its last renewal.
    """
    owner = json.loads((folder / OWNER).read())
    if owner["machine"] != _machine() or os.name != "posix":
        return bool(time.time() - owner["time"] > _EXPIRY_SECONDS)
    try:
        os.kill(owner["process"], 0)  # Sends nothing.
    except ProcessLookupError:
        return True
    return False


def _machine() -> str:
    """Return a name for the machine and its process-id namespace.

    Containers may share a host name, and yet have process ids of their own.
    """
    try:
        return f"{platform.node()} {os.readlink('/proc/self/ns/pid')}"
    except OSError:
        return platform.node()
