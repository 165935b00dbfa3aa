"""The RNG's test in a projection, as joins: an edge goes if its ends have a closer neighbour in common.

Each end's closer neighbours are a slice of one sorted array, so the test is an overlap of arrays
and makes no row for each triangle. A first round, with a few of the nearest neighbours, spares most
edges the full one.
"""

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from orograph.io.workspace import workspace
from orograph.journal import advance
from orograph.methods.landscape.shuffle.triangles import PAIR, both_ways, ordered

_FIRST_ROUND = 3


def without_witness(edges: DataFrame, tasks: int) -> DataFrame:
    """src, dst and shared of the edges that stay."""
    candidates = edges.where("may_stay").select(*PAIR, "shared", "distance")
    waiting = workspace().store(_first_round(candidates))
    advance(1, 3)
    lists = workspace().store(_closer_lists(edges, waiting, tasks))
    advance(2, 3)
    for end in PAIR:
        # The edge is in the array itself, and its distance first stands just after the closer ones.
        closer = F.expr("slice(others, 1, int(array_position(distances, distance)) - 1)")
        closer = F.when(F.col("distance") == F.col("radius"), F.col("others")).otherwise(closer)
        joined = waiting.repartition(tasks, end).join(
            lists.withColumnRenamed("node", end).hint("merge"), end, "left"
        )
        waiting = joined.select(*waiting.columns, closer.alias(f"{end}_closer"))
    has_witness = F.coalesce(F.arrays_overlap("src_closer", "dst_closer"), F.lit(False))
    return waiting.where(~has_witness).select(*PAIR, "shared")


def _first_round(candidates: DataFrame) -> DataFrame:
    """Try the nearest neighbours of the smaller end, with only candidates as the other two sides."""
    place = F.row_number().over(Window.partitionBy("node").orderBy("distance"))
    nearest = (
        both_ways(candidates, "distance")
        .withColumn("place", place)
        .where(f"place <= {_FIRST_ROUND}")
    )
    probes = candidates.join(
        nearest.selectExpr("node AS src", "other", "distance AS first_side"), "src", "inner"
    )
    probes = probes.where("first_side < distance").select(
        *ordered("dst", "other"), F.struct(*PAIR, "distance").alias("edge")
    )
    third_sides = probes.join(candidates.hint("shuffle_hash"), PAIR, "inner").where(
        "distance < edge.distance"
    )
    return candidates.join(third_sides.select("edge.src", "edge.dst"), PAIR, "anti")


def _closer_lists(edges: DataFrame, waiting: DataFrame, tasks: int) -> DataFrame:
    """Each node's neighbours within its longest waiting edge, nearest first."""
    radii = both_ways(waiting, "distance").groupBy("node").agg(F.max("distance").alias("radius"))
    arcs = (
        both_ways(edges, "distance")
        .join(workspace().store(radii), "node", "inner")
        .where("distance < radius")
    )
    arcs = arcs.repartition(tasks, "node")
    near = arcs.groupBy("node", "radius").agg(
        F.sort_array(F.collect_list(F.struct("distance", "other"))).alias("near")
    )
    return near.selectExpr("node", "radius", "near.distance AS distances", "near.other AS others")
