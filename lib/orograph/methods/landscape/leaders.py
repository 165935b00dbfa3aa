"""Leaders: nodes that are high, and higher than many of their nearest neighbours."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Flags, Floats, Ints, Longs
from orograph.ids import find_ids, ids_at
from orograph.methods.landscape.tables import Nodes

_HEADROOM = 128  # A power of two, so that dividing by it changes no order.


class Reach(NamedTuple):
    """Each node's nearest higher neighbour in the whole projection or graph. All by node."""

    nearest_higher: Ints  # Or NONE.
    higher_distance: Floats
    reach: Longs  # The neighbours that are strictly nearer; all of them if none is higher.


class Leaders(NamedTuple):
    """Each node's `Reach`, and its lead: its height times ln(1 + reach). Arrays are by node."""

    nearest_higher: Ints
    higher_distance: Floats
    reach: Longs
    lead: Floats

    def columns(self, ids: pa.Array, nodes: NDArray[Any]) -> dict[str, Any]:
        """Return these nodes' values as columns of a table, with ids in place of node numbers."""
        higher = self.nearest_higher[nodes]
        return {
            "nearest_higher": ids_at(ids, higher),
            "higher_distance": pa.array(self.higher_distance[nodes], mask=higher == NONE),
            "reach": self.reach[nodes],
            "lead": self.lead[nodes],
        }


def lead_of(height: NDArray[Any], reach: Longs, lowest: float = 0) -> Floats:
    """Return each node's lead: height * ln(1 + reach).

    If the `lowest` height is negative, heights are measured from it. A lead too large for a float
    becomes the largest float.
    """
    lead = (height / _HEADROOM - min(lowest, 0) / _HEADROOM) * np.log1p(reach)
    return np.asarray(np.minimum(lead, np.finfo(np.float64).max / _HEADROOM) * _HEADROOM)


def find_leaders(nodes: Nodes, found: Reach) -> Leaders:
    lowest = float(nodes.height[nodes.is_kept].min())
    return Leaders(*found, lead_of(nodes.height, found.reach, lowest))


def leaders_table(nodes: Nodes, leaders: Leaders, is_peak: Flags) -> pa.Table:
    """Return `leaders`: the kept nodes with a reach, by falling lead, then height, then by id."""
    chosen = np.flatnonzero(nodes.is_kept & (leaders.reach > 0))
    falling = chosen[::-1]
    chosen = falling[np.lexsort((nodes.height[falling], leaders.lead[falling]))[::-1]]
    names, found = nodes.columns(chosen), leaders.columns(nodes.ids, chosen)
    height = names.pop("height")
    return pa.table(
        {
            **names,
            "rank": np.arange(1, len(chosen) + 1),
            "height": height,
            **{name: found[name] for name in ("reach", "lead", "nearest_higher")},
            "is_peak": is_peak[chosen],
        }
    )


def with_regions(leaders: pa.Table, places: pa.Table) -> pa.Table:
    """Return `leaders` with a column `region`, which is null for one that is not on the map."""
    place = find_ids(leaders["id"], places["id"].combine_chunks())
    return leaders.append_column("region", ids_at(places["region"].combine_chunks(), place))
