"""The results of `peaks`, `project`, `rng` and `similar`."""

from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame

from orograph.io.table import ArrowTable, Table
from orograph.methods.landscape.explain import explain_edges, explain_peaks, explain_similar
from orograph.methods.landscape.map.graph import map_graph, with_places
from orograph.methods.landscape.map.result import MappedResult
from orograph.methods.landscape.page.edges import describe_edges
from orograph.methods.landscape.page.peaks import describe_peaks
from orograph.methods.landscape.page.similar import describe_similar
from orograph.methods.landscape.pruning import prune
from orograph.options.checks import require_choice, require_number
from orograph.runs.graphs import ResultGraph
from orograph.runs.result import Result
from orograph.spark.session import using

if TYPE_CHECKING:
    import networkx
    from graphframes import GraphFrame

GraphName = Literal["tree", "rng", "mountain", "peak", "map"]


class PeaksResult(MappedResult):
    """A tree of peaks, with the nodes and edges of its landscape.

    Example:
        >>> import orograph as og, pandas as pd
        >>> fans = {"jazz": "abcd", "blues": "de", "rock": "efg"}
        >>> result = og.peaks(pd.DataFrame([(fan, genre) for genre in fans for fan in fans[genre]]))
        >>> result.peaks.count(), result.prune(2).peaks.count()
        (2, 1)
        >>> list(result.to_networkx().edges)
        [('rock', 'jazz')]
    """

    _page_of = describe_peaks
    _explanation_of = explain_peaks
    _without_property = ("all_peaks", "noise")
    _optional = MappingProxyType(
        {
            "leaders": "leaders, since an earlier release saved it. Run peaks again on its input.",
            "mountain_graph": "mountain graph. Run it again with --mountain-graph.",
            **MappedResult._optional,
        }
    )

    @property
    def leaders(self) -> DataFrame:
        """id, label, rank, height, reach, lead, nearest_higher, is_peak, and region with a map.

        The nodes with a reach of 1 or more, ranked by lead.
        """
        return self._frame("leaders")

    @property
    def peaks(self) -> DataFrame:
        """id, label, height, prominence, key_col, key_col_height, parent, root, depth.

        With resamples, this and `nodes` also have support and mean_prominence.
        """
        return self._frame("peaks")

    @property
    def nodes(self) -> DataFrame:
        """id, label, height, is_peak, nearest_peak, peak_distance, and what leaders are ranked by:

        nearest_higher is the nearest of a node's higher neighbours, and higher_distance how far
        that is. reach counts the neighbours that are nearer, and lead is height * ln(1 + reach).
        """
        return self._frame("nodes")

    @property
    def edges(self) -> DataFrame:
        """The RNG: src, dst, distance; from follows also shared, src_followers, dst_followers."""
        return self._frame("edges")

    @property
    def twins(self) -> DataFrame | None:
        """id, label, twin, distance: the accounts that `edges` leaves to a twin, if it does so."""
        return self._frame("twins") if "twins" in self._tables else None

    @property
    def mountain_graph(self) -> DataFrame:
        """The defining triples: peak, key_col, dominator."""
        return self._frame("mountain_graph")

    def prune(self, min_prominence: float) -> "PeaksResult":
        """Return a smaller tree, in which each kept peak hangs from its nearest kept ancestor.

        Nothing is computed again. The result keeps the whole tree too, so a lower value brings
        peaks back.
        """
        least = require_number("--min-prominence", min_prominence, 0)
        with using(self._spark):
            whole = self._whole_tree().gathered()
            kept, record = prune(whole.data, least), self.run
            record["options"]["min_prominence"] = least
            record["counts"].update(
                peaks=len(kept), roots=kept["parent"].null_count, all_peaks=whole.count()
            )
            tables = {**self._tables, "peaks": kept, "all_peaks": whole}
            return PeaksResult(record, tables)

    def to_networkx(self, graph: GraphName = "tree") -> "networkx.Graph[Any]":
        """Return one of the landscape's graphs, with the tables' columns as attributes.

        Args:
            graph: "tree", directed from each peak to its line parent; "rng"; "mountain", which
                joins peaks to key cols and those to dominators; "peak", which joins peaks to
                their dominators; or "map", which joins each place to its most similar ones.
        """
        return self._named_graph(graph).to_networkx(self._spark)

    def to_graphframe(self, graph: GraphName = "tree") -> "GraphFrame":
        """Return a graph as `to_networkx` names it, with each undirected edge once, src < dst."""
        return self._named_graph(graph).to_graphframe(self._spark)

    def _graphs(self) -> dict[str, ResultGraph]:
        names = {"peaks": "tree", "edges": "rng", "mountain_graph": "mountain"}
        graphs = {
            table: self._named_graph(names[table]) for table in names if table in self._tables
        }
        return graphs | ({"map": self._named_graph("map")} if "places" in self._tables else {})

    def _named_graph(self, graph: str) -> ResultGraph:
        """Return the graph of this name, unbuilt. `to_networkx` lists the names."""
        require_choice("graph=", graph, "tree", "rng", "mountain", "peak", "map")
        if graph == "map":
            self._table("places")
            made_from = ("places", "neighbours")
            return ResultGraph(
                made_from, partial(map_graph, self._tables), False, "region", ("height",)
            )
        parts = {"tree": ("peaks",), "rng": ("nodes", "edges")}.get(
            graph, ("nodes", "mountain_graph")
        )
        return ResultGraph(
            parts,
            partial(self._placed_graph, graph),
            graph == "tree",
            "is_peak",
            ("height", "prominence"),
        )

    def _placed_graph(self, graph: str) -> tuple[Table, Table]:
        """Return a graph's nodes and edges, with the nodes' places if the run has a map."""
        nodes, edges = self._graph(graph)
        places = self._tables.get("places")
        return nodes if places is None else with_places(nodes, places), edges

    def _graph(self, graph: str) -> tuple[Table, Table]:
        """Return the nodes and edges of the graph "rng", "tree", "peak" or "mountain"."""
        if graph == "rng":
            return self._tables["nodes"], self._tables["edges"]
        if graph == "tree":
            peaks = self._tables["peaks"].gathered()
            return peaks, ArrowTable(
                "links", peaks.select(src="id", dst="parent", key_col="key_col").data.drop_null()
            )
        peak, col, dominator = self._table("mountain_graph").to_arrow().columns
        if graph == "peak":
            return self._whole_tree(), _undirected((peak, dominator))
        nodes = self._tables["nodes"].to_arrow()
        is_critical = pc.or_(nodes["is_peak"], pc.is_in(nodes["id"], col.unique()))
        return ArrowTable("nodes", nodes.filter(is_critical)), _undirected(
            (peak, col), (col, dominator)
        )

    def _whole_tree(self) -> Table:
        """Return all peaks, also those that pruning has left out of `peaks`."""
        return self._tables.get("all_peaks", self._tables["peaks"])


class EdgesResult(Result):
    """An undirected graph with distances.

    Example:
        >>> import orograph as og, pandas as pd
        >>> follows = pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]})
        >>> list(og.project(follows).to_networkx().edges(data="distance"))
        [(7, 8, 0.5)]
    """

    _page_of = describe_edges
    _explanation_of = explain_edges

    @property
    def edges(self) -> DataFrame:
        """src, dst (src < dst), distance; from follows also shared, src_followers, dst_followers."""
        return self._frame("edges")

    @property
    def nodes(self) -> DataFrame:
        """id, label: every node, also those without an edge."""
        return self._frame("nodes")

    def to_networkx(self) -> "networkx.Graph[Any]":
        """Return the graph, with the tables' columns as attributes."""
        return self._graphs()["edges"].to_networkx(self._spark)

    def to_graphframe(self) -> "GraphFrame":
        """Return the graph, with each edge once and src < dst."""
        return self._graphs()["edges"].to_graphframe(self._spark)

    def _graphs(self) -> dict[str, ResultGraph]:
        parts = self._tables["nodes"], self._tables["edges"]
        return {"edges": ResultGraph(("nodes", "edges"), lambda: parts)}


class SimilarResult(Result):
    """Each account's most similar accounts.

    Example:
        >>> import orograph as og, pandas as pd
        >>> follows = pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]})
        >>> og.similar(follows).similar.first()
        Row(id=7, rank=1, other=8, similarity=0.5, shared=1)
    """

    _page_of = describe_similar
    _explanation_of = explain_similar

    @property
    def similar(self) -> DataFrame:
        """id, label, rank, other, other_label, similarity, shared."""
        return self._frame("similar")

    @property
    def nodes(self) -> DataFrame:
        """id, label, followers, best_similarity: every account, also those with an empty list."""
        return self._frame("nodes")


def _undirected(*ends: tuple[pa.ChunkedArray, pa.ChunkedArray]) -> Table:
    """Return the distinct edges, with src < dst, of these pairs of columns of ends."""
    parts = (
        pa.table({"src": pc.min_element_wise(a, b), "dst": pc.max_element_wise(a, b)})
        for a, b in ends
    )
    return ArrowTable("edges", pa.concat_tables(parts).group_by(["src", "dst"]).aggregate([]))
