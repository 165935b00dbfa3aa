"""Accounts' h-indices as joins. Each follower is a paper."""

import numpy as np
from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import Longs
from orograph.io.inputs.side_tables import SideTable
from orograph.io.stores.workspace import workspace
from orograph.io.table import SparkTable, row_error
from orograph.io.values.ids import with_ids
from orograph.io.values.numbers import with_numbers
from orograph.spark.arrow import gather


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
    whole, role, name = with_ids(citations.table, "id"), citations.role, citations.table.name
    given = whole.to_spark()
    # The integer 7 matches the text '7'.
    key = F.col("id").cast("string").alias("key")
    papers, given = papers.select("*", key), given.select("*", key)
    used = SparkTable(name, given.join(papers, "key", "semi").drop("key"))
    values = with_numbers(used, role, citations.decimal).data.groupBy(key)
    by_paper = values.agg(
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
