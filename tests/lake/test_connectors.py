"""A session with the connectors reads the live rows of a table's own folder."""

import pyspark
import pytest

from tests.lake.managed_tables import LIVE, write_delta, write_iceberg
from tests.lake.servers import IVY
from tests.spark.test_sessions import in_own_session

SETTINGS = {
    "spark.jars.packages": (
        "io.delta:delta-spark_4.1_2.13:4.1.0,"
        "org.apache.iceberg:iceberg-spark-runtime-4.1_2.13:1.12.0"
    ),
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "spark.sql.catalog.default_iceberg": "org.apache.iceberg.spark.SparkCatalog",
    "spark.sql.catalog.default_iceberg.type": "hadoop",
    "spark.databricks.delta.snapshotPartitions": 1,
    **IVY,
}


@pytest.mark.slow
@pytest.mark.skipif(not pyspark.__version__.startswith("4.1."), reason="the jars are for Spark 4.1")
def test_the_live_rows_of_delta_and_iceberg(tmp_path):
    write_delta(tmp_path / "delta")
    write_iceberg(tmp_path / "iceberg")
    folders = [str(tmp_path / "delta"), str(tmp_path / "iceberg")]
    rows = f"[sorted(map(tuple, og.read(spark, folder).collect())) for folder in {folders}]"
    settings = SETTINGS | {"spark.sql.catalog.default_iceberg.warehouse": tmp_path / "warehouse"}
    said = in_own_session(rows, *(f"{name}={value}" for name, value in settings.items()))
    assert said.splitlines()[-1] == str([LIVE, LIVE])
