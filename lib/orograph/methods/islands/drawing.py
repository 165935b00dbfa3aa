"""A drawing of one island, or of its highest part."""

import heapq
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.csr import positions
from orograph.graph.layout import stress_layout
from orograph.ids import find_ids
from orograph.report.cells import in_plotly
from orograph.report.content import ACCENT, INK
from orograph.report.figures import layout
from orograph.report.names import name_in

MOST_VERTICES = 60
_MOST_LINES = 400
_WIDTHS = (0.8, 1.6, 2.6, 4)
_PIXELS_WIDE = 860
_LABEL_LETTERS = 28
# Where a label may go: Plotly's name, and its centre's offset in label widths and heights.
_SIDES = {
    f"{row} {column}": (x, y)
    for row, y in (("top", 1), ("bottom", -1), ("middle", 0))
    for column, x in (("center", 0), ("right", 0.55), ("left", -0.55))
    if x or y
}


def island_drawing(members: pa.Table, edges: pa.Table) -> dict[str, Any]:
    """Return a Plotly figure of an island, with at most `MOST_VERTICES` of its members.

    `edges` are the island's own lines at or above its level, heaviest first.
    """
    ids = members["id"].combine_chunks()
    src, dst = find_ids(edges["src"], ids), find_ids(edges["dst"], ids)
    drawn, tree = _highest_part(len(ids), src, dst)
    place_of = np.full(len(ids), NONE, np.int32)
    place_of[drawn] = np.arange(len(drawn))
    inside = np.flatnonzero((place_of[src] != NONE) & (place_of[dst] != NONE))
    lines = np.union1d(inside[:_MOST_LINES], np.array(tree, np.int64))
    src, dst = place_of[src[lines]], place_of[dst[lines]]
    height = int(np.clip(90 * np.sqrt(len(drawn)), 160, 680))
    place = stress_layout(len(drawn), src, dst)
    place = (place - place.min(axis=0)) / np.maximum(np.ptp(place, axis=0), 1)
    place = (place - place.max(axis=0) / 2) * (min(_PIXELS_WIDE, 2 * height), height - 60)
    axis = {"visible": False, "fixedrange": True}
    return {
        "data": [
            *_line_traces(place, src, dst, edges["weight"].take(lines).to_numpy()),
            _vertex_trace(place, members.take(drawn)),
        ],
        "layout": layout(
            height,
            showlegend=False,
            margin=dict.fromkeys("lrtb", 0),
            xaxis={**axis, "range": [-_PIXELS_WIDE / 2 - 110, _PIXELS_WIDE / 2 + 110]},
            yaxis={**axis, "range": [-height / 2, height / 2]},
        ),
    }


def _highest_part(nodes: int, src: Ints, dst: Ints) -> tuple[list[int], list[int]]:
    """Return the vertices to draw, and the lines of a tree that joins them.

    The tree grows by Prim's rule from the heaviest line. The lines must be heaviest first.
    """
    start, ends = positions(np.column_stack((src, dst)).ravel(), nodes)
    drawn: dict[int, int] = {}
    waiting = [(NONE, int(src[0]) if len(src) else 0)]
    while waiting and len(drawn) < MOST_VERTICES:
        line, node = heapq.heappop(waiting)
        if node not in drawn:
            drawn[node] = line
            for onward in (ends[start[node] : start[node + 1]][:MOST_VERTICES] // 2).tolist():
                heapq.heappush(waiting, (onward, int(src[onward]) + int(dst[onward]) - node))
    return list(drawn), list(drawn.values())[1:]


def _line_traces(place: Floats, src: Ints, dst: Ints, weight: Floats) -> list[dict[str, Any]]:
    """Return a Plotly trace for each line width. Widths go by rank of weight, as islands do."""
    distinct, rank = np.unique(weight, return_inverse=True)
    width = rank * len(_WIDTHS) // max(len(distinct), 1)
    traces = []
    for k in np.unique(width):
        ends = np.column_stack((src, dst))[width == k]
        x, y = (
            [value for pair in place[ends, axis].round(1).tolist() for value in (*pair, None)]
            for axis in (0, 1)
        )
        style = {"width": _WIDTHS[k], "color": "rgba(29, 107, 115, 0.3)"}
        traces.append({"x": x, "y": y, "mode": "lines", "line": style, "hoverinfo": "skip"})
    return traces


def _vertex_trace(place: Floats, members: pa.Table) -> dict[str, Any]:
    """Return the Plotly trace of the labelled vertices. Those of higher value are larger."""
    names = [name_in(row) for row in members.to_pylist()]
    hover, size = [in_plotly(name) for name in names], np.full(len(names), 9)
    if "value" in members.column_names:
        values = members["value"].to_pylist()
        hover = [f"{name}: {in_plotly(value)}" for name, value in zip(hover, values, strict=True)]
        distinct, rank = np.unique(values, return_inverse=True)
        size = 7 + 10 * rank // len(distinct)
    return {
        "x": place[:, 0].round(1).tolist(),
        "y": place[:, 1].round(1).tolist(),
        "mode": "markers+text",
        "marker": {"size": size.tolist(), "color": ACCENT, "line": {"color": "white", "width": 1}},
        "text": [in_plotly(name, _LABEL_LETTERS) for name in names],
        "textposition": _label_sides(place, names),
        "textfont": {"size": 11, "color": INK},
        "cliponaxis": False,
        "hovertext": hover,
        "hoverinfo": "text",
    }


def _label_sides(place: Floats, names: list[str]) -> list[str]:
    """Return each label's Plotly position, where it covers least of the markers and labels."""
    box = np.array([(7.0 * min(len(name), _LABEL_LETTERS) + 6, 14) for name in names])
    offsets = np.array(list(_SIDES.values()))
    centre, sides = place + box * offsets[0], [0] * len(names)
    for node in [*range(len(names))] * 3:
        others = np.vstack((np.delete(centre, node, 0), np.delete(place, node, 0)))
        sizes = np.vstack((np.delete(box, node, 0), np.full((len(names) - 1, 2), 10)))
        tried = place[node] + box[node] * offsets
        overlap = (box[node] + sizes) / 2 - np.abs(tried[:, None] - others)
        sides[node] = int(overlap.clip(0).prod(axis=2).sum(axis=1).argmin())
        centre[node] = tried[sides[node]]
    return [list(_SIDES)[side] for side in sides]
