"""What an `islands` run shows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted
from orograph.io.table import Table
from orograph.methods.islands.drawing import MOST_VERTICES, island_drawing
from orograph.methods.islands.page_rows import island_stores
from orograph.methods.islands.tables import islands_alone
from orograph.report.cells import shown
from orograph.report.content import ACCENT, FAINT, MUTED, Content, Figure, Listing, Panel
from orograph.report.figures import WARM, axis, layout
from orograph.report.listings import listing_of

_DRAWN = 8
_FIELDS = (
    ("island", "name"),
    *((name, name) for name in ("size", "level", "top", "type", "members")),
)
_POINTS = 600
_ISLAND = {
    "lines": "Vertices held together by lines that are all heavier than any line that leaves them.",
    "vertices": "Connected vertices that are all higher than any vertex next to them.",
}
_WORDS = {
    "level, top": "The lowest value that holds an island together, and its highest.",
    "type": "FLAT is level throughout, SINGLE has one local peak, and MULTI several. The first two "
    "are simple.",
}


def describe_islands(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of the page, from a run's record and tables."""
    counts, kind = record["counts"], record["network"]["islands_of"]
    order = [("size", "descending"), ("island", "ascending")]
    islands = tables["islands"].to_arrow().sort_by(order)
    nodes, edges = tables["nodes"].to_arrow(), tables["edges"].to_arrow()
    stores = island_stores(islands, nodes, edges, tables["hierarchy"])
    sizes = tables["sizes"].to_arrow().sort_by("size")
    return Content(
        title="Line islands" if kind == "lines" else "Vertex islands",
        facts=[
            f"{counts['nodes']:,} vertices",
            counted(counts["hierarchy"], "regular island"),
            f"{counts['islands']:,} {_limits(record['options'])}",
            counted(counts["members"], "member"),
        ],
        words={"island": _ISLAND[kind], **_WORDS},
        figures=[
            *_size_figures(sizes, record["options"]),
            *_drawings(islands[:_DRAWN].to_pylist(), nodes, edges, record["network"]),
        ],
        listings=[
            listing_of(
                "The largest islands", stores, "islands", _FIELDS, slider_column=1, is_first=True
            ),
            _limits_listing(sizes, record["options"]),
        ],
        stores=stores,
    )


def _limits(options: Mapping[str, Any]) -> str:
    """Return the run's limits in words, such as 'maximal with 2 to 30 vertices'."""
    least, most, level = options["min_size"], options["max_size"], options["level"]
    return (
        ("simple and " if options["simple"] else "")
        + ("maximal" if level is None else f"in the cut at {shown(level)}")
        + (f" with {least:,} or more" if most is None else f" with {least:,} to {most:,}")
        + " vertices"
    )


def _members_of(nodes: pa.Table, islands: list[dict[str, Any]]) -> pa.Table:
    wanted = pa.array([island["island"] for island in islands], pa.int32())
    return nodes.filter(pc.is_in(nodes["island"], wanted))


def _drawings(
    islands: list[dict[str, Any]], members: pa.Table, edges: pa.Table, network: Mapping[str, Any]
) -> list[Figure]:
    """Return a drawing of each of these islands.

    Notebooks show them all. On the page, the first is a panel that draws whichever is chosen.
    """
    members, edges = islands_alone(_members_of(members, islands).sort_by("id"), edges)
    edges = edges.sort_by([("weight", "descending"), ("src", "ascending"), ("dst", "ascending")])
    lines = (
        "the lines at or above its level"
        if network["edges_kept"] == "all"
        else "the lines of its spanning tree"
    )
    figures: list[Figure] = []
    for island in islands:
        own = _members_of(members, [island])
        is_high = pc.greater_equal(edges["weight"], pa.scalar(island["level"]))
        held_by = edges.filter(pc.and_(is_high, pc.is_in(edges["src"], own["id"].combine_chunks())))
        caption = (
            f"{island['type']}, from {shown(island['level'])} up to {shown(island['top'])}. The "
            f"drawing shows {lines}, the heavier ones thicker."
        )
        if len(own) > MOST_VERTICES:
            caption += f" These are the {MOST_VERTICES} vertices around its top."
        title = f"Island {island['island']:,}: {counted(island['size'], 'member')}"
        figures.append(Figure(title, caption, island_drawing(own, held_by), is_on_page=False))
    return [*(_panel(first, lines) for first in figures[:1]), *figures[1:]]


def _panel(first: Figure, lines: str) -> Panel:
    """Return the interactive panel that starts as this figure. `lines` names what it draws."""
    return Panel(
        first.title,
        first.caption,
        first.plotly,
        name="island",
        template="island/island.html",
        styles=("island/island.css",),
        data={"mostVertices": MOST_VERTICES, "lines": lines},
        is_first=True,
    )


def _thinned(rows: pa.Table) -> pa.Table:
    """Return at most `_POINTS` of the rows, spaced evenly along a logarithmic axis."""
    if rows.num_rows <= _POINTS:
        return rows
    return rows.take(np.unique(np.geomspace(1, rows.num_rows, _POINTS).round().astype(int)) - 1)


def _trace(sizes: pa.Table, column: str, name: str, **style: Any) -> dict[str, Any]:
    """Return a Plotly trace of the column's positive values against size."""
    rows = _thinned(sizes.select(["size", column]).filter(pc.greater(sizes[column], 0)))
    return {"x": rows["size"].to_pylist(), "y": rows[column].to_pylist(), "name": name, **style}


def _log_plot(traces: list[dict[str, Any]], x: str, y: str) -> dict[str, Any]:
    axes = {"xaxis": axis(x, type="log", dtick=1), "yaxis": axis(y, type="log", dtick=1)}
    return {"data": traces, "layout": layout(340, hovermode="x unified", **axes)}


def _size_figures(sizes: pa.Table, options: Mapping[str, Any]) -> list[Figure]:
    """Return the plots of the islands' sizes, and of what each --max-size would give."""
    dots = [
        _trace(sizes, column, name, mode="markers", marker={"color": colour, **marker})
        for column, name, colour, marker in (
            ("regular", "all regular islands", FAINT, {"size": 8}),
            ("simple", "simple ones", MUTED, {"size": 4}),
            ("islands", "chosen here", WARM, {"size": 9, "symbol": "circle-open"}),
        )
    ]
    steps = [
        _trace(sizes, column, name, mode="lines", line={"color": colour, "shape": "hv"})
        for column, name, colour in (
            ("members_if_max", "members", ACCENT),
            ("islands_if_max", "islands", WARM),
        )
    ]
    return [
        Figure(
            "Island sizes",
            "How many islands there are of each size. Regular islands nest; the chosen ones do not.",
            _log_plot(dots, "vertices in the island", "islands"),
        ),
        Figure(
            "Choosing --max-size",
            f"What each upper limit would give, with --min-size {options['min_size']}"
            + (" and --simple." if options["simple"] else "."),
            _log_plot(steps, "--max-size", "count"),
        ),
    ]


def _limits_listing(sizes: pa.Table, options: Mapping[str, Any]) -> Listing:
    """Return a listing of the islands and members that usual values of --max-size would give."""
    size = sizes["size"].to_numpy()
    usual = (5, 10, 20, 30, 50, 100, 200, 1000, 10_000)
    limits = [n for n in usual if max(options["min_size"], size[0]) <= n < size[-1]]
    limits += [int(size[-1])] if size[-1] >= options["min_size"] else []
    found = sizes.take(np.searchsorted(size, limits, side="right") - 1)
    columns = (found[name].to_pylist() for name in ("islands_if_max", "members_if_max"))
    rows = list(zip(limits, *columns, strict=True))
    return Listing("With other upper limits", ("max size", "islands", "members"), rows, len(rows))
