"""Delta and Iceberg, through their real connectors, in a session and through Spark Connect.

A session's jars are fixed when it starts, so the tests of on_connectors.py run in another process.
"""

import shlex
import sys

import pyspark
import pytest

from tests.lake.servers import IVY, as_flags, connect_server
from tests.processes import activated, run

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not pyspark.__version__.startswith("4.1."), reason="the jars are for Spark 4.1"
    ),
]


def settings(folder):
    return {
        "spark.jars.packages": (
            "io.delta:delta-spark_4.1_2.13:4.4.1,"
            "org.apache.iceberg:iceberg-spark-runtime-4.1_2.13:1.12.0"
        ),
        "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
        "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        "spark.sql.sources.default": "delta",
        "spark.sql.catalog.default_iceberg": "org.apache.iceberg.spark.SparkCatalog",
        "spark.sql.catalog.default_iceberg.type": "hadoop",
        "spark.sql.catalog.default_iceberg.warehouse": folder / "iceberg",
        "spark.databricks.delta.snapshotPartitions": 1,
        **IVY,
    }


def passes(folder, variables, *chosen):
    flags = ["-q", "--tb=short", "--show-capture=no", "--basetemp", folder / "tests", *chosen]
    done = run(
        *(sys.executable, "-m", "pytest", "tests/lake/on_connectors.py", *flags),
        env=activated() | variables,
    )
    assert done.returncode == 0, done.stdout[-8000:]


def test_in_a_session(tmp_path):
    submitted = shlex.join([*as_flags(settings(tmp_path)), "pyspark-shell"])
    passes(tmp_path, {"PYSPARK_SUBMIT_ARGS": submitted})


def test_delta_through_connect(tmp_path):
    few = {"spark.sql.shuffle.partitions": 2}
    with connect_server(tmp_path / "server", settings(tmp_path) | few) as url:
        passes(tmp_path, {"SPARK_REMOTE": url}, "-k", "delta")
