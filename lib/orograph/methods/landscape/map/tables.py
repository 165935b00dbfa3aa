"""From a drawn map to its tables, under the user's ids."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.ids import ids_at, one_array
from orograph.mapping.draw import Drawn
from orograph.mapping.links import Links

_NAMED_BY = 3


def map_tables(nodes: pa.Table, links: Links, drawn: Drawn) -> dict[str, pa.Table]:
    """Return `places`, `regions`, `continents`, `subregions` and `neighbours` of a drawn map.

    `nodes` has a row for each place, in the order of the ids: id, height and perhaps label.
    """
    continent, region, subregion = drawn.groups
    names = {name: nodes[name] for name in ("id", "label") if name in nodes.column_names}
    x, y = drawn.position.T
    groups = {"region": region, "continent": continent, "subregion": subregion}
    ids = one_array(nodes["id"])
    first = np.searchsorted(links.place, np.arange(len(nodes))).astype(np.int32)
    rank = np.arange(1, len(links.place) + 1, dtype=np.int32) - first[links.place]

    def described(name: str, group: Ints) -> tuple[dict[str, pa.Array], Longs]:
        summit, size, called = _summits(nodes, group)
        return {
            name: group[summit],
            "size": size,
            "summit": ids.take(summit),
            "name": called,
        }, summit

    regions, of_region = described("region", region)
    subregions, of_subregion = described("subregion", subregion)
    return {
        "places": pa.table(
            {**names, "x": x, "y": y, **{n: _nullable(g) for n, g in groups.items()}}
        ),
        "regions": pa.table({**regions, "continent": _nullable(continent[of_region])}),
        "continents": pa.table(described("continent", continent)[0]),
        "subregions": pa.table(subregions).add_column(1, "region", pa.array(region[of_subregion])),
        "neighbours": pa.table(
            {
                "id": ids_at(ids, links.place),
                "rank": rank,
                "other": ids_at(ids, links.other),
                "similarity": links.similarity,
            }
        ),
    }


def _nullable(group: Ints) -> pa.Array:
    return pa.array(group, mask=group == NONE)


def _summits(nodes: pa.Table, group: Ints) -> tuple[Longs, Longs, pa.Array]:
    """Return, by group, its highest place, its size, and the names of its three highest."""
    members = np.flatnonzero(group != NONE)
    members = members[np.lexsort((-nodes["height"].to_numpy()[members], group[members]))]
    _, first, size = np.unique(group[members], return_index=True, return_counts=True)
    named = nodes.take(members[np.arange(len(members)) - np.repeat(first, size) < _NAMED_BY])
    name = named["id"].cast(pa.string())
    if "label" in named.column_names:
        label = named["label"].cast(pa.string())
        name = pc.if_else(pc.not_equal(label, "").fill_null(False), label, name)
    start = np.append(0, np.cumsum(np.minimum(size, _NAMED_BY))).astype(np.int32)
    lists = pa.ListArray.from_arrays(start, name.combine_chunks())
    return members[first], size, pc.binary_join(lists, ", ")
