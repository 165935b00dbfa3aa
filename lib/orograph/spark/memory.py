"""The limits on what the driver and the workers may take."""

from collections.abc import Iterable, Iterator

import pyarrow as pa

from orograph.errors import LimitError
from orograph.options.checks import UNITS, bytes_in
from orograph.options.machine import machine_memory
from orograph.spark.session import (
    has_session,
    is_local,
    is_one_machine,
    is_remote,
    session,
    setting,
    slots,
)

_LEAST_OVERHEAD = 384 << 20


def in_units(size: float) -> str:
    """'1.5 GB'."""
    unit = next((unit for unit in "tgm" if size >= UNITS[unit]), "k")
    return f"{size / UNITS[unit]:,.1f} {unit.upper()}B"


def require_memory(what: str, needed: float, limit: int, remedy: str) -> None:
    if needed > limit:
        raise LimitError(
            f"{what} would take about {in_units(needed)} on the driver, and the limit is "
            f"{in_units(limit)}. {remedy}, or raise --max-memory."
        )


def worker_memory() -> int:
    """The bytes that one Python worker can count on."""
    if is_local():
        return machine_memory() // 2 // slots()
    if is_one_machine():
        asked = session().range(0, 1, 1, 1).mapInArrow(_report_memory, "bytes long")
        return int(asked.collect()[0][0]) // 2 // slots()
    size = _size("spark.executor.pyspark.memory") or _beside_heap("executor")
    return (size or _heap("executor")) // int(setting("spark.executor.cores") or 1)


def driver_room() -> int | None:
    """What the driver's Python has beside the JVM, in a container of YARN's or Kubernetes'."""
    if not has_session() or is_remote():
        return None
    is_contained = setting("spark.submit.deployMode") == "cluster" or (
        setting("spark.kubernetes.submitInDriver") == "true"
    )
    return _beside_heap("driver") if is_contained else None


def _beside_heap(role: str) -> int | None:
    """The overhead that is set, or else the one that a container gets by default."""
    if size := _size(f"spark.{role}.memoryOverhead"):
        return size
    master = setting("spark.master") or ""
    if not master.startswith(("yarn", "k8s")):
        return None
    factor = setting(f"spark.{role}.memoryOverheadFactor") or (0.1 if master == "yarn" else 0.4)
    return max(int(_heap(role) * float(factor)), _LEAST_OVERHEAD)


def _heap(role: str) -> int:
    return _size(f"spark.{role}.memory") or 1 << 30


def _size(name: str) -> int:
    size = setting(name) or ""
    return bytes_in(f"{size}m" if size.isdigit() else size)


def _report_memory(numbers: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    for _ in numbers:
        yield pa.record_batch({"bytes": [machine_memory()]})
