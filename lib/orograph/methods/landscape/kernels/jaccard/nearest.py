"""Each account's most similar accounts: the witnesses that the RNG tries first."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel, kernel
from orograph.graph.jaccard import Follows
from orograph.methods.landscape.kernels.jaccard.bit_rows import (
    BitRow,
    bit,
    fill_bit_row,
    new_bit_row,
    shared_in,
)
from orograph.methods.landscape.kernels.jaccard.reach import (
    ClassLevels,
    answer_from_nearest,
    answer_from_row,
    no_answers,
    no_levels,
)

MOST_NEAREST = 1536  # Beyond that, lists take more room than the rows that they spare are worth.
# Each follower of an account adds so many places to its list. Short lists take about the index's room.
PER_FOLLOWER, PER_FOLLOWER_IF_SHORT = 8, 2
_MOST_BUCKETS, _SIZE_BUCKETS = 4096, 128


class Nearest(NamedTuple):
    """Each account's most similar accounts, best first: `entry[start[u] : start[u + 1]]`.

    An entry has an account in its low `account_bits`, and in the others the followers that the two
    share. If an account has more followers than fit there, the second half of its entries has those
    counts instead. Unused places are 0.
    """

    start: Longs
    entry: Ints


class NearestSlice(NamedTuple):
    """What `find_nearest` learns from the rows of a range of accounts."""

    entry: Ints  # Their part of `Nearest.entry`.
    repeats: int  # The shared followers beyond each pair's first, which give the projection's size.
    answers: Ints  # By account: the columns of `reach`, about its nearest higher account.
    above: Ints  # By account: the most similar larger account in its list, or NONE.


class _Scratch(NamedTuple):
    """The arrays that are reused from row to row."""

    row: BitRow
    other: Ints  # The neighbours that may get a place in the list.
    other_size: Ints  # Parallel to `other`, as are the next two.
    shared: Ints
    key: Ints  # How close the account is, as the bits of a float, which have its order.
    bucket_end: Ints
    ranked: Ints  # Places in `other`, the most similar first.


def list_starts(size: Ints, most: int = MOST_NEAREST, per_follower: int = PER_FOLLOWER) -> Longs:
    """Return `Nearest.start`. A larger account gets a longer list, as its row is dearer to build."""
    width = np.minimum(per_follower * size.astype(np.int64) + 16, min(most, len(size)))
    return np.append(0, np.cumsum(width << (size >> 32 - account_bits(len(size)) > 0)))


def account_bits(accounts: int) -> int:
    """Return how many bits of an entry hold the account."""
    return accounts.bit_length()


@inlined
def list_length(entries: Ints, followers: int, bits: int) -> int:
    """Return how many accounts the entries of an account with so many `followers` can list."""
    return len(entries) // 2 if followers >> 32 - bits else len(entries)


@inlined
def account_at(entries: Ints, place: int, bits: int) -> int:
    """Return the account at a place in one list."""
    return int(entries[np.uint64(place)] & (1 << bits) - 1)


@inlined
def shared_at(entries: Ints, length: int, place: int, bits: int) -> int:
    """Return the followers that are shared with the account at a place in a list of this `length`."""
    if length < len(entries):
        return int(entries[np.uint64(length + place)])
    return int((np.int64(entries[np.uint64(place)]) & 0xFFFFFFFF) >> bits)


def find_nearest(
    follows: Follows,
    members: Ints,
    start: Longs,
    first: int,
    last: int,
    levels: ClassLevels | None = None,
) -> NearestSlice:
    """Return the lists of the accounts from `first` up to `last`, given all lists' `start`.

    In `repeats` each account stands for its `members`. There are `answers` only with `levels`.
    """
    accounts, own = len(members), start[first : last + 1] - start[first]
    nearest = Nearest(own, np.zeros(own[-1], np.int32))
    answers, above = no_answers(last - first if levels else 0), np.empty(last - first, np.int32)
    other, sizes, shared, key, ranked = np.empty((5, accounts + 1), np.int32)
    buckets = np.empty(_MOST_BUCKETS + 1, np.int32)
    scratch = _Scratch(new_bit_row(accounts), other, sizes, shared, key, buckets, ranked)
    bits, levels = account_bits(accounts), levels or no_levels()
    repeats = _fill_nearest(follows, members, levels, first, scratch, bits, nearest, answers, above)
    return NearestSlice(nearest.entry, repeats, answers, above)


def whole_nearest(
    follows: Follows, most: int = MOST_NEAREST, per_follower: int = PER_FOLLOWER
) -> Nearest:
    """Return all accounts' lists at once, for a small input."""
    start, accounts = list_starts(follows.size, most, per_follower), len(follows.size)
    return Nearest(start, find_nearest(follows, np.ones(accounts, np.int32), start, 0, accounts)[0])


@kernel
def similar_together(above: Ints) -> Ints:
    """Return all accounts, depth first in the forest that hangs each from the one `above` it.

    Rows that are built in this order find many of their followers' lists still in the cache.
    """
    accounts = len(above)
    span = np.ones(accounts + 1, np.int32)  # The last place, NONE, is above the roots.
    for u in range(accounts):
        span[above[u]] += span[u]
    order, free = np.empty(accounts, np.int32), np.zeros(accounts + 1, np.int32)
    for u in range(accounts - 1, -1, -1):
        order[free[above[u]]], free[u] = u, free[above[u]] + 1
        free[above[u]] += span[u]
    return order


@inner_kernel
def _fill_nearest(
    follows: Follows,
    members: Ints,
    levels: ClassLevels,
    first: int,
    scratch: _Scratch,
    bits: int,
    nearest: Nearest,
    answers: Ints,
    above: Ints,
) -> int:
    """Fill `nearest`, `answers` and `above` for the accounts from `first` on, and count repeats.

    `NearestSlice` says what each holds. The result is its `repeats`.
    """
    size, row, repeats = follows.size, scratch.row, 0
    for number in range(len(above)):
        u, own = first + number, nearest.entry[nearest.start[number] : nearest.start[number + 1]]
        length = list_length(own, size[u], bits)
        fill_bit_row(follows, u, row)
        for x in row.several[: row.filled[1]]:
            repeats += (shared_in(row, x) - 1) * members[x] * members[u]
        count = _gather(size, u, scratch, _enough_below(scratch, len(size), length + 1))
        ranked = scratch.ranked[: _rank_roughly(scratch, count, length)]
        ranked = ranked[: _rank_exactly(size, u, scratch, ranked, length)]
        above[number] = NONE
        for place in range(len(ranked) - 1, -1, -1):
            x, shared = scratch.other[np.uint32(ranked[place])], scratch.shared[ranked[place]]
            if length < len(own):
                own[place], own[length + place] = x, shared
            else:
                own[place] = shared << bits | x
            above[number] = x if x > u else above[number]
        if len(answers) and not answer_from_nearest(
            size, levels, u, scratch.other, scratch.shared, ranked, answers[number]
        ):
            others = scratch.other[: _gather(size, u, scratch, len(size))]
            answer_from_row(size, levels, u, others, scratch.shared, answers[number])
    return repeats


@inlined
def _enough_below(scratch: _Scratch, accounts: int, wanted: int) -> int:
    """Return an account with at least `wanted` of the row's neighbours below it, or else `accounts`.

    From there on, whoever shares one follower is no more similar than each of those.
    """
    neighbours, found = scratch.row.counts.listed[: scratch.row.filled[0]], scratch.bucket_end
    if len(neighbours) <= wanted:
        return accounts
    shift = 0
    while accounts >> shift >= _SIZE_BUCKETS:
        shift += 1
    for bucket in range(_SIZE_BUCKETS):
        found[bucket] = 0
    for place in range(len(neighbours)):
        found[np.uint32(neighbours[place] >> shift)] += 1
    taken = used = 0
    while taken < wanted:
        taken, used = taken + found[used], used + 1
    return used << shift


@inner_kernel
def _gather(size: Ints, u: int, scratch: _Scratch, below: int) -> int:
    """List in `scratch` u's neighbours that are numbered below `below` or share several followers.

    It also fills their sizes, shared followers and keys, and returns their number.
    """
    row, other, shared, key = scratch.row, scratch.other, scratch.shared, scratch.key
    count = 0
    for x in row.several[: row.filled[1]]:
        other[np.uint64(count)] = x
        count += x != u
    several = count
    for x in row.counts.listed[: row.filled[0]]:
        other[np.uint64(count)] = x
        count += (x < below) & (x != u) & (bit(row.shares_several, min(x, below - 1)) == 0)
    # Short loops of their own, so that many cache misses are under way at once.
    for place in range(count):
        shared[place], scratch.other_size[place] = 1, size[np.uint32(other[place])]
    for place in range(several):
        shared[place] = row.counts.tally[np.uint32(other[place])] - row.counts.base[0]
    size_u = np.int64(size[u])
    for place in range(count):
        # It rises with the similarity. Rounding may make a tie, but never swaps two accounts.
        key[place] = np.float32(shared[place] / (size_u + scratch.other_size[place])).view(np.int32)
    return count


@inlined
def _rank_roughly(scratch: _Scratch, count: int, wanted: int) -> int:
    """Sort the row into buckets of closeness, and rank the buckets that hold the `wanted` best.

    Returns how many accounts those buckets hold.
    """
    key, end = scratch.key[:count], scratch.bucket_end
    top, bottom, shift = 0, 0x7FFFFFFF, 0
    for place in range(count):
        top, bottom = max(top, key[place]), min(bottom, key[place])
    while (top - bottom) >> shift >= min(2 * count, _MOST_BUCKETS) and count:
        shift += 1
    buckets = ((top - bottom) >> shift) + 1 if count else 0
    for bucket in range(buckets):
        end[bucket] = 0
    for place in range(count):
        end[np.uint32((top - key[place]) >> shift)] += 1
    taken = used = 0
    while used < buckets and taken < wanted:
        end[used], taken, used = taken, taken + end[used], used + 1
    least = top - (used << shift)
    for place in range(count):
        if key[place] > least:
            slot = np.uint32((top - key[place]) >> shift)
            scratch.ranked[np.uint32(end[slot])] = place
            end[slot] += 1
    return taken


@inlined
def _rank_exactly(size: Ints, u: int, scratch: _Scratch, ranked: Ints, wanted: int) -> int:
    """Bring the `wanted` most similar to the front, in order, by insertion: few have far to go.

    Returns how many there are.
    """
    other_size, shared, key = scratch.other_size, scratch.shared, scratch.key
    size_u = np.int64(size[u])
    for taken in range(1, len(ranked)):
        new, place = np.uint32(ranked[taken]), min(taken, wanted)
        while place > 0:
            old = np.uint32(ranked[place - 1])
            if key[old] > key[new] or (
                key[old] == key[new]
                and shared[old] * (size_u + other_size[new])
                >= shared[new] * (size_u + other_size[old])
            ):
                break
            ranked[place] = old
            place -= 1
        ranked[place] = new
    return min(len(ranked), wanted)
