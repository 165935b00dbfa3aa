"""The network as a mountain range: summits at their heights, and valleys at their key cols.

Ranges are joined from the highest col down, each peak's beside its parent's. So on the way from a
summit to any higher one, the drawn profile dips exactly as far as the network does.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from orograph.methods.landscape.page.name_tags import FONT_PIXELS, place_tags
from orograph.methods.landscape.page.peak_words import Peak, hover_text
from orograph.report.cells import in_plotly, shown
from orograph.report.content import ACCENT, INK, MUTED
from orograph.report.figures import axis, layout

_HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 460, 62, 8, 6, 8
_WIDTHS = (820, 580, 340)  # The least widths, in pixels, that each set of names is placed for.
_SKY = 0.16  # The share of the height above the highest summit.
_MOST_NAMES = 32


def arrange(peaks: list[Peak], above: Mapping[Any, Any]) -> list[int | Peak | None]:
    """Return the profile from left to right, as summits and valleys in turn.

    A summit is a peak's place in `peaks`. A valley is the peak whose key col it is, or None for the
    ground between two ranges that nothing joins.
    """
    place = {peak["id"]: i for i, peak in enumerate(peaks)}
    range_of: list[list[Any]] = [[i] for i in range(len(peaks))]
    joining = [peak for peak in peaks if above[peak["id"]] is not None]
    for peak in sorted(joining, key=lambda peak: -peak["key_col_height"]):
        child, parent = place[peak["id"]], place[above[peak["id"]]]
        own, other = range_of[child], range_of[parent]
        lean = 2 * other.index(parent) - (len(other) - 1)  # Positive if the parent is on the right.
        is_right = lean > 0 or (lean == 0 and child % 2 == 1)
        joined: list[Any] = [*other, peak, *own] if is_right else [*own, peak, *other]
        for member in joined[::2]:
            range_of[member] = joined
    ranges = {id(found): found for found in range_of}.values()
    return [part for found in ranges for part in (*found, None)][:-1]


def skyline_figure(
    peaks: list[Peak], above: Mapping[Any, Any], name: Mapping[Any, str]
) -> dict[str, Any]:
    """Return a Plotly profile of these peaks, each joined to its drawn ancestor in `above`."""
    heights = [peak["height"] for peak in peaks]
    levels = heights + [p["key_col_height"] for p in peaks if p["key_col_height"] is not None]
    is_log = min(levels) > 0 and max(heights) > 12 * np.median(heights[:12])
    floor = min(levels) * 0.7 if is_log else min(0, min(levels) * 1.05)
    parts = [None, *arrange(peaks, above), None]
    y = [
        floor if p is None else heights[p] if isinstance(p, int) else p["key_col_height"]
        for p in parts
    ]

    scaled = np.log10(y) if is_log else np.array(y, float)
    low, span = scaled.min(), float(np.ptp(scaled)) or 1.0
    rise = (scaled - low) / span
    # A prominent peak gets a broad base, and so room for its name.
    prominence = np.maximum(
        [peaks[part]["prominence"] for part in parts if isinstance(part, int)], 0
    )
    half_base = 0.03 + (prominence / (prominence.max() or 1)) ** 0.5
    x = np.concatenate(([0], np.cumsum(np.repeat(half_base, 2))))
    x = np.round(x / x[-1], 5)
    point = {part: i for i, part in enumerate(parts) if isinstance(part, int)}
    summits = [point[row] for row in range(len(peaks))]

    def names(width: int) -> list[dict[str, Any]]:
        """Return Plotly's annotations for the names that fit a figure of this width."""
        across, up = width - _LEFT - _RIGHT, _HEIGHT - _TOP - _BOTTOM
        land = x * across, rise * up * (1 - _SKY)
        texts = [shown(name[peak["id"]], 24) for peak in peaks[:_MOST_NAMES]]
        tags = place_tags(
            [(land[0][i], land[1][i], t) for i, t in zip(summits, texts, strict=False)],
            land,
            across,
            up,
        )
        return [
            {
                "name": str(tag.summit),
                "text": in_plotly(texts[tag.summit]),
                "x": float(x[summits[tag.summit]]),
                "y": float(scaled[summits[tag.summit]]),
                "ax": 0,
                "ay": -tag.dy,
                "xanchor": "center" if tag.dx == 0 else "left" if tag.dx > 0 else "right",
                "yanchor": "bottom",
                "borderpad": 0,
                "arrowhead": 0,
                "arrowwidth": 0.7,
                "arrowcolor": MUTED,
                "font": {"size": FONT_PIXELS, "color": INK},
            }
            for tag in tags
        ]

    by_width = [(width, names(width)) for width in _WIDTHS]
    land = {"x": x.tolist(), "y": y, "mode": "lines", "fill": "toself", "hoverinfo": "skip"}
    data = [
        {**land, "fillcolor": "#edf2f3", "line": {"width": 0}},
        {
            **land,
            "fillcolor": "#8fbfc3",
            "fillgradient": {"type": "vertical", "colorscale": [[0, "#d5e8e8"], [1, "#4f979d"]]},
            "line": {"color": ACCENT, "width": 1.2},
        },
        {
            "x": x[summits].tolist(),
            "y": heights,
            "customdata": list(range(len(peaks))),
            "mode": "markers",
            "marker": {"color": ACCENT, "size": 5},
            "hovertext": [hover_text(peak, name) for peak in peaks],
            "hoverinfo": "text",
        },
    ]
    scale = (
        {"type": "log", "dtick": "D2" if span < 3.5 else 1, "minorloglabels": "complete"}
        if is_log
        else {}
    )
    return {
        "data": data,
        "layout": layout(
            _HEIGHT,
            margin={"l": _LEFT, "r": _RIGHT, "t": _TOP, "b": _BOTTOM},
            showlegend=False,
            hovermode="closest",
            xaxis={"range": [0, 1], "visible": False, "fixedrange": True},
            yaxis=axis(
                "height",
                range=[float(low), float(low + span / (1 - _SKY))],
                automargin=False,
                **scale,
            ),
            annotations=by_width[0][1],
            meta={"skyline": {"summits": summits, "namesByWidth": by_width}},
        ),
    }
