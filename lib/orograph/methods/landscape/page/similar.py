"""What a `similar` run shows."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.methods.landscape.page.edges import DROPPED
from orograph.report.content import Content, Figure, Listing, Story, shown
from orograph.report.figures import axis, layout
from orograph.report.names import name_in

_LISTED, _TOLD, _BINS = 2000, 15, 50
_WORDS = {"similarity": "Of those who follow either of two accounts, the share that follows both."}


def describe_similar(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    nodes = tables["nodes"].to_arrow()
    top = nodes.sort_by([("followers", "descending"), ("id", "ascending")])[:_LISTED].to_pylist()
    lists = defaultdict(list)
    for pair in _pairs_of(tables["similar"], [node["id"] for node in top]).to_pylist():
        lists[pair["id"]].append(pair)
    rows = [
        (name_in(node), node["followers"], _other(own[0]), round(own[0]["similarity"], 3))
        if (own := lists[node["id"]])
        else (name_in(node), node["followers"], None, None)
        for node in top
    ]
    listing = Listing(
        "The most followed accounts",
        ("account", "followers", "most similar", "similarity"),
        list(rows),
        len(nodes),
        [_story(node, lists[node["id"]]) for node in top],
        slider_column=1,
    )
    accounts, edges = np.histogram(nodes["best_similarity"].to_numpy(), _BINS, (0, 1))
    bars = {"type": "bar", "x": (edges[1:] - 0.5 / _BINS).tolist(), "y": accounts.tolist()}
    figure = Figure(
        "How close the closest is",
        "Each account's similarity to its most similar one. At 1, they have the same followers.",
        {"data": [bars], "layout": layout(300, xaxis=axis("similarity"), yaxis=axis("accounts"))},
    )
    facts = [
        counted(len(nodes), "account"),
        f"up to {record['options']['top']:,} similar ones each",
    ]
    return Content("Similar accounts", facts, _WORDS, [figure], [listing], DROPPED)


def _pairs_of(similar: Table, ids: list[Any]) -> pa.Table:
    """The table may be far larger than the driver's memory."""
    parts = (
        [similar]
        if isinstance(similar, SparkTable)
        else (ArrowTable("similar", batch) for batch in similar.batches())
    )
    pairs = pa.concat_tables(part.rows_with("id", ids) for part in parts)
    return pairs.filter(pairs["rank"].to_numpy() <= _TOLD).sort_by("rank")


def _other(pair: Mapping[str, Any]) -> str:
    return name_in({"id": pair["other"], "label": pair.get("other_label")})


def _story(node: Mapping[str, Any], pairs: list[dict[str, Any]]) -> Story:
    told = f"{shown(name_in(node), 60)} has {counted(node['followers'], 'follower')}"
    if not pairs:
        return Story(f"{told}, and shares none.")
    members = (
        f"{shown(_other(p), 60)} ({p['similarity']:.0%}, {p['shared']:,} shared)" for p in pairs
    )
    return Story(f"{told}.", "The most similar:", tuple(members))
