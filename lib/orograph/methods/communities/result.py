"""The result of `communities`."""

from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark.sql import DataFrame

from orograph.io.table import ArrowTable, Table
from orograph.methods.communities import tables
from orograph.methods.communities.explain import explain_communities
from orograph.methods.communities.kernels.cuts import linkage_matrix
from orograph.methods.communities.kernels.tree import Tree
from orograph.methods.communities.page import describe_communities
from orograph.options.checks import require_count
from orograph.runs.graphs import ResultGraph
from orograph.runs.result import Result
from orograph.spark.arrow import scatter
from orograph.spark.session import using

if TYPE_CHECKING:
    import networkx
    from graphframes import GraphFrame


class CommunitiesResult(Result):
    """A tree of communities. Community 1 is the root, and larger ones have lower numbers.

    Example:
        >>> import orograph as og, pandas as pd
        >>> cliques = pd.DataFrame([(n, n // 8 * 8 + m) for n in range(16) for m in range(n % 8)])
        >>> result = og.communities(cliques)
        >>> result.cut(2).select("community").distinct().count(), result.linkage().shape
        (2, (15, 4))
        >>> sorted(result.to_networkx().edges)
        [(2, 1), (3, 1)]
    """

    _page_of = describe_communities
    _explanation_of = explain_communities
    _optional = MappingProxyType({"recovery": "recovery table. Run it with --truth."})
    _without_property = ("cut",)

    @property
    def communities(self) -> DataFrame:
        """community, parent, size."""
        return self._frame("communities")

    @property
    def members(self) -> DataFrame:
        """id, label, community: the smallest that holds the node."""
        return self._frame("members")

    @property
    def hubs(self) -> DataFrame:
        """community, rank, id, label, strength: each branch's five best-connected members."""
        return self._frame("hubs")

    @property
    def recovery(self) -> DataFrame:
        """truth, size, community, error: for each true class, the nearest community."""
        return self._frame("recovery")

    def cut(self, clusters: int | None = None) -> DataFrame:
        """A flat clustering: id, label, community, which is null for a node above the cut.

        Args:
            clusters: Split the largest branch until there are so many. By default, the run's cut.
        """
        if clusters is None:
            return self._frame("cut")
        clusters = require_count("--clusters", clusters)
        nodes, tree = self._tree()
        with using(self._spark):
            return scatter(tables.with_communities(nodes, tables.cut_to(tree, clusters)))

    def linkage(self) -> NDArray[np.float64]:
        """The tree for `scipy.cluster.hierarchy`.

        Observation i is the i-th id in sorted order, and a merge's height is its community's size.
        """
        return linkage_matrix(self._tree()[1])

    def to_networkx(self) -> "networkx.Graph[Any]":
        """The tree, directed from each community to its parent."""
        return self._graphs()["communities"].to_networkx(self._spark)

    def to_graphframe(self) -> "GraphFrame":
        """The tree, directed from each community to its parent."""
        return self._graphs()["communities"].to_graphframe(self._spark)

    def _graphs(self) -> dict[str, ResultGraph]:
        return {
            "communities": ResultGraph(("communities",), self._linked, True, vectors=("size",)),
            "cut": ResultGraph(("cut",), self._cut_alone, partition="community"),
        }

    def _linked(self) -> tuple[Table, Table]:
        """Return the tree as a graph: its communities, and an edge from each to its parent."""
        community, parent, size = self.to_arrow("communities").columns
        edges = pa.table({"src": community, "dst": parent}).drop_null()
        return ArrowTable("tree", pa.table({"id": community, "size": size})), ArrowTable(
            "tree", edges
        )

    def _cut_alone(self) -> tuple[Table, Table]:
        """Return the cut as a graph: its nodes, and an empty table of edges."""
        nodes = self._tables["cut"].gathered()
        return nodes, nodes.select(src="id", dst="id").take(np.arange(0))

    def _tree(self) -> tuple[pa.Table, Tree]:
        """Return the nodes sorted by id, and the tree with its nodes in that order."""
        members = self.to_arrow("members").sort_by("id")
        tree = tables.tree_in(self.to_arrow("communities"), members)
        return members.drop_columns("community"), tree
