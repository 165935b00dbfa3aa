"""The map as a panel of the page. templates/map/atlas.js reads what is stored here."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Flags, Ints, Longs
from orograph.mapping.layout import HeightScale, weights
from orograph.report.content import Panel
from orograph.report.map.contours import contour_figure
from orograph.report.map.grid import Grid
from orograph.report.map.layers import are_years, categories, ranges
from orograph.report.map.places import Layer, Places, SimilarPlaces
from orograph.report.map.relief import PLAIN, hill_spacing, relief
from orograph.report.map.territories import Parts, territories, tints
from orograph.report.store import Store

TITLE = "The map"

_FEW_PLACES, _FEW_COLUMNS, _COLUMNS = 200, 480, 1200
_MANY_PLACES = 100_000  # From here on, borders are as fine as the relief.
_STEPS_PER_CELL, _STEPS_PER_LEVEL = 32, 8000
_IN_CAPITALS = r"^\P{Ll}*\p{Lu}{3}\P{Ll}* \P{Ll}*$"  # Words, and not codes such as JFK.


class MapWords(NamedTuple):
    title: str
    caption: str
    legend: list[tuple[str, str]]  # A sign of map.css, and what it means.
    nouns: tuple[str, str]  # For one place, and for several.
    height_is: str
    loose_borders: str | None  # A sentence, if another seed gives quite different regions.


def map_panel(
    words: MapWords,
    places: Places,
    similar: SimilarPlaces,
    leaders: Ints,
    layers: list[Layer],
    areas: pa.Table,
) -> Panel:
    """Return the map's panel.

    `leaders` are the places to name first. `areas` has a row for each area that is not named for
    its summit: kind, number, name and terms.
    """
    count = len(places.x)
    grid = Grid.around(places.x, places.y, _COLUMNS if count > _FEW_PLACES else _FEW_COLUMNS)
    land = relief(grid, places.x, places.y, weights(places.height), places.continent)
    parts, coarser = Parts.of(places), 1 if count >= _MANY_PLACES else 2
    is_land = land[::coarser, ::coarser] > -PLAIN
    owner = territories(grid.coarser(coarser), is_land, places, parts)

    x, y = (
        np.round(cells / grid.step * _STEPS_PER_CELL).astype(np.int64)
        for cells in (places.x - grid.left, grid.top - places.y)
    )
    order = np.argsort(_along_curve(x, y), kind="stable")
    row, higher = np.argsort(order), places.higher[order]
    columns = {
        "x": _differences(x[order]),
        "y": _differences(y[order]),
        "node": places.node[order],
        "part": parts.of_place[order],
        "is_peak": places.is_peak[order].astype(np.uint8),
        "higher": _unsigned(np.where(higher == NONE, 0, row[higher] - np.arange(count))),
        **_similar_lists(similar, row),
    }
    tables = {
        "relief": {"level": _differences(np.round(land.ravel() * _STEPS_PER_LEVEL).astype(int))},
        "areas": areas,
        "ground": {"part": owner.ravel()},
        "parts": {name: getattr(parts, name) for name in ("continent", "region", "subregion")}
        | {"tint": tints(owner, is_land, parts)},
    }
    listed = [
        _add_layer(layer, f"layer {n}", order, columns, tables) for n, layer in enumerate(layers)
    ]
    spacing = float(np.sqrt(np.count_nonzero(land > 0) / count))
    sizes = np.bincount(parts.of_place)[parts.subregion > 0]
    data = {
        "words": {"title": words.title, "legend": words.legend},
        "nouns": words.nouns,
        "heightIs": words.height_is,
        "looseBorders": words.loose_borders,
        "areNamesPaths": pc.mean(pc.match_substring(places.name, "/")).as_py() > 0.9,
        "areNamesCapitals": pc.mean(pc.match_substring_regex(places.name, _IN_CAPITALS)).as_py()
        > 0.8,
        "leaders": row[leaders].tolist(),
        "layers": listed,
        "weighing": HeightScale.of(places.height)._asdict(),
        "units": {"left": grid.left, "top": grid.top, "step": grid.step},
        "columns": grid.columns,
        "rows": grid.rows,
        "shores": _shores(land > 0),
        "plain": PLAIN,
        "stepsPerCell": _STEPS_PER_CELL,
        "stepsPerLevel": _STEPS_PER_LEVEL,
        "ownerColumns": owner.shape[1],
        "cellsPerOwner": coarser,
        "spacing": spacing,
        "hillSpacing": hill_spacing(grid, count),
        "subregionWidth": spacing * float(np.sqrt(sizes.mean())) if len(sizes) else 0,
    }
    return Panel(
        TITLE,
        words.caption,
        contour_figure(grid, land, places),
        name="map",
        template="map/map.html",
        styles=("map/map.css",),
        data=data,
        stores={name: Store(pa.table(own)) for name, own in {"places": columns, **tables}.items()},
        is_cover=True,
    )


def _along_curve(x: Longs, y: Longs) -> Longs:
    """Return each point's distance along Hilbert's curve through 65,536 by 65,536 points.

    In this order positions and similar places differ little from row to row, so they pack tightly,
    and any run of rows lies in a small box, which makes the page's spatial index.
    """
    along = np.zeros(len(x), np.int64)
    for bit in reversed(range(16)):
        east, south = x >> bit & 1, y >> bit & 1
        along = along << 2 | (3 * east ^ south)
        mirror = -(east & ~south)  # All bits set where the quarter is mirrored.
        x, y = np.where(south, x, y ^ mirror), np.where(south, y, x ^ mirror)
    return along


def _unsigned(steps: Longs) -> Longs:
    """Return the zigzag code: 0, -1, 1, -2, 2 become 0, 1, 2, 3, 4, whose upper bytes are zero."""
    return np.asarray(2 * np.abs(steps) - (steps < 0))


def _differences(values: Longs) -> Longs:
    """Return each value's difference from the one before, in zigzag code."""
    return _unsigned(np.diff(values, prepend=0))


def _similar_lists(similar: SimilarPlaces, row: Longs) -> dict[str, pa.Array]:
    """Return lists, by row, of how many rows away its similar places are, and how similar in %.

    `row` has each place's row in the store.
    """
    own = row[similar.place]
    order = np.argsort(own << 8 | similar.rank)
    start = np.searchsorted(own[order], np.arange(len(row) + 1))
    lists: dict[str, Any] = {
        "similar": _unsigned(row[similar.other] - own),
        "percent": np.round(100 * similar.similarity).astype(np.uint8),
    }
    return {name: pa.LargeListArray.from_arrays(start, all_[order]) for name, all_ in lists.items()}


def _add_layer(
    layer: Layer, key: str, order: Longs, columns: dict[str, Any], tables: dict[str, Any]
) -> dict[str, Any]:
    """Add a layer to the places' `columns` and the `tables`, and return what the script must know."""
    is_number = pa.types.is_floating(layer.values.type)
    values = layer.values.take(order)
    is_years = is_number and are_years(values, layer.name)
    classes = ranges(values, is_years) if is_number else categories(values)
    columns[key] = classes.of_place
    if is_number:
        columns[f"{key} value"] = values
    if classes.all_of_place is not None:
        columns[f"{key} all"] = classes.all_of_place
    tables[key] = {"label": pa.array(classes.labels, pa.string()), "size": classes.sizes}
    return {
        "name": layer.name,
        "key": key,
        "kind": "number" if is_number else "category",
        "isYears": is_years,
        "isMulti": classes.all_of_place is not None,
        "classes": len(classes.labels),
        "missing": int(np.count_nonzero(classes.of_place == 0)),
    }


def _shores(is_land: Flags) -> dict[str, int]:
    """Return the bounding box of the land, in cells."""
    rows, columns = (
        cells.tolist() for cells in map(np.flatnonzero, (is_land.any(1), is_land.any(0)))
    )
    return {"left": columns[0], "right": columns[-1] + 1, "top": rows[0], "bottom": rows[-1] + 1}
