"""All that orograph takes from PySpark's private API, which tests/spark/test_internals.py holds.

Only a classic session has these. Whatever they return is a Java object behind Py4J.
"""

from collections.abc import Mapping
from typing import Any, cast

import pyarrow as pa
from pyspark import SparkConf, SparkContext, StorageLevel
from pyspark.java_gateway import launch_gateway
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.types import from_arrow_schema as from_arrow_schema
from pyspark.sql.pandas.types import to_arrow_schema as to_arrow_schema


def jvm() -> Any:
    return SparkContext._jvm


def java_session(spark: SparkSession) -> Any:
    return spark._jsparkSession


def java_context(spark: SparkSession) -> Any:
    return spark.sparkContext._jsc


def default_session() -> SparkSession | None:
    """The session of this process, which a new thread does not see as active."""
    return SparkSession._instantiatedSession


def has_context() -> bool:
    return SparkContext._active_spark_context is not None


def gateway(conf: SparkConf, popen: Mapping[str, Any]) -> Any:
    """The JVM of this process, started with these arguments to Popen if there is none."""
    return SparkContext._gateway or launch_gateway(conf, popen)  # type: ignore[no-untyped-call]


def temp_folder(spark: SparkSession) -> str:
    """A folder on the driver that Spark clears on exit."""
    return str(spark.sparkContext._temp_dir)


def rdd_of(checkpointed: DataFrame) -> Any:
    return cast(Any, checkpointed)._jdf.logicalPlan().rdd()


def java_storage_level(spark: SparkSession, level: StorageLevel) -> Any:
    return spark.sparkContext._getJavaStorageLevel(level)


def collect_batches(frame: DataFrame) -> list[pa.RecordBatch]:
    """For Spark 3.5, which has no `toArrow`."""
    return list(cast(Any, frame)._collect_as_arrow())


def frame_of_batches(spark: SparkSession, batches: list[pa.RecordBatch]) -> DataFrame:
    """What `createDataFrame` does with a large table. It cannot be asked to, nor take Arrow in 3.5."""
    from pyspark.sql.pandas.serializers import ArrowStreamSerializer

    utilities, schema = jvm().PythonSQLUtils, from_arrow_schema(batches[0].schema)
    sent = cast(Any, spark.sparkContext)._serialize_to_jvm(
        batches,
        cast(Any, ArrowStreamSerializer)(),
        utilities.readArrowStreamFromFile,
        jvm().ArrowIteratorServer,
    )
    return DataFrame(utilities.toDataFrame(sent, schema.json(), java_session(spark)), spark)
