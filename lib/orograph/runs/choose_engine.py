"""Choosing the engine: for a run before it reads, and for rounds once their arcs are counted."""

import contextlib
import os
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from orograph.io.inputs.side_sources import source_and_column
from orograph.io.stores.locations import LocalPath, is_local_path, locate
from orograph.options.declaration import Options
from orograph.options.machine import machine_memory
from orograph.options.shared import LimitsMemory, RunsRounds, RunsTasks, Source
from orograph.spark.messages import prepare_rounds
from orograph.spark.session import (
    client,
    has_session,
    has_settings,
    is_one_machine,
    is_remote,
    slots,
)
from orograph.tasks.engine import Engine
from orograph.tasks.spark_engine import SparkEngine

_BYTES_PER_ROW = 160  # The most that any method takes for a row of its input.
_BYTES_PER_LINE, _PACKED_BYTES_PER_LINE = 10, 3  # Of text, with short ids.


# Of one round, measured at 9.8 million arcs on two cores.
_DRIVER_SECONDS_PER_ARC = 1e-8
_CORE_SECONDS_PER_ARC = 1.5e-6
_SPARK_SECONDS_PER_ROUND = 1.0
# For a job on a cluster, whose driver is sized to schedule work rather than to do it.
_MOST_DRIVER_ARCS = 2_000_000


def choose_engine(options: Options) -> Engine:
    """Return the engine for a run: the driver's threads, or Spark.

    It also sets the default of --max-memory in `options`, which in a container is not half the
    machine.
    """
    is_open = isinstance(options, LimitsMemory) and options.max_memory is None
    if is_open and has_session() and not is_remote() and (room := client().driver_room()):
        object.__setattr__(options, "max_memory", min(machine_memory() // 2, room))
    if _needs_no_spark(options):
        return Engine()
    return SparkEngine(options.memory if isinstance(options, LimitsMemory) else None)


def preview_engine(table: Source) -> Engine:
    """Return the engine to read a table with: Spark, for a remote path or data in a session."""
    is_path = isinstance(table, str | os.PathLike)
    return (
        Engine() if (is_local_path(str(table)) if is_path else not has_session()) else SparkEngine()
    )


def rounds_engine(options: RunsRounds, arcs: int, fits: bool) -> str:
    """Return where the rounds run: "driver", "graphframes" or "joins".

    `fits` says whether the arcs fit the driver.
    """
    if options.engine == "driver" or (options.engine == "auto" and suits_driver(arcs, fits)):
        return "driver"
    return prepare_rounds(options.engine == "graphframes", options.graphframes_jar)


def suits_driver(arcs: int, fits: bool) -> bool:
    """Return whether to run rounds over so many arcs on the driver.

    They must fit it. If they are many, a cluster gets them if it would be faster, or if this is a
    job that was submitted to it.
    """
    if not fits or arcs < _MOST_DRIVER_ARCS:
        return fits
    if not has_session() or is_remote() or is_one_machine():
        return True
    on_spark = _SPARK_SECONDS_PER_ROUND + arcs * _CORE_SECONDS_PER_ARC / slots()
    return not os.environ.get("OROGRAPH_JOB") and arcs * _DRIVER_SECONDS_PER_ARC <= on_spark


def _needs_no_spark(options: Options) -> bool:
    """Return whether to run without Spark.

    That is so if the user asks for it, or else for local input that fits, with no Spark at hand.
    """
    if isinstance(options, RunsTasks) and (options.needs_spark or options.engine == "driver"):
        return not options.needs_spark
    if isinstance(options, RunsRounds) and options.engine == "graphframes":
        return False
    paths = [
        os.fspath(given) for given in options.sources() if isinstance(given, str | os.PathLike)
    ]
    if has_session() or has_settings() or not all(map(is_local_path, paths)):
        return False
    if not isinstance(options, LimitsMemory):
        return True
    return sum(map(_rows, options.sources())) * _BYTES_PER_ROW <= options.memory


def _rows(source: Any) -> int:
    """Return an estimate of an input's rows, without reading them."""
    if not isinstance(source, str | os.PathLike):
        return int(getattr(source, "shape", [0])[0])
    if not os.fspath(source).strip():
        return 0
    root = locate(str(source_and_column(source)[0]))
    files = (
        file for found in ([root] if root.exists() else root.matches()) for file in found.files()
    )
    return sum(
        _rows_in(file) for file in files if isinstance(file, LocalPath) and file.path.is_file()
    )


def _rows_in(file: LocalPath) -> int:
    """Return a Parquet file's rows, or for any other file an estimate from its size."""
    head = file.read(4)
    if head == b"PAR1":
        with contextlib.suppress(pa.ArrowException, OSError):  # The reader will say what is wrong.
            return int(pq.read_metadata(file.path).num_rows)
    return file.size() // (_BYTES_PER_LINE if head.isascii() else _PACKED_BYTES_PER_LINE)
