"""The peaks that last in the resamples, as a listing and a figure."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from orograph.methods.landscape.page.peak_words import Peak, hover_text
from orograph.report.cells import in_plotly
from orograph.report.content import ACCENT, MUTED, Figure
from orograph.report.figures import axis, layout

WORDS = {
    "support": "The share of the resamples, each a random half of the followers, in which a node is a peak.",
    "mean prominence": "Its mean over the resamples, with 0 where it is no peak. This ranking lasts best.",
}
FIELDS = (("mean prominence", "mean_prominence"), ("support %", "support"))
DRAWN = 20

_ORDER = [("mean_prominence", "descending"), ("height", "descending"), ("id", "ascending")]


def supported_peaks(peaks: pa.Table, nodes: pa.Table, is_pruned: bool) -> pa.Table:
    """Return `peaks` by falling mean prominence, with the nodes that are peaks in resamples only.

    Those are left out if the tree is pruned.
    """
    if not is_pruned:
        only = nodes.filter(pc.and_(pc.greater(nodes["support"], 0), pc.invert(nodes["is_peak"])))
        shared = [name for name in nodes.column_names if name in peaks.column_names]
        peaks = pa.concat_tables([peaks, only.select(shared)], promote_options="permissive")
    return peaks.sort_by(_ORDER)


def support_figure(top: list[Peak], name: Mapping[Any, str], row: Mapping[Any, int]) -> Figure:
    """Return a bar chart of these peaks' mean prominence. `row` has each id's row in the store."""
    rows = list(range(len(top)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [peak["mean_prominence"] for peak in top],
        "y": rows,
        "customdata": [row[peak["id"]] for peak in top],
        "marker": {"color": ACCENT, "opacity": [0.25 + 0.75 * peak["support"] for peak in top]},
        "text": [f"{peak['support']:.0%}" for peak in top],
        "textposition": "outside",
        "textfont": {"color": MUTED},
        "cliponaxis": False,
        "hovertext": [hover_text(peak, name) for peak in top],
        "hoverinfo": "text",
    }
    names = [in_plotly(name[peak["id"]], 32) + " " for peak in top]
    down = axis("", tickvals=rows, ticktext=names, range=[len(top) - 0.4, -0.6], zeroline=False)
    margin = {"l": 10, "r": 50, "t": 10, "b": 10}
    settings = layout(22 * len(top) + 80, xaxis=axis("mean prominence"), yaxis=down, margin=margin)
    caption = "Beside each bar is its support: how often the node is a peak. A pale bar is unsure."
    return Figure(
        "The peaks that last", caption, {"data": [bars], "layout": settings}, store="nodes"
    )
