"""Arrow tables to and from Spark, on Spark 3.5 and 4."""

import time
from collections.abc import Callable, Iterable, Iterator

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from orograph.spark import internals
from orograph.spark.internals import from_arrow_schema, to_arrow_schema
from orograph.spark.session import session, slots

_ROWS_PER_PARTITION = 500_000
_BYTES_PER_PARTITION = 32 << 20
_MOST_LOCAL_BYTES = 8 << 20
_MOST_LOCAL_ROWS = 20_000  # Spark keeps a local relation row by row in every query plan.


def column(name: str) -> Column:
    """A column by its exact name, dots and backticks included."""
    return F.col("`" + name.replace("`", "``") + "`")


def gather(frame: DataFrame) -> pa.Table:
    """Bring a DataFrame to the driver."""
    if hasattr(frame, "toArrow"):
        return frame.toArrow()
    batches = internals.collect_batches(frame)
    return (
        pa.Table.from_batches(batches) if batches else to_arrow_schema(frame.schema).empty_table()
    )


def scatter(table: pa.Table) -> DataFrame:
    """Make a DataFrame of a table on the driver. It holds nothing that needs releasing."""
    spark, schema = session(), from_arrow_schema(table.schema)
    table = table.cast(to_arrow_schema(schema))
    if table.num_rows == 0:
        return spark.createDataFrame([], schema)
    is_small = table.num_rows <= _MOST_LOCAL_ROWS and table.nbytes <= _MOST_LOCAL_BYTES
    if is_small and hasattr(DataFrame, "toArrow"):
        return spark.createDataFrame(table)

    rows = min(max(-(-table.num_rows // slots()), _MOST_LOCAL_ROWS), _ROWS_PER_PARTITION)
    rows = max(min(rows, len(table) * _BYTES_PER_PARTITION // (1 + table.nbytes)), 1)
    return internals.frame_of_batches(spark, table.combine_chunks().to_batches(rows))


def on_each_slot(work: Callable[[], object]) -> list[bool]:
    """Call `work` in as many tasks as run at once, and return whether each result was true.

    Spark cannot be told where to run a task. These linger, so that an idle cluster gives each its
    own core.
    """

    def call(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for _ in batches:
            time.sleep(0.3)
            yield pa.record_batch({"found": [bool(work())]})

    tasks = session().range(0, slots(), 1, slots())
    return [row.found for row in tasks.mapInArrow(call, "found boolean").collect()]
