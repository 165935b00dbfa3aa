"""The Jaccard projection of a two-mode graph, one row at a time. It is never stored."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel, kernel, prefetch
from orograph.graph.csr import Csr, group, transpose

_TALLY_LIMIT = np.iinfo(np.int32).max
_AHEAD = 12  # How many lists are being fetched while one is read.


class Follows(NamedTuple):
    """Who follows whom, from both sides. Every list is in rising order."""

    followers: Csr  # By account.
    accounts: Csr  # By follower.
    size: Ints  # Each account's follower count.


class Row(NamedTuple):
    """How many followers one account shares with each other.

    A count is the excess of `tally` over `base[0]`, so raising the base clears the whole row.
    """

    tally: Ints
    base: Longs  # This row's base, and the next one's.
    listed: Ints


def follows_of(follower: Ints, account: Ints, followers: int, accounts: int) -> Follows:
    """Return the follows from both sides, given distinct pairs that are sorted by follower."""
    by_account = group(account, follower, accounts)
    size = np.diff(by_account.indptr).astype(np.int32)
    return Follows(by_account, transpose(by_account, followers), size)


def new_row(accounts: int) -> Row:
    listed = np.empty(accounts + 1, np.int32)
    return Row(np.zeros(accounts, np.int32), np.zeros(2, np.int64), listed)


@inlined
def similarity(shared: int, size: int, other_size: int) -> float:
    """Return the Jaccard similarity of two sets of these sizes that have `shared` members.

    It is one correctly rounded division, so that equal fractions are equal floats.
    """
    return shared / (size + other_size - shared)


@inlined
def clear_row(row: Row, largest_count: int) -> None:
    """Set all counts of the row to 0, with room for new ones up to `largest_count`."""
    if row.base[1] + largest_count > _TALLY_LIMIT:
        for account in range(len(row.tally)):
            row.tally[account] = 0
        row.base[1] = 0
    row.base[0] = row.base[1]
    row.base[1] += largest_count


@inlined
def shared_with(row: Row, account: int) -> int:
    """Return how many followers the row's own account shares with this one."""
    shared: int = max(row.tally[account] - row.base[0], 0)
    return shared


@inlined
def prefetch_lists(lists: Csr, keys: Ints, place: int) -> None:
    """Prefetch the lists of the keys after `place`: waiting for them is most of a row's time.

    Call it for each place in turn, from 0.
    """
    for ahead in range(place + 2 * _AHEAD if place else 0, min(place + 2 * _AHEAD + 1, len(keys))):
        prefetch(lists.indptr, keys[np.uint64(ahead)])
    for ahead in range(place + _AHEAD if place else 0, min(place + _AHEAD + 1, len(keys))):
        key = np.uint32(keys[np.uint64(ahead)])
        first, last = lists.indptr[key], lists.indptr[key + np.uint32(1)] - 1
        prefetch(lists.indices, first)
        prefetch(lists.indices, min(first + 16, last))
        prefetch(lists.indices, last)


@inner_kernel
def fill_row(follows: Follows, u: int, row: Row, least: int) -> int:
    """Count into `row` the followers that u shares with each account, and list those with `least`.

    The accounts that share at least so many, u too, go to the start of `row.listed`. The result is
    their number.
    """
    clear_row(row, follows.size[u])
    followers, (start, item), base = follows.followers, follows.accounts, row.base[0]
    own = followers.indices[followers.indptr[u] : followers.indptr[u + 1]]
    count, enough = np.uint64(0), base + least
    for place in range(len(own)):
        prefetch_lists(follows.accounts, own, place)
        follower = np.uint32(own[place])
        for at in range(np.uint64(start[follower]), np.uint64(start[follower + np.uint32(1)])):
            x = np.uint32(item[at])
            tally = max(row.tally[x], base) + 1
            row.tally[x] = tally
            # Written always and kept sometimes: a branch here would be mispredicted.
            row.listed[count] = x
            count += np.uint64(tally == enough)
    return int(np.int64(count))


@kernel
def row_costs(follows: Follows) -> Longs:
    """Return, by account, the steps that filling its row takes: its followers' follows, plus 1."""
    start = follows.accounts.indptr
    cost = np.ones(len(follows.size), np.int64)
    for follower in range(len(start) - 1):
        for account in follows.accounts.indices[start[follower] : start[follower + 1]]:
            cost[account] += start[follower + 1] - start[follower]
    return cost
