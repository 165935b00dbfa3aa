"""A user's own graph on Spark. The driver holds only the nodes."""

from functools import cached_property

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.union_find import components
from orograph.io.inputs.pairs import Input
from orograph.io.inputs.side_tables import SideTable
from orograph.io.stores.workspace import Workspace
from orograph.io.table import SparkTable, Table
from orograph.journal import stage
from orograph.methods.landscape.index.h_index import h_indices_of_nodes
from orograph.methods.landscape.kernels.weighted.rng import SHORTER
from orograph.methods.landscape.leaders import Reach
from orograph.methods.landscape.limits import BYTES_PER_METRIC_EDGE, Limits
from orograph.methods.landscape.plans.distances import distance_edges
from orograph.methods.landscape.plans.network import (
    Edges,
    Network,
    Reduced,
    ReducedGraph,
    least_positive_distance,
    positive_distance,
)
from orograph.methods.landscape.plans.shuffle.paths import distantly_witnessed
from orograph.methods.landscape.plans.shuffle.triangles import (
    PAIR,
    both_ways,
    ordered,
    pass_triangles,
)
from orograph.spark.arrow import gather, scatter
from orograph.spark.ids import count_by_node, decode
from orograph.spark.scratch import keep_while_used


class ShuffleGraph(Network):
    """A graph whose edges stay on Spark. Of repeated edges, the shortest is kept."""

    def __init__(
        self, source: Input, decimal: str | None, limits: Limits, space: Workspace
    ) -> None:
        self.counts, self._limits, self._space = {}, limits, space
        self._gathered: dict[bool, Edges] = {}
        given = distance_edges(source, decimal)
        self.ids = given.ids
        if given.value:
            edges = given.numbered().to_spark().select(*ordered(*PAIR), "distance")
            self._simple = space.store(
                edges.groupBy(*PAIR).agg(F.min("distance").alias("distance"))
            )
        else:
            self._simple = space.store(
                given.numbered().to_spark().select(*ordered(*PAIR)).distinct()
            )
        source.record["duplicate"] = given.table.count() - self._simple.count()

    def degree(self) -> Longs:
        return count_by_node(self._edges, len(self.ids), "src", "dst")

    def h_index(self, citations: SideTable) -> Longs:
        return h_indices_of_nodes(self.ids, citations)

    def components(self, rng: bool) -> Ints:
        edges = self._walked(rng)
        return components(len(self.ids), edges.src, edges.dst)

    def reduce(self, rng: bool, measure_whole: bool, level: Ints) -> tuple[Reduced, Reach]:
        whole = None
        if rng and measure_whole:
            self._limits.require_metric(self._edges.count() * BYTES_PER_METRIC_EDGE)
            whole = Edges.of(gather(self._edges))
        reduced = ReducedGraph(len(self.ids), self._walked(rng), whole)
        with stage("leaders"):
            return reduced, _reach(self._edges, level)

    def table(self, rng: bool) -> Table:
        # The workspace ends with the run, and the result lives on.
        edges = keep_while_used(decode(self._chosen(rng), self.ids, "src", "dst"))
        return SparkTable("edges", edges, known_rows=edges.count())

    @cached_property
    def _edges(self) -> DataFrame:
        """Return all edges with positive distances, and record their count."""
        edges = self._measure()
        ((self.counts["graph_edges"], least),) = edges.select(
            F.count("*"), least_positive_distance()
        ).collect()
        return edges.withColumn("distance", positive_distance(least))

    def _walked(self, rng: bool) -> Edges:
        """Return the RNG, or all edges, gathered on the driver once. Stop if they do not fit."""
        if rng not in self._gathered:
            edges = self._chosen(rng)
            self._limits.require_edges(edges.count())
            self._gathered[rng] = Edges.of(gather(edges))
        return self._gathered[rng]

    def _chosen(self, rng: bool) -> DataFrame:
        """Return the RNG, or all edges if `rng` is false, as a DataFrame."""
        return (
            self._space.store(self._edges.join(self._rng_pairs(), PAIR, "semi"))
            if rng
            else self._edges
        )

    def _measure(self) -> DataFrame:
        """Return all edges with a distance: the user's, or else that of their neighbourhoods."""
        if "distance" in self._simple.columns:
            return self._simple
        with stage("distances"):
            return self._space.store(_neighbourhood_distances(self._simple))

    def _rng_pairs(self) -> DataFrame:
        """Return the pairs of nodes whose edge is in the RNG."""
        passed = pass_triangles(self._edges, F.lit(True), SHORTER, self._space)
        # Nothing is closer to an end than its shortest edge, so that edge needs no search.
        undecided = self._edges.join(passed.where("closer > 0"), PAIR, "semi")
        return passed.join(distantly_witnessed(undecided, self._edges, self._space), PAIR, "anti")


def _reach(edges: DataFrame, level: Ints) -> Reach:
    """Return each node's nearest higher neighbour, its distance, and how many are nearer.

    `level` is by node, and smaller for a higher one.
    """
    levels = scatter(pa.table({"node": np.arange(len(level), dtype=np.int32), "level": level}))
    arcs = both_ways(edges, "distance")
    upward = (
        arcs.join(levels, "node", "inner")
        .join(levels.toDF("other", "other_level"), "other", "inner")
        .where("other_level < level")
    )
    nearest = upward.groupBy("node").agg(F.min(F.struct("distance", "other")).alias("nearest"))
    is_nearer = F.col("nearest").isNull() | (F.col("distance") < F.col("nearest.distance"))
    found = gather(
        arcs.join(nearest, "node", "left")
        .groupBy("node")
        .agg(
            F.coalesce(F.min("nearest.other"), F.lit(NONE)).alias("nearest_higher"),
            F.coalesce(F.min("nearest.distance"), F.lit(np.inf)).alias("higher_distance"),
            F.sum(is_nearer.cast("long")).alias("reach"),
        )
    )
    count = len(level)
    reach = Reach(np.full(count, NONE, np.int32), np.full(count, np.inf), np.zeros(count, np.int64))
    for name, values in reach._asdict().items():
        values[found["node"].to_numpy()] = found[name].to_numpy()
    return reach


def _neighbourhood_distances(edges: DataFrame) -> DataFrame:
    """Return the edges with the Jaccard distance of their ends' closed neighbourhoods.

    Only the neighbours of the end with the smaller degree are scanned.
    """
    arcs = both_ways(edges)
    degrees = arcs.groupBy("node").count()
    sized = edges
    for end in PAIR:
        sized = sized.join(degrees.toDF(end, f"{end}_degree"), end, "inner")
    near = F.when(F.col("src_degree") <= F.col("dst_degree"), F.col("src")).otherwise(F.col("dst"))
    ends = sized.select(near.alias("node"), (F.col("src") - near + F.col("dst")).alias("far"))
    wedges = ends.join(arcs, "node", "inner").select(*ordered("far", "other"), "node", "far")
    common = wedges.join(edges, PAIR, "semi").groupBy(*ordered("node", "far")).count()
    return (
        sized.join(common, PAIR, "left")
        .fillna(0, "count")
        .selectExpr(*PAIR, "1 - (count + 2) / (src_degree + dst_degree - count) AS distance")
    )
