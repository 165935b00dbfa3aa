"""What `study communities` shows."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import pandas as pd

from orograph.errors import counted
from orograph.io.table import Table
from orograph.report.cells import in_plotly
from orograph.report.content import Content, Figure, Listing
from orograph.report.figures import SERIES, axis, layout

_WORDS = {
    "error": "The share of all nodes in which a true class and the nearest set that a method found "
    "differ, as a mean over the classes.",
    "auto, diffusion, direct": "Balcan and Liang's method, with each lifting.",
    "adjusted mutual information": "How well a flat cut matches the finest true classes: 1 if they "
    "agree, and 0 by chance.",
    "mixing": "The share of a node's edges that leave its fine community.",
}


def describe(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    rows = tables["recovery"].to_arrow().to_pandas()
    real, generated = rows[rows["mixing"].isna()], rows[rows["mixing"].notna()]
    figures = []
    if len(generated):
        caption = "Over the true classes of both levels. Lower is better."
        figures.append(Figure("Error on two-level graphs", caption, _by_mixing(generated)))
    if len(real):
        figures.append(Figure("Error on real networks", "Lower is better.", _bars(real, "error")))
    figures.append(Figure("Time", "The mean for one graph.", _bars(rows, "seconds", type="log")))
    facts = [
        counted(real["network"].nunique(), "real network"),
        counted(len(generated) // rows["method"].nunique(), "generated graph"),
    ]
    titles = {
        "error": "Mean error",
        "ami": "Mean adjusted mutual information of the flat cut",
        "modularity": "Mean modularity of the flat cut",
        "seconds": "Mean seconds",
    }
    listings = [_means(title, rows, name) for name, title in titles.items() if name in rows]
    return Content("Recovering communities", facts, _WORDS, figures, listings)


def _by_network(rows: pd.DataFrame, measure: str, digits: int = 6) -> pd.DataFrame:
    """Return the measure's means, with a row for each network and a column for each method.

    A cell is None where the method was left out.
    """
    means = rows.pivot_table(measure, "network", "method", sort=False).round(digits)
    return means.astype(object).where(means.notna(), None)


def _means(title: str, rows: pd.DataFrame, measure: str) -> Listing:
    means = _by_network(rows, measure, 3)
    return Listing(
        title, ("network", *means.columns), list(means.itertuples(name=None)), len(means)
    )


def _bars(rows: pd.DataFrame, measure: str, **scale: str) -> dict[str, Any]:
    """Return a bar chart of the measure's means, by network and method."""
    means = _by_network(rows, measure)
    names = [in_plotly(name, 40) for name in means.index]
    data = [{"type": "bar", "name": m, "x": names, "y": means[m].tolist()} for m in means.columns]
    axes = {"xaxis": axis("", type="category"), "yaxis": axis(measure, **scale)}
    return {"data": data, "layout": layout(340, **axes)}


def _by_mixing(rows: pd.DataFrame) -> dict[str, Any]:
    """Return a plot of error against mixing, with a panel per size and a line per method."""
    networks, data, axes = rows["network"].unique(), [], {}
    methods = zip(rows["method"].unique(), SERIES, strict=False)
    for (panel, network), (method, colour) in product(enumerate(networks, 1), methods):
        suffix = "" if panel == 1 else panel
        axes[f"xaxis{suffix}"] = axis(f"mixing, {network}", dtick=0.1)
        axes[f"yaxis{suffix}"] = axis("error", rangemode="tozero")
        line = rows[(rows["network"] == network) & (rows["method"] == method)].sort_values("mixing")
        data.append(
            {
                "x": line["mixing"].tolist(),
                "y": line["error"].tolist(),
                "xaxis": f"x{suffix}",
                "yaxis": f"y{suffix}",
                "name": method,
                "legendgroup": method,
                "showlegend": panel == 1,
                "line": {"color": colour},
            }
        )
    grid = {"rows": (len(networks) + 1) // 2, "columns": 2, "pattern": "independent", "ygap": 0.25}
    return {
        "data": data,
        "layout": layout(60 + 280 * ((len(networks) + 1) // 2), grid=grid, **axes),
    }
