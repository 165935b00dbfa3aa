"""The projection and its RNG as joins, for an index that the workers cannot hold.

Both are found between classes of twins, which are numbered by rising follower count.
"""

import functools
from collections.abc import Generator

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.graph.csr import Csr, owners
from orograph.graph.parallel import balanced_ranges
from orograph.io.table import SparkTable, Table
from orograph.io.workspace import workspace
from orograph.journal import stage
from orograph.methods.landscape.index import Index
from orograph.methods.landscape.kernels.class_graph import SharedEdges
from orograph.methods.landscape.network import least_positive_distance, positive_distance
from orograph.methods.landscape.reduced_follows import EDGE_COLUMNS
from orograph.methods.landscape.shuffle.triangles import PAIR
from orograph.methods.landscape.shuffle.witnesses import without_witness
from orograph.spark.arrow import gather, scatter
from orograph.spark.scratch import keep_while_used
from orograph.spark.session import shuffle_partitions

_BLOCK = 500  # A follower's accounts meet block by block, so that a busy one fills many tasks.
_ROWS_AT_ONCE = 5_000_000
_PAIRS_PER_TASK = 4_000_000


class ShuffleJoins:
    def rng(self, index: Index, counts: dict[str, int]) -> Generator[SharedEdges, None, None]:
        edges, members = _project(index), index.members
        twins = (members * (members - 1) // 2)[index.classes.follows.size > 0].sum()
        ((across,),) = edges.select(F.sum("pairs")).collect()
        counts["graph_edges"] = int(twins) + (across or 0)
        with stage("RNG"):
            kept = gather(without_witness(edges, _tasks(index)))
        for batch in kept.to_batches():
            yield SharedEdges(*(np.array(batch[name], np.int32) for name in SharedEdges._fields))

    def projection(self, index: Index, findings: dict[str, object]) -> Table:
        classes, edges = index.classes, _project(index)
        size, is_shared = classes.follows.size, (index.members > 1) & (classes.follows.size > 0)
        k = np.flatnonzero(is_shared).astype(np.int32)
        within = pa.table({"src": k, "dst": k, "distance": np.zeros(len(k)), "shared": size[k]})
        ((least,),) = edges.select(least_positive_distance()).collect()
        pairs = edges.select(*within.column_names).union(scatter(within))
        accounts = scatter(
            pa.table({"k": classes.of, "id": index.ids, "size": size[classes.of].astype(np.int64)})
        )
        for end in PAIR:
            pairs = pairs.join(
                accounts.select(
                    F.col("k").alias(end), F.struct("id", "size").alias(f"{end}_account")
                ),
                end,
                "inner",
            )
        low, high = (pick("src_account", "dst_account") for pick in (F.least, F.greatest))
        found = pairs.where("src < dst OR src_account.id < dst_account.id").select(
            low["id"],
            high["id"],
            positive_distance(least),
            F.col("shared").cast("long"),
            low["size"],
            high["size"],
        )
        kept = keep_while_used(found.toDF(*EDGE_COLUMNS))  # The workspace ends with the run.
        return SparkTable("edges", kept, known_rows=kept.count())


def _tasks(index: Index) -> int:
    degree = np.diff(index.classes.follows.accounts.start)
    return max(shuffle_partitions(), int((degree**2).sum()) // 2 // _PAIRS_PER_TASK)


def _project(index: Index) -> DataFrame:
    """The self-join: src, dst, shared, distance, may_stay, and the `pairs` of accounts.

    `may_stay` is false where a shared follower's smallest account is a witness.
    """
    with stage("projection"):
        follows = _follows(index)
        own = F.pmod(F.hash("account"), F.col("blocks"))
        every = F.explode(F.sequence(F.lit(0), F.col("blocks") - 1))

        def side(end: str, own_block: str, any_block: str) -> DataFrame:
            details = (
                F.col(name).alias(f"{end}_{name}") for name in ("size", "members", "is_smallest")
            )
            half = follows.select(
                "follower",
                own.alias(own_block),
                every.alias(any_block),
                F.col("account").alias(end),
                *details,
            )
            # Explicitly, or adaptive execution would take the small input for little work.
            return half.repartition(_tasks(index), *keys)

        keys = ["follower", "row", "column"]
        pairs = (
            side("src", "row", "column")
            .join(side("dst", "column", "row"), keys, "inner")
            .where("src < dst")
        )
        pairs = pairs.selectExpr(
            *PAIR,
            "src_size + dst_size AS both",
            "bigint(src_members) * dst_members AS pairs",
            "src_is_smallest AS has_smallest",
        )
        # Few pairs meet twice in a task, so counting before the shuffle would only cost time.
        edges = (
            pairs.repartition(_tasks(index), *PAIR)
            .groupBy(*PAIR, "both", "pairs")
            .agg(
                F.count("*").cast("int").alias("shared"),
                F.max("has_smallest").alias("has_smallest"),
            )
        )
        return workspace().store(
            edges.selectExpr(
                *PAIR,
                "shared",
                "1 - shared / (both - shared) AS distance",
                "shared > 1 OR has_smallest AS may_stay",
                "pairs",
            )
        )


def _follows(index: Index) -> DataFrame:
    """The index as a table. It passes through the driver a part at a time."""
    (start, account), size, members = (
        index.classes.follows.accounts,
        index.classes.follows.size,
        index.members.astype(np.int32),
    )
    degree, parts = np.diff(start), []
    for first, last in balanced_ranges(degree + 1, 1 + len(account) // _ROWS_AT_ONCE):
        follower = first + owners(Csr(start[first : last + 1], account))
        rows = np.flatnonzero(degree[follower] > 1)
        follower, k = follower[rows], account[start[first] + rows]
        table = {
            "follower": follower,
            "account": k,
            "size": size[k],
            "members": members[k],
            "is_smallest": size[k] == size[account[start[follower]]],
            "blocks": (-(-degree[follower] // _BLOCK)).astype(np.int32),
        }
        parts.append(workspace().store(scatter(pa.table(table))))
    return functools.reduce(lambda some, more: some.union(more), parts)
