"""What the method works on: a graph or a matrix, in the order of its ids' seeded hashes.

Every tie goes to the first node in that order. By id or by row, ties would leak the answer from
a file that is sorted by community.
"""

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from orograph.errors import InputError, counted
from orograph.graph.arrays import Floats, Ints
from orograph.graph.csr import distinct_pairs
from orograph.io.inputs.edges import clean_edges
from orograph.io.inputs.pairs import Input
from orograph.io.stores.workspace import mapped_if_large
from orograph.journal import warn
from orograph.methods.communities.kernels.parts import Part, symmetric
from orograph.options.memory import require_memory

# The driver's peak bytes, measured on tests/benchmarks/make_communities.py and rounded up.
_BYTES_PER_EDGE, _BYTES_PER_NODE = 150, 1000


@dataclass(frozen=True)
class SimilarityGraph:
    """The ids, and a sparse adjacency or dense similarity matrix with its rows in hash order."""

    ids: pa.Array  # Sorted.
    row: Ints  # Each id's row and column in `part`.
    part: Part
    unit: float = 1  # The mean weight, which the weights in `part` were divided by.


def hash_order(ids: pa.Array, seed: int) -> Ints:
    """Return each id's place in the order of the hashes. 7 and the text '7' hash alike."""
    key = hashlib.blake2b(str(seed).encode(), digest_size=8).hexdigest()
    text = ids.cast(pa.string()).to_numpy(zero_copy_only=False)
    order = np.argsort(pd.util.hash_array(text, hash_key=key, categorize=False), kind="stable")
    return np.argsort(order).astype(np.int32)


def graph_network(source: Input, decimal: str | None, seed: int, memory: int) -> SimilarityGraph:
    """Return the undirected graph of an input with src, dst and perhaps weight or distance.

    The rows that are left out are counted in `source.record`.
    """
    remedy = "Run on a part of the graph"
    needed = source.rows * _BYTES_PER_EDGE
    require_memory(f"A graph of {counted(source.rows, 'edge')}", needed, memory, remedy)
    role = next((role for role in ("weight", "distance") if role in source.table.columns), None)
    edges = clean_edges(source.gathered(), role, decimal)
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
            growing = "closeness" if role == "weight" else "remoteness"
            fault = f"the {role} must not be negative. Give {role}s that grow with {growing}."
            raise edges.table.gathered().bad_row(int(np.argmax(weight < 0)), fault)
        weight = weight.astype(np.float64)
        weight = weight if role == "weight" else _closeness(weight)
        low, high, weight = _heaviest(source, low, high, weight)
    if len(low) == 0:
        raise InputError(
            f"{source.table.name} has no edge: each row is a loop, or has an empty id or a weight "
            "of 0. Check --src, --dst and --weight."
        )
    if weight is not None:
        unit = float(weight.max() * (weight / weight.max()).mean())  # A plain sum could overflow.
        weight = np.maximum(weight / unit, 1e-150)  # So that no product of two underflows.
    return SimilarityGraph(ids, row, symmetric(len(ids), low, high, weight, mapped_if_large), unit)


def _closeness(distance: Floats) -> Floats:
    """Return 1 over each distance. As in `peaks`, 0 counts as half the least other distance."""
    least = distance.min(where=distance > 0, initial=distance.max(initial=0) or 1)
    closeness: Floats = 1 / np.maximum(distance, max(least / 2, 1e-300))
    return closeness


def _heaviest(source: Input, low: Ints, high: Ints, weight: Floats) -> tuple[Ints, Ints, Floats]:
    """Return each pair once, with its largest weight, and without those of weight 0.

    The rows that are left out are counted in `source.record`.
    """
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
