"""The graph that node2vec walks on: each account's neighbours, sorted, in either direction."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.graph.arrays import Ints
from orograph.graph.csr import Csr, distinct_pairs, group
from orograph.io.stores.workspace import workspace
from orograph.spark.python_tasks import map_in_arrow

BYTES_PER_EDGE = 72  # On the driver, while they are sorted.

_PAIRS_PER_PARTITION = 2_000_000


def neighbours_of(nodes: int, src: Ints, dst: Ints) -> Csr:
    """Return each node's distinct neighbours in either direction, sorted."""
    return group(*distinct_pairs(np.r_[src, dst], np.r_[dst, src]), nodes)


def mapped_neighbours_of(nodes: int, edges: DataFrame, count: int) -> Csr:
    """Return `neighbours_of` for `count` edges on Spark, with the lists in a memory-mapped file.

    Spark sorts the edges, and the driver writes them a partition at a time.
    """
    both_ways = (
        F.shiftleft(F.col(a).cast("long"), 32) + F.col(b)
        for a, b in (("src", "dst"), ("dst", "src"))
    )
    pairs = edges.select(F.explode(F.array(*both_ways)).alias("pair")).distinct()
    pairs = pairs.repartitionByRange(1 + 2 * count // _PAIRS_PER_PARTITION, "pair")
    blocks = map_in_arrow(pairs.sortWithinPartitions("pair"), _as_blocks, "pairs binary")
    start, item, filled = np.zeros(nodes + 1, np.int64), workspace().zeros(2 * count, np.int32), 0
    for (block,) in blocks.toLocalIterator():
        packed = np.frombuffer(block, np.int64)
        np.add.at(start, (packed >> 32) + 1, 1)
        item[filled : filled + len(packed)] = packed.astype(np.int32)
        filled += len(packed)
    return Csr(np.cumsum(start), item[:filled])


def _as_blocks(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Yield each batch's pairs as one binary cell, so that the driver makes no row for each."""
    for batch in batches:
        yield pa.record_batch({"pairs": [batch["pair"].to_numpy().tobytes()]})
