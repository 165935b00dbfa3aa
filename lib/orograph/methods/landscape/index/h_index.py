"""The h-index: the largest h such that h of an author's papers have h citations each."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from orograph.errors import InputError, quoted
from orograph.graph.arrays import Flags, Ints, Longs
from orograph.graph.csr import Csr, positions
from orograph.ids import one_array
from orograph.io.inputs.side_tables import SideTable
from orograph.io.values.numbers import with_numbers
from orograph.methods.landscape.index.build import Index
from orograph.methods.landscape.index.passes import Selected, for_each_partition
from orograph.methods.landscape.kernels.jaccard.citations import h_indices_of_classes
from orograph.tasks.shared import on_driver


def h_indices(nodes: int, author: Ints, citations: NDArray[Any]) -> Longs:
    """Return each of `nodes` authors' h-index, given one entry for each paper of each author."""
    order = np.lexsort((-citations, author))
    author = author[order]
    place = np.arange(len(author)) - np.searchsorted(author, author) + 1
    return np.bincount(author[citations[order] >= place], minlength=nodes)


def h_indices_of_accounts(index: Index, citations: SideTable) -> Longs:
    """Return each account's h-index, where a follower is a paper. The driver holds the papers."""

    def papers(selected: Selected, _: None) -> tuple[pa.Array, Flags]:
        return selected.follower_ids.filter(selected.degree > 0), selected.degree > 0

    ids, flags = zip(
        *for_each_partition(index.followed, index.selection, None, papers), strict=True
    )
    classes, (busy, busy_account) = on_driver((index.classes, index.busy_follows()))
    cited = np.zeros(index.tally.followers)
    cited[np.concatenate(flags)] = citations.numbers(one_array(pa.chunked_array(ids)))
    start, order = positions(busy_account, len(index.ids))
    return h_indices_of_classes(classes, Csr(start, busy[order]), cited)


def h_indices_of_nodes(ids: pa.Array, citations: SideTable) -> Longs:
    """Return each node's h-index, from a table with a row for each paper of each node.

    Equal rows are different papers. A node without any row stops the run.
    """
    table, node = citations.rows_of(ids)
    if len(missing := np.setdiff1d(np.arange(len(ids)), node)):
        raise InputError(
            f"{table.name} has no paper for {len(missing):,} of the nodes, such as "
            f"{quoted(ids[missing[0]].as_py())}. Give it a row for each paper of each node: the "
            "node, then the paper's citations."
        )
    cited = with_numbers(table, citations.role, citations.decimal).data[citations.role]
    return h_indices(len(ids), node, cited.to_numpy())
