"""What the driver keeps of a projection: its RNG between classes of twins."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Flags, Ints, Longs
from orograph.graph.csr import Csr, Graph
from orograph.graph.jaccard import Follows
from orograph.graph.mapped import Allocate
from orograph.graph.metric import Metric, graph_metric, projection_metric
from orograph.graph.parallel import balanced_ranges, in_order, threads
from orograph.io.lazy_tables import LazyTable
from orograph.io.table import ArrowTable, Table
from orograph.journal import warn
from orograph.methods.landscape.kernels.jaccard.class_graph import (
    ClassGraph,
    SharedEdges,
    arc_lengths,
    counts_of,
    expand_classes,
    jaccard_distances,
    shortest_edges,
)
from orograph.methods.landscape.kernels.jaccard.twin_graph import twin_graph
from orograph.methods.landscape.kernels.jaccard.twins import sums_over
from orograph.methods.landscape.limits import BYTES_PER_RNG_EDGE
from orograph.methods.landscape.plans.network import Edges, replacement_for_zero
from orograph.methods.landscape.tables import Nodes
from orograph.tasks.engine import engine
from orograph.tasks.parts import Part
from orograph.tasks.runner import run_tasks
from orograph.tasks.sharing import sharing
from orograph.tasks.tables import TableParts

EDGE_COLUMNS = ("src", "dst", "distance", "shared", "src_followers", "dst_followers")
_ENDS_PER_PART = 1_500_000


class ReducedFollows:
    """The `Reduced` form of follows.

    `lists_classes` says whether the table `edges` joins only one account of each class of twins.
    `allocate` gives the arrays that grow with the edges.
    """

    def __init__(
        self,
        graph: ClassGraph,
        follows: Follows,
        twins: str,
        memory: int,
        allocate: Allocate = np.zeros,
    ) -> None:
        self._graph, self._follows, self._allocate = graph, follows, allocate
        finders: list[Callable[[ClassGraph], Any]] = [shortest_edges, _degrees]
        self._shortest, self._degree = in_order(lambda find: find(graph), finders, threads())
        self.twin_distance = replacement_for_zero(self._shortest.min(initial=np.inf))
        self._pairs = int(self._degree.sum()) // 2
        # Too many: more than the driver could hold as a table, and most of them due to twins.
        are_too_many = self._pairs > max(memory // BYTES_PER_RNG_EDGE, len(graph.shared))
        self.lists_classes = twins == "classes" or (twins == "auto" and are_too_many)
        if self.lists_classes and twins == "auto":
            warn(
                f"Accounts with the very same followers would make {self._pairs:,} RNG edges. So "
                "`edges` joins one account of each such class, and `twins` lists the others. The "
                "peaks are the same; --twins pairs writes every edge."
            )

    def twin_graph(self, level: Ints) -> tuple[Csr, Ints]:
        return twin_graph(self._graph, level, self._allocate)

    def metric(self, is_whole: bool) -> Metric:
        graph = self._graph
        if is_whole:
            return projection_metric(self._follows, graph.of, self.twin_distance, self._shortest)
        return graph_metric(
            Graph(graph.neighbours, arc_lengths(graph)), graph.of, self.twin_distance
        )

    def edges(self) -> Edges:
        graph, everyone = self._graph, np.ones(len(self._graph.of), np.bool_)
        found = expand_classes(graph, everyone, 0, len(everyone), self._pairs)
        return jaccard_edges(found, graph.size[graph.of], self.twin_distance)

    def tables(self, nodes: Nodes) -> Mapping[str, Table]:
        graph = self._graph
        if not self.lists_classes:
            return {"edges": self._edge_table(graph, self._degree, nodes.is_kept, nodes.ids)}
        first = graph.members.indices[graph.members.indptr[:-1]]
        is_first = first[graph.of] == np.arange(len(graph.of))
        alone = graph._replace(members=Csr(np.arange(len(first) + 1), first))
        others = np.flatnonzero(nodes.is_kept & ~is_first)
        twins = {name: found for name, found in nodes.columns(others).items() if name != "height"}
        twins["twin"] = nodes.ids.take(first[graph.of[others]])
        twins["distance"] = np.full(len(others), self.twin_distance)
        return {
            "edges": self._edge_table(alone, _degrees(alone), nodes.is_kept & is_first, nodes.ids),
            "twins": ArrowTable("twins", pa.table(twins)),
        }

    def _edge_table(self, graph: ClassGraph, degree: Longs, is_kept: Flags, ids: pa.Array) -> Table:
        """Return the table `edges`. Its rows get their ids and details only as they are read."""
        spelling = _Expansion(graph, degree * is_kept, is_kept)
        names, ends = (
            _Names(ids, graph.size[graph.of], self.twin_distance),
            int(spelling.degree.sum()),
        )
        ranges = balanced_ranges(spelling.degree + 1, 1 + ends // _ENDS_PER_PART)
        if not engine().prefers_workers(ends // 2):
            parts = [partial(_read_part, spelling, names, *piece) for piece in ranges]
            return LazyTable("edges", parts, {c: c for c in EDGE_COLUMNS}, known_rows=ends // 2)
        table = TableParts(ends // 2)
        with sharing(spelling) as shared:
            store = table.store

            def task(first: int, last: int) -> Part[pa.Table]:
                return store.put(shared.value.edges(first, last))

            for part in run_tasks(task, ranges):
                table.add(part)
        return table.table("edges", spelling.edges(0, 0), _named, names)


class _Expansion(NamedTuple):
    """What is needed to expand the RNG between classes into edges between accounts."""

    graph: ClassGraph
    degree: Longs  # By account; 0 unless it is kept.
    is_kept: Flags

    def edges(self, first: int, last: int) -> pa.Table:
        """Return the edges whose smaller end is in this range of accounts."""
        most = int(self.degree[first:last].sum())
        return pa.table(expand_classes(self.graph, self.is_kept, first, last, most)._asdict())


class _Names(NamedTuple):
    """What is needed to give numbered edges their ids, follower counts and distances."""

    ids: pa.Array
    size: Ints  # By account.
    twin_distance: float


def _read_part(
    spelling: _Expansion, names: _Names, first: int, last: int, _: list[str]
) -> pa.Table:
    return _named(spelling.edges(first, last), names)


def _named(edges: pa.Table, names: _Names) -> pa.Table:
    """Return edges between account numbers as rows of the table `edges`."""
    numbers = SharedEdges(*(column.to_numpy().copy() for column in edges.columns))
    return jaccard_edges(numbers, names.size, names.twin_distance).under(names.ids)


def _degrees(graph: ClassGraph) -> Longs:
    """Return each account's degree, with every class expanded into its accounts."""
    members = np.diff(graph.members.indptr)
    return (sums_over(graph.neighbours, members) + members - 1)[graph.of]


def jaccard_edges(edges: SharedEdges, size: Ints, twin_distance: float) -> Edges:
    """Return the edges with their Jaccard distances, given each account's follower count."""
    shared, src_size, dst_size = counts_of(edges, size)
    details = {"shared": shared, "src_followers": src_size, "dst_followers": dst_size}
    return Edges(
        edges.src, edges.dst, jaccard_distances(shared, src_size, dst_size, twin_distance), details
    )
