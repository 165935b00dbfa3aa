"""Whether Spark's workers have room for the index, judged from counts and before it is built."""

import math
import mmap
import shutil
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pyspark.sql import functions as F

from orograph.io.inputs.pairs import Input
from orograph.io.values.ids import with_ids
from orograph.journal import stage
from orograph.methods.landscape.limits import BYTES_PER_ACCOUNT, Size
from orograph.options.memory import in_units
from orograph.spark.arrow import on_each_slot
from orograph.spark.session import client
from orograph.tasks.shared import machine_folder

_SURELY_FREE = 1 << 30  # A smaller index is not worth asking the workers about their disks.
_WORKING_BYTES = 256 << 20  # Of a task's address space: for its batches, and for compiling.


class Room(NamedTuple):
    """Whether there is room for the broadcast plan, and the reason in words."""

    is_enough: bool
    reason: str


def room_for_follows(source: Input, min_followers: int, memory: int) -> Room:
    """Return whether the index of these follows fits. They are counted only if bounds leave it open."""
    rows = source.rows
    # With more accounts than the driver can hold, the run stops under either plan.
    room = room_for(Size(rows, rows, min(rows, memory // BYTES_PER_ACCOUNT)))
    return room if room.is_enough else room_for(_counted(source, min_followers))


def room_for(size: Size) -> Room:
    """Return whether every worker can map an index of this size, and hold a row beside it."""
    task = f"{in_units(size.task_bytes)} of each task's {in_units(client().worker_memory())}"
    disk = f"{in_units(size.mapped_bytes)} of each worker's disk"
    if size.task_bytes > client().worker_memory():
        return Room(False, f"a row of the projection would take {task}")
    needed = size.mapped_bytes + size.task_bytes + _WORKING_BYTES
    if client().worker_address_space() < math.inf and not _holds_on_every_worker(_can_map, needed):
        return Room(False, "spark.executor.pyspark.memory leaves no room to map the index")
    is_large = size.mapped_bytes > _SURELY_FREE
    if (
        is_large
        and not client().shares_the_disk
        and not _holds_on_every_worker(_has_disk, size.mapped_bytes)
    ):
        return Room(False, f"the index would take {disk}, which one of them lacks")
    return Room(True, f"the index takes at most {disk}, and a row {task}")


def _counted(source: Input, min_followers: int) -> Size:
    """Return the size of the index to within a few percent, from one query on Spark.

    Repeated rows count as follows.
    """
    with stage("read"):
        rows = with_ids(source.table, "follower", "account").to_spark().dropna()
        if min_followers > 1:
            large = rows.groupBy("account").count().where(F.col("count") >= min_followers)
            rows = rows.join(large, "account", "semi")
        distinct = (F.approx_count_distinct(role) for role in ("follower", "account"))
        return Size(*rows.select(F.count("*"), *distinct).collect()[0])


def _holds_on_every_worker(test: Callable[[int], bool], size: int) -> bool:
    """Return whether `test(size)` holds in a task on each of Spark's slots."""
    return all(on_each_slot(partial(test, size)))


def _can_map(size: int) -> bool:
    """Return whether this worker can map `size` more bytes.

    It tries, since the libraries that a worker has loaded take much of its address space.
    """
    import orograph.methods.landscape.plans.broadcast.follows  # noqa: F401

    try:
        mmap.mmap(-1, size, mmap.MAP_PRIVATE, prot=0).close()
    except (OSError, MemoryError):
        return False
    return True


def _has_disk(size: int) -> bool:
    return shutil.disk_usage(machine_folder().parent).free > size
