"""Arrow tables to and from Spark, on Spark 3.5 and 4."""

import time
from collections.abc import Callable, Iterable, Iterator

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from orograph.spark import internals
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.internals import from_arrow_schema, to_arrow_schema
from orograph.spark.scratch import Scratch
from orograph.spark.session import client, session, slots
from orograph.spark.types import for_spark, with_offsets

_BYTES_PER_PARTITION = 32 << 20
_MOST_LOCAL_ROWS = 20_000  # Spark keeps a local relation row by row in every query plan.
_FEWEST_SLICED_ROWS = 16
_TOO_LARGE = "is bigger than spark.driver.maxResultSize"


def column(name: str) -> Column:
    """Return a column by its exact name, which may hold dots and backticks."""
    return F.col("`" + name.replace("`", "``") + "`")


def gather(frame: DataFrame) -> pa.Table:
    """Bring a DataFrame to the driver: in several jobs, if Spark finds it too large for one."""
    whole = gather_if_small(frame)
    return pa.concat_tables(gather_in_slices(frame)) if whole is None else whole


def gather_if_small(frame: DataFrame) -> pa.Table | None:
    """Collect a DataFrame in one job, or return None if it exceeds spark.driver.maxResultSize."""
    try:
        return _collected(frame)
    except SPARK_ERRORS as error:
        if _TOO_LARGE not in str(error):
            raise
    return None


def gather_in_parts(frame: DataFrame) -> Iterator[pa.Table]:
    """Yield a DataFrame's rows in at least one part, as a Spark Connect server streams them.

    The client then never holds all the rows.
    """
    schema = to_arrow_schema(frame.schema)
    held, size, sent = [schema.empty_table()], 0, 0
    try:
        for part in internals.streamed(frame):
            if size >= _BYTES_PER_PARTITION:
                yield pa.concat_tables(held)
                held, size, sent = [], 0, sent + 1
            held.append(part.cast(schema))
            size += part.nbytes
    except SPARK_ERRORS as error:
        if sent or _TOO_LARGE not in str(error):
            raise
        yield from gather_in_slices(frame)
    else:
        yield pa.concat_tables(held)


def _collected(frame: DataFrame) -> pa.Table:
    """Collect a DataFrame as an Arrow table in one job, on Spark 3.5 or 4."""
    if hasattr(frame, "toArrow"):
        table = frame.toArrow()
    elif batches := internals.collect_batches(frame):
        table = pa.Table.from_batches(batches)
    else:
        table = to_arrow_schema(frame.schema).empty_table()
    return with_offsets(table, are_large=False)


def gather_in_slices(frame: DataFrame) -> Iterator[pa.Table]:
    """Yield a DataFrame's rows in order, in slices that each fit spark.driver.maxResultSize.

    The rows are checkpointed, and a slice that Spark finds too large is halved.
    """
    with Scratch() as scratch:
        kept = scratch.keep(frame.withColumn("_row", F.monotonically_increasing_id()), on_disk=True)
        # Such an id has the row's position in its lowest 33 bits, and its partition above them.
        sizes = kept.groupBy(F.shiftright("_row", 33)).count().collect()
        waiting = [[range(part << 33, (part << 33) + rows) for part, rows in sorted(sizes)]]
        while waiting:
            spans = waiting.pop()
            wanted = kept.where(F.col("_row").between(spans[0][0], spans[-1][-1]))
            try:
                yield _collected(wanted.drop("_row"))
            except SPARK_ERRORS as error:
                if _TOO_LARGE not in str(error) or sum(map(len, spans)) < _FEWEST_SLICED_ROWS:
                    raise
                if len(spans) == 1:
                    spans = [spans[0][: len(spans[0]) // 2], spans[0][len(spans[0]) // 2 :]]
                waiting += [spans[len(spans) // 2 :], spans[: len(spans) // 2]]


def scatter(table: pa.Table) -> DataFrame:
    """Make a DataFrame of a table on the driver. It holds nothing that needs releasing."""
    spark, to, table = session(), client(), for_spark(table)
    schema = from_arrow_schema(table.schema)
    if table.num_rows == 0:
        return spark.createDataFrame([], schema)
    is_small = table.num_rows <= _MOST_LOCAL_ROWS and table.nbytes <= to.most_inline_bytes
    if is_small and hasattr(DataFrame, "toArrow"):
        return spark.createDataFrame(table.cast(to_arrow_schema(schema)))

    rows = max(-(-table.num_rows // slots()), _MOST_LOCAL_ROWS)
    rows = min(rows, to.most_uploaded_rows)
    rows = max(min(rows, len(table) * _BYTES_PER_PARTITION // (1 + table.nbytes)), 1)
    are_large = to.setting("spark.sql.execution.arrow.useLargeVarTypes") == "true"
    parts = (table.slice(n, rows) for n in range(0, len(table), rows))
    batches = (
        batch
        for part in parts
        for batch in with_offsets(
            with_offsets(part, False).cast(to_arrow_schema(schema)), are_large
        )
        .combine_chunks()
        .to_batches()
    )
    return to.upload(batches)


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


def in_one_task(work: Callable[[], object]) -> None:
    """Call `work` once on a Python worker, and wait for it."""

    def call(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            work()
            yield batch

    session().range(0, 1, 1, 1).mapInArrow(call, "id long").collect()
