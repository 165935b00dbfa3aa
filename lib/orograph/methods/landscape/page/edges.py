"""What a `project` or `rng` run shows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.io.table import Table
from orograph.methods.landscape.plans.histogram import BINS_PER_DOUBLING
from orograph.report.content import Content, Figure
from orograph.report.figures import axis, layout
from orograph.report.nouns import Nouns, count_of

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
        bins = tables["edges"].select(bin="distance").map_column("bin", _bins_of, pa.float64())
        counts = bins.group(["bin"], edges=("count", "*")).to_arrow().sort_by("bin")
        step, edges = (column.to_numpy() for column in counts.columns)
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


def _bins_of(distances: pa.Array) -> pa.Array:
    """Return each distance's logarithmic bin."""
    return pa.array(np.floor(np.log2(distances.to_numpy()) * BINS_PER_DOUBLING))
