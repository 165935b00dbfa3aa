"""What follows and graphs share once their edges are a table on Spark."""

from abc import ABC, abstractmethod
from functools import cached_property

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.graph.arrays import Longs
from orograph.io.table import SparkTable, Table
from orograph.io.workspace import Workspace
from orograph.methods.landscape.limits import BYTES_PER_METRIC_EDGE, Limits
from orograph.methods.landscape.network import (
    Edges,
    MetricOf,
    least_positive_distance,
    metric_of_edges,
    positive_distance,
)
from orograph.spark.arrow import gather
from orograph.spark.ids import count_by_node, decode
from orograph.spark.scratch import keep_while_used


class StoredNetwork(ABC):
    ids: pa.Array
    columns: tuple[str, ...] = ("src", "dst", "distance")

    def __init__(self, limits: Limits, space: Workspace) -> None:
        self.counts: dict[str, int] = {}
        self._limits, self._space = limits, space

    @abstractmethod
    def _measure(self) -> DataFrame:
        """Store every edge, between node numbers with src < dst. Distances may still be 0."""

    @abstractmethod
    def _rng_pairs(self) -> DataFrame: ...

    def degree(self) -> Longs:
        return count_by_node(self._edges, len(self.ids), "src", "dst")

    def gather(self, rng: bool) -> Edges:
        edges = self._chosen(rng)
        self._limits.require_edges(edges.count())
        return Edges.of(gather(edges))

    def table(self, rng: bool) -> Table:
        # The workspace ends with the run, and the result lives on.
        edges = keep_while_used(decode(self._chosen(rng), self.ids, "src", "dst"))
        return SparkTable("edges", edges, known_rows=edges.count())

    @cached_property
    def _edges(self) -> DataFrame:
        edges = self._measure()
        ((self.counts["graph_edges"], least),) = edges.select(
            F.count("*"), least_positive_distance()
        ).collect()
        return edges.withColumn("distance", positive_distance(least))

    def _edge_count(self) -> int:
        _ = self._edges  # Measuring them counts them.
        return self.counts["graph_edges"]

    def _chosen(self, rng: bool) -> DataFrame:
        edges = self._edges.select(*self.columns)
        return (
            self._space.store(edges.join(self._rng_pairs(), ["src", "dst"], "semi"))
            if rng
            else edges
        )

    def _stored_metric(self, is_projection: bool) -> MetricOf:
        edges = self._edges.select("src", "dst", "distance")
        self._limits.require_metric(self._edge_count() * BYTES_PER_METRIC_EDGE)
        return metric_of_edges(len(self.ids), Edges.of(gather(edges)), is_projection)
