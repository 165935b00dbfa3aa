"""What the PAG study shows."""

from collections.abc import Mapping
from typing import Any

from orograph.errors import counted
from orograph.io.table import Table
from orograph.methods.pag.study.evaluation import MEASURES
from orograph.report.cells import Cell
from orograph.report.content import ACCENT, MUTED, Content, Figure, Listing
from orograph.report.figures import WARM, axis, layout

_BASELINES = ("count", "indegree", "pagerank")
_SPREAD = ("mean", "least", "greatest")

_Summary = dict[tuple[str, str], dict[str, Any]]  # By ranking and measure.


def describe(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    summary = {(r["ranking"], r["measure"]): r for r in tables["summary"].to_arrow().to_pylist()}
    rankings, counts = [*_BASELINES, *record["groupings"]], record["counts"]
    top = record["options"]["top"]
    meaning = {
        "avgh": f"The mean h-index of the top {top} actors",
        "avgt": f"The mean tc-10 of the top {top} actors",
        "kth": "Kendall's tau between the ranking and h-index",
        "ktt": "Kendall's tau between the ranking and tc-10",
    }
    defaults: list[tuple[Cell, ...]] = [
        (name, *(_rounded(summary[name, m]["default"]) for m in MEASURES)) for name in rankings
    ]
    return Content(
        title="PAG against citations",
        facts=[
            counted(counts[f"{noun}s"], noun) for noun in ("actor", "artifact", "citation", "run")
        ],
        words={
            "h-index": "The most artifacts, h, that an actor has with h citations each.",
            "tc-10": "The mean citations of an actor's ten most cited artifacts.",
            "count, indegree, pagerank": "An actor's artifacts, co-actors, and PageRank among them.",
            "nogroups, given, fc, de, rc": "PAG with no groups, the given ones, or inferred ones.",
            "kth_b, ktt_b": "Kendall's tau-b, which does not count a tie against a ranking.",
        },
        figures=[_ranges(summary, rankings, measure, text) for measure, text in meaning.items()],
        listings=[
            *(_over_the_grid(summary, list(record["groupings"]), m) for m in meaning),
            Listing("With the default functions", ("ranking", *MEASURES), defaults, len(defaults)),
        ],
    )


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 3 if abs(value) < 1 else 2)


def _over_the_grid(summary: _Summary, rankings: list[str], measure: str) -> Listing:
    """Return a listing of each ranking's mean, least and greatest value of the measure."""
    rows: list[tuple[Cell, ...]] = [
        (name, *(_rounded(summary[name, measure][column]) for column in _SPREAD))
        for name in rankings
    ]
    return Listing(f"{measure} over the grid of functions", ("ranking", *_SPREAD), rows, len(rows))


def _ranges(summary: _Summary, rankings: list[str], measure: str, meaning: str) -> Figure:
    """Return a plot of the measure's range for each ranking, against the count of artifacts."""
    rows = [summary[name, measure] for name in rankings]
    dots = {"type": "scatter", "mode": "markers", "y": rankings}
    spread = {
        "symmetric": False,
        "array": [row["greatest"] - row["mean"] for row in rows],
        "arrayminus": [row["mean"] - row["least"] for row in rows],
    }
    traces = [
        {
            **dots,
            "name": "mean, least and greatest",
            "x": [row["mean"] for row in rows],
            "error_x": spread,
            "marker": {"color": ACCENT, "size": 9},
        },
        {
            **dots,
            "name": "default functions",
            "y": rankings[len(_BASELINES) :],
            "x": [row["default"] for row in rows[len(_BASELINES) :]],
            "marker": {"color": WARM, "size": 10, "symbol": "diamond"},
        },
    ]
    count = summary["count", measure]["default"]
    line = {"type": "line", "x0": count, "x1": count, "yref": "paper", "y0": 0, "y1": 1}
    look = layout(
        100 + 26 * len(rankings),
        xaxis=axis(measure),
        yaxis=axis("", autorange="reversed", showgrid=False),
        shapes=[{**line, "line": {"dash": "dot", "color": MUTED, "width": 1}}],
    )
    caption = "Higher is better. Right of the dotted line, a ranking beats counting artifacts."
    return Figure(f"{meaning} ({measure})", caption, {"data": traces, "layout": look})
