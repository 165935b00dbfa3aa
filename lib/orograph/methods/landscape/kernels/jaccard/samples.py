"""The peaks and prominences of some of the followers. They need the RNG, but no metric."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Flags, Floats, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import adjacency
from orograph.graph.jaccard import Follows
from orograph.graph.sweep import levels_of
from orograph.methods.landscape.kernels.hierarchy.terrain import Terrain, find_terrain
from orograph.methods.landscape.kernels.jaccard.nearest import find_nearest
from orograph.methods.landscape.kernels.jaccard.reach import NEARER, by_account, class_levels
from orograph.methods.landscape.kernels.jaccard.rng_forest import rng_forest
from orograph.methods.landscape.kernels.jaccard.twins import (
    Classes,
    Counted,
    sums_over,
    twin_classes,
)

Hashes = NDArray[np.uint64]


class Population(NamedTuple):
    """What samples are drawn from."""

    follows: Follows  # Between classes of twins.
    of: Ints  # By account: its class.
    busy: tuple[Ints, Ints]  # The follower and account of each follow that counts for heights only.
    hashes: Hashes  # By follower.
    height: NDArray[Any] | None  # By account, unless heights count followers.
    merge_plateaus: bool


class Summits(NamedTuple):
    """The peaks of one sample, as accounts: the highest first, and then the smaller account."""

    peak: Ints
    prominence: Floats


@kernel
def text_hashes(start: Longs, text: NDArray[np.uint8]) -> Hashes:
    """Return the FNV-1a hash of each text, where text k is `text[start[k]:start[k + 1]]`."""
    hashes = np.full(len(start) - 1, 0xCBF29CE484222325, np.uint64)
    for k in range(len(hashes)):
        for byte in text[start[k] : start[k + 1]]:
            hashes[k] = (hashes[k] ^ np.uint64(byte)) * np.uint64(0x100000001B3)
    return hashes


def coin_flips(hashes: Hashes, *draw: int) -> Flags:
    """Return a fair coin for each hash, which depends only on it and on the numbers in `draw`."""
    mixed = hashes ^ np.random.SeedSequence([len(draw), *draw]).generate_state(1, np.uint64)
    for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):  # As in SplitMix64.
        mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(factor)
    return np.asarray(mixed >> np.uint64(63) == 1)


def follower_counts(population: Population, is_kept: Flags) -> tuple[Longs, Longs]:
    """Return each class's count of kept followers, and each account's with the busy ones too.

    `is_kept` is by follower.
    """
    size = sums_over(population.follows.followers, is_kept.astype(np.int64))
    follower, account = population.busy
    busy = np.bincount(account[is_kept[follower]], minlength=len(population.of))
    return size, size[population.of] + busy


def summits_of(population: Population, is_kept: Flags) -> Summits:
    """Return the peaks and prominences in the landscape of the followers that `is_kept` marks.

    An account that none of the kept followers follows is not in their landscape.
    """
    size, followers = follower_counts(population, is_kept)
    accounts = np.flatnonzero(followers).astype(np.int32)
    if len(accounts) == 0:
        return Summits(accounts, np.empty(0))
    height = (followers if population.height is None else population.height)[accounts]
    level = levels_of(height)
    src, dst = _joins(population.follows, is_kept, size > 0, population.of[accounts], level)
    terrain = find_terrain(adjacency(len(accounts), src, dst), level, population.merge_plateaus)
    return Summits(accounts[terrain.peak], _prominences(terrain, height))


def reach_of(population: Population, is_kept: Flags) -> Longs:
    """Return each account's reach among the kept followers, whose counts are the heights."""
    size, height = follower_counts(population, is_kept)
    reach, accounts = np.zeros(len(height), np.int64), np.flatnonzero(size[population.of])
    if len(accounts):
        classes, number = _classes(population.follows, is_kept, size > 0)
        follows, of = classes.follows, classes.of[number[population.of[accounts]]]
        level, count = levels_of(height[accounts]), len(follows.size)
        levels, ones = class_levels(classes.members, of, level), np.ones(count, np.int32)
        answers = find_nearest(follows, ones, np.arange(count + 1), 0, count, levels)[2]
        reach[accounts] = by_account(levels, of, level, follows.size, answers)[:, NEARER]
    return reach


def _classes(follows: Follows, is_kept: Flags, is_followed: Flags) -> tuple[Classes, Ints]:
    """Return a sample's classes of twins, and each whole-data class's account number in it.

    That number is NONE for a class that no kept follower follows.
    """
    number = np.where(is_followed, np.cumsum(is_followed) - 1, NONE).astype(np.int32)
    return twin_classes(Counted(follows.accounts, is_kept, number)), number


def _joins(
    follows: Follows, is_kept: Flags, is_followed: Flags, of: Ints, level: Ints
) -> tuple[Ints, Ints]:
    """Return edges that join the same accounts above every level as the sample's RNG does.

    The highest of some twins stands for them all, and the others hang from it.
    """
    if not is_followed.any():
        return of[:0], of[:0]
    classes, number = _classes(follows, is_kept, is_followed)
    account = np.flatnonzero(is_followed[of]).astype(np.int32)
    own = classes.of[number[of[account]]]
    highest = np.full(len(classes.follows.size), np.iinfo(np.int64).max)
    np.minimum.at(highest, own, level[account].astype(np.int64) << 32 | account)
    top = highest.astype(np.int32)
    src, dst = rng_forest(classes.follows, np.argsort(highest).astype(np.int32))
    return np.concatenate((top[src], account)), np.concatenate((top[dst], top[own]))


def _prominences(terrain: Terrain, height: NDArray[Any]) -> Floats:
    """Return, by rank, each peak's height above its key col. A root's is its height."""
    height_at = np.zeros(terrain.level.max() + 1)
    height_at[terrain.level] = height
    beyond = terrain.tree.parent[terrain.mountain]
    col_height = np.where(beyond == NONE, 0, height_at[terrain.tree.level[beyond]])
    return np.asarray(height[terrain.peak] - col_height)


def credits(whole: Terrain, sample: Summits) -> Floats:
    """Return each account's prominence in the sample, or 0 if it is no peak there.

    A peak of the whole data gets the best prominence on its mountain instead. Which of several
    near-equal neighbours is the summit is chance, even on a mountain that is not.
    """
    credit, best = np.zeros(len(whole.level)), np.full(len(whole.tree.parent), -np.inf)
    credit[sample.peak] = sample.prominence
    np.maximum.at(best, whole.tree.cluster_of[sample.peak], sample.prominence)
    _pass_upward(whole.tree.parent, best)
    credit[whole.peak] = np.nan_to_num(best[whole.mountain], neginf=0)
    return credit


@kernel
def _pass_upward(parent: Ints, best: Floats) -> None:
    """Replace each cluster's `best` by the maximum over its subtree. Clusters are in preorder."""
    for cluster in range(len(parent) - 1, -1, -1):
        if parent[cluster] != NONE:
            best[parent[cluster]] = max(best[parent[cluster]], best[cluster])
