"""From the arcs to the table of ranks, on the engine that suits them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import Floats
from orograph.graph.ranks import ranks_of
from orograph.io.inputs.pairs import Input
from orograph.io.table import SparkTable
from orograph.journal import stage, warn
from orograph.methods.noderank import on_driver, on_graphframes
from orograph.methods.noderank.actions import ActionLog
from orograph.methods.noderank.arcs import (
    BYTES_PER_PAIR,
    Arcs,
    first_actions,
    largest_strong_component,
)
from orograph.methods.noderank.model import Model
from orograph.methods.noderank.options import NodeRankOptions
from orograph.methods.noderank.weights import OTHER, Weights
from orograph.options.memory import require_memory
from orograph.runs.choose_engine import rounds_engine, suits_driver
from orograph.spark.scratch import Scratch


@dataclass(frozen=True)
class Rankings:
    noderank: Floats
    pagerank: Floats
    convergence: dict[str, Any]  # For run.json.

    def table(self, ids: pa.Array, labels: pa.Array | None) -> pa.Table:
        """Return the table `ranks`, best NodeRank first."""
        rank = ranks_of(self.noderank)
        columns = {
            "id": ids,
            **({} if labels is None else {"label": labels}),
            "score": self.noderank,
            "rank": rank,
            "pagerank": self.pagerank,
            "pagerank_rank": ranks_of(self.pagerank),
        }
        return pa.table(columns).take(np.argsort(rank))


def mean_shift(score: Floats, baseline: Floats) -> float:
    """Return how many places a node moves between two rankings, on average."""
    return float(np.abs(ranks_of(score) - ranks_of(baseline)).mean())


def gathered_if_small(source: Input, engine: str, memory: int) -> Input:
    """Return the log on the driver if the driver will rank it anyway, and otherwise as it is.

    It is then checked and reduced there too.
    """
    fits = source.rows * on_driver.BYTES_PER_ACTION <= memory
    is_for_driver = engine == "driver" or (engine == "auto" and suits_driver(source.rows, fits))
    return source.gathered() if is_for_driver and fits else source


def weighted_arcs(
    log: ActionLog, weights: Weights, largest_scc: bool, memory: int, scratch: Scratch
) -> Arcs:
    """Return each pair's first action with its kind's weight, and count the rest in `log.record`.

    With `largest_scc`, only those within the largest strong component are kept.
    """
    with stage("first actions"):
        arcs = first_actions(log.edges, weights.of_each(log.kinds), scratch)
    log.record["duplicate"] = log.edges.table.count() - len(arcs)
    if not largest_scc:
        return arcs
    with stage("strong components"):
        kept = largest_strong_component(arcs, memory, scratch)
    log.record["dropped"]["outside_the_largest_strong_component"] = len(arcs) - len(kept)
    if not len(kept):
        raise InputError(
            f"The actions in {arcs.table.name} form no cycle, so each strong component is one "
            "account. Leave --largest-scc out."
        )
    return kept


def describe_kinds(log: ActionLog, weights: Weights, only: str | None) -> list[dict[str, Any]]:
    """Return each kind's rows and weight for run.json, and warn of kinds without a weight."""
    kinds = [kind for kind in log.kinds if only in (None, kind)]
    is_weighted = len(weights.by_kind) > 1
    unknown = [kind for kind in kinds if is_weighted and kind not in weights.by_kind]
    if unknown:
        named = ", ".join(map(quoted, unknown[:10])) + (", ..." if len(unknown) > 10 else "")
        warn(
            f"{counted(sum(log.kinds[kind] for kind in unknown), 'action')} of an unknown kind "
            f"({named}) got the weight {weights.of(OTHER):g}. Set others with --weights."
        )
    return [
        {"kind": k, "rows": log.kinds[k], "weight": weights.of(k), "unknown": k in unknown}
        for k in kinds
    ]


def place(arcs: Arcs, options: NodeRankOptions, scratch: Scratch) -> tuple[Arcs, str]:
    """Choose the engine, and return the arcs moved to it, and its name."""
    needed, memory = len(arcs) * on_driver.BYTES_PER_ACTION, options.memory
    engine = rounds_engine(options, len(arcs), needed <= memory)
    if engine == "driver":
        require_memory("The driver engine", needed, memory, "Use --engine graphframes")
        return arcs.gathered(), engine
    table = arcs.table.apply(
        lambda t: SparkTable(t.name, scratch.keep_only(t.to_spark()), known_rows=len(arcs)),
        lambda t: t,
    )
    return replace(arcs, table=table), engine


def score(arcs: Arcs, model: Model, engine: str, memory: int, scratch: Scratch) -> Rankings:
    """Return the scores of NodeRank and of PageRank, with their convergence.

    PageRank needs only the pairs, so the driver runs it if they fit.
    """
    baseline = (
        on_graphframes if engine != "driver" and len(arcs) * BYTES_PER_PAIR > memory else on_driver
    )
    pagerank, pagerank_rounds = baseline.pagerank(arcs, model)
    if engine != "driver":
        noderank, rounds = on_graphframes.noderank(arcs, model, scratch)
    else:
        noderank, rounds = on_driver.noderank(arcs, model)
    where = "driver" if baseline is on_driver else engine
    convergence = {
        "convergence": rounds.record(),
        "pagerank_convergence": {"engine": where, **pagerank_rounds.record()},
    }
    return Rankings(noderank, pagerank, convergence)
