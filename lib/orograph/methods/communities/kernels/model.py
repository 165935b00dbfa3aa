"""Balcan and Liang's model of a community, as tests on the order of each node's neighbours.

Row x of `order` lists all nodes, nearest to x first. A set, such as the community C, is a mask
over the nodes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Flags, Ints, Longs


class Bounds(NamedTuple):
    """The model's parameters, in nodes."""

    few: float  # alpha n
    bad: int  # nu n
    blob: float  # A blob has more than 6 (alpha + nu) n.
    majority: float  # A share.


def without(order: Ints, is_bad: Flags) -> Ints:
    """Return `order` without the bad nodes, and with the others renumbered from 0."""
    number = np.where(is_bad, NONE, np.cumsum(~is_bad) - 1).astype(np.int32)
    rows = number[order[~is_bad]]
    kept: Ints = rows[rows != NONE].reshape(len(rows), len(rows))
    return kept


def misplaced(order: Ints, is_inside: Flags) -> Longs:
    """Return, for each node, how many of its |C| nearest are across the border of the set C."""
    counts: Longs = (is_inside[order[:, : is_inside.sum()]] != is_inside[:, None]).sum(axis=1)
    return counts


def is_compact(order: Ints, is_inside: Flags, few: float) -> bool:
    """Return whether the set is not empty, and no node has over `few` misplaced neighbours."""
    return bool(is_inside.any() and (misplaced(order, is_inside) <= few).all())


def is_stable(
    order: Ints, is_inside: Flags, blobs: Sequence[Flags], is_bad: Flags, bounds: Bounds
) -> bool:
    """Return whether `blobs` prove the set stable, once at most `bounds.bad` nodes are removed.

    The search is greedy: it starts without `is_bad`, and removes one more node after each failure.
    """
    is_good = ~is_bad
    while True:
        good, inside = without(order, ~is_good), is_inside[is_good]
        cuts = (blob[is_good] for blob in blobs)
        large = [cut for cut in cuts if cut.sum() > bounds.blob and not (cut & ~inside).any()]
        if not large:
            return False
        if _is_stable_as_it_is(good, inside, large, bounds):
            return True
        if len(order) - len(good) >= bounds.bad:
            return False
        is_good[np.flatnonzero(is_good)[_worst(good, inside, large)]] = False


def _is_stable_as_it_is(order: Ints, inside: Flags, blobs: list[Flags], bounds: Bounds) -> bool:
    """Return whether these blobs prove the set `inside` stable, with no more nodes removed."""
    has_few_misplaced = misplaced(order, inside) <= bounds.few
    if not has_few_misplaced[~inside].all():
        return False
    is_covered = np.zeros_like(inside)
    for blob in blobs:
        has_majority = has_few_misplaced[blob].mean() > bounds.majority
        if has_majority and (blob & ~is_covered).any() and is_compact(order, blob, bounds.few):
            is_covered |= blob
    return bool(is_covered[inside].all())


def _worst(order: Ints, inside: Flags, blobs: list[Flags]) -> int:
    """Return the node to remove next: the one most often misplaced, in C and the blobs covering it.

    The cover takes first the blobs that have the fewest misplaced neighbours for their size. A
    node of C that no blob covers goes before any other.
    """
    blames = [_border_crossings(order, blob) / blob.sum() for blob in blobs]
    total, is_covered = _border_crossings(order, inside) / inside.sum(), np.zeros_like(inside)
    for blob in np.argsort([blame.sum() for blame in blames], kind="stable"):
        if (blobs[blob] & ~is_covered).any():
            is_covered |= blobs[blob]
            total += blames[blob]
    return int(np.argmax(np.where(inside & ~is_covered, np.inf, total)))


def _border_crossings(order: Ints, is_inside: Flags) -> Longs:
    """Return how often each node has, or is, one of the |C| nearest across the set's border."""
    nearest = order[:, : is_inside.sum()]
    is_across = is_inside[nearest] != is_inside[:, None]
    blame: Longs = is_across.sum(axis=1) + np.bincount(nearest[is_across], minlength=len(order))
    return blame
