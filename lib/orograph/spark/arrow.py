"""Arrow tables to and from Spark, on Spark 3.5 and 4."""

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from orograph.spark import internals
from orograph.spark.internals import from_arrow_schema, to_arrow_schema
from orograph.spark.session import session
from orograph.spark.tasks import showing_progress

_ROWS_PER_PARTITION = 500_000
_MOST_LOCAL_ROWS = 20_000  # Spark keeps a local relation row by row in every query plan.


def column(name: str) -> Column:
    """A column by its exact name, dots and backticks included."""
    return F.col("`" + name.replace("`", "``") + "`")


def gather(frame: DataFrame) -> pa.Table:
    """Bring a DataFrame to the driver."""
    with showing_progress():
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
    if table.num_rows <= _MOST_LOCAL_ROWS and hasattr(DataFrame, "toArrow"):
        return spark.createDataFrame(table)

    slots = spark.sparkContext.defaultParallelism
    rows = min(max(-(-table.num_rows // slots), _MOST_LOCAL_ROWS), _ROWS_PER_PARTITION)
    return internals.frame_of_batches(spark, table.combine_chunks().to_batches(rows))
