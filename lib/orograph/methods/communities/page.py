"""What a `communities` run shows."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any, NamedTuple

from orograph.errors import counted
from orograph.io.table import Table
from orograph.methods.communities.page_rows import community_stores
from orograph.methods.communities.structure import lack_of_structure
from orograph.report.cells import in_plotly
from orograph.report.content import INK, Content, Figure, Listing, RowTree
from orograph.report.figures import layout
from orograph.report.listings import listing_of

_LISTED, _DRAWN = 10_000, 200
_FIELDS = (
    ("community", "name"),
    ("inside", "inside"),
    ("size", "size"),
    ("best connected", "hubs"),
)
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
    """One box of the icicle chart. `above` is its parent, and `row` its row in the store."""

    community: int
    above: int | None
    size: int
    name: str  # Without its number.
    hubs: list[str]
    row: int


def describe_communities(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of the page, from a run's record and tables."""
    counts = record["counts"]
    stores, hubs = community_stores(tables)
    total = len(stores["branches"].table) + stores["branches"].lacks
    drawn = stores["branches"].table[:_DRAWN].to_pylist()
    cut = {row["community"] for row in drawn if row["cluster"]}
    largest = [
        _Branch(
            row["community"],
            row["inside"],
            row["size"],
            row["name"].partition(": ")[2],
            hubs[place].as_py(),
            place,
        )
        for place, row in enumerate(drawn)
    ]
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
        listing_of(
            "The largest branches",
            stores,
            "branches",
            _FIELDS,
            tree=RowTree("The tree of branches", "parent", "size"),
            slider_column=2,
        ),
        listing_of(
            "The clusters", stores, "branches", _FIELDS, order="cluster", total=counts["clusters"]
        ),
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
    figure = Figure(
        "The hierarchy", caption, _icicle(_flattened(largest, cut), cut), store="branches"
    )
    return Content("Communities", facts, words, [figure], listings, _DROPPED, stores)


def _recovery(table: Table) -> Listing:
    """Return the listing of the largest true classes, each with its nearest community and error."""
    classes = table.to_arrow().sort_by([("size", "descending"), ("truth", "ascending")])
    rows = [tuple(row.values()) for row in classes.slice(0, _LISTED).to_pylist()]
    columns = "true class", "size", "nearest community", "error"
    return Listing("Recovery of the true classes", columns, rows, classes.num_rows)


def _flattened(branches: list[_Branch], cut: set[int]) -> list[_Branch]:
    """Return the branches without those that are over two thirds of their parent.

    A chain of them would fill the figure. Their children move up. Leaves and the clusters in `cut`
    always stay.
    """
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


def _from_top_to_bottom(branches: list[_Branch]) -> list[_Branch]:
    """Return the branches as they are drawn: each before its parts, and the larger parts first."""
    way: dict[int | None, tuple[int, ...]] = {None: ()}
    for branch in branches:
        way[branch.community] = (*way[branch.above], branch.community)
    return sorted(branches, key=lambda branch: way[branch.community])


def _icicle(branches: list[_Branch], cut: set[int]) -> dict[str, Any]:
    """Return Plotly's icicle chart of the branches, with a colour for each cluster in `cut`."""
    branches = _from_top_to_bottom(branches)
    clusters = [branch.community for branch in branches if branch.community in cut]
    tint = dict(zip(clusters, cycle(_TINTS)))  # So clusters that touch differ.
    for branch in branches:  # Parents come first.
        tint.setdefault(branch.community, tint.get(branch.above or 0, _ABOVE_CUT))
    named = [[in_plotly(hub, 28) for hub in branch.hubs] for branch in branches]
    trace = {
        "type": "icicle",
        "ids": [str(branch.community) for branch in branches],
        "parents": [str(branch.above or "") for branch in branches],
        "values": [branch.size for branch in branches],
        "customdata": [branch.row for branch in branches],
        "sort": False,
        "branchvalues": "total",
        "labels": [counted(branch.size, "node") for branch in branches],
        "text": [in_plotly(branch.name, 30) for branch in branches],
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
    narrow = {
        "maxdepth": 3,
        "text": [[in_plotly(branch.name, 14) for branch in branches]],
    }
    look = layout(680, uniformtext={"minsize": 11, "mode": "hide"}, meta={"narrowTraces": narrow})
    return {"data": [trace], "layout": look}
