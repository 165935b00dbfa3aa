"""Getting a value to the tasks: as it is to threads, and as mapped files to Spark's workers.

On a cluster each machine fetches the files from the scratch folder. Where there is none, or the
workers' Python cannot read it, Spark ships the files to each task as rows.
"""

import contextlib
import itertools
import shutil
import uuid
import zlib
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orograph.graph.mapped import file_behind
from orograph.io.stores.locations import Location, uri_of
from orograph.io.stores.workspace import workspace
from orograph.spark.arrow import in_one_task, on_each_slot
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import is_one_machine, is_remote
from orograph.spark.workers import prepare_workers
from orograph.tasks.access import store_at, upload, workers_access
from orograph.tasks.engine import Value, engine
from orograph.tasks.parts import Part, PartStore
from orograph.tasks.shared import (
    Pickled,
    Shared,
    StoredArray,
    on_driver,
    read_in_slices,
    remove_from_machine,
)
from orograph.tasks.shipping import Shipment, install_on_server

_DRIVER, _serial = uuid.uuid4().hex, itertools.count()
_in_use: set[str] = set()  # The names of the arrays of all runs in this process.


def sharing(value: Value, *, with_rows: bool = False) -> AbstractContextManager[Shared[Value]]:
    """Return a context that makes a value available to tasks, like Spark's `broadcast`.

    Set `with_rows` for tasks over the rows of a DataFrame, in place of `run_tasks`.
    """
    return sharing_with_workers(value, None) if with_rows else engine().share(value)


@contextlib.contextmanager
def sharing_with_workers(value: Value, shipments: list[Shipment] | None) -> Iterator[Shared[Value]]:
    """Share a value with Spark's workers during the block, with its large arrays as files.

    Files that can only travel with the tasks are in `shipments` during the block. Without that
    list, the whole value then travels in each task's closure.
    """
    prepare_workers()
    with ScratchFiles() as files:
        pickled = Pickled.of(value, files.write)
        for shipment in map(Shipment, filter(_must_be_shipped, pickled.arrays)):
            if shipments is None:
                yield Shared(on_driver(value))
                return
            shipments.append(shipment)
            files.callback(shipments.pop)
        yield Shared(None, pickled, tuple(_in_use))


def ships_arrays() -> bool:
    """Return whether arrays can reach the workers only with each of their tasks."""
    return workers_access().folder is None and not (is_remote() and is_one_machine())


class ScratchFiles(contextlib.ExitStack):
    """Arrays and parts for Spark's workers, which are removed when the block ends."""

    def __init__(self) -> None:
        super().__init__()
        self._name = uuid.uuid4().hex

    @cached_property
    def workers_store(self) -> PartStore:
        """Return the store where tasks leave parts.

        If they can write nowhere, it is memory, and the parts go back with their results.
        """
        return store_at(self._shared) if workers_access().can_write else PartStore()

    @cached_property
    def drivers_store(self) -> PartStore:
        """Return a store on the driver's own disk."""
        return PartStore(uri_of(self._on_driver))

    def write(self, content: memoryview) -> StoredArray:
        """Write bytes from the driver's memory to a file for the workers, and return its manifest.

        Bytes that are a mapped file already are linked, not copied.
        """
        array = self._new_array(np.dtype(np.uint8), (content.nbytes,))
        with contextlib.suppress(OSError):  # Not every file system has links.
            if file := file_behind(content):
                array.path.hardlink_to(file)
        if not array.path.exists():
            array.path.write_bytes(content)
        return self._published(replace(array, checksum=zlib.crc32(content)))

    def join(
        self, slices: Sequence[tuple[Part[NDArray[Any]], int]], like: NDArray[Any]
    ) -> StoredArray:
        """Return the manifest of these (part, shift) slices end to end, with the dtype of `like`.

        If tasks wrote them to the shared folder, the driver reads none of them.
        """
        shape = sum(part.length for part, _ in slices), *like.shape[1:]
        array = replace(self._new_array(like.dtype, shape), slices=tuple(slices))
        shared = self.workers_store.url
        if shared and all(part.store.url == shared or _is_tiny(part) for part, _ in slices):
            return array
        checksum = 0
        with array.path.open("wb") as file:
            for content in array.read_slices():
                file.write(content)
                checksum = zlib.crc32(content, checksum)
        return self._published(replace(array, slices=(), checksum=checksum))

    def _new_array(self, dtype: np.dtype[Any], shape: tuple[int, ...]) -> StoredArray:
        """Return a manifest with a new name and no file yet, and arrange for its clean-up."""
        name = f"{_DRIVER}-{next(_serial):09}"
        _in_use.add(name)
        self.callback(_in_use.discard, name)
        if not (is_near := workers_access().is_near):
            workspace().at_the_end(_remove_from_workers, name)
        return StoredArray(self._on_driver / name, dtype, shape, is_near=is_near)

    def _published(self, array: StoredArray) -> StoredArray:
        """Make the driver's file available to the workers, and return the manifest that they use.

        It is uploaded in slices to the shared folder, or sent to a Connect server on one machine.
        Where neither is needed or possible, nothing happens.
        """
        if array.is_near:
            return array
        if workers_access().folder is None:
            if not ships_arrays():
                install_on_server(array)
            return array
        store, contents = store_at(self._shared), read_in_slices(array.path, array.nbytes)
        parts = (upload(np.frombuffer(each, np.uint8), self._shared, store) for each in contents)
        return replace(array, slices=tuple((part, 0) for part in parts))

    @cached_property
    def _on_driver(self) -> Path:
        folder = workspace().on_driver() / self._name
        folder.mkdir(exist_ok=True)
        self.callback(shutil.rmtree, folder, ignore_errors=True)
        return folder

    @cached_property
    def _shared(self) -> Location:
        home = workers_access().folder
        assert home is not None
        self.callback(_remove, home / self._name)
        return home / self._name


def _is_tiny(part: Part[NDArray[Any]]) -> bool:
    """Return whether a part is a single value in memory, which can travel inside a manifest."""
    return part.store.url is None and part.length == 1


def _must_be_shipped(array: StoredArray) -> bool:
    """Return whether the workers can get this array only as rows that travel with their tasks."""
    return not (array.is_near or array.slices) and ships_arrays()


def _remove(folder: Location) -> None:
    with contextlib.suppress(*SPARK_ERRORS, OSError):  # A dead Spark must not hide why it died.
        folder.remove()


def _remove_from_workers(names: list[str]) -> None:
    """Delete these arrays' files from every worker's machine, unless Spark has failed."""
    with contextlib.suppress(*SPARK_ERRORS):
        everywhere = in_one_task if is_one_machine() else on_each_slot
        everywhere(lambda: remove_from_machine(names))
