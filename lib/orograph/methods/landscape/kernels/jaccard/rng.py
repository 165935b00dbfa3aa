"""The Jaccard projection and its RNG, fused: build one row, filter it, keep the survivors.

An edge goes when a *witness* is strictly more similar to both ends than they are to each other. In
a projection a witness is a common neighbour. Accounts must be numbered by rising follower count.

An edge is settled in the row of one end, u, by going down the other end's list of nearest accounts
until one is a witness, or is too far from that end, v. Only if the list ends first is v's row built.
As a rule u is the smaller end, since the larger has the longer list and fewer accounts that beat the
edge. But if one end is very much larger it takes the edge, so that its row is built only once.

Most pairs share a single follower, and are never looked at. If that follower has an account x
smaller than both ends, x shares at least as much with each and so is a witness. Only pairs with
the follower's smallest accounts remain.
"""

import sys
from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel, kernel, prefetch
from orograph.graph.jaccard import (
    Follows,
    Row,
    clear_row,
    new_row,
    prefetch_lists,
)
from orograph.methods.landscape.kernels.jaccard.bit_rows import (
    BitRow,
    bit,
    fill_bit_row,
    new_bit_row,
    shared_in,
)
from orograph.methods.landscape.kernels.jaccard.class_graph import SharedEdges
from orograph.methods.landscape.kernels.jaccard.nearest import (
    MOST_NEAREST,
    PER_FOLLOWER,
    Nearest,
    account_at,
    account_bits,
    list_length,
    shared_at,
    whole_nearest,
)

_PRUNED, _KEPT, _UNDECIDED = 0, 1, 2
_MUCH_LARGER = 32  # With so many times the other end's followers, the larger end takes the edge.


class _Scratch(NamedTuple):
    row: BitRow  # Of u.
    spare: Row  # Of v.
    undecided: Ints
    candidates: Ints
    bits: int  # Of an entry in a list, that hold the account.


def filter_rows(
    follows: Follows, nearest: Nearest, rows: Ints, most: int = sys.maxsize
) -> SharedEdges:
    """Return the RNG edges that the accounts in `rows` settle. Each edge has one such account.

    An edge's `src` is its smaller end. The work stops once there are more than `most` edges.
    """
    accounts = len(follows.size)
    lists = np.empty((2, accounts + 1), np.int32)
    row, spare, bits = new_bit_row(accounts), new_row(accounts), account_bits(accounts)
    scratch = _Scratch(row, spare, lists[0], lists[1], bits)
    return _survivors(follows, nearest, rows, scratch, most)


def whole_rng(
    follows: Follows, most_nearest: int = MOST_NEAREST, per_follower: int = PER_FOLLOWER
) -> SharedEdges:
    """Return the whole RNG at once, for a small input."""
    everyone = np.arange(len(follows.size), dtype=np.int32)
    return filter_rows(follows, whole_nearest(follows, most_nearest, per_follower), everyone)


@kernel
def _survivors(
    follows: Follows, nearest: Nearest, rows: Ints, scratch: _Scratch, most: int
) -> SharedEdges:
    """Do the work of `filter_rows`, with its scratch arrays given."""
    src, dst, shared = [], [], []
    for u in rows:
        for v in scratch.candidates[: _list_survivors(follows, nearest, scratch, u)]:
            src.append(min(u, v))
            dst.append(max(u, v))
            shared.append(np.int32(shared_in(scratch.row, v)))
        if len(src) > most:
            break
    return SharedEdges(np.array(src), np.array(dst), np.array(shared))


@inner_kernel
def _list_survivors(follows: Follows, nearest: Nearest, scratch: _Scratch, u: int) -> int:
    """Put the other ends of the RNG edges that u settles in `candidates`, and return their number."""
    fill_bit_row(follows, u, scratch.row)
    candidates = scratch.candidates[: _list_candidates(follows, scratch, u)]
    kept = undecided = 0
    for place in range(-16, len(candidates)):
        _prefetch_nearest(follows.size, nearest, candidates, place)
        if place < 0:
            continue
        v = candidates[place]
        verdict = _ask_nearest(follows.size, nearest, scratch, u, v)
        if verdict == _KEPT:
            candidates[kept] = v
            kept += 1
        elif verdict == _UNDECIDED:
            scratch.undecided[undecided] = v
            prefetch(follows.followers.indptr, v)
            undecided += 1
    for v in scratch.undecided[:undecided]:
        prefetch(follows.followers.indices, follows.followers.indptr[v])
    for v in scratch.undecided[:undecided]:
        candidates[kept] = v
        kept += not _has_distant_witness(follows, scratch, u, v)
    return kept


@inlined
def _first_with(size: Ints, followers: int | np.int64) -> int:
    """Return the first account that has at least so many followers."""
    low, high = 0, len(size)
    while low < high:
        middle = (low + high) >> 1
        if size[np.uint32(middle)] < followers:
            low = middle + 1
        else:
            high = middle
    return low


@inner_kernel
def _list_candidates(follows: Follows, scratch: _Scratch, u: int) -> int:
    """List in `candidates` the accounts whose edge u settles and may keep. Return their number."""
    followers, accounts, size = follows
    row, candidates, count = scratch.row, scratch.candidates, 0
    # u takes its edges to the accounts below `tiny`, and to those above itself and below `huge`.
    tiny = _first_with(size, size[u] // _MUCH_LARGER + 1)
    huge = _first_with(size, np.int64(size[u]) * _MUCH_LARGER)
    as_large = _first_with(size, size[u])
    for v in row.several[: row.filled[1]]:
        candidates[np.uint32(count)] = v
        count += (v < tiny) | (u < v) & (v < huge)
    own = followers.indices[followers.indptr[u] : followers.indptr[u + 1]]
    for place, follower in enumerate(own):
        prefetch_lists(accounts, own, place)
        followed = accounts.indices[accounts.indptr[follower] : accounts.indptr[follower + 1]]
        if followed[0] >= as_large:
            for v in followed:
                candidates[np.uint32(count)] = v
                count += (bit(row.shares_several, v) == 0) & (u < v) & (v < huge)
        elif followed[0] < tiny and not _has_closer(followed, row, as_large):
            for v in followed:
                if size[v] > size[followed[0]]:
                    break
                candidates[count] = v
                count += 1
    return count


@inlined
def _has_closer(followed: Ints, row: BitRow, below: int) -> bool:
    """Return whether an account `below` the row's own shares several followers with that.

    It is then a witness against each edge that rests on this follower alone.
    """
    for x in followed:
        if x >= below:
            break
        if bit(row.shares_several, x):
            return True
    return False


@inlined
def _prefetch_nearest(size: Ints, nearest: Nearest, candidates: Ints, place: int) -> None:
    """Prefetch where the list of a later candidate starts, and the list of a less late one."""
    if place + 16 < len(candidates):
        prefetch(nearest.start, candidates[np.uint64(place + 16)])
        prefetch(size, candidates[np.uint64(place + 16)])
    if 0 <= place + 8 < len(candidates):
        first = nearest.start[np.uint32(candidates[np.uint64(place + 8)])]
        prefetch(nearest.entry, first)
        prefetch(nearest.entry, first + 16)


@inlined
def _ask_nearest(size: Ints, nearest: Nearest, scratch: _Scratch, u: int, v: int) -> int:
    """Judge the edge (u, v) by v's list of nearest accounts, given u's row in `scratch`.

    The result is _PRUNED if one is a witness, _KEPT if none can be, and _UNDECIDED if the list ends
    first.
    """
    row, entries = scratch.row, nearest.entry[nearest.start[v] : nearest.start[v + 1]]
    shared, size_u, size_v = shared_in(row, v), np.int64(size[u]), np.int64(size[v])
    both, bits, length = size_u + size_v, scratch.bits, list_length(entries, size[v], scratch.bits)
    place = 0
    while place < length:
        # Only u's neighbours can be witnesses. The last account also tells how far the list reaches.
        while place < length - 1 and not bit(row.is_neighbour, account_at(entries, place, bits)):
            place += 1
        x, with_v = account_at(entries, place, bits), shared_at(entries, length, place, bits)
        size_x = size[np.uint32(x)]
        if with_v * both <= shared * (size_v + size_x):  # The two similarities, multiplied out.
            return _KEPT  # Sorted, so no other account is close enough to v.
        if shared_in(row, x) * both > shared * (size_u + size_x):
            return _PRUNED
        place += 1
    return _UNDECIDED


@inner_kernel
def _has_distant_witness(follows: Follows, scratch: _Scratch, u: int, v: int) -> bool:
    """Return whether any account is a witness against the edge (u, v), given u's row.

    It builds v's row among u's neighbours, until an account in it is close enough to both ends.
    """
    followers, accounts, size = follows
    row, spare = scratch.row, scratch.spare
    shared, size_u, size_v = shared_in(row, v), size[u], size[v]
    both = size_u + np.int64(size_v)
    clear_row(spare, size_v)
    base_v = spare.base[0]
    own = followers.indices[followers.indptr[v] : followers.indptr[v + 1]]
    for place, follower in enumerate(own):
        prefetch_lists(accounts, own, place)
        followed = accounts.indices[accounts.indptr[follower] : accounts.indptr[follower + 1]]
        found = False
        for x in spare.listed[: _sift(followed, row.is_neighbour, spare.listed)]:
            cell = np.uint32(x)
            with_u, with_v = shared_in(row, x), max(spare.tally[cell] - base_v, 0) + 1
            spare.tally[cell] = base_v + with_v
            # Both similarities against the edge's, multiplied out.
            is_near_u = with_u * both > shared * (size_u + size[cell])
            found |= is_near_u & (with_v * both > shared * (size_v + size[cell]))
        if found:
            return True
    return False


@inlined
def _sift(accounts: Ints, bits: Longs, kept: Ints) -> int:
    """Copy the accounts whose bit is set to `kept`, and return their number."""
    count = np.uint64(0)
    for place in range(len(accounts)):
        x = accounts[np.uint64(place)]
        kept[count] = x  # Written always and kept sometimes: a branch here would be mispredicted.
        count += np.uint64(bit(bits, x))
    return int(np.int64(count))
