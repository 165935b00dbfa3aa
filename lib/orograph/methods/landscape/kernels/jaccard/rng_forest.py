"""Only those edges of a projection's RNG that prominences need.

Accounts surface from the highest down. An edge to an account that is joined already changes no
mountain, so it is never tested for a witness, and those tests are most of the RNG's cost.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Flags, Ints, Longs
from orograph.graph.compiled import inner_kernel, kernel
from orograph.graph.jaccard import Follows, Row, fill_row, new_row, row_costs, shared_with
from orograph.graph.union_find import find, singletons, unite
from orograph.methods.landscape.kernels.jaccard.nearest import (
    PER_FOLLOWER_IF_SHORT,
    Nearest,
    account_at,
    account_bits,
    list_length,
    shared_at,
    whole_nearest,
)
from orograph.methods.landscape.kernels.jaccard.rng import whole_rng

_LEAST_DENSITY = 0.03  # In a sparser projection mountains join late, and the whole RNG is cheaper.
_MOST_NEAREST = 24
_STEPS_PER_SEARCH = 8  # What looking a follower up in a list costs, in steps of filling a row.


class _Projection(NamedTuple):
    follows: Follows
    nearest: Nearest
    cost: Longs  # By account: the steps of filling its row.
    row: Row  # Of the account that is surfacing, v.
    spare: Row  # Of the higher end, u.
    candidates: Ints
    bits: int  # Of an entry in a list, that hold the account.


def rng_forest(follows: Follows, highest_first: Ints) -> tuple[Ints, Ints]:
    """Return a forest that joins the same accounts, among any number of the highest, as the RNG.

    For a sparse projection it returns the whole RNG's edges instead.
    """
    count, cost = len(follows.size), row_costs(follows)
    if cost.sum() < _LEAST_DENSITY * count**2:
        # Many samples are at work at once, so their lists get no more room than their indexes.
        # One cap for all lists would starve the large accounts, whose rows are the dearest.
        whole = whole_rng(follows, per_follower=PER_FOLLOWER_IF_SHORT)
        return whole.src, whole.dst
    nearest = whole_nearest(follows, _MOST_NEAREST)
    rows, candidates = (new_row(count), new_row(count)), np.empty(count + _MOST_NEAREST, np.int32)
    projection = _Projection(follows, nearest, cost, *rows, candidates, account_bits(count))
    src, dst = np.empty((2, count), np.int32)
    edges = _grow(projection, highest_first, singletons(count), np.zeros(count, np.bool_), src, dst)
    return src[:edges], dst[:edges]


@inner_kernel
def _common(follows: Follows, a: int, b: int) -> int:
    """Return how many followers two accounts share, by seeking the smaller's in the other's."""
    start, follower = follows.followers
    small, large = min(a, b), max(a, b)
    low, shared = start[large], 0
    for sought in follower[start[small] : start[small + 1]]:
        stride, end = 1, start[large + 1]
        while low + stride < end and follower[low + stride] <= sought:
            stride *= 2
        while stride > 1:
            stride //= 2
            if low + stride < end and follower[low + stride] <= sought:
                low += stride
        shared += follower[low] == sought
    return shared


@inner_kernel
def _has_witness(projection: _Projection, v: int, u: int, neighbours: Ints) -> bool:
    """Return whether one of v's neighbours is a witness against the edge (u, v).

    A witness is more similar to both ends than they are to each other. `projection.row` must be
    v's.
    """
    follows, nearest, cost, row, spare, _, bits = projection
    size = follows.size
    shared, both = shared_with(row, u), size[u] + np.int64(size[v])

    def is_nearer(common: int, end: int, x: int) -> bool:
        return bool(common * both > shared * (size[end] + size[x]))  # Similarities, multiplied out.

    entries = nearest.entry[nearest.start[u] : nearest.start[u + 1]]
    length = list_length(entries, size[u], bits)
    for place in range(length):
        x = account_at(entries, place, bits)
        if not is_nearer(shared_at(entries, length, place, bits), u, x):
            return False  # Sorted, so no other account is close enough to u.
        if is_nearer(shared_with(row, x), v, x):
            return True
    entries = nearest.entry[nearest.start[v] : nearest.start[v + 1]]
    length = list_length(entries, size[v], bits)
    for place in range(length):
        x = account_at(entries, place, bits)
        if not is_nearer(shared_at(entries, length, place, bits), v, x):
            return False
        if is_nearer(min(size[u], size[x]), u, x) and is_nearer(_common(follows, u, x), u, x):
            return True
    budget = cost[u]  # Once the searches have cost as much as u's row, build that.
    for x in neighbours:
        if is_nearer(shared_with(row, x), v, x) and is_nearer(min(size[u], size[x]), u, x):
            if budget > 0:
                budget -= _STEPS_PER_SEARCH * min(size[u], size[x])
                if budget <= 0:
                    fill_row(follows, u, spare, 1)
            if is_nearer(_common(follows, u, x) if budget > 0 else shared_with(spare, x), u, x):
                return True
    return False


@inner_kernel
def _list_candidates(projection: _Projection, v: int, neighbours: Ints, is_above: Flags) -> int:
    """List in `candidates` the higher accounts whose edge to v may stay. Return their number.

    The nearest lead: their edges are the likeliest to stay, and so to spare the other tests.
    """
    (followers, accounts, size), nearest, _, row, _, candidates, bits = projection
    count, entries = 0, nearest.entry[nearest.start[v] : nearest.start[v + 1]]
    length = list_length(entries, size[v], bits)
    for place in range(length):
        candidates[count] = account_at(entries, place, bits)
        count += is_above[candidates[count]] and shared_at(entries, length, place, bits) > 0
    for u in neighbours:
        candidates[count] = u
        count += is_above[u] and shared_with(row, u) > 1
    # With one shared follower, any account of that follower that is smaller than both is a witness.
    for follower in followers.indices[followers.indptr[v] : followers.indptr[v + 1]]:
        followed = accounts.indices[accounts.indptr[follower] : accounts.indptr[follower + 1]]
        for u in followed:
            if min(size[u], size[v]) > size[followed[0]]:
                break
            candidates[count] = u
            count += is_above[u] and shared_with(row, u) == 1
    return count


@kernel
def _grow(
    projection: _Projection, highest_first: Ints, sets: Ints, is_above: Flags, src: Ints, dst: Ints
) -> int:
    """Write the forest's edges to `src` and `dst`, highest account first. Return their number."""
    follows, row, edges = projection.follows, projection.row, 0
    for v in highest_first:
        neighbours = row.listed[: fill_row(follows, v, row, 1)]
        for u in projection.candidates[: _list_candidates(projection, v, neighbours, is_above)]:
            if find(sets, u) != find(sets, v) and not _has_witness(projection, v, u, neighbours):
                unite(sets, find(sets, u), find(sets, v))
                src[edges], dst[edges] = u, v
                edges += 1
        is_above[v] = True
    return edges
