"""Turning the Spark failures that a user can fix into one clear message."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager

from py4j.protocol import Py4JError
from pyspark.errors import PySparkException

from orograph.errors import InputError

SPARK_ERRORS = (Py4JError, PySparkException)
_DISK_FULL = (
    "The disk is full. Free some space, or write the run or its --scratch files elsewhere; any "
    "earlier result is whole."
)

# What Spark says, and what we say. The first match wins; groups fill the braces.
_KNOWN = {
    r"orograph\.errors\.\w+Error: (.*)": "{0}",  # One of ours, raised in a task.
    r"No module named '(orograph|numba|numpy|pyarrow|pandas|scipy|platformdirs)": (
        "Spark's Python workers cannot import {0}. Install orograph in the Python that they run, "
        "or set PYSPARK_PYTHON to one that has it, before Spark starts."
    ),
    r"PYTHON_VERSION_MISMATCH": (
        "Spark's workers run another Python version than the driver. Set PYSPARK_PYTHON to this "
        "interpreter before Spark starts."
    ),
    r"is bigger than spark.driver.maxResultSize": (
        "Spark refuses to send this much to the driver. Raise spark.driver.maxResultSize and "
        "spark.driver.memory, or make the input smaller."
    ),
    r"java.lang.OutOfMemoryError": (
        "Spark ran out of memory. Raise spark.driver.memory (on a cluster, also "
        "spark.executor.memory), or make the input smaller."
    ),
    r"\[Errno 12\]|MemoryError|failed to map segment": (
        "A Python worker ran out of memory. If spark.executor.pyspark.memory is set, unset or raise "
        "it: mapped files and libraries count towards it. Otherwise raise "
        "spark.executor.memoryOverhead, or lower spark.executor.cores."
    ),
    r"(?:NoClassDefFoundError|NoSuchMethodError)(?s:.*?)org\.graphframes": (
        "This session's GraphFrames jar is not built for this Spark, or lacks its companion "
        "graphframes-graphx. Start the session with the --packages that docs/spark.md lists."
    ),
    r"sun.misc.Unsafe or java.nio.DirectByteBuffer": (
        "Arrow fails on this session's Java. Spark 3.5 needs Java 17: set JAVA_HOME to one before "
        "Spark starts."
    ),
    r"No space left on device": _DISK_FULL,
    r"No FileSystem for scheme \"?(\w+)|Class \S+\.(\w+)FileSystem not found": (
        "Spark has no connector for {0} paths. Add its jar to the session, for s3a:// with "
        "--packages org.apache.hadoop:hadoop-aws at Spark's own Hadoop version."
    ),
    r"(?:AccessDenied|AccessControl)Exception: (.{0,300})": (
        "Access was denied: {0}\nCheck the permissions, and the credentials that Spark uses."
    ),
    r"(?:FILE_NOT_EXIST|PATH_NOT_FOUND|FileNotFoundException).*? (\w+:/\S+)/part-\S+\.parquet": (
        "{0} was replaced or removed after it was loaded. Load it again. To keep a run, save it to "
        "a folder of its own."
    ),
    r"(\S+) is not a Parquet file|(?:CANNOT_READ_FILE_FOOTER|FAILED_READ_FILE).*? file:? (\S+[^\s.])": (
        "Spark cannot read {0}. It is damaged, or differs in format or column types from the "
        "files beside it. Write it again, or give a pattern that leaves it out."
    ),
}


@contextmanager
def translating_errors() -> Iterator[None]:
    """Re-raise the block's Spark and OS errors as InputError, if the user can fix them."""
    try:
        yield
    except SPARK_ERRORS as error:
        text = f"{error}\n{getattr(error, 'getStackTrace', str)()}"
        for pattern, message in _KNOWN.items():
            if found := re.search(pattern, text):
                details = [group for group in found.groups() if group is not None]
                raise InputError(message.format(*details)) from error
        raise
    except OSError as error:
        if "AWS Error" in str(error):
            raise InputError(
                f"This Python cannot use the object store: {error} Give it the endpoint and the "
                "credentials, or pass a DataFrame that Spark reads."
            ) from error
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise InputError(_DISK_FULL) from error
        if error.errno in (
            errno.EACCES,
            errno.EPERM,
            errno.EROFS,
            errno.ENOTDIR,
            errno.ENAMETOOLONG,
        ):
            raise InputError(
                f"Cannot use {error.filename}: {error.strerror}. Check the path and its permissions."
            ) from error
        raise
