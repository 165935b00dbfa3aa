"""The RNG's test for distant witnesses, as joins.

The balls around the ends of the open edges grow one hop a round, over the whole graph. An edge
goes as soon as its balls meet, and stays once neither can grow within its length. A ball is kept
only as wide as the longest open edge of its centre.
"""

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.io.stores.workspace import Workspace
from orograph.journal import stage
from orograph.methods.landscape.kernels.weighted.rng import SHORTER
from orograph.methods.landscape.plans.shuffle.triangles import PAIR, both_ways


def distantly_witnessed(undecided: DataFrame, edges: DataFrame, space: Workspace) -> DataFrame:
    """Return the pairs, among the undecided edges, that have a witness anywhere in `edges`.

    A witness is a node whose shortest paths to both ends are shorter than the edge.
    """
    arcs = both_ways(edges, F.col("distance").alias("length"))
    with stage("distant witnesses"):
        open_ = space.store(undecided.select(*PAIR, (F.col("distance") * SHORTER).alias("radius")))
        gone = open_.select(*PAIR).limit(0)
        balls = _radii(open_).selectExpr(
            "centre", "centre AS node", "0D AS reach", "true AS is_new"
        )
        while not open_.isEmpty():
            balls = space.store(_grown(balls.join(_radii(open_), "centre", "inner"), arcs))
            judged = space.store(_judged(open_, balls))
            gone = gone.union(judged.where("has_met").select(*PAIR))
            open_ = judged.where("can_grow AND NOT has_met").select(*PAIR, "radius")
    return gone


def _radii(open_: DataFrame) -> DataFrame:
    """Return each end of an open edge as a `centre`, with the largest `radius` of its edges."""
    ends = both_ways(open_, "radius").withColumnRenamed("node", "centre")
    return ends.groupBy("centre").agg(F.max("radius").alias("radius"))


def _grown(balls: DataFrame, arcs: DataFrame) -> DataFrame:
    """Return the balls grown by one hop from the nodes whose distance, `reach`, is new."""
    steps = (
        balls.where("is_new")
        .join(arcs, "node", "inner")
        .selectExpr(
            "centre", "other AS node", "reach + length AS reach", "true AS is_new", "radius"
        )
    )
    known = balls.selectExpr("centre", "node", "reach", "false AS is_new", "radius")
    best = F.min(F.struct("reach", "is_new")).alias("best")  # A path only as short is not new.
    found = known.union(steps).where("reach < radius").groupBy("centre", "node").agg(best)
    return found.select("centre", "node", "best.*")


def _judged(open_: DataFrame, balls: DataFrame) -> DataFrame:
    """Return each open edge with whether its two balls have met, and whether either can grow."""
    ends = open_.select(*PAIR, "radius", F.explode(F.array(*PAIR)).alias("centre"))
    inside = ends.join(balls, "centre", "inner").where("reach < radius")
    by_node = inside.groupBy(*PAIR, "radius", "node").agg(
        (F.count("*") == 2).alias("has_met"), F.max("is_new").alias("can_grow")
    )
    flags = (F.max(flag).alias(flag) for flag in ("has_met", "can_grow"))
    return by_node.groupBy(*PAIR, "radius").agg(*flags)
