"""Each account's nearest higher neighbour in a projection, and how many neighbours are nearer.

A class of twins is asked once, for its highest members: any other member has a higher twin, and
nothing is nearer than a twin. Levels count from 0 for the highest.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel, kernel
from orograph.graph.csr import Csr, group
from orograph.graph.jaccard import similarity

# The columns of a class's answer: the higher account or NONE, the followers that the two share,
# and how many accounts of other classes are nearer.
HIGHER, SHARED, NEARER = range(3)
_TOP, _MEMBERS = range(2)


class ClassLevels(NamedTuple):
    """The levels of each class's members, laid out to find its smallest account above a level."""

    summary: Ints  # By class: its highest level and its members, side by side in one cache line.
    start: Longs  # Of each class in the next two, which list its members from the highest down.
    level: Ints
    smallest: Ints  # The smallest account so far.


def class_levels(members: Csr, of: Ints, level: Ints) -> ClassLevels:
    """Return the classes' levels, given each account's class (`of`) and level."""
    falling = group(
        level, np.arange(len(of), dtype=np.int32), int(level.max(initial=0)) + 1
    ).indices
    start, account = group(of[falling], falling, len(members.indptr) - 1)
    # Less the class's own offset, the accounts of a later class are below all earlier ones.
    offset = of[account].astype(np.int64) << 32
    smallest = (np.minimum.accumulate(account - offset) + offset).astype(np.int32)
    summary = np.column_stack((level[account[start[:-1]]], np.diff(start))).astype(np.int32)
    return ClassLevels(summary, start, level[account], smallest)


def no_levels() -> ClassLevels:
    """Return empty levels, for a caller that wants no answers."""
    nothing = np.empty(0, np.int32)
    return ClassLevels(nothing.reshape(0, 2), np.zeros(1, np.int64), nothing, nothing)


def no_answers(classes: int) -> Ints:
    """Return an answer for each class that says "no higher account, and none nearer"."""
    return np.tile(np.array([NONE, 0, 0], np.int32), (classes, 1))


@inlined
def _smallest_above(levels: ClassLevels, k: int, level: int) -> int:
    """Return the smallest member of class k that is higher than `level`. There must be one."""
    low, high = levels.start[k], levels.start[k + 1] - 1
    while low < high:
        middle = (low + high + 1) // 2
        if levels.level[middle] < level:
            low = middle
        else:
            high = middle - 1
    smallest: int = levels.smallest[low]
    return smallest


@inlined
def _offer(
    levels: ClassLevels, own: int, k: int, shared: int, alike: float, best: float, answer: Ints
) -> float:
    """Write class k's account to `answer` if it is the nearest so far above the level `own`.

    `alike` is its similarity, and `best` that of the answer so far. The result is the new best.
    """
    if alike < best or levels.summary[k, _TOP] >= own:
        return best
    account = _smallest_above(levels, k, own)
    if alike > best or account < answer[HIGHER]:
        answer[HIGHER], answer[SHARED] = account, shared
    return alike


@inner_kernel
def answer_from_nearest(
    size: Ints, levels: ClassLevels, u: int, others: Ints, shared: Ints, ranked: Ints, answer: Ints
) -> bool:
    """Write u's answer if its most similar classes settle it, and return whether they do.

    `ranked` has their places in `others` and `shared`, the most similar first.
    """
    own, best, tied, before = levels.summary[u, _TOP], 0.0, 0, 2.0
    for place in ranked:
        alike = similarity(shared[place], size[u], size[others[place]])
        if alike < best:
            return True
        if alike < before:
            answer[NEARER] += tied
            tied, before = 0, alike
        tied += levels.summary[others[place], _MEMBERS]
        best = _offer(levels, own, others[place], shared[place], alike, best, answer)
    return False


@inner_kernel
def answer_from_row(
    size: Ints, levels: ClassLevels, u: int, others: Ints, shared: Ints, answer: Ints
) -> None:
    """Write u's answer, given all `others` in its row and the followers `shared` with each."""
    own, best, answer[NEARER] = levels.summary[u, _TOP], 0.0, 0
    for place, k in enumerate(others):
        alike = similarity(shared[place], size[u], size[k])
        best = _offer(levels, own, k, shared[place], alike, best, answer)
    for place, k in enumerate(others):
        if similarity(shared[place], size[u], size[k]) > best:
            answer[NEARER] += levels.summary[k, _MEMBERS]


@kernel
def answer_sorted_rows(
    size: Ints, levels: ClassLevels, classes: Ints, others: Csr, shared: Ints, answers: Ints
) -> None:
    """Write each class's row of `answers`, given its whole row with the most similar first.

    `others` has a list for each of the `classes`, and `shared` is parallel to its items.
    """
    for number, u in enumerate(classes):
        own, best, tied = levels.summary[u, _TOP], 0.0, 0
        answer, before = answers[number], 2.0
        for place in range(others.indptr[number], others.indptr[number + 1]):
            k = others.indices[place]
            alike = similarity(shared[place], size[u], size[k])
            if alike < best:
                break
            if alike < before:
                answer[NEARER] += tied
                tied, before = 0, alike
            tied += levels.summary[k, _MEMBERS]
            best = _offer(levels, own, k, shared[place], alike, best, answer)
        if answer[HIGHER] == NONE:
            answer[NEARER] += tied


@kernel
def by_account(levels: ClassLevels, of: Ints, level: Ints, size: Ints, answers: Ints) -> Ints:
    """Return each account's answer (HIGHER, SHARED, NEARER), given the classes' `answers`.

    Twins count among the nearer accounts. An account with a higher twin gets that one.
    """
    found = np.empty((len(of), 3), np.int32)
    for account, k in enumerate(of):
        if level[account] > levels.summary[k, _TOP]:
            higher, shared, nearer = _smallest_above(levels, k, level[account]), size[k], 0
        else:
            higher, shared = answers[k, HIGHER], answers[k, SHARED]
            nearer = answers[k, NEARER] + levels.summary[k, _MEMBERS] - 1
        found[account, HIGHER], found[account, SHARED] = higher, shared
        found[account, NEARER] = nearer
    return found
