"""The most similar accounts of each class of twins, exactly. Ties go to the smaller account."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel, kernel, prefetch
from orograph.graph.csr import Csr
from orograph.graph.jaccard import Follows, Row, fill_row, new_row, shared_with

_FETCHED = 8
_MEASURES = ("jaccard", "cosine", "confidence", "lift")
_JACCARD, _COSINE, _CONFIDENCE = range(3)


class Lists(NamedTuple):
    """The most similar accounts of some classes, with a row for each class, best first.

    A class's own members are in its row too. Unused places have 0 in `shared`.
    """

    account: Ints
    shared: Ints


class Members(NamedTuple):
    """The accounts of each class that may be listed."""

    all: Csr
    only: Ints  # The member of a class of one, or NONE: one look at memory in place of two.


class _Best(NamedTuple):
    """The list that is being filled, best first, with each entry's score."""

    account: Ints
    shared: Ints
    value: Floats
    fraction: Longs  # The same, exactly.


class _Score(NamedTuple):
    """A similarity as a float, and exactly as the fraction `above / below`."""

    value: float
    above: np.int64
    below: np.int64


class _Rule(NamedTuple):
    measure: int
    min_shared: int


def members_of(members: Csr) -> Members:
    first = members.indices[np.minimum(members.indptr[:-1], len(members.indices) - 1)]
    return Members(members, np.where(np.diff(members.indptr) == 1, first, np.int32(NONE)))


def empty_lists(classes: int, width: int) -> Lists:
    return Lists(np.full((classes, width), NONE, np.int32), np.zeros((classes, width), np.int32))


def most_similar(
    follows: Follows, members: Members, classes: Ints, width: int, measure: str, min_shared: int
) -> Lists:
    """Return the `width` most similar accounts of each of these classes, by this measure.

    The classes of `follows` must be numbered by rising follower count.
    """
    lists, row = empty_lists(len(classes), width), new_row(len(follows.size))
    rule = _Rule(_MEASURES.index(measure), min_shared)
    _fill(follows, members, classes, row, lists, rule)
    return lists


@inlined
def _score(measure: int, shared: int, size: int, other_size: int) -> _Score:
    """Return a fraction that orders one account's list as the measure does.

    For each measure it does not rise with the other's size, which is what the pruning rests on.
    """
    above, below = np.int64(shared), np.int64(other_size)
    if measure == _JACCARD:
        below += size - shared
    elif measure == _COSINE:
        above *= shared
    elif measure == _CONFIDENCE:
        below = np.int64(1)
    return _Score(above / below, above, below)


@inlined
def _beats(best: _Best, place: int, account: int, score: _Score) -> bool:
    """Return whether this account, with this score, ranks before the list's entry at `place`."""
    if score.value != best.value[place]:
        return bool(score.value > best.value[place])
    # Two fractions can round alike. The products may overflow, but their small difference is right.
    ahead = score.above * best.fraction[place, 1] - best.fraction[place, 0] * score.below
    return bool(ahead > 0 or (ahead == 0 and account < best.account[place]))


@inlined
def _insert(best: _Best, account: int, shared: int, score: _Score) -> bool:
    """Insert an account into the list if it beats the last entry, and return whether it does."""
    place = len(best.account) - 1
    if not _beats(best, place, account, score):
        return False
    while place > 0 and _beats(best, place - 1, account, score):
        best.account[place], best.shared[place] = best.account[place - 1], best.shared[place - 1]
        best.value[place] = best.value[place - 1]
        best.fraction[place, 0] = best.fraction[place - 1, 0]
        best.fraction[place, 1] = best.fraction[place - 1, 1]
        place -= 1
    best.account[place], best.shared[place], best.value[place] = account, shared, score.value
    best.fraction[place, 0], best.fraction[place, 1] = score.above, score.below
    return True


@inlined
def _offer(best: _Best, members: Members, k: int, shared: int, score: _Score) -> None:
    """Insert into the list as many members of class k as earn a place."""
    if members.only[k] != NONE:
        _insert(best, members.only[k], shared, score)
        return
    for place in range(members.all.indptr[k], members.all.indptr[k + 1]):
        if not _insert(best, members.all.indices[place], shared, score):
            return  # Later members are larger still.


@inner_kernel
def _fill_one(
    follows: Follows, members: Members, u: int, row: Row, best: _Best, rule: _Rule
) -> None:
    """Fill `best` with the most similar accounts of class u."""
    followers, accounts, size = follows
    several = row.listed[: fill_row(follows, u, row, max(rule.min_shared, 2))]
    # Asked for together, these arrive together; one by one, each would stall the insertions.
    for follower in followers.indices[followers.indptr[u] : followers.indptr[u + 1]][:_FETCHED]:
        for k in accounts.indices[accounts.indptr[follower] : accounts.indptr[follower + 1]][
            :_FETCHED
        ]:
            prefetch(size, k)
            prefetch(members.only, k)
    for k in several:
        score = _score(rule.measure, shared_with(row, k), size[u], size[k])
        if score.value >= best.value[-1]:
            _offer(best, members, k, shared_with(row, k), score)
    # Most of a row shares one follower. Of those, only each follower's smallest can be near.
    if rule.min_shared > 1 or _score(rule.measure, 1, size[u], 1).value < best.value[-1]:
        return
    for follower in followers.indices[followers.indptr[u] : followers.indptr[u + 1]]:
        for k in accounts.indices[accounts.indptr[follower] : accounts.indptr[follower + 1]]:
            score = _score(rule.measure, 1, size[u], size[k])
            if score.value < best.value[-1]:
                break
            if shared_with(row, k) == 1:
                _offer(best, members, k, 1, score)


@kernel
def _fill(
    follows: Follows, members: Members, classes: Ints, row: Row, lists: Lists, rule: _Rule
) -> None:
    """Fill a row of `lists` for each of these classes."""
    width = lists.account.shape[1]
    value, fraction = np.empty(width), np.zeros((width, 2), np.int64)
    for place, u in enumerate(classes):
        if follows.size[u] >= rule.min_shared:
            value[:] = 0
            best = _Best(lists.account[place], lists.shared[place], value, fraction)
            _fill_one(follows, members, u, row, best, rule)
