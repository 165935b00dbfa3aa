"""Whether a run needs Spark at all."""

import contextlib
import os
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from orograph.io.locations import LocalPath, is_local_path, locate
from orograph.options.declaration import Options
from orograph.options.shared import LimitsMemory, RunsRounds, RunsTasks
from orograph.spark.session import has_session, has_settings

_BYTES_PER_ROW = 160  # The most that any method takes for a row of its input.
_BYTES_PER_LINE, _PACKED_BYTES_PER_LINE = 10, 3  # Of text, with short ids.


def suits_driver(options: Options) -> bool:
    """If the user asks for it. Or else for local input that fits, with no Spark at hand."""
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
    """Roughly, and without reading them."""
    if not isinstance(source, str | os.PathLike):
        return int(getattr(source, "shape", [0])[0])
    if not os.fspath(source).strip():
        return 0
    root = locate(source)
    files = (
        file for found in ([root] if root.exists() else root.matches()) for file in found.files()
    )
    return sum(
        _rows_in(file) for file in files if isinstance(file, LocalPath) and file.path.is_file()
    )


def _rows_in(file: LocalPath) -> int:
    head = file.read(4)
    if head == b"PAR1":
        with contextlib.suppress(pa.ArrowException, OSError):  # The reader will say what is wrong.
            return int(pq.read_metadata(file.path).num_rows)
    return file.size() // (_BYTES_PER_LINE if head.isascii() else _PACKED_BYTES_PER_LINE)
