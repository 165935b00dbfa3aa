"""The RNG's triangle test as joins: an edge goes if a common neighbour is closer to both ends.

An edge is tested from its *near* end, the one with fewer closer neighbours, and against those
neighbours in rounds, nearest first. Most edges die on the first few. A hub is the far end of nearly
all its edges, so it multiplies no rows.
"""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from orograph.io.stores.workspace import Workspace
from orograph.journal import stage

PAIR = ["src", "dst"]

_FIRST_ROUND, _GROWTH = 4, 8


def both_ways(edges: DataFrame, *columns: str | Column) -> DataFrame:
    """Return each edge as two arcs, with the columns `node`, `other` and the given ones."""
    ends = (
        F.struct(F.col(a).alias("node"), F.col(b).alias("other")) for a, b in (PAIR, PAIR[::-1])
    )
    return edges.select(F.inline(F.array(*ends)), *columns)


def ordered(a: str, b: str) -> list[Column]:
    """Return the lesser of two columns as `src`, and the greater as `dst`."""
    return [F.least(a, b).alias("src"), F.greatest(a, b).alias("dst")]


def pass_triangles(
    edges: DataFrame, may_stay: Column, shorter: float, space: Workspace
) -> DataFrame:
    """Return the pairs, among the edges that `may_stay`, with no witness next to both ends.

    A witness's edges are below `shorter` times the edge. The result also has `closer`, the number
    of closer neighbours at the near end.
    """
    with stage("rank neighbours"):
        nearest_first = Window.partitionBy("node").orderBy("distance")
        arcs = space.store(
            both_ways(edges, "distance", may_stay.alias("may_stay")).withColumns(
                {
                    "closer": F.rank().over(nearest_first) - 1,
                    "place": F.row_number().over(nearest_first),
                }
            )
        )
        ends = arcs.where("may_stay").select(
            *ordered("node", "other"), "distance", "closer", "node"
        )
        waiting = space.store(
            ends.groupBy(*PAIR, "distance")
            .agg(F.min(F.struct("closer", "node")).alias("near"))
            .select(
                *PAIR, (F.col("distance") * shorter).alias("radius"), "near.closer", "near.node"
            )
        )
    passed, tried, width = waiting.where("closer = 0"), 0, _FIRST_ROUND
    with stage("RNG"):
        while not (waiting := waiting.where(F.col("closer") > tried)).isEmpty():
            nearest = arcs.where(F.col("place").between(tried + 1, width))
            waiting = space.store(waiting.join(_witnessed(waiting, nearest, edges), PAIR, "anti"))
            passed = passed.union(waiting.where(F.col("closer") <= width))
            tried, width = width, width * _GROWTH
    return passed.select(*PAIR, "closer")


def _witnessed(waiting: DataFrame, nearest: DataFrame, edges: DataFrame) -> DataFrame:
    """Return the waiting pairs for which one of the near end's `nearest` is closer to both ends."""
    far = F.when(F.col("node") == F.col("src"), F.col("dst")).otherwise(F.col("src"))
    probes = (
        waiting.withColumn("far", far)
        .join(nearest.select("node", "other", "distance"), "node", "inner")
        .where("distance < radius")
        .select(*ordered("far", "other"), "node", "far", "radius")
    )
    third_sides = probes.join(edges.select(*PAIR, "distance"), PAIR, "inner")
    return third_sides.where("distance < radius").select(*ordered("node", "far"))
