"""The limits on what the driver and the workers may take."""

from orograph.errors import LimitError
from orograph.options.checks import UNITS, bytes_in
from orograph.options.machine import machine_memory
from orograph.spark.session import is_local, session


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
    context = session().sparkContext
    if is_local():
        return machine_memory() // 2 // context.defaultParallelism
    settings = context.getConf()
    keys = (
        "spark.executor.pyspark.memory",
        "spark.executor.memoryOverhead",
        "spark.executor.memory",
    )
    size = next((size for key in keys if (size := settings.get(key))), "1g")
    cores = int(settings.get("spark.executor.cores") or 1)
    return bytes_in(f"{size}m" if size.isdigit() else size) // cores
