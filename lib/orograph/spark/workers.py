"""Making sure that Spark's Python workers can run our tasks."""

import functools
import hashlib
from collections.abc import Iterable, Iterator
from importlib import resources
from importlib.resources.abc import Traversable
from weakref import WeakSet

import pyarrow as pa
from pyspark.sql import SparkSession

from orograph.errors import InputError
from orograph.spark.kernels import send_kernels
from orograph.spark.session import is_ours, session, slots
from orograph.version import version_of

_checked_sessions: WeakSet[SparkSession] = WeakSet()


def prepare_workers() -> None:
    """Check that the workers can run our tasks, and send them the driver's compiled kernels."""
    _require_same_code()
    send_kernels()


def _require_same_code() -> None:
    """Stop the run unless the workers have the driver's orograph and numba.

    A task refers to our code by name, so both sides need the same. A session is checked once.
    """
    spark = session()
    if spark in _checked_sessions or is_ours(spark):
        return
    code, numba, version = fingerprint(), version_of("numba"), version_of("orograph")

    # This is pickled by value and must run without orograph, so it imports what it needs itself.
    def faults(numbers: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        """Yield the worker's Python, and what is wrong with it or else an empty text."""
        import importlib
        import sys

        def fault() -> str:
            try:
                theirs = [importlib.import_module(name) for name in ("orograph", "numba")]
            except ImportError as error:
                return f"cannot import {error.name or 'numba'}"
            if theirs[1].__version__.split(".")[:2] != numba.split(".")[:2] and numba != "unknown":
                return f"has numba {theirs[1].__version__}"
            try:
                if importlib.import_module("orograph.spark.workers").fingerprint() == code:
                    return ""
            except ImportError as error:
                if not (error.name or "").startswith("orograph"):
                    return f"cannot import {error.name}"
            return "has another version of orograph"

        for _ in numbers:
            yield pa.record_batch({"python": [sys.executable], "fault": [fault()]})

    tasks = spark.range(0, slots(), 1, slots())
    for row in tasks.mapInArrow(faults, "python string, fault string").collect():
        if row.fault:
            raise InputError(
                f"The Python of Spark's workers, {row.python}, {row.fault}. Install there what "
                f"runs here, orograph {version} and numba {numba}, or set PYSPARK_PYTHON to a "
                "Python that has them before Spark starts. --engine driver needs no workers."
            )
    _checked_sessions.add(spark)


@functools.cache
def fingerprint() -> str:
    """Return a hash of orograph's source, since a package shipped as plain files has no version."""
    digest = hashlib.sha256()
    for file in _sources(resources.files("orograph")):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _sources(folder: Traversable) -> Iterator[Traversable]:
    """Yield the Python modules under a folder, in a fixed order."""
    for child in sorted(folder.iterdir(), key=lambda child: child.name):
        if child.name.removesuffix(".py").isidentifier():
            if child.is_dir():
                yield from _sources(child)
            elif child.name.endswith(".py"):
                yield child
