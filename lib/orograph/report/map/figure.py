"""The map as a figure: packed for the page's own script, and as contours for Plotly."""

import base64
import json
import zlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from rich.cells import cell_len

from orograph.graph.arrays import Flags, Floats, Ints
from orograph.report.content import INK, Figure, in_plotly, shown
from orograph.report.figures import layout
from orograph.report.map.borders import border_lines, region_tints, territories
from orograph.report.map.grid import Grid
from orograph.report.map.relief import relief

TITLE = "The map"

_FEW_PLACES, _FEW_COLUMNS, _COLUMNS = 200, 480, 1200
_CELLS_PER_TINT, _CELLS_PER_CONTOUR = 3, 4
_PLOT_WIDTH, _PLOT_NAMES = 800, 400
_SEA = "#cfe3ea"
_SHADES = [
    [0, _SEA], [0.05, _SEA], [0.0501, "#a9c68f"], [0.3, "#dcd9a0"], [0.55, "#d9b27c"],
    [0.8, "#a98467"], [1, "#ffffff"],
]  # fmt: skip


class Route(NamedTuple):
    """What the map tells of a peak. A place that is not on the map is None."""

    sentence: str
    row: int | None  # In the page's first listing.
    key_col: int | None
    parent: int | None


class Places(NamedTuple):
    """By place, in the order in which they get their names."""

    name: list[str]
    x: Floats
    y: Floats
    height: list[Any]
    weight: Floats  # From 0 to 1: how much it raises the land.
    region: Ints
    is_marked: Flags  # As a peak.
    similar: list[list[int]]
    similarity: list[list[int]]  # In percent.
    routes: dict[int, Route]


class Region(NamedTuple):
    name: str
    size: int
    summit: int


@dataclass(frozen=True)
class MapFigure(Figure):
    packed: dict[str, Any]
    legend: tuple[str, str]  # What a marked place is, and what a height is.


def map_figure(
    caption: str, legend: tuple[str, str], places: Places, regions: list[Region]
) -> MapFigure:
    grid = Grid.around(
        places.x, places.y, _COLUMNS if len(places.x) > _FEW_PLACES else _FEW_COLUMNS
    )
    land = relief(grid, places.x, places.y, places.weight)
    owner = territories(grid.coarser(_CELLS_PER_TINT), places.x, places.y, places.region)
    is_land = land[::_CELLS_PER_TINT, ::_CELLS_PER_TINT] > 0
    atlas = {
        "name": [shown(name, 80) for name in places.name],
        # The page measures in cells of the relief.
        "x": np.round((places.x - grid.left) / grid.step, 2).tolist(),
        "y": np.round((grid.top - places.y) / grid.step, 2).tolist(),
        "height": list(map(shown, places.height)),
        "weight": np.round(places.weight, 3).tolist(),
        "region": places.region.tolist(),
        "isMarked": places.is_marked.astype(int).tolist(),
        "similar": places.similar,
        "similarity": places.similarity,
        "routes": places.routes,
        "regions": [
            {"name": shown(region.name), "size": region.size, "summit": region.summit, "tint": tint}
            for region, tint in zip(regions, region_tints(owner, len(regions)), strict=True)
        ],
        "owner": {"cells": owner.ravel().tolist(), "columns": owner.shape[1]},
        "cellsPerOwner": _CELLS_PER_TINT,
        "borders": np.round(border_lines(owner, is_land) * _CELLS_PER_TINT, 1).tolist(),
        "shores": _shores(land > 0),
        "columns": grid.columns,
        "rows": grid.rows,
    }
    steps = np.diff(np.round(land.ravel() * 16_000), prepend=0).astype("<i2")  # These pack better.
    packed = {
        "atlas": _packed(json.dumps(atlas, separators=(",", ":")).encode()),
        "relief": _packed(steps.tobytes()),
    }
    return MapFigure(TITLE, caption, _contours(grid, land, places), packed, legend)


def _shores(is_land: Flags) -> dict[str, int]:
    rows, columns = (
        cells.tolist() for cells in map(np.flatnonzero, (is_land.any(1), is_land.any(0)))
    )
    return {"left": columns[0], "right": columns[-1] + 1, "top": rows[0], "bottom": rows[-1] + 1}


def _packed(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content)).decode()


def _contours(grid: Grid, land: Floats, places: Places) -> dict[str, Any]:
    step, named = grid.step * _CELLS_PER_CONTOUR, _named(grid, places)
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
        "x": places.x.tolist(),
        "y": places.y.tolist(),
        "mode": "markers",
        "marker": {"size": 2, "color": "rgba(50,40,30,0.35)"},
        "hovertext": [in_plotly(name, 60) for name in places.name],
        "hoverinfo": "text",
    }
    names = {
        "x": places.x[named].tolist(),
        "y": places.y[named].tolist(),
        "mode": "markers+text",
        "marker": {
            "color": INK,
            "symbol": ["triangle-up" if places.is_marked[n] else "circle" for n in named],
            "size": [8 if places.is_marked[n] else 4 for n in named],
        },
        "text": [in_plotly(places.name[n], 24) for n in named],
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


def _named(grid: Grid, places: Places) -> list[int]:
    """The first places whose names have room in the Plotly figure."""
    pixels = _PLOT_WIDTH / (grid.columns * grid.step)
    half = [3.6 * cell_len(shown(name, 24)) + 6 for name in places.name[:_PLOT_NAMES]]
    named: list[int] = []
    for place in range(len(half)):
        if all(
            abs(places.x[place] - places.x[other]) * pixels > half[place] + half[other]
            or abs(places.y[place] - places.y[other]) * pixels > 24
            for other in named
        ):
            named.append(place)
    return named
