"""Finding out whether the Python of Spark's workers can read and write the scratch folder."""

import pickle
import uuid
import zlib
from collections.abc import Callable
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from orograph.errors import InputError
from orograph.graph.parallel import succeeds_within
from orograph.io.stores.arrow import store_settings
from orograph.io.stores.locations import LocalPath, Location
from orograph.io.stores.workspace import Workspace, workspace
from orograph.journal import tell
from orograph.spark.arrow import on_each_slot
from orograph.spark.session import client
from orograph.spark.workers import prepare_workers
from orograph.tasks.parts import Part, PartStore, length_of

Value = TypeVar("Value")

_SECONDS_TO_ANSWER = 20  # Without credentials, pyarrow tries some stores for a quarter of an hour.


class Access(NamedTuple):
    """The folder that the workers' Python can read, and what else it can do."""

    folder: Location | None  # None if the workers can read no shared folder.
    can_write: bool
    is_near: bool = False  # Whether they are on the driver's machine, and see its disk.


_known: WeakKeyDictionary[Workspace, Access] = WeakKeyDictionary()


def workers_access() -> Access:
    """Return the workers' access to the scratch folder. They are asked once in a run."""
    space = workspace()
    if space not in _known:
        _known[space] = _probe(space)
    return _known[space]


def store_at(folder: Location) -> PartStore:
    """Return a store whose parts are files in this folder."""
    return PartStore(folder.uri, store_settings(folder.uri))


def upload(value: Value, folder: Location, store: PartStore) -> Part[Value]:
    """Write a value to `folder` from the driver, with Spark's connector, and return its part.

    `store` is that same folder as the workers open it.
    """
    name, content = uuid.uuid4().hex, pickle.dumps(value, 5)
    (folder / name).write(content)
    return Part(store, length_of(value), name, zlib.crc32(content))


def _probe(space: Workspace) -> Access:
    """Have every worker try to read and write the scratch folder, and return what they can do."""
    if client().shares_the_disk:
        return Access(LocalPath(space.on_driver()), can_write=True, is_near=True)
    if (folder := space.shared()) is None:
        return Access(None, can_write=False)
    prepare_workers()
    store = store_at(folder)
    token = upload(True, folder, store)
    if all(on_each_slot(lambda: _succeeds(lambda: token.value and store.put(True).value))):
        return Access(folder, can_write=True)
    if all(on_each_slot(lambda: _succeeds(lambda: token.value))):
        tell(f"The workers' Python cannot write to {folder}, so the driver writes the index.")
        return Access(folder, can_write=False)
    tell(f"The workers' Python cannot read {folder}, so Spark ships the index to each task.")
    return Access(None, can_write=False)


def _succeeds(attempt: Callable[[], bool]) -> bool:
    """Return what a trial of the store returns, or False if it fails or takes too long."""
    try:
        return succeeds_within(_SECONDS_TO_ANSWER, attempt)
    except (OSError, ValueError, ImportError, NotImplementedError, InputError):
        return False
