"""What the method works on: a graph or a matrix, in the order of its ids' seeded hashes.

Every tie goes to the first node in that order. By id or by row, ties would leak the answer from
a file that is sorted by community.
"""

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from orograph.errors import InputError, counted
from orograph.graph.arrays import Floats, Ints
from orograph.graph.csr import distinct_pairs
from orograph.io.edges import clean_edges
from orograph.io.pairs import Input
from orograph.journal import warn
from orograph.methods.communities.kernels.inductive import Part
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.spark.memory import require_memory

# The driver's peak bytes, measured on tests/benchmarks/make_communities.py and rounded up.
_BYTES_PER_EDGE, _BYTES_PER_NODE = 150, 1000


@dataclass(frozen=True)
class Network:
    ids: pa.Array  # Sorted.
    row: Ints  # Each id's row and column in `part`.
    part: Part
    unit: float = 1  # The mean weight, which the weights in `part` were divided by.


def hash_order(ids: pa.Array, seed: int) -> Ints:
    """Each id's place in the order of the hashes. The integer 7 and the text '7' hash alike."""
    key = hashlib.blake2b(str(seed).encode(), digest_size=8).hexdigest()
    text = ids.cast(pa.string()).to_numpy(zero_copy_only=False)
    order = np.argsort(pd.util.hash_array(text, hash_key=key, categorize=False), kind="stable")
    return np.argsort(order).astype(np.int32)


def symmetric(nodes: int, src: Ints, dst: Ints, weight: Floats | None = None) -> Adjacency:
    """The adjacency of edges that are each given once."""
    values = np.ones(len(src)) if weight is None else weight
    half = sparse.csr_array((values, (src, dst)), shape=(nodes, nodes))
    return half + half.T


def graph_network(source: Input, decimal: str | None, seed: int, memory: int) -> Network:
    """An input with the roles src, dst and perhaps weight, as an undirected graph."""
    remedy = "Run on a part of the graph"
    needed = source.rows * _BYTES_PER_EDGE
    require_memory(f"A graph of {counted(source.rows, 'edge')}", needed, memory, remedy)
    is_weighted = "weight" in source.table.columns
    edges = clean_edges(source.gathered(), "weight" if is_weighted else None, decimal)
    ids, (src, dst, weight) = edges.ids, edges.arrays()
    needed += len(ids) * _BYTES_PER_NODE
    require_memory(f"A graph of {counted(len(ids), 'node')}", needed, memory, remedy)
    row, unit = hash_order(ids, seed), 1.0
    low, high = np.minimum(row[src], row[dst]), np.maximum(row[src], row[dst])
    if weight is None:
        low, high = distinct_pairs(low, high)
        source.record["duplicate"] = len(src) - len(low)
    else:
        if (weight < 0).any():
            fault = "the weight must not be negative. Give weights that grow with closeness."
            raise edges.table.gathered().bad_row(int(np.argmax(weight < 0)), fault)
        low, high, weight = _heaviest(source, low, high, weight.astype(np.float64))
    if len(low) == 0:
        raise InputError(
            f"{source.table.name} has no edge: each row is a loop, or has an empty id or a weight "
            "of 0. Check --src, --dst and --weight."
        )
    if weight is not None:
        unit = float(weight.max() * (weight / weight.max()).mean())  # A plain sum could overflow.
        weight = np.maximum(weight / unit, 1e-150)  # So that no product of two underflows.
    return Network(ids, row, symmetric(len(ids), low, high, weight), unit)


def _heaviest(source: Input, low: Ints, high: Ints, weight: Floats) -> tuple[Ints, Ints, Floats]:
    """Each pair once, with its largest weight."""
    source.leave_out("zero_weight", int((weight == 0).sum()), "with a weight of 0")
    order = np.lexsort((-weight, high, low))
    order = order[weight[order] > 0]
    low, high, weight = low[order], high[order], weight[order]
    is_repeat = np.zeros(len(order), np.bool_)
    is_repeat[1:] = (low[1:] == low[:-1]) & (high[1:] == high[:-1])
    lighter = int((is_repeat[1:] & (weight[1:] != weight[:-1])).sum())
    source.record["duplicate"] = int(is_repeat.sum()) - lighter
    source.record["dropped"]["lighter_repeat"] = lighter
    if lighter:
        warn(
            f"{source.table.name}: left out {counted(lighter, 'row')} for a pair of nodes that "
            "another row gives a larger weight. If they should add up, sum them first."
        )
    return low[~is_repeat], high[~is_repeat], weight[~is_repeat]
