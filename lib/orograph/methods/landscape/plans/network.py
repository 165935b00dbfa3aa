"""What the plans have in common: each turns its kind of input into a network for the driver."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pyarrow as pa
from pyspark.sql import Column
from pyspark.sql import functions as F

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.csr import Csr, Graph, weighted_graph
from orograph.graph.metric import Metric, graph_metric
from orograph.io.inputs.side_tables import SideTable
from orograph.io.table import ArrowTable, Table
from orograph.methods.landscape.leaders import Reach
from orograph.methods.landscape.tables import Nodes


@dataclass(frozen=True)
class Edges:
    """Edges on the driver, between node numbers, sorted and with src < dst."""

    src: Ints
    dst: Ints
    distance: Floats
    details: dict[str, Any]  # Further columns.

    @classmethod
    def of(cls, table: pa.Table) -> "Edges":
        """Return a table's edges, sorted. Its columns src and dst hold node numbers."""
        columns = {name: table[name].to_numpy() for name in table.column_names}
        order = np.argsort(columns["src"].astype(np.int64) << 32 | columns["dst"])
        columns = {name: values[order] for name, values in columns.items()}
        return cls(columns.pop("src"), columns.pop("dst"), columns.pop("distance"), columns)

    def where(self, is_kept: Flags) -> "Edges":
        details = {name: values[is_kept] for name, values in self.details.items()}
        return Edges(self.src[is_kept], self.dst[is_kept], self.distance[is_kept], details)

    def under(self, ids: pa.Array) -> pa.Table:
        """Return the table `edges`, with these ids in place of the node numbers."""
        ends = {"src": ids.take(self.src), "dst": ids.take(self.dst)}
        return pa.table({**ends, "distance": self.distance, **self.details})


class Reduced(Protocol):
    """The edges on which peaks and cols are found, on the driver: the RNG, or all edges."""

    def twin_graph(self, level: Ints) -> tuple[Csr, Ints | None]:
        """Return each node's neighbours, and the node that represents it among its twins.

        The second is None unless twins are left out of the neighbours. `level` is by node.
        """

    def metric(self, is_whole: bool) -> Metric:
        """Return the metric of shortest paths in the whole graph, or else along these edges."""

    def edges(self) -> Edges: ...

    def tables(self, nodes: Nodes) -> Mapping[str, Table]:
        """Return the table `edges` between the kept nodes, and `twins` if it needs that."""


class Network(ABC):
    """A graph with distances, wherever its plan keeps it."""

    ids: pa.Array
    counts: dict[str, int]  # For run.json; filled in as the work goes.

    def engine_with_room(self) -> AbstractContextManager[None]:
        """Return the context for work after the RNG: the run's engine, if its workers have room."""
        return nullcontext()

    def default_height(self) -> Longs:
        """Return each node's height if none is given: its degree, or an account's followers."""
        return self.degree()

    @abstractmethod
    def degree(self) -> Longs: ...

    @abstractmethod
    def h_index(self, citations: SideTable) -> Longs: ...

    @abstractmethod
    def components(self, rng: bool) -> Ints:
        """Return, by node, the smallest node of its component. `rng` is as for `reduce`."""

    @abstractmethod
    def reduce(self, rng: bool, measure_whole: bool, level: Ints) -> tuple[Reduced, Reach]:
        """Bring the RNG, or all edges, to the driver, and find each node's reach at these levels."""

    @abstractmethod
    def table(self, rng: bool) -> Table:
        """Return the RNG, or all edges, as a table with the user's ids. It may stay on Spark."""


@dataclass(frozen=True)
class ReducedGraph:
    """The `Reduced` form of a user's own graph. Peaks are found on the edges `walked`."""

    nodes: int
    walked: Edges
    whole: Edges | None  # If it is to be measured, and is more than `walked`.

    @cached_property
    def _graph(self) -> Graph:
        return weighted_graph(self.nodes, self.walked.src, self.walked.dst, self.walked.distance)

    def twin_graph(self, level: Ints) -> tuple[Csr, None]:
        return self._graph.neighbours, None

    def metric(self, is_whole: bool) -> Metric:
        if (whole := self.whole) is None:
            return graph_metric(self._graph)
        return graph_metric(weighted_graph(self.nodes, whole.src, whole.dst, whole.distance))

    def edges(self) -> Edges:
        return self.walked

    def tables(self, nodes: Nodes) -> Mapping[str, Table]:
        kept = self.walked.where(nodes.is_kept[self.walked.src])
        return {"edges": ArrowTable("edges", kept.under(nodes.ids))}


def replacement_for_zero(least_positive: float | None) -> float:
    """Return what replaces a distance of 0, as of twins: half the least positive one, or 0.5."""
    return 0.5 if least_positive is None or least_positive == np.inf else least_positive / 2


def without_zeros(distance: Floats) -> Floats:
    """Return the distances with each 0 replaced by half the least positive one."""
    is_positive = distance > 0
    return np.where(
        is_positive, distance, replacement_for_zero(distance.min(where=is_positive, initial=np.inf))
    )


def least_positive_distance() -> Column:
    return F.min(F.when(F.col("distance") > 0, F.col("distance")))


def positive_distance(least_positive: float | None) -> Column:
    """Return the column `distance` with each 0 replaced by half of `least_positive`."""
    return F.when(F.col("distance") > 0, F.col("distance")).otherwise(
        replacement_for_zero(least_positive)
    )
