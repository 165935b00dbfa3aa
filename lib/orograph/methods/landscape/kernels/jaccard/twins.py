"""Twins: accounts with the same followers.

A twin is never closer to anything than its sibling, so it witnesses no edge that the sibling does
not. The projection, its RNG and all distances are therefore found between classes of twins.
"""

import itertools
from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Flags, Ints, Longs
from orograph.graph.compiled import kernel, prefetch
from orograph.graph.csr import Csr, positions, transpose
from orograph.graph.jaccard import Follows


class Classes(NamedTuple):
    """The follows between classes of twins, which are numbered by rising follower count.

    An account without followers is a class of its own.
    """

    follows: Follows  # With each class as one account.
    members: Csr  # The accounts of each class, in rising order.
    of: Ints  # By account.
    row_cost: Longs  # By class: the steps that filling its row of the projection takes.


class Counted(NamedTuple):
    """Some followers' distinct accounts, and which of those follows count towards distances."""

    lists: Csr  # By follower.
    is_counted: Flags  # By follower.
    account: Ints  # By listed account: its number among the kept accounts, or NONE.


class _Grouping(NamedTuple):
    is_counted: Flags  # By follower.
    of_listed: Ints  # By listed account: its class, or NONE for a dropped account.


def twin_classes(counted: Counted) -> Classes:
    """Return the index of follows that are all at hand, with twins merged."""
    accounts, seeds = None, itertools.count()
    while accounts is None:  # A second try is as rare as a collision of 64-bit hashes.
        found = fingerprints(counted.lists, counted.is_counted, len(counted.account), next(seeds))
        size, of = group_twins(found[counted.account != NONE])
        accounts = class_lists(counted, of, np.bincount(of).astype(np.int32))
    follows = Follows(transpose(accounts, len(size)), accounts, size)
    row_cost = 1 + sums_over(follows.followers, np.diff(accounts.indptr))
    return Classes(follows, positions(of, len(size)), of, row_cost)


@kernel
def fingerprints(lists: Csr, is_counted: Flags, accounts: int, seed: int) -> Longs:
    """Return, by account, its number of counted followers and the sum of their hashes.

    Both add up over disjoint sets of followers, if each set is given a `seed` of its own.
    """
    found = np.zeros((accounts, 2), np.int64)
    for follower in np.flatnonzero(is_counted):
        mixed = (follower + 1 + (seed << 32)) * 6364136223846793005
        mixed = (mixed ^ mixed >> 29) * -4658895280553007687
        mixed = (mixed ^ mixed >> 32) * -7723592293110705685
        for account in lists.indices[lists.indptr[follower] : lists.indptr[follower + 1]]:
            found[account, 0] += 1
            found[account, 1] += mixed ^ mixed >> 31
    return found


def group_twins(found: Longs) -> tuple[Ints, Ints]:
    """Return each class's follower count and each account's class, given `fingerprints`.

    Accounts with equal fingerprints are almost surely twins. `class_lists` makes sure.
    """
    size, fingerprint = found.T
    order = np.argsort(fingerprint)
    order = order[np.sort(size[order] << 32 | np.arange(len(order))).astype(np.int32)]
    size, fingerprint = size[order], fingerprint[order]
    is_first = (
        (np.diff(size, prepend=-1) != 0) | (np.diff(fingerprint, prepend=0) != 0) | (size == 0)
    )
    of = np.empty(len(order), np.int32)
    of[order] = np.cumsum(is_first) - 1
    return size[is_first].astype(np.int32), of


def class_lists(counted: Counted, of: Ints, members: Ints) -> Csr | None:
    """Return each follower's classes in rising order, or None if one follows only part of a class.

    `of` has each kept account's class, and `members` each class's number of accounts.
    """
    of_listed = np.where(counted.account == NONE, counted.account, of[counted.account])
    packed = _packed_follows(counted.lists, _Grouping(counted.is_counted, of_listed))
    packed.sort()
    found, is_whole = _without_twins(packed, members, len(counted.is_counted))
    return found if is_whole else None


@kernel
def _packed_follows(lists: Csr, grouping: _Grouping) -> Longs:
    """Return each counted follow as one number, with the follower above the class."""
    packed, count = np.empty(len(lists.indices), np.int64), 0
    for follower in np.flatnonzero(grouping.is_counted):
        for place in range(lists.indptr[follower], lists.indptr[follower + 1]):
            prefetch(grouping.of_listed, lists.indices[min(place + 16, len(lists.indices) - 1)])
            k = grouping.of_listed[lists.indices[place]]
            packed[count] = follower << 32 | k
            count += k != NONE
    return packed[:count]


@kernel
def _without_twins(packed: Longs, members: Ints, followers: int) -> tuple[Csr, bool]:
    """Return lists of the sorted follows, and whether all who follow a class follow all its members."""
    start, item = np.zeros(followers + 1, np.int64), np.empty(len(packed), np.int32)
    place = count = 0
    is_whole = True
    while place < len(packed) and is_whole:
        prefetch(members, packed[min(place + 16, len(packed) - 1)] & 0xFFFFFFFF)
        follow = packed[place]
        item[count] = np.int32(follow)
        start[(follow >> 32) + 1] += 1
        place, count = place + members[item[count]], count + 1
        is_whole = place <= len(packed) and packed[place - 1] == follow
    return Csr(np.cumsum(start), item[:count]), is_whole


@kernel
def sums_over(lists: Csr, value: Longs) -> Longs:
    """Return, for each list, the sum of its items' values."""
    sums = np.zeros(len(lists.indptr) - 1, np.int64)
    for k in range(len(sums)):
        for item in lists.indices[lists.indptr[k] : lists.indptr[k + 1]]:
            sums[k] += value[item]
    return sums


@kernel
def append_lists(free: Longs, key: Ints, lists: Csr, item: Ints) -> None:
    """Append each of the lists to its key's part of `item`. `free` has, by key, where that ends."""
    for i in range(len(key)):
        for place in range(lists.indptr[i], lists.indptr[i + 1]):
            item[free[key[i]]] = lists.indices[place]
            free[key[i]] += 1
