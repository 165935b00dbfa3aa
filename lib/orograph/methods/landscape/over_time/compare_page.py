"""What a `compare` run shows: the movers, and then the peaks that changed."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from pathlib import PurePath
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from orograph.io.table import Table
from orograph.methods.landscape.over_time.change_words import (
    change_word,
    shares_of,
    with_gone,
)
from orograph.methods.landscape.over_time.changes import in_order
from orograph.methods.landscape.over_time.compare_cards import node_cards
from orograph.methods.landscape.over_time.mover_words import (
    MOVER_COLUMNS,
    mover_cells,
    mover_facts,
    mover_sentence,
    mover_words,
    strongest_first,
)
from orograph.report.cells import in_plotly, shown
from orograph.report.content import ACCENT, FAINT, Content, Figure, Listing
from orograph.report.figures import WARM, axis, layout
from orograph.report.names import name_in, names_of
from orograph.report.nouns import Nouns

_LISTED, _DRAWN = 2000, 25
_WORDS = {
    "peak": "A node that is higher than each of its closest neighbours.",
    "prominence": "How far a peak stands above the lowest point on its best route to a higher one.",
    "no longer a peak": "It has a higher neighbour now. It may well have grown.",
    "reparented": "Its prominence is the same, but it hangs from another line parent.",
}
_PRUNED = {"pruned": "A run has --min-prominence, and a peak below that counts as none here."}
_NOISE = {"noise": "How much a peak varies by chance, from the resamples of both runs."}


class _Arrow(NamedTuple):
    """One row of a figure: an arrow from a node's old value to its new one."""

    node: int
    name: str
    change: str
    old: float
    new: float
    hover: str
    is_faint: bool = False


def describe_changes(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of the page and the summary of a `compare` run."""
    # Runs of earlier releases have no movers.
    movers = strongest_first(tables["movers"].to_arrow()) if "movers" in tables else None
    changes = with_gone(in_order(tables["changes"].to_arrow()), tables)
    out_of, noun = shares_of(record), Nouns.of(record).account
    store, node = node_cards(tables, movers, changes, out_of, noun)
    content = replace(_changed_peaks(record, tables, changes, node), stores={"nodes": store})
    if movers is None:
        return content
    content = replace(
        content,
        facts=[*_totals(record, out_of), *mover_facts(record["counts"]), *content.facts],
        words=mover_words(out_of, record["options"]["min_change"]) | content.words,
    )
    if not (top := movers[:_LISTED].to_pylist()):
        return content
    return replace(
        content,
        opening=mover_sentence(top[0], out_of),
        figures=[_movers_figure(top[:_DRAWN], out_of, noun, node), *content.figures],
        listings=[_movers_listing(top, len(movers), out_of, noun, node), *content.listings],
    )


def _run_names(record: Mapping[str, Any]) -> list[str]:
    """Return what to call the old and the new run: their folders, with as much path as differs."""
    old, new = (PurePath(record["inputs"][run]["source"]).parts for run in ("old", "new"))
    if old == new:  # As two results in Python are.
        return ["the earlier run", "the later run"]
    depth = next(n for n in count(1) if old[-n:] != new[-n:])
    return [shown("/".join(parts[-depth:]), 60) for parts in (old, new)]


def _totals(record: Mapping[str, Any], out_of: str | None) -> list[str]:
    """Return a fact with both runs' sizes, if they have shares.

    Without it, a reader cannot see why a share fell while its count grew.
    """
    if out_of is None:
        return []
    (old, new), totals = _run_names(record), record["shares"]
    return [f"{shown(totals['old'])} {out_of} in {old} and {shown(totals['new'])} in {new}"]


def _movers_listing(
    top: list[dict[str, Any]], total: int, out_of: str | None, noun: str, node: Mapping[Any, int]
) -> Listing:
    columns = (noun, *MOVER_COLUMNS)
    width = len(columns) if out_of else 4  # Without a test there are only heights.
    rows = [(name_in(row), *mover_cells(row))[:width] for row in top]
    return Listing("Movers", columns[:width], list(rows), total, nodes=[node[r["id"]] for r in top])


def _movers_figure(
    top: list[dict[str, Any]], out_of: str | None, noun: str, node: Mapping[Any, int]
) -> Figure:
    value, scale = ("share", 100) if out_of else ("height", 1)
    arrows = [
        _Arrow(
            node[row["id"]],
            name_in(row),
            row["change"],
            scale * (row[f"old_{value}"] or 0),
            scale * (row[f"new_{value}"] or 0),
            mover_sentence(row, out_of),
        )
        for row in top
    ]
    order = "most significant" if out_of else "largest"
    caption = (
        f"Each arrow runs from the {noun}'s old {value} to its new one. The {order} come first."
    )
    title = f"share of the {out_of} (%)" if out_of else "height"
    return Figure("What rose and fell", caption, _arrows(arrows, title), store="nodes")


def _changed_peaks(
    record: Mapping[str, Any],
    tables: Mapping[str, Table],
    changes: pa.Table,
    node: Mapping[Any, int],
) -> Content:
    """Return the page's content on the peaks that changed. `node` has each id's store row."""
    counts = record["counts"]
    gone = pc.sum(changes["is_gone"], min_count=0).as_py()
    top = changes.slice(0, _LISTED).to_pylist()
    name = names_of(
        tables["nodes"], (row[key] for row in top for key in ("id", "old_parent", "new_parent"))
    )
    is_marked = "exceeds_noise" in changes.column_names
    facts = [
        f"{counts['old_peaks']:,} peaks, then {counts['new_peaks']:,}",
        f"{counts['appeared']:,} became a peak",
        f"{counts['vanished'] - gone:,} no longer a peak",
        *([f"{gone:,} gone"] if gone else []),
        *(f"{counts[kind]:,} {kind}" for kind in ("gained", "lost")),
        f"{counts['parent_changed']:,} changed parent",
    ]
    caption = (
        "Each arrow runs from a peak's old prominence to its new one. A node that is no peak has "
        "none."
    )
    if is_marked:
        facts.append(f"{counts['exceed_noise']:,} of {len(changes):,} changes exceed the noise")
        caption += " Those that exceed the noise come first; the grey ones may be chance."
    arrows = [
        _Arrow(
            node[row["id"]],
            name[row["id"]],
            change_word(row),
            row["old_prominence"] or 0,
            row["new_prominence"] or 0,
            f"{name[row['id']]}: {shown(row['prominence_change'])}",
            row.get("exceeds_noise") is False,
        )
        for row in top[:_DRAWN]
        if row["change"] != "reparented"
    ]
    return Content(
        title="Changes from {} to {}".format(*_run_names(record)),
        facts=facts,
        words=_WORDS
        | ({"gone": "The later run does not have the node."} if gone else {})
        | (_PRUNED if record.get("pruned") else {})
        | (_NOISE if is_marked else {}),
        figures=[
            Figure("The largest changes", caption, _arrows(arrows, "prominence"), store="nodes")
        ],
        listings=[_peaks_listing(top, changes, name, node)],
    )


def _peaks_listing(
    top: list[dict[str, Any]], changes: pa.Table, name: Mapping[Any, str], node: Mapping[Any, int]
) -> Listing:
    is_marked = "exceeds_noise" in changes.column_names
    rows = [
        (
            name[r["id"]],
            change_word(r),
            *(["yes" if r["exceeds_noise"] else "no"] if is_marked else []),
            r["prominence_change"],
            *(r["old_prominence"], r["new_prominence"], r["old_height"], r["new_height"]),
            *(name.get(r["old_parent"]), name.get(r["new_parent"])),
            abs(r["prominence_change"]),
        )
        for r in top
    ]
    columns = (
        *("peak", "change"),
        *(["exceeds noise"] if is_marked else []),
        "prominence change",
        *(f"{age} {what}" for what in ("prominence", "height", "parent") for age in ("old", "new")),
        "size of change",  # For the slider, which keeps large falls too.
    )
    nodes, slider = [node[row["id"]] for row in top], columns.index("size of change")
    return Listing(
        "Changed peaks", columns, list(rows), len(changes), nodes=nodes, slider_column=slider
    )


def _arrows(arrows: list[_Arrow], title: str) -> dict[str, Any]:
    """Return a Plotly figure with one horizontal arrow a row. `title` is that of its x axis."""
    data = [
        {
            "x": [arrow.old, arrow.new],
            "y": [place, place],
            "customdata": [arrow.node] * 2,
            "mode": "lines+markers",
            "line": {
                "color": FAINT if arrow.is_faint else ACCENT if arrow.new > arrow.old else WARM,
                "width": 2,
            },
            "marker": {
                "symbol": ["circle", f"triangle-{'right' if arrow.new > arrow.old else 'left'}"],
                "size": [6, 12],
                "opacity": 1,
                "line": {"width": 0},
            },
            "hovertext": in_plotly(arrow.hover),
            "hoverinfo": "text",
        }
        for place, arrow in enumerate(arrows)
    ]
    names = [f"{in_plotly(arrow.name, 32)} ({arrow.change})" for arrow in arrows]
    rows = axis(
        "",
        tickvals=list(range(len(names))),
        ticktext=names,
        range=[len(names) - 0.4, -0.6],
        zeroline=False,
    )
    return {
        "data": data,
        "layout": layout(24 * len(names) + 110, showlegend=False, xaxis=axis(title), yaxis=rows),
    }
