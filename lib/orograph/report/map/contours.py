"""The map as a Plotly figure: contours, and the highest places."""

from typing import Any

import numpy as np
from rich.cells import cell_len

from orograph.graph.arrays import Floats
from orograph.report.cells import in_plotly, shown
from orograph.report.content import INK
from orograph.report.figures import layout
from orograph.report.map.grid import Grid
from orograph.report.map.places import Places

_CELLS_PER_CONTOUR = 4
_DOTS = 20_000  # Plotly crawls with more.
_PLOT_WIDTH, _PLOT_NAMES = 800, 400
_SEA = "#cfe3ea"
_SHADES = [
    [0, _SEA], [0.05, _SEA], [0.0501, "#a9c68f"], [0.3, "#dcd9a0"], [0.55, "#d9b27c"],
    [0.8, "#a98467"], [1, "#ffffff"],
]  # fmt: skip


def contour_figure(grid: Grid, land: Floats, places: Places) -> dict[str, Any]:
    """Return the map as a Plotly figure, given the elevation of each cell of the grid."""
    x, y = (np.round(side[:_DOTS], 2) for side in (places.x, places.y))
    name = places.name[:_DOTS].to_pylist()
    step, named = grid.step * _CELLS_PER_CONTOUR, _named(grid, x, y, name)
    ground = {
        "type": "contour",
        "z": np.round(land[::_CELLS_PER_CONTOUR, ::_CELLS_PER_CONTOUR], 3).tolist(),
        "x0": grid.left,
        "dx": step,
        "y0": grid.top,
        "dy": -step,
        "zmin": -0.05,
        "zmax": 1,
        "colorscale": _SHADES,
        "showscale": False,
        "contours": {"start": 0, "end": 1, "size": 0.07},
        "line": {"width": 0.4, "color": "rgba(70,55,35,0.45)"},
        "hoverinfo": "skip",
    }
    dots = {
        "x": x.tolist(),
        "y": y.tolist(),
        "mode": "markers",
        "marker": {"size": 2, "color": "rgba(50,40,30,0.35)"},
        "hovertext": [in_plotly(one, 60) for one in name],
        "hoverinfo": "text",
    }
    names = {
        "x": x[named].tolist(),
        "y": y[named].tolist(),
        "mode": "markers+text",
        "marker": {
            "color": INK,
            "symbol": ["triangle-up" if places.is_peak[n] else "circle" for n in named],
            "size": [8 if places.is_peak[n] else 4 for n in named],
        },
        "text": [in_plotly(name[n], 24) for n in named],
        "textposition": "top center",
        "textfont": {"size": 11},
        "hoverinfo": "skip",
    }
    settings = {
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "plot_bgcolor": _SEA,
        "showlegend": False,
        "xaxis": {"visible": False},
        "yaxis": {"visible": False, "scaleanchor": "x"},
    }
    height = round(_PLOT_WIDTH * grid.rows / grid.columns)
    return {"data": [ground, dots, names], "layout": layout(height, **settings)}


def _named(grid: Grid, x: Floats, y: Floats, names: list[str]) -> list[int]:
    """Return the places to name: the highest whose names do not cover an earlier one."""
    pixels = _PLOT_WIDTH / (grid.columns * grid.step)
    half = [3.6 * cell_len(shown(name, 24)) + 6 for name in names[:_PLOT_NAMES]]
    named: list[int] = []
    for place in range(len(half)):
        if all(
            abs(x[place] - x[other]) * pixels > half[place] + half[other]
            or abs(y[place] - y[other]) * pixels > 24
            for other in named
        ):
            named.append(place)
    return named
