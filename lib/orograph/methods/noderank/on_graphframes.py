"""The `graphframes` and `joins` engines: rounds of messages. The driver gets only the scores.

The cells, boxes and links are those of `kernels/votes.py`. A node's boxes are numbered from its
latest, and a vertex holds up to `LANES` of them. So most nodes are one vertex, which keeps Spark's
hash tables small, and yet no row grows with a node's slots or informers.
"""

import numpy as np
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from orograph.graph.arrays import Floats
from orograph.journal import stage
from orograph.methods.noderank.arcs import Arcs
from orograph.methods.noderank.model import Model
from orograph.spark.arrow import gather
from orograph.spark.iteration import Convergence, iterate
from orograph.spark.messages import (
    arc,
    keep_arcs,
    keep_table,
    pass_messages,
    sender,
    sized_for_rounds,
)
from orograph.spark.scratch import Scratch

LANES = 8


def noderank(arcs: Arcs, model: Model, scratch: Scratch) -> tuple[Floats, Convergence]:
    """Return each node's NodeRank, computed on Spark, and how the rounds converged.

    `scratch` holds the arcs, and is released as soon as they are not needed.
    """
    nodes = len(arcs.ids)
    base = (1 - model.damping) / nodes
    with Scratch() as first, Scratch() as for_rounds:
        with stage("time slots"):
            vertices, links, slots = _cast_base_votes(arcs, model, base, first, for_rounds)
        scratch.release()

        def one_round(vertices: DataFrame, kept: Scratch) -> tuple[DataFrame, float]:
            offer = sender("offer")[arc("src_lane")]
            vote = _vote(offer * arc("factor"), arc("share"), arc("dst_lane"))
            tallies = pass_messages(_with_offers(vertices), links, F.when(offer > 0, vote), _tally)
            vertices = kept.keep(
                _with_gains_added(_joined(vertices.select("id", "total"), tallies))
            )
            first.release()
            return vertices, _sum(vertices, F.col("gain"))

        def scores(vertices: DataFrame) -> Floats:
            totals = vertices.groupBy(_node()).agg(F.sum("total"))
            return base * slots + _by_node(totals, nodes)

        return iterate("NodeRank", vertices, one_round, scores, model.stopping)


def _cast_base_votes(
    arcs: Arcs, model: Model, base: float, for_vertices: Scratch, for_links: Scratch
) -> tuple[DataFrame, DataFrame, Floats]:
    """Return the vertices with their first gains, the links, and each node's number of slots.

    The vertices are cached in `for_vertices`, and the links in `for_links`.
    """
    slot = F.expr(f"(time - ({model.origin}L)) div {model.slot}L")
    ends = (_packed(F.col(end), slot).alias(f"{end}_cell") for end in ("src", "dst"))
    factor = (F.col("weight") * model.damping).alias("factor")
    between_cells = sized_for_rounds(arcs.table.to_spark().select(*ends, factor), len(arcs))
    with Scratch() as passing:
        cells = keep_table(_cells(between_cells), passing)
        senders = _as_end(cells.where("sent > 0"), "src", "shares")
        receivers = _as_end(cells.where("is_box"), "dst", "share")
        joined = between_cells.join(senders, "src_cell", "inner").join(
            receivers, "dst_cell", "inner"
        )
        joined = keep_table(joined.drop("src_cell", "dst_cell"), passing)

        vote = _vote(F.col("factor") * base * F.col("shares"), F.col("share"), F.col("dst_lane"))
        tallies = joined.groupBy(F.col("dst").alias("id")).agg(_tally(vote).alias("received"))
        vertices = for_vertices.keep(_with_gains_added(tallies.withColumn("total", F.lit(0.0))))
        links = keep_arcs(joined.where("src IS NOT NULL AND factor > 0").drop("shares"), for_links)
        return vertices, links, _by_node(cells.groupBy(_node()).count(), len(arcs.ids))


def _cells(arcs: DataFrame) -> DataFrame:
    """Return a row for each cell, which is a node in one slot.

    It has id, sent (its arcs out), is_box and share (1 / the node's informers so far). The columns
    shares and boxes sum the last two over the node's cells from this slot on.
    """
    ends = arcs.select(F.col("src_cell").alias("id"), F.lit(True).alias("sends")).unionByName(
        arcs.select(F.col("dst_cell").alias("id"), F.lit(False).alias("sends"))
    )
    cells = ends.groupBy("id").agg(
        F.count_if("sends").alias("sent"), F.bool_or(~F.col("sends")).alias("is_box")
    )
    so_far = Window.partitionBy("node").orderBy("id").rowsBetween(Window.unboundedPreceding, 0)
    # Backwards, because Spark adds up a frame that ends at the last row anew for every row.
    from_here_on = so_far.orderBy(F.desc("id"))
    cells = cells.withColumn("node", _node()).withColumn("informers", F.sum("sent").over(so_far))
    share = F.when(F.col("informers") > 0, 1 / F.col("informers")).otherwise(0.0)
    return cells.withColumn("share", share).select(
        "id",
        "sent",
        "is_box",
        "share",
        F.sum("share").over(from_here_on).alias("shares"),
        F.count_if("is_box").over(from_here_on).alias("boxes"),
    )


def _as_end(cells: DataFrame, end: str, carried: str) -> DataFrame:
    """Return the cells, to join on the arcs' `end`, with the column `carried`.

    Each has the vertex and lane of its node's first box from that slot on, or nulls.
    """
    box = F.when(F.col("boxes") > 0, F.col("boxes") - 1)
    return cells.select(
        F.col("id").alias(f"{end}_cell"),
        _packed(_node(), F.floor(box / LANES)).alias(end),
        (box % LANES).cast("int").alias(f"{end}_lane"),
        carried,
    ).hint("shuffle_hash")


def _vote(gain: Column, share: Column, lane: Column) -> Column:
    """Return a message: the receiver's gain, its share per informer, and the box's lane."""
    return F.struct(gain.alias("gain"), (gain * share).alias("onward"), lane.alias("lane"))


def _tally(vote: Column) -> Column:
    """Return the aggregate of a vertex's votes: its gain, and what it passes on.

    The latter is an array by lane, summed over the boxes up to that lane.
    """
    onward = (
        F.sum(F.when(vote["lane"] <= lane, vote["onward"]).otherwise(0.0)) for lane in range(LANES)
    )
    return F.struct(F.sum(vote["gain"]).alias("gain"), F.array(*onward).alias("onward"))


def _with_gains_added(vertices: DataFrame) -> DataFrame:
    """Return the vertices with the gain that they `received` added to their total."""
    gain = F.coalesce("received.gain", F.lit(0.0))
    total = F.col("total") + gain
    return vertices.select("id", total.alias("total"), gain.alias("gain"), "received.onward")


def _with_offers(vertices: DataFrame) -> DataFrame:
    """Return each vertex's id and its `offer` by lane: what a link from that box may carry.

    It includes what the node's vertices of later slots pass on.
    """
    later = Window.partitionBy(_node()).orderBy("id").rowsBetween(Window.unboundedPreceding, -1)
    onward = [F.coalesce(F.col("onward")[lane], F.lit(0.0)) for lane in range(LANES)]
    vertices = vertices.withColumn("later", F.coalesce(F.sum(onward[-1]).over(later), F.lit(0.0)))
    offer = F.array(*(own + F.col("later") for own in onward))
    return vertices.select("id", offer.alias("offer"))


def _joined(vertices: DataFrame, received: DataFrame) -> DataFrame:
    return vertices.join(received.hint("shuffle_hash"), "id", "left")


def _packed(node: Column, number: Column) -> Column:
    """Return node << 32 | number, the id of a cell or of a vertex."""
    return F.shiftleft(node.cast("long"), 32) + number


def _node() -> Column:
    """Return the node in the upper half of the packed column id."""
    return F.shiftright("id", 32)


def pagerank(arcs: Arcs, model: Model) -> tuple[Floats, Convergence]:
    """Return each node's PageRank and its convergence, for arcs that are too many to gather."""
    nodes, damping = len(arcs.ids), model.damping
    with Scratch() as scratch:
        ends = (F.col(end).cast("long") for end in ("src", "dst"))
        pairs = keep_arcs(sized_for_rounds(arcs.table.to_spark().select(*ends), len(arcs)), scratch)
        degrees = pairs.groupBy(F.col("src").alias("id")).agg(F.count("*").alias("outdegree"))
        everyone = pairs.sparkSession.range(nodes).withColumn("score", F.lit(1 / nodes))
        start = scratch.keep(everyone.join(degrees, "id", "left"))

        def one_round(vertices: DataFrame, kept: Scratch) -> tuple[DataFrame, float]:
            stranded = _sum(vertices, F.when(F.isnull("outdegree"), F.col("score")))
            sums = pass_messages(vertices, pairs, sender("score") / sender("outdegree"), F.sum)
            after = kept.keep(_joined(vertices, sums))
            received = F.coalesce("received", F.lit(0.0))
            score = (1 - damping + damping * stranded) / nodes + damping * received
            change = _sum(after, F.abs(score - F.col("score")))
            return after.select("id", score.alias("score"), "outdegree"), change

        def scores(vertices: DataFrame) -> Floats:
            return _by_node(vertices.select("id", "score"), nodes)

        return iterate("PageRank", start, one_round, scores, model.stopping)


def _sum(frame: DataFrame, value: Column) -> float:
    return frame.select(F.sum(value)).collect()[0][0] or 0.0


def _by_node(frame: DataFrame, nodes: int) -> Floats:
    """Gather the columns node and value into an array by node. A node without a row gets 0."""
    node, value = gather(frame).columns
    values = np.zeros(nodes)
    values[node.to_numpy()] = value.to_numpy()
    return values
