"""Giving the driver's compiled kernels to the workers, which would each compile them anew."""

import contextlib
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from pyspark.sql import SparkSession

from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import client, session

_sent: WeakKeyDictionary[SparkSession, set[Path]] = WeakKeyDictionary()


def send_kernels() -> None:
    """Send the workers the compiled kernels that this session has not been sent yet.

    Spark also copies them to executors that start later.
    """
    from orograph.graph import kernel_cache  # It imports numba, which is slow.

    sent = _sent.setdefault(session(), set())
    if client().shares_the_disk or not (new := kernel_cache.files_in_use() - sent):
        return
    sent |= new
    # A managed server may refuse files. Its workers then compile.
    with contextlib.suppress(*SPARK_ERRORS, OSError):
        client().add_file(partial(kernel_cache.pack, new))
