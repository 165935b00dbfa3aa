"""What `study noderank` shows."""

from collections.abc import Mapping
from typing import Any

from orograph.errors import counted
from orograph.io.table import Table
from orograph.report.cells import Cell, shown
from orograph.report.content import Content, Figure, Listing
from orograph.report.figures import SERIES, axis, layout

Row = dict[str, Any]

_VARIANTS = ("NR", "NR-AI", "NR-A", "NR-I")
_COLOURS = dict(zip(("NR", "PageRank", "NR-AI", "indegree", "NR-A", "NR-I"), SERIES, strict=False))
_WORDS = {
    "network": "The largest strong component of all actions, or of one kind.",
    "NR": "NodeRank. NR-A leaves out the action weights, NR-I the intimacy, and NR-AI both.",
    "shift": "How many places lie between an account's rank and its rank by PageRank, on average.",
    "reached": "How many accounts an SIR epidemic infects, with the top accounts that start it.",
    "gain": "How many more a ranking reaches than PageRank, in the same trials.",
}


def describe(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    shifts, spread, curves = (
        tables[name].to_arrow().to_pylist() for name in ("shifts", "spread", "curves")
    )
    sizes = {row["network"]: (row["nodes"], row["arcs"]) for row in shifts}
    shift = {(row["network"], row["ranking"]): round(row["shift"], 2) for row in shifts}
    shift_rows: list[tuple[Cell, ...]] = [
        (name, *size, *(shift[name, variant] for variant in _VARIANTS))
        for name, size in sizes.items()
    ]
    spread_rows: list[tuple[Cell, ...]] = [
        (
            row["network"],
            row["ranking"],
            round(row["reached"], 1),
            round(row["gain"], 1),
            f"{row['gain_low']:,.1f} to {row['gain_high']:,.1f}",
        )
        for row in spread
    ]
    options = record["options"]
    caption = (
        f"An epidemic starts from each ranking's best {options['top']:,}. Lines are the means of "
        f"{options['trials']:,} trials, and bands their 95% confidence intervals. Click the legend "
        "for the ablations."
    )
    return Content(
        title="NodeRank against PageRank",
        facts=[counted(len(sizes), "network"), f"{counted(options['trials'], 'trial')} a ranking"],
        words=_WORDS,
        figures=[
            Figure(
                f"Spread along {shown(name, 30)}",
                caption,
                _curves([row for row in curves if row["network"] == name]),
            )
            for name in sizes
        ],
        listings=[
            Listing("Shifts", ("network", "accounts", "arcs", *_VARIANTS), shift_rows, len(sizes)),
            Listing(
                "Spread",
                ("network", "ranking", "reached", "gain", "95% interval of the gain"),
                spread_rows,
                len(spread),
            ),
        ],
    )


def _curves(rows: list[Row]) -> dict[str, Any]:
    """Return a plot of the accounts reached over time: a line and a band for each ranking."""
    data = []
    for name, colour in _COLOURS.items():
        points = sorted((row for row in rows if row["ranking"] == name), key=lambda p: p["hours"])
        hours, mean, low, high = (
            [round(point[column], 3) for point in points]
            for column in ("hours", "reached", "reached_low", "reached_high")
        )
        both = {"legendgroup": name, "visible": "legendonly" if "-" in name else True}
        band = {"fill": "toself", "fillcolor": colour, "opacity": 0.2, "mode": "none"}
        silent = {"showlegend": False, "hoverinfo": "skip"}
        data += [
            both | band | silent | {"x": hours + hours[::-1], "y": high + low[::-1]},
            both
            | {"name": name, "x": hours, "y": mean, "mode": "lines", "line": {"color": colour}},
        ]
    reached = axis("accounts reached", rangemode="tozero")
    look = layout(360, hovermode="x unified", xaxis=axis("hours"), yaxis=reached)
    return {"data": data, "layout": look}
