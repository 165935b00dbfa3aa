"""What `study random-landscapes` shows."""

from collections.abc import Mapping
from typing import Any

from orograph.io.table import Table
from orograph.report.content import Content, Figure, Listing
from orograph.report.figures import SERIES, axis, layout

_GRAPHS = {
    "network": "network",
    "rng": "RNG",
    "mountain": "mountain graph",
    "tree": "line-parent tree",
}


def describe(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    means = tables["means"].to_arrow()
    rows, data, axes = means.to_pylist(), [], {}
    panels = [
        (f, measure)
        for f in means["followers"].unique().to_pylist()
        for measure in ("density", "nodes")
    ]
    named = set()
    for number, (followers, measure) in enumerate(panels, 1):
        suffix, ours = (
            "" if number == 1 else number,
            [row for row in rows if row["followers"] == followers],
        )
        axes[f"xaxis{suffix}"] = axis(f"density of follows, {followers:,} followers")
        axes[f"yaxis{suffix}"] = axis(measure, rangemode="tozero")
        for colour, (graph, name) in zip(SERIES, _GRAPHS.items(), strict=False):
            if f"{graph}_{measure}" in means.column_names:
                points = {
                    "x": [row["density"] for row in ours],
                    "y": [row[f"{graph}_{measure}"] for row in ours],
                }
                place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
                legend = {"name": name, "legendgroup": name, "showlegend": name not in named}
                data.append(
                    {**points, **place, **legend, "mode": "lines", "line": {"color": colour}}
                )
                named.add(name)
    grid = {"rows": 2, "columns": 2, "pattern": "independent", "ygap": 0.25}
    caption = f"Means over the largest components of {record['options']['repeats']} graphs of 100 accounts."
    return Content(
        title="Random landscapes",
        facts=[f"{len(rows) * record['options']['repeats']:,} random two-mode graphs"],
        words={"density": "The share of all possible edges, or follows, that are present."},
        figures=[
            Figure(
                "Densities and sizes",
                caption,
                {"data": data, "layout": layout(640, grid=grid, **axes)},
            )
        ],
        listings=[Listing.of("Means", means)],
    )
