"""The line-parent tree as an outline, one peak a row, beside a bar from its key col to its summit.

With a row each, names cannot overlap whatever the shape of the tree.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from orograph.methods.landscape.page.peak_words import Peak, hover_text
from orograph.report.cells import in_plotly
from orograph.report.content import ACCENT, FAINT, MUTED
from orograph.report.figures import layout

_ROW_PIXELS = 22


def tree_figure(
    peaks: list[Peak], above: Mapping[Any, Any], name: Mapping[Any, str]
) -> dict[str, Any]:
    """Return a Plotly outline of these peaks, each under its nearest drawn ancestor in `above`."""
    outline = _outline(peaks, above)
    place = {peak["id"]: (depth, row) for row, (peak, depth) in enumerate(outline)}
    links: dict[str, list[tuple[Any, Any]]] = {"solid": [], "dot": []}
    for peak, _ in outline:
        if above[peak["id"]] is not None:
            (x0, y0), (x1, y1) = place[above[peak["id"]]], place[peak["id"]]
            links["solid"] += [(x0, y0), (x0, y1), (None, None)]
            style = "solid" if above[peak["id"]] == peak["parent"] else "dot"
            links[style] += [(x0, y1), (x1, y1), (None, None)]

    ordered, depths = [peak for peak, _ in outline], [depth for _, depth in outline]
    rows = list(range(len(ordered)))
    heights = [peak["height"] for peak in ordered]
    cols = [peak["key_col_height"] for peak in ordered]
    known = heights + [col for col in cols if col is not None]
    is_log = min(known, default=0) > 0 and max(known) > 30 * min(known)
    floor = min(known) * 0.8 if is_log else min([0, *known])
    feet = [floor if col is None else col for col in cols]
    hover = {
        "hovertext": [hover_text(peak, name) for peak in ordered],
        "hoverinfo": "text",
        "customdata": [peaks.index(peak) for peak in ordered],
    }
    bars = [p for row in rows for p in ((feet[row], row), (heights[row], row), (None, None))]
    data = [
        *(
            _lines(points, {"color": MUTED, "width": 1, "dash": dash})
            for dash, points in links.items()
        ),
        {
            "x": depths,
            "y": rows,
            "mode": "markers+text",
            "marker": {"color": ACCENT, "size": 8},
            "text": [_label(peak, above, name) for peak in ordered],
            "textposition": "middle right",
            "cliponaxis": False,
            **hover,
        },
        {**_lines(bars, {"color": "#8fbfc3", "width": 9}), "xaxis": "x2"},
        {
            "x": heights,
            "y": rows,
            "xaxis": "x2",
            "mode": "markers+text",
            "marker": {"color": ACCENT, "size": 11, "symbol": "triangle-up"},
            "text": [" " + in_plotly(peak["prominence"]) for peak in ordered],
            "textposition": "middle right",
            "textfont": {"color": MUTED, "size": 11},
            "cliponaxis": False,
            **hover,
        },
    ]
    deepest = max(depths, default=0)
    narrow = {"margin.r": 40, "font.size": 11, "xaxis2.domain": [0.72, 1], "xaxis2.title.text": ""}
    settings = {
        "margin": {"l": 8, "r": 50, "t": 55, "b": 8},
        "showlegend": False,
        "hovermode": "closest",
        "meta": {"narrow": narrow | ({"xaxis2.dtick": 1} if is_log else {})},
        "xaxis": {
            "domain": [0, 0.45],
            "range": [-0.5, max(2 * deepest, 17)],
            "visible": False,
            "fixedrange": True,
        },
        "xaxis2": {
            "domain": [0.48, 1],
            "type": "log" if is_log else "linear",
            "side": "top",
            "anchor": "y",
            "title": {"text": "height and prominence"},
            "gridcolor": FAINT,
            "zeroline": False,
            "fixedrange": True,
            **(
                {
                    "dtick": "D2" if max(known) < 3000 * min(known) else 1,
                    "minorloglabels": "complete",
                }
                if is_log
                else {}
            ),
        },
        "yaxis": {"range": [len(rows) - 0.4, -0.6], "visible": False, "fixedrange": True},
    }
    return {"data": data, "layout": layout(_ROW_PIXELS * len(rows) + 70, **settings)}


def _label(peak: Peak, above: Mapping[Any, Any], name: Mapping[Any, str]) -> str:
    """Return a peak's name, with "via" and its line parent if that is not drawn."""
    own = " " + in_plotly(name[peak["id"]], 32)
    if above[peak["id"]] == peak["parent"]:
        return own
    via = f"via {in_plotly(name[peak['parent']], 18)}"
    return f'{own} <span style="font-size:10px;color:{MUTED}">{via}</span>'


def _outline(peaks: list[Peak], above: Mapping[Any, Any]) -> list[tuple[Peak, int]]:
    """Return the peaks in reading order, depth first, each with its depth."""
    children = defaultdict(list)
    for peak in peaks:
        children[above[peak["id"]]].append(peak)
    outline, waiting = [], [(peak, 0) for peak in reversed(children[None])]
    while waiting:
        peak, depth = waiting.pop()
        outline.append((peak, depth))
        waiting += [(child, depth + 1) for child in reversed(children[peak["id"]])]
    return outline


def _lines(points: list[tuple[Any, Any]], line: dict[str, Any]) -> dict[str, Any]:
    x, y = [x for x, _ in points], [y for _, y in points]
    return {"x": x, "y": y, "mode": "lines", "line": line, "hoverinfo": "skip"}
