"""The result of `islands`."""

import math
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import pyarrow.compute as pc
from pyspark.sql import DataFrame

from orograph.errors import counted
from orograph.io.table import ArrowTable, Table
from orograph.journal import stage, warn
from orograph.methods.islands.explain import explain_islands
from orograph.methods.islands.kernels.hierarchy import Choice, outermost
from orograph.methods.islands.options import ChoosesIslands
from orograph.methods.islands.page import describe_islands
from orograph.methods.islands.tables import Clusters, clusters_in, island_tables, islands_alone
from orograph.runs.graphs import ResultGraph
from orograph.runs.result import Result
from orograph.runs.running import Run, running
from orograph.spark.session import using

if TYPE_CHECKING:
    import networkx
    from graphframes import GraphFrame


class IslandsResult(Result):
    """The chosen islands, and the hierarchy of all regular islands that they were chosen from.

    Example:
        >>> import orograph as og, pandas as pd
        >>> lines = pd.DataFrame([("a", "b", 5), ("b", "c", 1), ("c", "d", 3), ("d", "e", 2)])
        >>> result = og.islands(lines, max_size=3)
        >>> result.members.count(), result.reselect(max_size=2).members.count()
        (5, 4)
        >>> sorted(result.to_networkx().edges)
        [('a', 'b'), ('c', 'd'), ('d', 'e')]
    """

    _page_of = describe_islands
    _explanation_of = explain_islands

    @property
    def islands(self) -> DataFrame:
        """island, size, level, top, type. Numbered from 1, highest level first."""
        return self._frame("islands")

    @property
    def members(self) -> DataFrame:
        """id, label, island: the vertices that are in an island."""
        return self._frame("members")

    @property
    def sizes(self) -> DataFrame:
        """size, islands, regular, simple, islands_if_max, members_if_max."""
        return self._frame("sizes")

    @property
    def hierarchy(self) -> DataFrame:
        """cluster, parent, size, level, top, type: every regular island."""
        return self._frame("hierarchy")

    @property
    def nodes(self) -> DataFrame:
        """id, label, value, cluster, island: every vertex."""
        return self._frame("nodes")

    @property
    def edges(self) -> DataFrame:
        """src, dst (src < dst), weight: every line, or past `keep_lines` the spanning forest."""
        return self._frame("edges")

    def reselect(
        self,
        *,
        min_size: int = 2,
        max_size: int | None = None,
        simple: bool = False,
        level: float | None = None,
    ) -> "IslandsResult":
        """The islands for other limits, from the hierarchy alone. The options are `islands`'s."""
        options = ChoosesIslands(min_size=min_size, max_size=max_size, simple=simple, level=level)
        with using(self._spark), running(options) as run:
            resume(run, self._record)
            return chosen_islands(run, clusters_in(self._tables), options.part(Choice))

    def to_networkx(self, *, whole: bool = False) -> "networkx.Graph[Any]":
        """The members and the lines within each island; or the `whole` of `nodes` and `edges`."""
        return self._graphs()["islands" if whole else "members"].to_networkx(self._spark)

    def to_graphframe(self, *, whole: bool = False) -> "GraphFrame":
        """The same graph as `to_networkx`, with each line once and src < dst."""
        return self._graphs()["islands" if whole else "members"].to_graphframe(self._spark)

    def _graphs(self) -> dict[str, ResultGraph]:
        return {
            name: ResultGraph(
                ("nodes", "edges"), partial(self._graph, whole), False, "island", ("value",)
            )
            for name, whole in (("islands", True), ("members", False))
        }

    def _graph(self, whole: bool) -> tuple[Table, Table]:
        """Return the nodes and edges of the `whole` network, or only those within the islands."""
        if whole:
            return self._tables["nodes"], self._tables["edges"]
        nodes = self._tables["nodes"].to_arrow()
        members = nodes.filter(pc.is_valid(nodes["island"]))
        nodes, edges = islands_alone(members, self._tables["edges"].to_arrow())
        return ArrowTable("nodes", nodes), ArrowTable("edges", edges)


def chosen_islands(run: Run, clusters: Clusters, choice: Choice) -> IslandsResult:
    """Choose the islands from the hierarchy, and return the result with the run's record."""
    with stage("choose islands"):
        tables = island_tables(clusters, choice)
        _warn_of_limits(clusters, choice, tables["islands"].num_rows)
    run.options |= choice._asdict()
    record = run.record({name: len(table) for name, table in tables.items()})
    record["warnings"] = list(dict.fromkeys(record["network"]["warnings"] + record["warnings"]))
    return IslandsResult(record, tables)


def resume(run: Run, earlier: Mapping[str, Any]) -> None:
    """Copy into `run` what an earlier run's record says of how its hierarchy was made."""
    run.command, run.options, run.inputs = (
        "islands",
        dict(earlier["options"]),
        dict(earlier["inputs"]),
    )
    run.findings |= {"plan": earlier["plan"], "network": earlier["network"]}


def _warn_of_limits(clusters: Clusters, choice: Choice, found: int) -> None:
    """Warn if the limits leave out components of the cut, divide nothing, or let no island pass."""
    hierarchy = clusters.hierarchy
    if choice.level is not None:
        sizes = hierarchy.size[outermost(hierarchy, hierarchy.level >= choice.level)]
        if too_large := int((sizes > (choice.max_size or math.inf)).sum()):
            warn(
                f"Left out {counted(too_large, 'component')} of the cut for exceeding --max-size. "
                "Without --level, they are cut again higher up."
            )
    elif choice.max_size is None and not choice.simple:
        warn("Without --max-size or --simple, the maximal islands are the whole components.")
    if not found:
        warn("No island fits these limits. The table of sizes shows which would give some.")
