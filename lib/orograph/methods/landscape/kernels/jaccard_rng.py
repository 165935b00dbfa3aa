"""The Jaccard projection and its RNG, fused: build one row, filter it, keep the survivors.

An edge goes when a *witness* is strictly more similar to both ends than they are to each other. In
a projection a witness is a common neighbour. Accounts must be numbered by rising follower count;
each edge is settled from its larger end.

Most pairs share a single follower, and are never looked at. If that follower has an account x
smaller than both ends, x shares at least as much with each and so is a witness. Only pairs with
the follower's smallest accounts remain.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import kernel, prefetch, step
from orograph.graph.jaccard import (
    Follows,
    Row,
    clear_row,
    fill_row,
    look_ahead,
    new_row,
    shared_with,
    similarity,
)
from orograph.graph.mapped import Allocate
from orograph.methods.landscape.kernels.class_graph import SharedEdges

# By account: its most similar accounts, best first, each with the followers that the two share.
# Unused places share 0. Eight places fill one cache line.
Nearest: TypeAlias = Ints


class _Scratch(NamedTuple):
    row: Row  # Of the larger end, u.
    spare: Row  # Of the smaller end, v.
    shares_several: Longs  # A bit for each account in u's row. Unlike a row, it fits the cache.
    candidates: Ints


def no_nearest(accounts: int, width: int, allocate: Allocate = np.zeros) -> Nearest:
    return allocate(accounts * width * 2, np.int32).reshape(accounts, width, 2)


def nearest_width(follows: Follows) -> int:
    """How many to keep: lists about as large as the follows, since a dense row is dear to build."""
    return int(np.clip(len(follows.followers.item) // max(len(follows.size), 1), 8, 128)) // 8 * 8


def find_nearest(
    follows: Follows, members: Ints, width: int, first: int, last: int
) -> tuple[Nearest, int]:
    """The first pass: the nearest of the accounts from `first` up to `last`.

    Also counts the shared followers beyond the first, over their rows and with each account standing
    for its `members`. The projection's size follows from that without a look at every pair.
    """
    nearest = no_nearest(last - first, width)
    return nearest, _fill_nearest(
        follows, members, first, new_row(len(members)), nearest, np.empty(width)
    )


def filter_rows(follows: Follows, nearest: Nearest, first: int, last: int) -> SharedEdges:
    """The second pass: the RNG edges whose larger end is from `first` up to `last`."""
    accounts = len(follows.size)
    bits, candidates = np.zeros(accounts // 64 + 1, np.int64), np.empty(accounts + 1, np.int32)
    scratch = _Scratch(new_row(accounts), new_row(accounts), bits, candidates)
    return _survivors(follows, nearest, first, last, scratch)


@step
def _insert(own: Ints, best: Floats, x: int, shared: int, alike: float) -> None:
    """`best` has the similarities of the list `own`."""
    place = len(best) - 1
    if alike <= best[place]:
        return
    while place > 0 and best[place - 1] < alike:
        own[place, 0], own[place, 1], best[place] = (
            own[place - 1, 0],
            own[place - 1, 1],
            best[place - 1],
        )
        place -= 1
    own[place, 0], own[place, 1], best[place] = x, shared, alike


@step
def _fill_nearest(
    follows: Follows, members: Ints, first: int, row: Row, nearest: Nearest, best: Floats
) -> int:
    followers, accounts, size = follows
    total = 0
    for u in range(first, first + len(nearest)):
        own, repeats = nearest[u - first], 0
        for place in range(len(best)):
            best[place] = 0
        for x in row.listed[: fill_row(follows, u, row, 2)]:
            shared = shared_with(row, x)
            repeats += (shared - 1) * members[x]
            if x != u:
                _insert(own, best, x, shared, similarity(shared, size[u], size[x]))
        for follower in followers.item[followers.start[u] : followers.start[u + 1]]:
            for x in accounts.item[accounts.start[follower] : accounts.start[follower + 1]]:
                alike = similarity(1, size[u], size[x])
                if alike <= best[-1]:
                    break  # Later accounts are larger still.
                if x != u and shared_with(row, x) == 1:
                    _insert(own, best, x, 1, alike)
        total += members[u] * repeats
    return total


@step
def _list_candidates(follows: Follows, scratch: _Scratch, u: int, several: Ints) -> int:
    """List the smaller accounts whose edge to u may stay, given those that share several."""
    followers, accounts, size = follows
    count = 0
    for v in several:
        scratch.candidates[count] = v
        count += v < u
    for follower in followers.item[followers.start[u] : followers.start[u + 1]]:
        followed = accounts.item[accounts.start[follower] : accounts.start[follower + 1]]
        for v in followed:
            if v >= u or size[v] > size[followed[0]]:
                break
            if shared_with(scratch.row, v) == 1:
                scratch.candidates[count] = v
                count += 1
    return count


@step
def _has_witness(follows: Follows, nearest: Nearest, scratch: _Scratch, u: int, v: int) -> bool:
    size, row = follows.size, scratch.row
    shared, both = shared_with(row, v), size[u] + np.int64(size[v])
    for place in range(nearest.shape[1]):
        x, with_v = nearest[v, place, 0], nearest[v, place, 1]
        if with_v * both <= shared * (size[v] + size[x]):  # The two similarities, multiplied out.
            return False  # Sorted, so no other account is close enough to v.
        if shared_with(row, x) * both > shared * (size[u] + size[x]):
            return True
    return _has_distant_witness(follows, scratch, u, v)


@step
def _has_distant_witness(follows: Follows, scratch: _Scratch, u: int, v: int) -> bool:
    """Build v's row, until an account in it is close enough to both ends."""
    followers, accounts, size = follows
    row, spare, shares_several, _ = scratch
    shared, size_u, size_v = shared_with(row, v), size[u], size[v]
    both = size_u + size_v
    # To beat v with only one of u's followers, an account must be smaller, and v have only one.
    small = v if shared == 1 else 0
    clear_row(spare, size_v)
    base_u, base_v = row.base[0], spare.base[0]
    for place in range(followers.start[v], min(followers.start[v] + 4, followers.start[v + 1])):
        prefetch(accounts.item, accounts.start[followers.item[place]])
    for place in range(followers.start[v], followers.start[v + 1]):
        look_ahead(accounts, followers.item, place)
        follower, found = followers.item[place], False
        for x in accounts.item[accounts.start[follower] : accounts.start[follower + 1]]:
            cell = np.uint32(x)
            if x < small or shares_several[cell >> 6] >> (x & 63) & 1:
                with_u, with_v = row.tally[cell] - base_u, max(spare.tally[cell] - base_v, 0) + 1
                spare.tally[cell] = base_v + with_v
                # Both similarities against the edge's, multiplied out.
                is_near_u = with_u * both > shared * (size_u + size[cell])
                found |= is_near_u & (with_v * both > shared * (size_v + size[cell]))
        if found:
            return True
    return False


@step
def _list_survivors(follows: Follows, nearest: Nearest, scratch: _Scratch, u: int) -> int:
    several = scratch.row.listed[: fill_row(follows, u, scratch.row, 2)]
    for x in several:
        scratch.shares_several[x >> 6] |= 1 << (x & 63)
    candidates = scratch.candidates[: _list_candidates(follows, scratch, u, several)]
    for v in candidates[:16]:
        _prefetch_account(follows, nearest, v)
    count = 0
    for place, v in enumerate(candidates):
        if place + 16 < len(candidates):
            _prefetch_account(follows, nearest, candidates[place + 16])
        if not _has_witness(follows, nearest, scratch, u, v):
            candidates[count] = v
            count += 1
    for x in several:
        scratch.shares_several[x >> 6] = 0
    return count


@step
def _prefetch_account(follows: Follows, nearest: Nearest, v: int) -> None:
    prefetch(nearest[v, 0], 0)
    prefetch(nearest[v, 7], 0)
    prefetch(follows.followers.item, follows.followers.start[v])


@kernel
def _survivors(
    follows: Follows, nearest: Nearest, first: int, last: int, scratch: _Scratch
) -> SharedEdges:
    src, dst, shared = [], [], []
    for u in range(first, last):
        for v in scratch.candidates[: _list_survivors(follows, nearest, scratch, u)]:
            src.append(v)
            dst.append(np.int32(u))
            shared.append(np.int32(shared_with(scratch.row, v)))
    return SharedEdges(np.array(src), np.array(dst), np.array(shared))
