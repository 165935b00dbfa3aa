"""For the map's cards: the RNG neighbour that keeps a place from being a peak, as `explain` finds it."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.ids import find_ids
from orograph.io.table import Table

_MOST_EDGES = 10_000_000  # They pass through the driver, for one sentence of a card.


def higher_neighbours(tables: Mapping[str, Table], ids: pa.Array, height: Floats) -> Ints:
    """Return, by place, its nearest higher RNG neighbour on the map, or else one as high, or NONE.

    All are NONE if the run's edges are too many, or are between classes of twins.
    """
    found = np.full(len(ids), NONE, np.int32)
    # With `twins`, the edges are not those of single nodes.
    if "edges" not in tables or "twins" in tables or tables["edges"].count() > _MOST_EDGES:
        return found
    edges = tables["edges"].select(src="src", dst="dst", distance="distance").to_arrow()
    src, dst = (find_ids(edges[end], ids) for end in ("src", "dst"))
    own, other = np.concatenate((src, dst)), np.concatenate((dst, src))
    rises = (own != NONE) & (other != NONE) & (height[other] >= height[own])
    own, other, distance = own[rises], other[rises], np.tile(edges["distance"].to_numpy(), 2)[rises]
    by_id = pc.rank(ids).to_numpy()
    order = np.lexsort((by_id[other], distance, height[other] == height[own], own))
    places, first = np.unique(own[order], return_index=True)
    found[places] = other[order[first]]
    return found
