"""A result's graphs: for export, for networkx and for GraphFrames."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import pyarrow as pa
from pyspark.sql import SparkSession

from orograph.io.table import Table
from orograph.options.checks import require_extra
from orograph.spark.failures import translating_errors
from orograph.spark.messages import require_graphframes
from orograph.spark.session import using

if TYPE_CHECKING:
    import networkx
    from graphframes import GraphFrame


class ResultGraph(NamedTuple):
    """A graph that a result can give, which is built only when `tables` is called."""

    made_from: tuple[str, ...]  # The result's tables that it gathers.
    tables: Callable[[], tuple[Table, Table]]  # Its nodes and its edges.
    is_directed: bool = False
    partition: str | None = None  # The nodes' column of classes, for Pajek's .clu file.
    vectors: tuple[str, ...] = ()  # The nodes' columns of numbers, for its .vec files.

    def to_networkx(self, spark: SparkSession | None) -> "networkx.Graph[Any]":
        """Return the graph, with its other columns as attributes where they are not null."""
        require_extra("networkx", "networkx", "to_networkx")
        import networkx

        with using(spark), translating_errors():
            nodes, edges = (_without_nulls(table.to_arrow()) for table in self.tables())
        graph = networkx.DiGraph() if self.is_directed else networkx.Graph()
        graph.add_nodes_from((row.pop("id"), row) for row in nodes)
        graph.add_edges_from((row.pop("src"), row.pop("dst"), row) for row in edges)
        return graph

    def to_graphframe(self, spark: SparkSession | None) -> "GraphFrame":
        with using(spark), translating_errors():
            require_graphframes()
            from graphframes import GraphFrame

            return GraphFrame(*(table.to_spark() for table in self.tables()))


def _without_nulls(table: pa.Table) -> list[dict[str, Any]]:
    return [{name: v for name, v in row.items() if v is not None} for row in table.to_pylist()]
