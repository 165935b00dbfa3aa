"""From the log to its arcs: each pair's first action. The work stays where the table is."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from pyspark.sql import Window
from pyspark.sql import functions as F

from orograph.errors import InputError
from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.io.inputs.edges import EdgeTable
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.methods.noderank.components import strong_components, strong_components_on_spark
from orograph.options.memory import require_memory
from orograph.spark.scratch import Scratch

BYTES_PER_PAIR = 48  # Gathered, sorted and put into lists.

_MOST_SLOTS = 1 << 31


@dataclass(frozen=True)
class Arcs:
    """One row for each pair: src and dst as node numbers, time and weight."""

    table: Table
    ids: pa.Array

    def __len__(self) -> int:
        return self.table.count()

    def gathered(self) -> "Arcs":
        """Return the arcs on the driver, sorted by src and dst."""
        return replace(self, table=self.table.apply(ArrowTable.gathered, _gathered_in_order))

    def pairs(self) -> tuple[Ints, Ints]:
        """Return src and dst as arrays on the driver, sorted."""
        data = (
            replace(self, table=self.table.select(src="src", dst="dst")).gathered().table.to_arrow()
        )
        return np.array(data["src"]), np.array(data["dst"])

    def with_weights(self, weight: Floats) -> "Arcs":
        """Return the arcs with these weights instead. They must be on the driver."""
        return replace(self, table=self.table.gathered().with_column("weight", weight))

    def slot_numbers(self, origin: int, length: int) -> Longs:
        """Return each arc's time slot, counted from `origin`. The arcs must be on the driver."""
        slot: Longs = (self.table.to_arrow()["time"].to_numpy() - origin) // length
        return slot

    def slots(self, length: int) -> tuple[int, int]:
        """Return the start of the first slot, and the number of slots of this length."""
        span = self.table.group([], first=("min", "time"), last=("max", "time")).to_arrow()
        first, last = span.to_pylist()[0].values()
        count = (last - first) // length + 1
        if count > _MOST_SLOTS:
            raise InputError(f"The log spans {count:,} slots. Check its times, or raise --slot.")
        return first, count


def first_actions(edges: EdgeTable, weights: list[float], scratch: Scratch) -> Arcs:
    """Return each pair's earliest action, and of several at that time the heaviest.

    `weights` is indexed by the column kind.
    """

    def on_spark(table: SparkTable) -> Table:
        weight = F.array(*map(F.lit, weights))[F.col("kind")].alias("weight")
        pair = Window.partitionBy("src", "dst").orderBy("time", F.desc("weight"))
        frame = edges.numbered().to_spark().select("src", "dst", "time", weight)
        frame = frame.withColumn("place", F.row_number().over(pair)).where("place = 1")
        frame = scratch.keep_only(frame.drop("place"))
        return SparkTable(table.name, frame, known_rows=frame.count())

    def on_driver(table: ArrowTable) -> Table:
        data = edges.numbered().to_arrow().select(["src", "dst", "time"])
        data = data.append_column("weight", pa.array(np.array(weights)[table.data["kind"]]))
        return ArrowTable(table.name, _first_of_each_pair(_in_order(data)))

    return Arcs(edges.table.apply(on_driver, on_spark), edges.ids)


def _gathered_in_order(table: SparkTable) -> ArrowTable:
    return ArrowTable(table.name, _in_order(table.to_arrow()))


def _in_order(data: pa.Table) -> pa.Table:
    """Return the rows sorted by src and dst."""
    return data.take(np.argsort(data["src"].to_numpy().astype(np.int64) << 32 | data["dst"]))


def _first_of_each_pair(data: pa.Table) -> pa.Table:
    """Return each pair's earliest time, and its largest weight then, given sorted pairs."""
    src, dst, time, weight = (column.to_numpy() for column in data.columns)
    starts = np.flatnonzero(np.r_[True, (src[1:] != src[:-1]) | (dst[1:] != dst[:-1])])
    earliest = np.minimum.reduceat(time, starts)
    is_earliest = time == np.repeat(earliest, np.diff(starts, append=len(time)))
    heaviest = np.maximum.reduceat(np.where(is_earliest, weight, 0), starts)
    return pa.table([src[starts], dst[starts], earliest, heaviest], names=data.column_names)


def largest_strong_component(arcs: Arcs, memory: int, scratch: Scratch) -> Arcs:
    """Return the arcs within the largest strong component, which may be one node without arcs.

    Of several as large, it is the one with the smallest id.
    """
    nodes = len(arcs.ids)

    def on_driver(_: ArrowTable) -> Ints:
        needed = len(arcs) * BYTES_PER_PAIR
        require_memory("Finding the strong components", needed, memory, "Leave --largest-scc out")
        return strong_components(nodes, *arcs.pairs())

    component = arcs.table.apply(
        on_driver, lambda table: strong_components_on_spark(nodes, table.data, len(arcs))
    )
    largest = component[np.argmax(np.bincount(component)[component])]
    return _within(arcs, component == largest, scratch)


def _within(arcs: Arcs, is_kept: Flags, scratch: Scratch) -> Arcs:
    """Return the arcs between the kept nodes, which are renumbered from 0."""
    kept = pa.array(np.flatnonzero(is_kept), pa.int32())
    with scratch.replacing():
        table = arcs.table.encode(kept, "src", "dst").checkpoint(scratch)
    return Arcs(replace(table, known_rows=table.count()), arcs.ids.filter(is_kept))
