"""The NodeRank paper's evaluation: shifts against PageRank, and epidemics from the top accounts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import stdtrit

from orograph.graph.arrays import NONE, Floats
from orograph.graph.ranks import ranks_of
from orograph.methods.noderank import on_driver
from orograph.methods.noderank.actions import ActionLog, of_kind
from orograph.methods.noderank.arcs import Arcs, first_actions, largest_strong_component
from orograph.methods.noderank.intimacy import Embedding, with_intimacy
from orograph.methods.noderank.model import Model
from orograph.methods.noderank.ranking import mean_shift
from orograph.methods.noderank.study.sir import Contacts, Epidemic, simulate
from orograph.methods.noderank.weights import Weights
from orograph.options.durations import SECOND
from orograph.spark.scratch import Scratch

Row = dict[str, Any]

MIXED = "all kinds"

_MOST_KINDS = 8
_POINTS_PER_CURVE = 120


@dataclass(frozen=True)
class ActionNetwork:
    """The largest strong component of one kind of action, or of all."""

    name: str
    arcs: Arcs


def networks(
    log: ActionLog, weights: Weights, memory: int, scratch: Scratch
) -> Iterator[ActionNetwork]:
    """Yield the network of all kinds together, and then that of each of the commonest kinds.

    A network without a cycle has no arcs.
    """
    tables = {MIXED: log.edges.table}
    for number, kind in enumerate(list(log.kinds)[:_MOST_KINDS] if len(log.kinds) > 1 else []):
        tables[kind] = of_kind(log.edges.table, number)
    for name, table in tables.items():
        if table.count():
            edges = replace(log.edges, table=table)
            arcs = first_actions(edges, weights.of_each(log.kinds), scratch)
            yield ActionNetwork(name, largest_strong_component(arcs, memory, scratch))


def can_be_ranked(network: ActionNetwork, embedding: Embedding) -> bool:
    """Return whether any arc has a vector for both of its ends."""
    has_vector = embedding.vectors.rows_of(network.arcs.ids) != NONE
    src, dst = network.arcs.pairs()
    return bool((has_vector[src] & has_vector[dst]).any())


def rankings(arcs: Arcs, embedding: Embedding, model: Model, scratch: Scratch) -> dict[str, Floats]:
    """Return each ranking's scores by name: NodeRank (NR), its ablations, PageRank and indegree.

    The ablations leave out the action weights (NR-A), the intimacy (NR-I) or both (NR-AI).
    """
    unweighted = arcs.with_weights(np.ones(len(arcs)))
    intimate = with_intimacy(unweighted, embedding, scratch)[0]
    both = (
        intimate.table.to_arrow()["weight"].to_numpy() * arcs.table.to_arrow()["weight"].to_numpy()
    )
    variants = {"NR": arcs.with_weights(both), "NR-AI": unweighted, "NR-A": intimate, "NR-I": arcs}
    return {
        **{name: on_driver.noderank(variant, model)[0] for name, variant in variants.items()},
        "PageRank": on_driver.pagerank(arcs, model)[0],
        "indegree": np.bincount(arcs.pairs()[1], minlength=len(arcs.ids)).astype(np.float64),
    }


def shift_rows(network: ActionNetwork, scores: dict[str, Floats]) -> list[Row]:
    """Return a row for each variant of NodeRank, with its mean shift against PageRank."""
    sizes = {"network": network.name, "nodes": len(network.arcs.ids), "arcs": len(network.arcs)}
    return [
        sizes | {"ranking": name, "shift": mean_shift(score, scores["PageRank"])}
        for name, score in scores.items()
        if name.startswith("NR")
    ]


def spread_rows(
    network: ActionNetwork, scores: dict[str, Floats], model: Model, top: int, epidemic: Epidemic
) -> tuple[list[Row], list[Row]]:
    """Return the rows of `spread` and of `curves`, from epidemics seeded by each ranking's `top`.

    The first say how many accounts are reached in the end, and the second how many over time.
    """
    arcs = network.arcs
    (actor, informer), slot = arcs.pairs(), arcs.slot_numbers(model.origin, model.slot)
    order = np.argsort(slot, kind="stable")
    contacts = Contacts(informer[order], actor[order], slot[order])
    seed_sets = [np.flatnonzero(ranks_of(s) <= top).astype(np.int32) for s in scores.values()]
    marks = np.unique(np.linspace(0, slot.max(), _POINTS_PER_CURVE).round().astype(np.int64))
    trials = simulate(len(arcs.ids), contacts, seed_sets, epidemic, marks)
    reached = dict(zip(scores, trials, strict=True))
    ends, curves = [], []
    for name, counts in reached.items():
        key = {"network": network.name, "ranking": name}
        gain = counts[:, -1] - reached["PageRank"][:, -1]
        ends.append(key | _estimate("reached", counts[:, -1]) | _estimate("gain", gain))
        curves += [
            key | {"hours": (mark + 1) * model.slot / SECOND / 3600} | _estimate("reached", column)
            for mark, column in zip(marks.tolist(), counts.T, strict=True)
        ]
    return ends, curves


def _estimate(name: str, trials: Floats) -> dict[str, float]:
    """Return the trials' mean and its 95% confidence interval, as name, name_low and name_high."""
    mean, count = float(trials.mean()), len(trials)
    margin = float(stdtrit(count - 1, 0.975) * trials.std(ddof=1) / np.sqrt(count))
    return {name: mean, f"{name}_low": mean - margin, f"{name}_high": mean + margin}
