"""All that orograph takes from PySpark's private API. tests/spark/test_internals.py checks it.

What is typed Any is a Java object behind Py4J, which only a classic session has.
"""

import sys
from collections.abc import Iterator, Mapping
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
    """Return this process's session, if any, even in a new thread that sees none as active."""
    connect = sys.modules.get("pyspark.sql.connect.session")
    remote: SparkSession | None = connect.SparkSession._default_session if connect else None
    return remote or SparkSession._instantiatedSession


def has_context() -> bool:
    return SparkContext._active_spark_context is not None


def gateway(conf: SparkConf, popen: Mapping[str, Any]) -> Any:
    """Return the Py4J gateway to this process's JVM. If there is none, start it with `popen`."""
    return SparkContext._gateway or launch_gateway(conf, popen)  # type: ignore[no-untyped-call]


def temp_folder(spark: SparkSession) -> str:
    """Return a folder on the driver that Spark clears on exit."""
    return str(spark.sparkContext._temp_dir)


def rdd_of(checkpointed: DataFrame) -> Any:
    """Return the Java RDD that holds a checkpointed DataFrame's rows."""
    return cast(Any, checkpointed)._jdf.logicalPlan().rdd()


def java_storage_level(spark: SparkSession, level: StorageLevel) -> Any:
    return spark.sparkContext._getJavaStorageLevel(level)


def collect_batches(frame: DataFrame) -> list[pa.RecordBatch]:
    """Collect a DataFrame as Arrow batches, for Spark 3.5, which has no `toArrow`."""
    return list(cast(Any, frame)._collect_as_arrow())


def frame_of_batches(spark: SparkSession, batches: list[pa.RecordBatch]) -> DataFrame:
    """Return a DataFrame with a partition for each batch, in a classic session.

    `createDataFrame` does this for a large table, but cannot be asked to, nor take Arrow in 3.5.
    """
    from pyspark.sql.pandas.serializers import ArrowStreamSerializer

    utilities, schema = jvm().PythonSQLUtils, from_arrow_schema(batches[0].schema)
    sent = cast(Any, spark.sparkContext)._serialize_to_jvm(
        batches,
        cast(Any, ArrowStreamSerializer)(),
        utilities.readArrowStreamFromFile,
        jvm().ArrowIteratorServer,
    )
    return DataFrame(utilities.toDataFrame(sent, schema.json(), java_session(spark)), spark)


def streamed(remote: DataFrame) -> Iterator[pa.Table]:
    """Yield the rows as a Spark Connect server sends them. `toArrow` would hold them all."""
    client = cast(Any, remote.sparkSession).client
    found = client.to_table_as_iterator(cast(Any, remote)._plan.to_proto(client), {})
    return (part for part in found if isinstance(part, pa.Table))


def server_answers(url: str, seconds: float) -> bool:
    """Return whether a gRPC channel to this Spark Connect server opens within `seconds`."""
    import grpc
    from pyspark.sql.connect import client

    with cast(Any, client).DefaultChannelBuilder(url).toChannel() as channel:
        try:
            grpc.channel_ready_future(channel).result(seconds)
        except grpc.FutureTimeoutError:
            return False
    return True
