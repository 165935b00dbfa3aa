"""Strong components, of arcs on the driver or on Spark.

On Spark, the driver sees only samples of the arcs. It merges the cycles that they close into
*clusters*, and gives the clusters *levels* that rise along every arc seen. Spark then samples the
arcs between clusters that do not rise. When there is none, no cycle joins two clusters, so they are
the components. Unlike a search, this needs no round for each step of a long path.
"""

import itertools

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from orograph.graph.arrays import Ints
from orograph.graph.csr import group
from orograph.methods.noderank.kernels.levels import levels_of
from orograph.spark.arrow import gather
from orograph.spark.ids import decode

_SAMPLED_PER_NODE = 2


def strong_components(nodes: int, src: Ints, dst: Ints) -> Ints:
    """Return the number of each node's strong component."""
    graph = csr_matrix((np.ones(len(src), np.bool_), (src, dst)), (nodes, nodes))
    component: Ints = connected_components(graph, connection="strong")[1]
    return component


def strong_components_on_spark(nodes: int, arcs: DataFrame, count: int) -> Ints:
    """Return each node's strong component, for `count` arcs (src, dst) on Spark, without loops."""
    cluster, seen = np.arange(nodes, dtype=np.int32), np.empty((2, 0), np.int32)
    undecided = arcs = arcs.select("src", "dst")
    seeds = itertools.count()
    while count:
        sample = gather(undecided.sample(min(_SAMPLED_PER_NODE * nodes / count, 1.0), next(seeds)))
        seen = np.hstack((seen, [end.to_numpy() for end in sample.columns]))
        merged = strong_components(nodes, *seen)
        cluster, seen = merged[cluster], merged[seen]
        seen = seen.compress(seen[0] != seen[1], axis=1)
        level = levels_of(group(seen[0], seen[1], nodes))
        undecided = _not_rising(arcs, cluster, level[cluster])
        count = undecided.count()
    return cluster


def _not_rising(arcs: DataFrame, cluster: Ints, level: Ints) -> DataFrame:
    """Return the arcs between clusters that do not lead to a higher level, as pairs of clusters.

    `cluster` and `level` are by node.
    """
    placed = decode(arcs, pa.array(level.astype(np.int64) << 32 | cluster), "src", "dst")
    rises = F.shiftright("src", 32) < F.shiftright("dst", 32)
    clusters = (F.col(end).bitwiseAND(2**31 - 1).cast("int").alias(end) for end in ("src", "dst"))
    return placed.where(~rises & (F.col("src") != F.col("dst"))).select(*clusters)
