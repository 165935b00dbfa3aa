"""The map as a graph, for export and for networkx."""

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from orograph.ids import find_ids, ids_at
from orograph.io.table import ArrowTable, Table


def with_places(nodes: Table, places: Table) -> Table:
    """Return the nodes with x, y and region, which are null for one that is not on the map."""
    own, placed = nodes.gathered(), places.to_arrow()
    place = find_ids(own.data["id"], placed["id"].combine_chunks())
    for name in ("x", "y", "region"):
        own = own.with_column(name, ids_at(placed[name], place))
    return own


def map_graph(tables: Mapping[str, Table]) -> tuple[Table, Table]:
    """Return the map's nodes, and an edge wherever one is among the most similar of another."""
    nodes = with_places(tables["nodes"], tables["places"]).to_arrow()
    links = tables["neighbours"].to_arrow()
    ends = links["id"], links["other"]
    edges = pa.table(
        {
            "src": pc.min_element_wise(*ends),
            "dst": pc.max_element_wise(*ends),
            "weight": links["similarity"],
        }
    )
    edges = edges.group_by(["src", "dst"]).aggregate([("weight", "max")])
    edges = ArrowTable("edges", edges).select(src="src", dst="dst", weight="weight_max")
    return ArrowTable("nodes", nodes.filter(nodes["x"].is_valid())), edges
