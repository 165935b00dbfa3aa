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


class _Step(NamedTuple):
    """Where one of f1 to f4 sends scores. Artifacts have `actors`, the number that share them."""

    arcs: DataFrame
    receivers: DataFrame


class _Graph(NamedTuple):
    to_artifacts: _Step
    through_groups: tuple[_Step, _Step] | None
    to_actors: DataFrame


class _State(NamedTuple):
    """Each has `id` and `score`."""

    actors: DataFrame
    artifacts: DataFrame | None = None
    groups: DataFrame | None = None


def rank_on_graphframes(
    corpus: Corpus, grouping: Grouping, functions: Functions, stopping: Stopping
) -> tuple[Scores, Convergence]:
    with Scratch() as scratch:
        with stage("build graph"):
            graph = _build(corpus, grouping, scratch)
            degrees = graph.to_artifacts.arcs.groupBy(F.col("src").alias("id"))
            start = keep_table(degrees.agg((F.count("*") / corpus.count).alias("score")), scratch)
        return iterate(
            "PAG",
            _State(start),
            lambda state, kept: _advance(graph, state.actors, functions, kept),
            lambda state: Scores(*map(_in_order, state)),
            stopping,
        )


def _build(corpus: Corpus, grouping: Grouping, scratch: Scratch) -> _Graph:
    actors, artifacts = len(corpus.actor_ids), len(corpus.artifact_ids)
    artifact = F.col("artifact") + actors
    authorships = corpus.on_spark().select(F.col("actor").alias("src"), artifact.alias("dst"))
    up, down = _both_ways(sized_for_rounds(authorships, corpus.count), scratch)
    sizes = down.groupBy(F.col("src").alias("id")).agg(F.count("*").alias("actors"))
    to_artifacts = _Step(up, keep_table(sizes, scratch))
    if not grouping.groups:
        return _Graph(to_artifacts, None, down)
    member, group, _ = with_own_groups(grouping, artifacts)
    arcs = pa.table({"src": member + np.int32(actors), "dst": group + np.int32(actors + artifacts)})
    inwards, outwards = _both_ways(sized_for_rounds(scatter(arcs), corpus.count), scratch)
    groups = keep_table(outwards.select(F.col("src").alias("id")).distinct(), scratch)
    return _Graph(
        to_artifacts, (_Step(inwards, groups), to_artifacts._replace(arcs=outwards)), down
    )


def _both_ways(arcs: DataFrame, scratch: Scratch) -> tuple[DataFrame, DataFrame]:
    forwards = keep_arcs(arcs, scratch)
    return forwards, keep_arcs(forwards.selectExpr("dst AS src", "src AS dst"), scratch)


def _advance(
    graph: _Graph, actors: DataFrame, functions: Functions, scratch: Scratch
) -> tuple[_State, float]:
    def send(senders: DataFrame, step: _Step, name: str) -> DataFrame:
        """The receivers, with what they make of the senders' scores."""
        score = F.col("score") / F.col("actors") if name.endswith("2") else F.col("score")
        senders = senders.select("id", score.alias("sent"))
        columns = [*map(F.col, step.receivers.columns), F.col("received").alias("score")]
        return pass_messages(
            senders.unionByName(step.receivers, allowMissingColumns=True),
            step.arcs,
            sender("sent"),
            _combiner(name.removesuffix("2"), functions),
            scratch,
            lambda vertices: vertices.where(F.col("sent").isNull()).select(*columns),
        )

    artifacts, groups = send(actors, graph.to_artifacts, functions.f1), None
    if graph.through_groups:
        to_groups, to_members = graph.through_groups
        groups = send(artifacts, to_groups, functions.f2)
        artifacts = send(groups, to_members, functions.f3)
    before = actors.withColumnRenamed("score", "before")
    raw = send(artifacts, _Step(graph.to_actors, before), functions.f4)
    score = F.col("score") / _total(raw, F.col("score"))
    change = _total(raw, F.abs(score - F.col("before")))
    return _State(raw.select("id", score.alias("score")), artifacts, groups), change


def _combiner(name: str, functions: Functions) -> Callable[[Column], Column]:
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
    if scores is None:
        return np.empty(0)
    return np.asarray(gather(scores.select("id", "score")).sort_by("id")["score"])
