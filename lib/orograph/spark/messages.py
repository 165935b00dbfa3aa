"""One round of message passing: by GraphFrames, or under Spark Connect as a join."""

import uuid
from collections.abc import Callable

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from orograph.journal import tell, warn
from orograph.spark.graphframes import Jars, load_jars, require_plug_in
from orograph.spark.scratch import Scratch
from orograph.spark.session import is_remote, session, shuffle_partitions, slots

_ARCS_PER_PARTITION = 100_000


def require_graphframes() -> None:
    """Load GraphFrames' jars, or under Spark Connect check that the server has its plug-in."""
    require_plug_in(session()) if is_remote() else load_jars()


def prepare_rounds(is_asked_for: bool, jars: Jars) -> str:
    """Load GraphFrames if it can run the rounds, and return the name of what will."""
    if is_remote():
        say = warn if is_asked_for else tell
        say("Through Spark Connect the rounds run as joins, which give GraphFrames' scores.")
        return "joins"
    load_jars(jars)
    return "graphframes"


def _partitions_for(arcs: int) -> int:
    """Return how many shuffle partitions suit this many arcs, at most the session's setting."""
    wanted = 1 + arcs // _ARCS_PER_PARTITION
    return min(wanted if wanted == 1 else max(wanted, slots()), shuffle_partitions())


def sized_for_rounds(arcs: DataFrame, count: int) -> DataFrame:
    """Return the `count` arcs in a sibling session with fewer shuffle partitions, if that helps.

    DataFrames derived from them inherit the setting, and the user's own session keeps its own.
    Spark does not merge the partitions of what is cached, so 200 would each take a task in every
    step.
    """
    partitions = _partitions_for(count)
    if is_remote() or 4 * partitions > shuffle_partitions():
        return arcs
    sibling, name = arcs.sparkSession.newSession(), f"orograph_{uuid.uuid4().hex}"
    sibling.conf.set("spark.sql.shuffle.partitions", str(partitions))
    arcs.createGlobalTempView(name)
    try:
        return sibling.table(f"{sibling.conf.get('spark.sql.globalTempDatabase')}.{name}")
    finally:
        sibling.catalog.dropGlobalTempView(name)


def keep_table(table: DataFrame, scratch: Scratch) -> DataFrame:
    """Store a table for many rounds. Only a checkpoint merges small partitions on Spark Connect."""
    return scratch.keep(table) if is_remote() else scratch.cache(table)


def sender(name: str) -> Column:
    """Return a column of the sending vertex, for use in a message of `pass_messages`."""
    return F.col(f"src.{name}")


def arc(name: str) -> Column:
    """Return a column of the carrying arc, for use in a message of `pass_messages`."""
    return F.col(f"edge.{name}")


def keep_arcs(arcs: DataFrame, scratch: Scratch) -> DataFrame:
    """Store arcs for many rounds, partitioned by their sender so that no round shuffles them."""
    kept = scratch.keep(arcs, on_disk=True)
    if is_remote():
        return scratch.cache(kept.repartition(_partitions_for(kept.count()), "src"))
    return scratch.cache(kept.repartition("src"))


def pass_messages(
    senders: DataFrame, arcs: DataFrame, message: Column, combine: Callable[[Column], Column]
) -> DataFrame:
    """Send a message along every arc, and combine those that reach each vertex.

    It is lazy, so that passes which follow each other are one job and shuffle once each.

    Args:
        senders: Vertices with an `id`. An arc from any other vertex carries nothing.
        arcs: With `src` and `dst`, best from `keep_arcs`.
        message: Made of `sender(...)` and `arc(...)`. A null is not sent.
        combine: An aggregate, such as `F.sum`.

    Returns:
        The `id` of each vertex that a message reached, and what it `received`.
    """
    carriers = _with_senders(senders.hint("shuffle_hash"), arcs)  # Spares sorting the arcs.
    sent = carriers.select(arc("dst").alias("id"), message.alias("sent")).where("sent IS NOT NULL")
    return sent.groupBy("id").agg(combine(F.col("sent")).alias("received"))


def _with_senders(senders: DataFrame, arcs: DataFrame) -> DataFrame:
    """Return a row for each arc, as the struct `edge`, with its sender as the struct `src`."""
    if is_remote():
        nested = senders.select("id", F.struct("*").alias("src"))
        return arcs.select(F.col("src").alias("id"), F.struct("*").alias("edge")).join(nested, "id")

    from graphframes import GraphFrame

    # A motif joins on fields of structs, which hides how both sides are partitioned. Spark takes
    # a struct apart again only if some field of it is unused.
    graph = GraphFrame(*(table.withColumn("unused", F.lit(0)) for table in (senders, arcs)))
    # Pregel would also store and count all vertices, and collect garbage, at every pass.
    found: DataFrame = graph.find("(src)-[edge]->()")
    return found
