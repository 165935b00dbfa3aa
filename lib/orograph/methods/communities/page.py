"""What a `communities` run shows."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from orograph.errors import counted
from orograph.graph.arrays import NONE
from orograph.io.table import Table
from orograph.methods.communities.kernels.tree import is_branch, nearest_marked
from orograph.methods.communities.structure import lack_of_structure
from orograph.methods.communities.tables import parents_in
from orograph.report.ancestors import tree_of
from orograph.report.content import INK, Cell, Content, Figure, Listing, Story, in_plotly, shown
from orograph.report.figures import layout
from orograph.report.names import name_in

_LISTED, _DRAWN = 500, 200
_ABOVE_CUT = "#e3e9ec"
_TINTS = ("#9fcdd1", "#e8c39e", "#c5b5dd", "#b9d7a8", "#a9c8ea", "#e5adb9", "#e6dc9c")
_DROPPED = {
    "zero_weight": "with a weight of 0",
    "lighter_repeat": "that repeat a pair with a lower weight",
}
_WORDS = {
    "community": "A set of nodes that merged. Each lies inside its parent, and 1 holds everything.",
    "branch": "A community as it was just before it merged with another.",
    "cluster": "A branch of the flat cut. No two overlap.",
    "best connected": "The members with the most edges, or weight, inside the branch.",
}


class _Branch(NamedTuple):
    community: int
    above: int | None
    size: int
    hubs: list[str]


def describe_communities(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    counts = record["counts"]
    cut = set(tables["cut"].select(c="community").to_arrow()["c"].unique().drop_null().to_pylist())
    largest, clusters, total = _branches(tables, cut)
    caption = (
        "Each box is a branch, as tall as its size, and holds those to its right. Each cluster has "
        "a colour. A branch that is over two thirds of the one above is drawn as its parts. Click "
        "a box to open it."
    )
    if total > _DRAWN:
        caption += f" Only the {_DRAWN} largest of {total:,} branches take part."
    structure, auto = record.get("structure"), record.get("auto")  # Older runs have neither.
    facts = [
        *([lack_of_structure(structure)] if structure and not structure["found"] else []),
        counted(counts["nodes"], "node"),
        *([] if counts["edges"] is None else [counted(counts["edges"], "edge")]),
        f"{counts['communities']:,} {'community' if counts['communities'] == 1 else 'communities'}",
        counted(counts["clusters"], "cluster"),
        *([f"{counts['nodes_above_cut']:,} in no cluster"] if counts["nodes_above_cut"] else []),
        f"{record['plan']} form, k = {record['k']}"
        + (", by long walks" if "long_walks" in record["divisions"] and not auto else ""),
    ]
    words = dict(_WORDS)
    listings = [
        replace(
            _listing("The largest branches", largest, total),
            stories=[_story(branch, counts["nodes"], cut) for branch in largest],
            tree=tree_of(
                "The tree of branches",
                [b.community for b in largest],
                {b.community: b.above for b in largest},
            ),
            slider_column=2,
        ),
        _listing("The clusters", clusters, counts["clusters"]),
    ]
    if "recovery" in tables:
        facts.append(f"mean recovery error {record['mean_error']:.3g}")
        words["error"] = "The share of all nodes in which a class and its nearest community differ."
        listings.append(_recovery(tables["recovery"]))
    if auto:
        facts.append(
            f"auto chose {auto['similarity']} and noise {auto['noise']:g} and refined modularity "
            f"from {auto['unrefined_modularity']:.3f} to {record['structure']['modularity']:.3f}"
        )
        words["modularity"] = "The share of edges inside the clusters, less what chance puts there."
    figure = Figure("The hierarchy", caption, _icicle(_flattened(largest[:_DRAWN], cut), cut))
    return Content("Communities", facts, words, [figure], listings, _DROPPED)


def _branches(
    tables: Mapping[str, Table], cut: set[int]
) -> tuple[list[_Branch], list[_Branch], int]:
    """The largest branches, the largest clusters, and the number of branches."""
    communities = tables["communities"].to_arrow().sort_by("community")
    parent, size = parents_in(communities), communities["size"].to_numpy()
    flags = is_branch(parent)
    above = np.where(parent == NONE, NONE, nearest_marked(parent, flags)[parent]) + 1
    chosen = (np.flatnonzero(flags)[:_LISTED] + 1).tolist(), sorted(cut)[:_LISTED]
    hubs, names = tables["hubs"].to_arrow(), defaultdict(list)
    hubs = hubs.filter(pc.field("community").isin([*chosen[0], *chosen[1]]))
    for hub in hubs.sort_by("rank").to_pylist():
        names[hub["community"]].append(name_in(hub))
    largest, clusters = (
        [_Branch(c, int(above[c - 1]) or None, int(size[c - 1]), names[c]) for c in numbers]
        for numbers in chosen
    )
    return largest, clusters, int(flags.sum())


def _listing(title: str, branches: list[_Branch], total: int) -> Listing:
    columns = "community", "inside", "size", "best connected"
    rows: list[tuple[Cell, ...]] = [
        (_name(b), *b[1:3], ", ".join(shown(hub, 30) for hub in b.hubs)) for b in branches
    ]
    return Listing(title, columns, rows, total)


def _name(branch: _Branch) -> str:
    return (
        f"{branch.community}: {shown(branch.hubs[0], 24)}" if branch.hubs else str(branch.community)
    )


def _story(branch: _Branch, nodes: int, cut: set[int]) -> Story:
    size = counted(branch.size, "node")
    sentence = f"Community {branch.community:,} has {size}, {branch.size / nodes:.1%} of all."
    role = " It is a cluster of the flat cut." if branch.community in cut else ""
    return Story(
        sentence + role, "Its best-connected members:", tuple(shown(hub, 60) for hub in branch.hubs)
    )


def _recovery(table: Table) -> Listing:
    classes = table.to_arrow().sort_by([("size", "descending"), ("truth", "ascending")])
    rows = [tuple(row.values()) for row in classes.slice(0, _LISTED).to_pylist()]
    columns = "true class", "size", "nearest community", "error"
    return Listing("Recovery of the true classes", columns, rows, classes.num_rows)


def _flattened(branches: list[_Branch], cut: set[int]) -> list[_Branch]:
    """Without the branches that are most of the one above: a chain of them would fill the figure."""
    size, split = {b.community: b.size for b in branches}, {b.above for b in branches}
    kept, drawn_as = branches[:1], {1: 1}
    for branch in branches[1:]:
        above = branch.above or 1
        if branch.community in split - cut and 3 * branch.size > 2 * size[above]:
            drawn_as[branch.community] = drawn_as[above]
        else:
            drawn_as[branch.community] = branch.community
            kept.append(branch._replace(above=drawn_as[above]))
    return kept


def _icicle(branches: list[_Branch], cut: set[int]) -> dict[str, Any]:
    tint = {c: _TINTS[i % len(_TINTS)] for i, c in enumerate(sorted(cut)[:_DRAWN])}
    for branch in branches:  # Parents come first.
        tint.setdefault(branch.community, tint.get(branch.above or 0, _ABOVE_CUT))
    named = [[in_plotly(hub, 28) for hub in branch.hubs] for branch in branches]
    trace = {
        "type": "icicle",
        "ids": [str(branch.community) for branch in branches],
        "parents": [str(branch.above or "") for branch in branches],
        "values": [branch.size for branch in branches],
        "branchvalues": "total",
        "labels": [counted(branch.size, "node") for branch in branches],
        "text": [", ".join(in_plotly(hub, 14) for hub in branch.hubs[:2]) for branch in branches],
        "textinfo": "label+text",
        "textfont": {"color": INK},
        "hovertext": [
            "<br>".join([f"Community {branch.community}: {counted(branch.size, 'node')}", *hubs])
            for branch, hubs in zip(branches, named, strict=True)
        ],
        "hoverinfo": "text",
        "marker": {"colors": [tint[branch.community] for branch in branches]},
        "leaf": {"opacity": 1},
        "maxdepth": 6,
    }
    return {"data": [trace], "layout": layout(680, uniformtext={"minsize": 11, "mode": "hide"})}
