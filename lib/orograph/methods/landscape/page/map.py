"""A run's map, from its tables. Maps of earlier releases have no continents and no subregions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Flags, Ints
from orograph.ids import find_ids, one_array
from orograph.io.table import Table
from orograph.methods.landscape.page.map_areas import described_areas, loose_borders, names_legend
from orograph.methods.landscape.page.map_higher import higher_neighbours
from orograph.report.cells import shown
from orograph.report.content import Panel
from orograph.report.map.figure import MapWords, map_panel
from orograph.report.map.places import Layer, Places, SimilarPlaces
from orograph.report.names import name_column
from orograph.report.nouns import Nouns, count_of, plural

_LEADERS = 200
# The lists of similar places would be half of a large page, so only the highest have long ones.
_WITH_LONG_LISTS, _LONG_LIST, _SHORT_LIST = 50_000, 10, 3


def draw_map(
    record: Mapping[str, Any], tables: Mapping[str, Table], ids: pa.Array, height_is: str
) -> Panel:
    """Return the page's map, from a run's tables. `height_is` says what a height measures.

    `ids` are those of the page's store of nodes, which has every place, the highest first.
    """
    table = tables["places"].to_arrow()
    node = find_ids(table["id"], ids)
    table = table.take(np.argsort(node))
    own = one_array(table["id"])
    nodes = tables["nodes"].select(id="id", height="height").to_arrow()
    height = nodes["height"].to_numpy()[find_ids(table["id"], one_array(nodes["id"]))]
    region = _numbers(table, "region")
    is_on_mainland = np.bincount(region)[region] > 1
    places = Places(
        node=np.sort(node),
        name=name_column(table),
        x=table["x"].to_numpy(),
        y=table["y"].to_numpy(),
        height=height.astype(float),
        higher=higher_neighbours(tables, own, height),
        is_peak=_are_peaks(tables, table),
        continent=_numbers(table, "continent")
        if "continent" in table.column_names
        else is_on_mainland.astype(np.int32),
        region=region,
        subregion=_numbers(table, "subregion"),
    )
    leaders, areas = _leaders(tables, own), described_areas(tables)
    return map_panel(
        _words(record, places, areas, len(nodes), height_is),
        places,
        _similar(tables["neighbours"], own),
        leaders[places.continent[leaders] > 0],
        _layers(record, tables, table),
        areas,
    )


def _words(
    record: Mapping[str, Any], places: Places, areas: pa.Table, nodes: int, height_is: str
) -> MapWords:
    """Return the map's title, caption and legend. `nodes` is how many the run has in all."""
    nouns, count = Nouns.of(record), len(places.x)
    several = plural(nouns.account)
    shared = plural(nouns.follower) if "follows" in record["inputs"] else "neighbours"
    which = (
        f"The {count:,} highest of {nodes:,} {several}"
        if nodes > count
        else count_of(count, nouns.account)
    )
    title = record.get("map", {}).get("title")
    caption = (
        f"{which}, close together where they share {shared}. The land rises with their {height_is}."
    )
    has_peaks, loose = bool(places.is_peak.any()), loose_borders(record)
    legend = {
        "place": nouns.account,
        "peak": has_peaks and "peak: higher than its closest neighbours",
        "similar": "to the most similar",
        "way": has_peaks and "to higher ground",
        "colour": names_legend(record, areas),
        "borders": loose and "Borders are loose: many could as well run elsewhere.",
        "relief": "The relief is a picture" + ("; the skyline is exact." if has_peaks else "."),
    }
    return MapWords(
        shown(title or f"A map of {several}", 120),
        caption,
        [(sign, meaning) for sign, meaning in legend.items() if meaning],
        (nouns.account, several),
        height_is,
        loose,
    )


def _numbers(places: pa.Table, column: str) -> Ints:
    """Return each place's area in this column, with 0 for none or if there is no such column."""
    if column not in places.column_names:
        return np.zeros(len(places), np.int32)
    return np.asarray(places[column].fill_null(0).to_numpy(), np.int32)


def _are_peaks(tables: Mapping[str, Table], places: pa.Table) -> Flags:
    """Return, by place, whether it is a peak of the whole data, despite resamples or pruning."""
    peaks = tables.get("all_peaks") or tables.get("peaks")
    if peaks is None:
        return np.zeros(len(places), bool)
    return np.asarray(
        find_ids(places["id"], one_array(peaks.select(id="id").to_arrow()["id"])) != NONE
    )


def _leaders(tables: Mapping[str, Table], ids: pa.Array) -> Ints:
    """Return the places, as rows of `ids`, of the top leaders that are on the map.

    Runs of earlier releases have no leaders, so their most prominent peaks stand in.
    """
    for name, column in (("leaders", "lead"), ("peaks", "prominence")):
        if name in tables:
            rows = tables[name].select(id="id", value=column).to_arrow()
            first = rows.sort_by([("value", "descending"), ("id", "ascending")])[:_LEADERS]
            place = find_ids(first["id"], ids)
            return np.asarray(place[place != NONE])
    return np.zeros(0, np.int32)


def _similar(neighbours: Table, ids: pa.Array) -> SimilarPlaces:
    """Return the rows of `neighbours` that the page has room for, with places as rows of `ids`."""
    rows = neighbours.to_arrow()
    own, rank = rows["id"], rows["rank"].to_numpy()
    # A place's rows follow each other, so one look-up serves them all.
    is_first = np.ones(len(rows), bool)
    is_first[1:] = pc.not_equal(own[1:], own[:-1]).to_numpy()
    place = find_ids(own.filter(is_first), ids)[np.cumsum(is_first, dtype=np.int32) - 1]
    is_kept = rank <= np.where(place < _WITH_LONG_LISTS, _LONG_LIST, _SHORT_LIST)
    rows = rows.select(["other", "similarity"]).filter(is_kept)
    other = find_ids(rows["other"], ids)
    return SimilarPlaces(place[is_kept], rank[is_kept], other, rows["similarity"].to_numpy())


def _layers(
    record: Mapping[str, Any], tables: Mapping[str, Table], places: pa.Table
) -> list[Layer]:
    """Return the map's layers, each with a value for each row of `places`."""
    if "attributes" not in tables:
        return []
    values = tables["attributes"].to_arrow()
    values = values.take(find_ids(places["id"], one_array(values["id"])))
    names = [layer["name"] for layer in record["map"]["layers"]]
    return [Layer(name, one_array(values[name])) for name in names]
