"""What a Spark Connect client does in its own way: it has no JVM, and the server no view of its disk."""

from collections.abc import Iterable, Iterator
from functools import reduce

import pyarrow as pa
import pyspark
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from orograph.errors import InputError
from orograph.options.checks import require_extra
from orograph.spark import internals

_SECONDS_TO_ANSWER = 20


def connect(url: str) -> SparkSession:
    """The session that SPARK_REMOTE names. PySpark would try a dead server for ten minutes."""
    require_extra("grpc", "connect", "SPARK_REMOTE")
    if url.startswith("sc://") and not internals.server_answers(url, _SECONDS_TO_ANSWER):
        raise InputError(
            f"No Spark Connect server answers at {url.partition(';')[0]}. Check SPARK_REMOTE, or "
            "unset it to run on this machine."
        )
    return SparkSession.builder.getOrCreate()


def require_recent_client() -> None:
    if pyspark.__version__.startswith("3."):
        raise InputError(
            "Spark Connect has checkpoints, which orograph needs, only from Spark 4. Upgrade the "
            "client and the server, or use a classic session."
        )


def default_parallelism(spark: SparkSession) -> int:
    """The client cannot ask for it, but a range is cut into that many partitions."""
    last = spark.range(1 << 16).select(F.spark_partition_id().alias("part")).agg(F.max("part"))
    return int(last.collect()[0][0]) + 1


def upload(spark: SparkSession, batches: Iterable[pa.RecordBatch]) -> DataFrame:
    """A DataFrame with a partition for each batch, which the server frees when it is dropped.

    `createDataFrame` would leave a large table on the server until the session ends.
    """
    return reduce(lambda a, b: a.union(b), (_uploaded(spark, batch) for batch in batches))


def _uploaded(spark: SparkSession, batch: pa.RecordBatch) -> DataFrame:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as stream:
        stream.write_batch(batch)
    content = sink.getvalue().to_pybytes()

    def rows(numbers: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for _ in numbers:
            yield from pa.ipc.open_stream(content)

    schema = internals.from_arrow_schema(batch.schema)
    return spark.range(0, 1, 1, 1).mapInArrow(rows, schema).localCheckpoint()
