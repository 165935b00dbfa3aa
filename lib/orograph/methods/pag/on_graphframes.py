"""PAG's rounds as message passing on Spark: one pass for each of f1 to f4.

Vertices are numbered in one range: the actors, then the artifacts, then the groups.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from orograph.graph.arrays import Floats
from orograph.journal import stage
from orograph.methods.pag.corpus import Corpus
from orograph.methods.pag.kernels.rounds import Functions, Grouping, Scores, with_own_groups
from orograph.spark.arrow import gather, scatter
from orograph.spark.iteration import Convergence, Stopping, iterate
from orograph.spark.messages import keep_arcs, keep_table, pass_messages, sender, sized_for_rounds
from orograph.spark.scratch import Scratch


class _Graph(NamedTuple):
    """The arcs of f1 to f4, and each artifact's number of `actors`."""

    to_artifacts: DataFrame
    through_groups: tuple[DataFrame, DataFrame] | None
    to_actors: DataFrame
    sizes: DataFrame


class _Passes(NamedTuple):
    """The lazy scores that one round makes from the actors'. Each frame has `id` and `score`."""

    actors: DataFrame
    artifacts: DataFrame
    groups: DataFrame | None


def rank_on_graphframes(
    corpus: Corpus, grouping: Grouping, functions: Functions, stopping: Stopping
) -> tuple[Scores, Convergence]:
    """Return the scores, computed on Spark, and how the rounds converged.

    A round keeps only each actor's `score` and the one `before`, from which the others follow.
    """
    with Scratch() as scratch:
        with stage("build graph"):
            graph = _build(corpus, grouping, scratch)
            degrees = graph.to_artifacts.groupBy(F.col("src").alias("id"))
            start = keep_table(degrees.agg((F.count("*") / corpus.count).alias("score")), scratch)

        def one_round(actors: DataFrame, kept: Scratch) -> tuple[DataFrame, float]:
            before = actors.select("id", F.col("score").alias("before")).hint("shuffle_hash")
            raw = kept.keep(_passes(graph, actors, functions).actors.join(before, "id"))
            score = F.col("score") / _total(raw, F.col("score"))
            return raw.withColumn("score", score), _total(raw, F.abs(score - F.col("before")))

        def scores(actors: DataFrame) -> Scores:
            last = _passes(graph, actors.select("id", F.col("before").alias("score")), functions)
            return Scores(*map(_in_order, (actors, last.artifacts, last.groups)))

        return iterate("PAG", start, one_round, scores, stopping)


def _build(corpus: Corpus, grouping: Grouping, scratch: Scratch) -> _Graph:
    """Return the arcs of every pass, cached in `scratch`."""
    actors, artifacts = len(corpus.actor_ids), len(corpus.artifact_ids)
    artifact = F.col("artifact") + actors
    authorships = corpus.on_spark().select(F.col("actor").alias("src"), artifact.alias("dst"))
    up, down = _both_ways(sized_for_rounds(authorships, corpus.count), scratch)
    sizes = down.groupBy(F.col("src").alias("id")).agg(F.count("*").alias("actors"))
    through_groups = None
    if grouping.groups:
        member, group, _ = with_own_groups(grouping, artifacts)
        ends = {"src": member + np.int32(actors), "dst": group + np.int32(actors + artifacts)}
        arcs = sized_for_rounds(scatter(pa.table(ends)), corpus.count)
        through_groups = _both_ways(arcs, scratch)
    return _Graph(up, through_groups, down, keep_table(sizes, scratch))


def _both_ways(arcs: DataFrame, scratch: Scratch) -> tuple[DataFrame, DataFrame]:
    """Return the arcs and their reverses, both cached in `scratch`."""
    forwards = keep_arcs(arcs, scratch)
    return forwards, keep_arcs(forwards.selectExpr("dst AS src", "src AS dst"), scratch)


def _passes(graph: _Graph, actors: DataFrame, functions: Functions) -> _Passes:
    """Return the scores after f1 to f4, not normalised. Without groups, f2 and f3 are skipped."""

    def send(senders: DataFrame, arcs: DataFrame, name: str) -> DataFrame:
        score = sender("score")
        if name.endswith("2"):
            senders = senders.join(graph.sizes.hint("shuffle_hash"), "id")
            score /= sender("actors")
        combine = _combiner(name.removesuffix("2"), functions)
        return pass_messages(senders, arcs, score, combine).withColumnRenamed("received", "score")

    artifacts, groups = send(actors, graph.to_artifacts, functions.f1), None
    if graph.through_groups:
        to_groups, to_members = graph.through_groups
        groups = send(artifacts, to_groups, functions.f2)
        artifacts = send(groups, to_members, functions.f3)
    return _Passes(send(artifacts, graph.to_actors, functions.f4), artifacts, groups)


def _combiner(name: str, functions: Functions) -> Callable[[Column], Column]:
    """Return the Spark aggregate for a function: avg, max, sum, top-avg or top-sum."""
    plain: dict[str, Callable[[Column], Column]] = {"avg": F.avg, "max": F.max, "sum": F.sum}
    if name in plain:
        return plain[name]
    share, weight = functions.top_share, functions.top_weight

    def weigh_ends(rising: Column) -> Column:
        rounded_up = F.size(rising).cast("long") * share.numerator + (share.denominator - 1)
        taken = F.call_function("div", rounded_up, F.lit(share.denominator)).cast("int")
        best, worst = (
            F.aggregate(F.slice(rising, first, taken), F.lit(0.0), lambda total, x: total + x)
            for first in (-taken, F.lit(1))
        )
        return (weight * best + (1 - weight) * worst) / (taken if name == "top-avg" else 1)

    # Through an array of one, so that the scores are sorted once however often they are used.
    return lambda score: F.transform(F.array(F.sort_array(F.collect_list(score))), weigh_ends)[0]


def _total(frame: DataFrame, column: Column) -> float:
    return float(frame.agg(F.sum(column)).collect()[0][0])


def _in_order(scores: DataFrame | None) -> Floats:
    """Gather the scores into an array in the order of their ids. None gives an empty one."""
    if scores is None:
        return np.empty(0)
    return np.asarray(gather(scores.select("id", "score")).sort_by("id")["score"])
