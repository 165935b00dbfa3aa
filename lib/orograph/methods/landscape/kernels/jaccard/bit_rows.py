"""A row of the projection that is mostly bits, so that it fits the cache where counts would not.

Most of an account's neighbours share one follower with it. One bit says that an account is a
neighbour, a second that it shares several followers, and only then is there a count to look up.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel
from orograph.graph.jaccard import Follows, Row, clear_row, fill_row, new_row, prefetch_lists

_FEW_ACCOUNTS = 200_000  # So many counts fit the cache, and counting every follow is quicker.
_BATCH = 2048  # Repeats are counted so many at a time.


class BitRow(NamedTuple):
    """One account's neighbours. The account is in its own row."""

    counts: Row  # `listed` has the neighbours. `tally` is right for those that share several.
    is_neighbour: Longs  # A bit for each account.
    shares_several: Longs  # Likewise.
    several: Ints  # The accounts that do.
    repeats: Ints  # Accounts that were met again, and are still to be counted.
    filled: Longs  # How much of `counts.listed`, and how much of `several`.
    counts_all: bool  # Whether to count every follow, not only the repeats.


def new_bit_row(accounts: int) -> BitRow:
    is_neighbour, shares_several = np.zeros((2, accounts // 64 + 1), np.int64)
    several, repeats = np.empty((2, accounts + _BATCH + 1), np.int32)
    filled, counts_all = np.zeros(2, np.int64), accounts <= _FEW_ACCOUNTS
    return BitRow(
        new_row(accounts), is_neighbour, shares_several, several, repeats, filled, counts_all
    )


@inlined
def bit(bits: Longs, account: int) -> int:
    """Return an account's bit, as 0 or 1."""
    return int(bits[np.uint32(account >> 6)] >> (account & 63) & 1)


@inlined
def shared_in(row: BitRow, account: int) -> int:
    """Return how many followers an account shares with the row's own."""
    is_counted = bit(row.shares_several, account)
    count = row.counts.tally[np.uint32(account * is_counted)] - row.counts.base[0]
    return int(max(count * is_counted, bit(row.is_neighbour, account)))


@inner_kernel
def fill_bit_row(follows: Follows, u: int, row: BitRow) -> None:
    """Replace the row with that of u."""
    _clear(row.is_neighbour, row.counts.listed[: row.filled[0]])
    _clear(row.shares_several, row.several[: row.filled[1]])
    if row.counts_all:
        _count_all(follows, u, row)
    else:
        _count_repeats(follows, u, row)
    _set(row.shares_several, row.several[: row.filled[1]])


@inlined
def _clear(bits: Longs, accounts: Ints) -> None:
    """Clear all bits, given the accounts whose bits are set."""
    if 8 * len(accounts) > len(bits):
        for word in range(len(bits)):
            bits[word] = 0
    else:
        for place in range(len(accounts)):
            bits[np.uint32(accounts[place] >> 6)] = 0


@inlined
def _set(bits: Longs, accounts: Ints) -> None:
    for place in range(len(accounts)):
        bits[np.uint32(accounts[place] >> 6)] |= 1 << (accounts[place] & 63)


@inlined
def _count_all(follows: Follows, u: int, row: BitRow) -> None:
    """Fill the row for u by counting every follow of its followers."""
    tally, base, listed = row.counts
    neighbours, several = listed[: fill_row(follows, u, row.counts, 1)], 0
    _set(row.is_neighbour, neighbours)
    one = base[0] + 1
    for x in neighbours:
        row.several[np.uint32(several)] = x
        several += tally[np.uint32(x)] > one
    row.filled[0], row.filled[1] = len(neighbours), several


@inlined
def _count_repeats(follows: Follows, u: int, row: BitRow) -> None:
    """Fill the row for u by setting a bit for each neighbour, and counting only those met again."""
    followers, (start, item), size = follows
    clear_row(row.counts, size[u])
    own, bits = followers.indices[followers.indptr[u] : followers.indptr[u + 1]], row.is_neighbour
    neighbours = repeats = row.filled[1] = 0
    for place in range(len(own)):
        prefetch_lists(follows.accounts, own, place)
        follower = np.uint32(own[place])
        for at in range(np.uint64(start[follower]), np.uint64(start[follower + np.uint32(1)])):
            x = item[at]
            is_repeat = bit(bits, x)
            bits[np.uint32(x >> 6)] |= 1 << (x & 63)
            # Written to both and kept in one: a branch here would be mispredicted.
            row.counts.listed[np.uint64(neighbours)] = row.repeats[np.uint64(repeats)] = x
            neighbours, repeats = neighbours + 1 - is_repeat, repeats + is_repeat
        if repeats >= _BATCH or place == len(own) - 1:
            _add_repeats(row, row.repeats[:repeats])
            repeats = 0
    row.filled[0] = neighbours


@inlined
def _add_repeats(row: BitRow, repeats: Ints) -> None:
    """Add one to the count of each of these accounts, and list the new ones in `row.several`."""
    tally, one, several = row.counts.tally, row.counts.base[0] + 1, row.filled[1]
    for place in range(len(repeats)):
        x = np.uint32(repeats[place])
        before = max(tally[x], one)
        tally[x], row.several[np.uint64(several)] = before + 1, x
        several += before == one
    row.filled[1] = several
