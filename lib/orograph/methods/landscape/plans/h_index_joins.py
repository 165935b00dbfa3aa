"""Accounts' h-indices as joins. Each follower is a paper."""

import unicodedata

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import NONE, Longs
from orograph.ids import one_array
from orograph.io.inputs.side_tables import SideTable
from orograph.io.stores.workspace import workspace
from orograph.io.table import SparkTable, row_error
from orograph.io.values.ids import with_ids
from orograph.io.values.numbers import with_numbers
from orograph.methods.landscape.index.build import Index
from orograph.methods.landscape.index.partitions import Partition, table_of
from orograph.methods.landscape.index.passes import select
from orograph.spark.arrow import gather

_SAMPLED_PAPERS = 100_000  # Enough to tell which column of the citations has their ids.


def stored_lists(index: Index) -> DataFrame:
    """Return the kept `accounts` of each `follower`, as numbers, from partitions on Spark."""
    with index.followed.engine.share(index.selection) as selection:

        def rows(partition: Partition) -> pa.RecordBatch:
            follower_ids, own, degree = select(partition, selection.value)
            account, start = own.account[own.lists.indices], np.append(0, degree.cumsum())
            accounts = pa.ListArray.from_arrays(start, account[account != NONE])
            return pa.record_batch({"follower": follower_ids, "accounts": accounts})

        return workspace().store(table_of(index.followed, "papers", rows).to_spark())


def h_indices_on_spark(lists: DataFrame, accounts: int, citations: SideTable) -> Longs:
    """Return each account's h-index, given the `accounts` of each `follower` as numbers."""
    papers = lists.where("size(accounts) > 0").withColumnRenamed("follower", "id")
    cited = _with_citations(papers, citations).select(F.explode("accounts").alias("account"), "low")
    # Equally cited papers are counted first, so that a prolific account leaves little to sort.
    counts = cited.groupBy("account", "low").count()
    most_cited_first = Window.partitionBy("account").orderBy(F.desc("low"))
    so_far = F.sum("count").over(most_cited_first.rowsBetween(Window.unboundedPreceding, 0))
    reached = counts.select("account", F.floor(F.least(so_far, F.greatest("low", F.lit(0)))))
    found = gather(reached.toDF("account", "h").groupBy("account").agg(F.max("h").alias("h")))
    h_index = np.zeros(accounts, np.int64)
    h_index[found["account"].to_numpy()] = found["h"].to_numpy()
    return h_index


def _with_citations(papers: DataFrame, citations: SideTable) -> DataFrame:
    """Add each paper's citations, as `low`, with the checks and records of `SideTable.numbers`."""
    table, role = citations.table, citations.role
    if citations.keys:
        sample = gather(papers.select("id").orderBy(F.hash("id")).limit(_SAMPLED_PAPERS))
        table = citations.keyed_by(one_array(sample["id"]))
    whole, name = with_ids(table, "id"), table.name
    # The integer 7 matches the text '7'.
    key = F.col("id").cast("string").alias("key")
    papers, given = papers.select("*", key), whole.to_spark().select("*", key)
    used = given.join(papers, "key", "semi")
    if whole.type_of("id") != pa.int64():
        respelt = _accented(given.join(papers, "key", "anti")).drop("id", "key")
        own = _accented(papers.select("key")).withColumn("id", F.col("key"))
        used = used.unionByName(respelt.join(own, "composed").drop("composed"))
    values = with_numbers(SparkTable(name, used.drop("key")), role, citations.decimal)
    by_paper = values.data.groupBy(key).agg(
        F.min(role).alias("low"), F.max(role).alias("high"), F.count("*").alias("n")
    )
    joined = workspace().store(papers.join(by_paper, "key", "left"))
    for row in joined.where("low < high").orderBy("id").head(1):
        fault = f"another row gives this id the {role} {quoted(row.low)}. Keep one of them."
        raise row_error(name, {"id": row.id, role: row.high}, fault)
    ((wanted, matched, rows),) = joined.select(F.count("*"), F.count("n"), F.sum("n")).collect()
    if matched < wanted:
        missing = joined.where("n IS NULL").orderBy("id").head(5)
        raise InputError(
            f"{name} has no {role} for {wanted - matched:,} of {counted(wanted, 'id')}, such as "
            f"{', '.join(quoted(row.id) for row in missing)}. Add their rows, with the id in the "
            "first column and written as in the input, or remove them from the input."
        )
    total = whole.count()
    citations.record.update(rows=total, rows_for_other_ids=total - rows, duplicate=rows - matched)
    return joined


def _accented(rows: DataFrame) -> DataFrame:
    """Return the rows whose `key` is not all ASCII, with that key in NFC as `composed`.

    Text files have their accents composed on reading, and other sources may not.
    """

    def compose(keys: pa.Array) -> pa.Array:
        return pa.array([unicodedata.normalize("NFC", k) for k in keys.to_pylist()], pa.string())

    rows = rows.where(F.col("key").rlike(r"\P{ASCII}")).withColumn("composed", F.col("key"))
    return SparkTable("keys", rows).map_column("composed", compose, pa.string()).data
