"""What a `project` or `rng` run shows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pyspark.sql import functions as F

from orograph.errors import counted
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.methods.landscape.plans.histogram import BINS_PER_DOUBLING
from orograph.report.content import Content, Figure
from orograph.report.figures import axis, layout
from orograph.report.nouns import Nouns, count_of
from orograph.spark.arrow import gather

DROPPED = {
    "min_followers": "of accounts below --min-followers",
    "max_follows": "of followers above --max-follows, kept in the heights",
}
_WORDS = {
    "project": {
        "projection": "Accounts are joined when they share a follower.",
        "distance": "1 minus the share of two accounts' followers that follow both.",
    },
    "rng": {
        "RNG": "The edges whose ends have no node that is closer to both than they are to each other."
    },
}


def graph_facts(record: Mapping[str, Any]) -> list[str]:
    """Return the counts of nodes, edges and RNG edges as phrases for a page's head."""
    counts, is_follows = record["counts"], "follows" in record["inputs"]
    facts = [
        count_of(counts["nodes"], Nouns.of(record).account),
        counted(counts["graph_edges"], "projection edge" if is_follows else "edge"),
    ]
    if outside := counts.get("nodes_outside_largest_component"):
        facts[0] += f" in the largest component ({outside:,} outside)"
        facts[1] += " in all"
    has_rng = record["command"] != "project" and record["options"].get("rng", True)
    between = " between classes of twins" if record.get("twins") == "classes" else ""
    return [*facts, counted(counts["edges"], "RNG edge") + between] if has_rng else facts


def describe_edges(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of a `project` or `rng` run's page: a histogram of its distances."""
    if "distances" in record:  # Counted while the edges were made.
        step, edges = np.array(record["distances"], np.int64).reshape(-1, 2).T
    else:
        step, edges = (
            tables["edges"].select(distance="distance").apply(_bins_on_driver, _bins_on_spark)
        )
    middle = 2 ** ((step + 0.5) / BINS_PER_DOUBLING)
    figure = {
        "data": [
            {
                "x": middle.tolist(),
                "y": edges.tolist(),
                "mode": "markers",
                "hovertemplate": "%{y:,} edges near %{x:.3g}<extra></extra>",
            }
        ],
        "layout": layout(360, xaxis=axis("distance", type="log"), yaxis=axis("edges", type="log")),
    }
    return Content(
        title="Projection" if record["command"] == "project" else "Relative neighbourhood graph",
        facts=graph_facts(record),
        words=_WORDS[record["command"]],
        figures=[Figure("Distances", "How many edges have each length, in steps of 4%.", figure)],
        listings=[],
        dropped=DROPPED,
    )


def _bins_on_driver(edges: ArrowTable) -> tuple[Any, Any]:
    """Return the logarithmic bins of distance that occur, and the edges in each."""
    steps = np.floor(np.log2(edges.data["distance"].to_numpy()) * BINS_PER_DOUBLING)
    return np.unique(steps, return_counts=True)


def _bins_on_spark(edges: SparkTable) -> tuple[Any, Any]:
    """Return the logarithmic bins of distance that occur, and the edges in each."""
    step = F.floor(F.log2("distance") * BINS_PER_DOUBLING)
    found = gather(edges.data.groupBy(step.alias("step")).count()).sort_by("step")
    return found["step"].to_numpy(), found["count"].to_numpy()
