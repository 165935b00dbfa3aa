"""The Spark session: the caller's, spark-submit's, SPARK_REMOTE's, or a local one that starts on demand.

Defaults are set only on the last kind.
"""

import logging
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

import pyspark
from pyspark import SparkConf, SparkContext, inheritable_thread_target
from pyspark.sql import SparkSession

from orograph.graph.parallel import cores
from orograph.journal import around_stages, log, stage
from orograph.options.machine import machine_memory
from orograph.spark import connect, internals
from orograph.spark.classic import ClusterClient, LocalClient
from orograph.spark.client import Client, setting_of
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.java import java_environment

Work = TypeVar("Work", bound=Callable[..., Any])

# Environment variables that configure Spark. The scripts in jobs/ set OROGRAPH_JOB.
SETTINGS = (
    "OROGRAPH_JOB",
    "SPARK_REMOTE",
    "SPARK_CONF_DIR",
    "PYSPARK_SUBMIT_ARGS",
    "HADOOP_CONF_DIR",
)
_STARTED_BY_US = "spark.orograph.local"
_DESCRIPTION = "spark.job.description"
_NO_SESSION = object()

_callers: ContextVar[SparkSession | None] = ContextVar("session", default=None)
_this_thread = threading.local()  # Its `description` is that of the innermost `naming_jobs` block.


@contextmanager
def using(spark: SparkSession | None) -> Iterator[None]:
    """Make `session()` return this session, if one is given."""
    token = _callers.set(spark or _callers.get())
    try:
        yield
    finally:
        _callers.reset(token)


def has_settings() -> bool:
    """Return whether an environment variable configures Spark, which implies that it is wanted."""
    return any(os.environ.get(name) for name in SETTINGS)


def has_session() -> bool:
    """Whether there is a Spark, or one that spark-submit or SPARK_REMOTE has prepared."""
    return existing_session() is not None or _is_submitted() or is_remote()


def is_remote() -> bool:
    """Whether the session is, or will be, a client of Spark Connect."""
    if spark := existing_session():
        return ".connect." in type(spark).__module__
    return bool(os.environ.get("SPARK_REMOTE"))


def session() -> SparkSession:
    """Return the Spark session, and connect or start one if there is none yet."""
    if is_remote():
        connect.require_recent_client()
    if spark := existing_session():
        return spark
    with stage("start Spark"):
        if is_remote():
            return connect.connect(os.environ["SPARK_REMOTE"])
        if _is_submitted() or internals.has_context():
            return _with_checkpoints(SparkSession.builder.getOrCreate())
        return start_local()


def client() -> Client:
    """Return the session in the `Client` for its kind, starting Spark if need be."""
    if is_remote():
        return (connect.LocalServerClient if is_one_machine() else connect.ConnectClient)(session())
    return (LocalClient if is_one_machine() else ClusterClient)(session())


def slots() -> int:
    """How many tasks Spark runs at once."""
    return client().slots()


def _with_checkpoints(spark: SparkSession) -> SparkSession:
    """Set the session's checkpoint folder from spark.checkpoint.dir, and return the session.

    Spark 4 applies this setting by itself, and 3.5 does not.
    """
    folder = spark.sparkContext.getConf().get("spark.checkpoint.dir")
    if folder and not spark.sparkContext.getCheckpointDir():
        spark.sparkContext.setCheckpointDir(folder)
    return spark


def is_ours(spark: SparkSession) -> bool:
    """Whether we started this session, and so may change it."""
    return not is_remote() and spark.conf.get(_STARTED_BY_US, "false") == "true"


def shuffle_partitions() -> int:
    """Return spark.sql.shuffle.partitions, or two per slot where it is `auto`, as on Databricks."""
    given = str(session().conf.get("spark.sql.shuffle.partitions"))
    return int(given) if given.isdecimal() else 2 * client().most_slots()


def in_this_job_group(work: Work) -> Work:
    """Wrap `work` for another thread, so that cancelling the caller's jobs cancels its jobs too."""
    wrap: Any = inheritable_thread_target
    if not pyspark.__version__.startswith("3."):
        wrap = wrap(session())
    # Without pinned threads, as under Livy, PySpark hands back its argument: nothing is inherited.
    wrapped: Work = work if wrap is session() else wrap(work)
    return wrapped


@contextmanager
def naming_jobs(name: str) -> Iterator[None]:
    """Show this name for this thread's jobs in Spark's UI, and afterwards the caller's again.

    A Spark Connect server writes its own descriptions.
    """
    outer, _this_thread.description = (
        getattr(_this_thread, "description", None),
        f"orograph: {name}",
    )
    before = _describe_jobs(_this_thread.description)
    try:
        yield
    finally:
        _this_thread.description = outer
        if before is _NO_SESSION:  # If Spark has started meanwhile, the outer block names its jobs.
            before = outer
        # A Spark that died, or was stopped, must not hide why.
        with suppress(*SPARK_ERRORS, OSError, AttributeError):
            _describe_jobs(before)


def _describe_jobs(description: Any) -> Any:
    """Set the description of this thread's jobs, or remove it with None. Return the one before."""
    if (spark := existing_session()) is None or is_remote():
        return _NO_SESSION
    before = spark.sparkContext.getLocalProperty(_DESCRIPTION)
    spark.sparkContext.setLocalProperty(_DESCRIPTION, description)
    return before


around_stages.append(naming_jobs)


def is_local() -> bool:
    """Whether the executors are threads of the driver, and so share its machine and its disk."""
    return not is_remote() and is_one_machine()


def is_one_machine() -> bool:
    """Whether all tasks run on one machine, which under Spark Connect is not this one."""
    return (setting_of(session(), "spark.master") or "").partition("[")[0] == "local"


def existing_session() -> SparkSession | None:
    """Return the session given to `using`, or else the active or default one. It starts none."""
    return _callers.get() or SparkSession.getActiveSession() or internals.default_session()


def _is_submitted() -> bool:
    """Return whether spark-submit started this process."""
    return "PYSPARK_GATEWAY_PORT" in os.environ


def start_local(settings: Mapping[str, str] | None = None) -> SparkSession:
    """Start Spark on this machine, on loopback only, with workers on this interpreter."""
    conf = SparkConf(loadDefaults=False)
    conf.setAll(list({**_local_settings(), **(settings or {})}.items()))
    # Arrow fails in Spark 3.5 on Java 21.
    java = java_environment((17,) if pyspark.__version__.startswith("3.") else (17, 21))
    workers = {"PYSPARK_PYTHON": sys.executable, "PYSPARK_DRIVER_PYTHON": sys.executable}
    with _environment({**java, **workers, "SPARK_LOCAL_IP": "127.0.0.1"}):
        # The JVM's output is noise to a user, unless they ask for it or it fails to start.
        with tempfile.TemporaryFile() as output:
            hush = {} if log.isEnabledFor(logging.DEBUG) else {"stdout": output, "stderr": output}
            try:
                gateway = internals.gateway(conf, hush)
            except RuntimeError as error:
                output.seek(0)
                said = output.read().decode(errors="replace").strip()[-1500:]
                raise RuntimeError(f"Spark did not start. Java said:\n{said}") from error
        return SparkSession(SparkContext(conf=conf, gateway=gateway))


def _local_settings() -> dict[str, str]:
    """Return our settings for a local Spark, but for those that PYSPARK_SUBMIT_ARGS sets."""
    heap = max(machine_memory() // 4 >> 20, 512)
    settings = {
        _STARTED_BY_US: "true",
        "spark.master": "local[*]",
        "spark.app.name": "orograph",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": f"{heap}m",
        "spark.driver.maxResultSize": f"{heap * 2 // 3}m",
        "spark.driver.defaultJavaOptions": (
            f'"-Dlog4j2.configurationFile={Path(__file__).with_name("log4j2.properties").as_uri()}"'
        ),
        "spark.sql.shuffle.partitions": str(2 * cores()),
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    # Spark's usual way to configure a session that a Python process starts.
    submitted = os.environ.get("PYSPARK_SUBMIT_ARGS", "")
    if "--driver-memory" in submitted or "spark.driver.memory" in submitted:
        del settings["spark.driver.memory"]
    return {key: value for key, value in settings.items() if f"{key}=" not in submitted}


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set these environment variables within the `with` block."""
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
