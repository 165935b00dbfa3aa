"""From a hierarchy to the tables `peaks` and `mountain_graph`, under the user's ids."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from orograph.errors import LimitError
from orograph.graph.arrays import NONE, Flags, Ints
from orograph.ids import ids_at
from orograph.journal import stage
from orograph.methods.landscape.kernels.hierarchy.tree import Hierarchy
from orograph.methods.landscape.kernels.hierarchy.triples import defining_triples, most_triples
from orograph.methods.landscape.limits import BYTES_PER_TRIPLE
from orograph.options.memory import require_memory


@dataclass(frozen=True)
class Nodes:
    """All nodes, with their heights and labels, and which ones the result covers. All by node."""

    ids: pa.Array
    is_kept: Flags
    height: NDArray[Any]
    labels: pa.Array | None

    def columns(self, nodes: NDArray[Any]) -> dict[str, Any]:
        """Return the columns id, label (if there are labels) and height for these node numbers."""
        labels = {} if self.labels is None else {"label": self.labels.take(nodes)}
        return {"id": self.ids.take(nodes), **labels, "height": self.height[nodes]}


def peaks_table(nodes: Nodes, found: Hierarchy) -> pa.Table:
    """Return `peaks`: the kept ones by falling prominence, then height, then by id."""
    is_root = found.parent == NONE
    col_height = np.where(is_root, 0, nodes.height[found.key_col])
    prominence = nodes.height[found.peak] - col_height
    order = np.argsort(-prominence, kind="stable")
    order = order[nodes.is_kept[found.peak[order]]]
    return pa.table(
        {
            **nodes.columns(found.peak[order]),
            "prominence": prominence[order],
            "key_col": ids_at(nodes.ids, found.key_col[order]),
            "key_col_height": pa.array(col_height[order], mask=is_root[order]),
            "parent": ids_at(nodes.ids, found.parent[order]),
            "root": nodes.ids.take(found.root[order]),
            "depth": found.depth[order],
        }
    )


def kept_triples(
    nodes: Nodes, found: Hierarchy, representative: Ints | None, max_triples: int, memory: int
) -> tuple[Ints, Ints, Ints]:
    """Return the peak, key col and dominator of each triple of the kept peaks, as nodes.

    It stops the run first if there may be more than `max_triples`, or too many for `memory`.
    """
    terrain, cols = found.terrain, found.cols
    most = most_triples(terrain, cols, representative)
    if most > max_triples:
        raise LimitError(
            f"The mountain graph of {len(found.peak):,} peaks may have up to {most:,} triples, and "
            f"the limit is {max_triples:,}. Drop --mountain-graph, which the tree does not need, "
            "make the input smaller, or raise --max-triples."
        )
    what = f"Up to {most:,} triples"
    require_memory(what, most * BYTES_PER_TRIPLE, memory, "Drop --mountain-graph")
    with stage("mountain graph"):
        peak, col, dominator = defining_triples(terrain, cols, representative)
    rows = nodes.is_kept[peak]
    return peak[rows], col[rows], dominator[rows]


def triples_table(nodes: Nodes, triples: tuple[Ints, Ints, Ints]) -> pa.Table:
    return pa.table(
        [nodes.ids.take(column) for column in triples], names=["peak", "key_col", "dominator"]
    )
