"""Search path counts, exactly.

Counts outgrow any float, and shares of them vanish, while islands turn on which are equal. So each
count is a row of 32-bit digits, lowest first, and the weights are the ranks of the exact products.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.compiled import inner_kernel, kernel
from orograph.graph.csr import Csr, distinct_pairs, group

Digits = NDArray[np.uint32]

_LEADING_BITS = 53  # What a float holds.
_KEY_BITS = 40  # Of those, what fits in a sort key beside the length.


class Acyclic(NamedTuple):
    """A graph with each strong component shrunk to a node, numbered so that arcs run upward."""

    node_of: Ints  # By original node.
    src: Ints
    dst: Ints
    path_bits: float  # The base-2 logarithm of the number of source-sink paths, roughly.

    @property
    def nodes(self) -> int:
        return int(self.node_of.max()) + 1

    @property
    def digits(self) -> int:
        """Return how many 32-bit digits hold any count of paths."""
        return int(self.path_bits + 1) // 32 + 1


def shrink_cycles(nodes: int, src: Ints, dst: Ints) -> Acyclic:
    """Return the graph of the strong components, numbered in topological order."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    matrix = csr_array((np.ones(len(src), np.bool_), (src, dst)), shape=(nodes, nodes))
    count, component = connected_components(matrix, connection="strong")
    src, dst = component[src], component[dst]
    src, dst = src[src != dst], dst[src != dst]
    place = _topological_places(group(src, dst, count))
    src, dst = distinct_pairs(place[src], place[dst])
    return Acyclic(place[component], src, dst, _log2_of_paths(count, src, dst))


def search_path_counts(graph: Acyclic, src: Ints, dst: Ints) -> tuple[Longs, Floats]:
    """Return the rank of each original arc's count, lowest first, and each rank's share of paths.

    An arc's count is the number of source-sink paths through it. An arc inside a cycle gets the
    paths through its shrunk node. A node on its own is no path.
    """
    has_in, has_out = (np.bincount(e, minlength=graph.nodes) > 0 for e in (graph.dst, graph.src))
    reaching = _path_counts(has_out & ~has_in, graph.src, graph.dst, graph.digits)
    leaving = _path_counts(
        has_in & ~has_out, graph.dst[::-1].copy(), graph.src[::-1].copy(), graph.digits
    )
    sums = leaving[has_out & ~has_in].sum(axis=0, dtype=np.uint64)
    total = sum(digit << 32 * place for place, digit in enumerate(sums.tolist()))
    src, dst = graph.node_of[src], graph.node_of[dst]
    bits, leading = _magnitudes(reaching, leaving, src, dst)
    key = bits << _KEY_BITS | leading >> (_LEADING_BITS - _KEY_BITS)
    order, is_new = _exact_order(key, reaching, leaving, src, dst)
    rank = np.empty(len(src), np.int64)
    rank[order] = np.cumsum(is_new) - 1
    first = order[is_new]
    total_leading = (total << _LEADING_BITS) >> total.bit_length()
    return rank, np.ldexp(leading[first] / total_leading, bits[first] - total.bit_length())


def _exact_order(
    key: Longs, reaching: Digits, leaving: Digits, src: Ints, dst: Ints
) -> tuple[Longs, Flags]:
    """Return the arcs by rising count, and for each place whether a new count starts there.

    `key` orders the counts roughly, and Python's integers settle near ties.
    """
    order = np.argsort(key)
    key = key[order]
    is_new = np.append(True, key[1:] != key[:-1])
    is_close = ~is_new & (key >> _KEY_BITS > _KEY_BITS)
    differs = _differs_from_last(is_close, reaching, leaving, src[order], dst[order])
    for close_key in np.unique(key[differs]):
        run = slice(*np.searchsorted(key, (close_key, close_key + 1)))
        exact = sorted((_whole(reaching[src[a]]) * _whole(leaving[dst[a]]), a) for a in order[run])
        order[run] = [arc for _, arc in exact]
        is_new[run] = [k == 0 or exact[k - 1][0] != count for k, (count, _) in enumerate(exact)]
    return order, is_new


def _whole(digits: Digits) -> int:
    """Return the digits as one Python integer."""
    return int.from_bytes(digits.astype("<u4").tobytes(), "little")


@kernel
def _topological_places(onward: Csr) -> Ints:
    """Return each node's place in a topological order, given each node's successors."""
    waiting = np.zeros(len(onward.indptr) - 1, np.int32)
    for node in onward.indices:
        waiting[node] += 1
    queue, place = np.empty_like(waiting), np.empty_like(waiting)
    sources = np.flatnonzero(waiting == 0)
    queue[: len(sources)], queued = sources, len(sources)
    for done in range(len(queue)):
        node = queue[done]
        place[node] = done
        for other in onward.indices[onward.indptr[node] : onward.indptr[node + 1]]:
            waiting[other] -= 1
            if waiting[other] == 0:
                queue[queued] = other
                queued += 1
    return place


@kernel
def _log2_of_paths(nodes: int, src: Ints, dst: Ints) -> float:
    """Estimate log2 of the number of source-sink paths. The arcs must be in topological order."""
    log_paths, is_sink = np.full(nodes, -np.inf), np.ones(nodes, np.bool_)
    for arc in range(len(src)):
        is_sink[src[arc]] = False
        log_paths[dst[arc]] = np.logaddexp2(log_paths[dst[arc]], max(log_paths[src[arc]], 0.0))
    total = -np.inf
    for log_count in log_paths[is_sink]:
        total = np.logaddexp2(total, log_count)
    return max(total, 0.0)


@kernel
def _path_counts(is_start: Flags, src: Ints, dst: Ints, digits: int) -> Digits:
    """Return a row of digits for each node: the number of paths to it from any start.

    All arcs into a node must precede those out of it.
    """
    counts = np.zeros((len(is_start), digits), np.uint32)
    counts[:, 0] = is_start
    for arc in range(len(src)):
        carry = np.int64(0)
        for k in range(digits):
            carry += np.int64(counts[dst[arc], k]) + np.int64(counts[src[arc], k])
            counts[dst[arc], k] = carry & 0xFFFFFFFF
            carry >>= 32
    return counts


@inner_kernel
def _length(number: Digits) -> int:
    """Return the number of digits, without leading zeros."""
    length = len(number)
    while length and number[length - 1] == 0:
        length -= 1
    return length


@inner_kernel
def _multiply(a: Digits, b: Digits, product: Digits) -> None:
    """Write a * b into `product`. It is a count of paths, so it fits."""
    product[:] = 0
    b_length = _length(b)
    for i in range(_length(a)):
        carry = np.uint64(0)
        for j in range(min(b_length + 1, len(product) - i)):
            carry += np.uint64(a[i]) * np.uint64(b[j]) + np.uint64(product[i + j])
            product[i + j] = carry & np.uint64(0xFFFFFFFF)
            carry >>= np.uint64(32)


@kernel
def _magnitudes(reaching: Digits, leaving: Digits, src: Ints, dst: Ints) -> tuple[Longs, Longs]:
    """Return the length in bits of each arc's count, and the count's leading 53 bits."""
    bits, leading = np.zeros(len(src), np.int64), np.zeros(len(src), np.int64)
    product = np.empty(reaching.shape[1], np.uint32)
    for arc in range(len(src)):
        _multiply(reaching[src[arc]], leaving[dst[arc]], product)
        length = _length(product)
        if length:
            bits[arc] = 32 * (length - 1) + math.frexp(float(product[length - 1]))[1]
        for k in range(max(length - 3, 0), length):
            shift, digit = 32 * k + _LEADING_BITS - bits[arc], np.int64(product[k])
            leading[arc] |= digit << shift if shift >= 0 else digit >> -shift
    return bits, leading


@kernel
def _differs_from_last(
    is_asked: Flags, reaching: Digits, leaving: Digits, src: Ints, dst: Ints
) -> Flags:
    """Return, for each arc that `is_asked`, whether its exact count differs from the arc before."""
    differs = np.zeros(len(src), np.bool_)
    last, product = np.empty(reaching.shape[1], np.uint32), np.empty(reaching.shape[1], np.uint32)
    for arc in np.flatnonzero(is_asked):
        _multiply(reaching[src[arc - 1]], leaving[dst[arc - 1]], last)
        _multiply(reaching[src[arc]], leaving[dst[arc]], product)
        differs[arc] = not np.array_equal(last, product)
    return differs
