"""The whole method: from a network and its heights to a hierarchy of peaks."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.graph.arrays import NONE, Flags, Ints
from orograph.graph.metric import Metric
from orograph.graph.sweep import levels_of
from orograph.ids import ids_at
from orograph.io.inputs.side_tables import SideTable
from orograph.journal import stage, warn
from orograph.methods.landscape.kernels.hierarchy.tree import Hierarchy, find_hierarchy
from orograph.methods.landscape.leaders import Leaders, find_leaders
from orograph.methods.landscape.plans.network import Network, Reduced
from orograph.methods.landscape.tables import Nodes
from orograph.tasks.searches import searches_as_tasks


@dataclass(frozen=True)
class Heights:
    """Where the nodes' heights come from."""

    kind: Literal["followers", "degree", "h-index", "table"]
    table: SideTable | None = None  # Of heights, or of citations.


@dataclass(frozen=True)
class Rules:
    """The options that shape a landscape: --plateaus, --largest-component, --rng and --metric."""

    merge_plateaus: bool = False
    largest_component: bool = False
    walk_rng: bool = True
    measure_whole: bool = True


@dataclass(frozen=True)
class Landscape:
    """All that the method finds, under node numbers."""

    nodes: Nodes
    reduced: Reduced  # It also has the edges of nodes that are not kept.
    metric: Metric
    hierarchy: Hierarchy
    representative: Ints | None  # By node: the twin whose key cols and dominators it shares.
    leaders: Leaders

    @property
    def is_peak(self) -> Flags:
        return np.asarray(self.hierarchy.nearest_peak == np.arange(len(self.nodes.ids)))

    def nodes_table(self) -> pa.Table:
        nodes, kept = self.nodes, np.flatnonzero(self.nodes.is_kept)
        return pa.table(
            {
                **nodes.columns(kept),
                "is_peak": self.is_peak[kept],
                "nearest_peak": nodes.ids.take(self.hierarchy.nearest_peak[kept]),
                "peak_distance": self.hierarchy.peak_distance[kept],
                **self.leaders.columns(nodes.ids, kept),
            }
        )


def find_landscape(
    network: Network, heights: Heights, labels: SideTable | None, rules: Rules
) -> Landscape:
    """Find a network's heights, RNG, leaders and tree of peaks."""
    is_kept = np.ones(len(network.ids), np.bool_)
    if rules.largest_component:
        is_kept = largest(network.components(rules.walk_rng))
    nodes = _describe(network, is_kept, heights, labels)  # It can stop the run, so before the RNG.
    level = levels_of(nodes.height)
    reduced, reach = network.reduce(rules.walk_rng, rules.measure_whole, level)
    with stage("index edges"):
        neighbours, representative = reduced.twin_graph(level)
        metric = reduced.metric(rules.measure_whole)
    with network.engine_with_room():
        hierarchy = find_hierarchy(
            neighbours, nodes.height, metric, rules.merge_plateaus, searches_as_tasks
        )
    return Landscape(nodes, reduced, metric, hierarchy, representative, find_leaders(nodes, reach))


def largest(component: Ints) -> Flags:
    """Return, by node, whether it is in the largest component. Ties go to the smallest id."""
    is_inside: Flags = component == np.bincount(component).argmax()
    return is_inside


def _describe(
    network: Network, is_kept: Flags, heights: Heights, labels: SideTable | None
) -> Nodes:
    """Return the nodes with their heights and labels. Only kept ones need rows in a side table."""
    kept_ids, label = network.ids.filter(is_kept), None
    with stage("heights and labels"):
        if heights.table is None:
            height = network.degree() if heights.kind == "degree" else network.default_height()
        elif heights.kind == "h-index":
            height = network.h_index(heights.table)
        else:
            given = heights.table.numbers(kept_ids)
            height = np.zeros(len(is_kept), given.dtype)
            height[is_kept] = given
            if negative := int((given < 0).sum()):
                warn(
                    f"{heights.table.table.name} has {counted(negative, 'negative height')}. Leads "
                    f"count from the lowest, {given.min():,g}. The highest peak's prominence is its "
                    "height, so add a constant if that peak should rank first."
                )
        if labels:
            place = np.where(is_kept, np.cumsum(is_kept) - 1, NONE).astype(np.int32)
            label = ids_at(labels.labels(kept_ids), place)
    return Nodes(network.ids, is_kept, height, label)
