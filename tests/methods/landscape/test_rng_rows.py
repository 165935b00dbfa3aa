"""The paths of the nearest lists and the RNG that only large or lopsided inputs take."""

import numpy as np
import pytest

from orograph.graph.arrays import NONE
from orograph.graph.csr import positions
from orograph.graph.jaccard import follows_of
from orograph.graph.sweep import levels_of
from orograph.methods.landscape.kernels.jaccard import bit_rows, nearest, rng
from orograph.methods.landscape.kernels.jaccard.reach import class_levels


def lopsided(seed):
    """Return follows in which accounts have from one to hundreds of followers, and their matrix."""
    dice = np.random.default_rng(seed)
    chance = np.minimum(0.002 * (1 + dice.pareto(0.7, 150)), 0.6)
    matrix = dice.random((150, 900)) < chance[:, None] * dice.choice([0.3, 1, 4], 900)
    matrix = np.unique(matrix[matrix.any(axis=1)], axis=0)
    matrix = matrix[np.argsort(matrix.sum(axis=1), kind="stable")]
    follower, account = (ends.astype(np.int32) for ends in np.nonzero(matrix.T))
    shared = matrix.astype(np.int64) @ matrix.T
    size = shared.diagonal()
    alike = shared / (size[:, None] + size - shared)
    np.fill_diagonal(alike, 0)
    return follows_of(follower, account, 900, len(matrix)), shared, alike


@pytest.fixture(params=["counts", "bits", "bits and separate counts"])
def kind_of_row(request, monkeypatch):
    if request.param != "counts":
        monkeypatch.setattr(bit_rows, "_FEW_ACCOUNTS", 0)
    if request.param == "bits and separate counts":  # An entry then holds no count above 3.
        for module in (nearest, rng):
            monkeypatch.setattr(module, "account_bits", lambda _: 30)


@pytest.mark.parametrize("seed", range(12))
def test_the_rng_is_that_of_the_definition(seed, kind_of_row):
    follows, shared, alike = lopsided(seed)
    assert follows.size[-1] > 100 * follows.size[0]
    best_witness = np.minimum(alike[:, None], alike[None]).max(axis=2)
    src, dst = np.nonzero(np.triu((alike > 0) & (best_witness <= alike)))
    for most in (1, 5, 1000):
        found = sorted(zip(*rng.whole_rng(follows, most), strict=True))
        assert found == list(zip(src, dst, shared[src, dst], strict=True))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("most", [1, 5, 1000])
def test_lists_hold_the_most_similar_and_answers_the_nearest_higher(seed, most, kind_of_row):
    follows, shared, alike = lopsided(seed)
    count, start = len(alike), nearest.list_starts(follows.size, most)
    level = levels_of(np.random.default_rng(seed).integers(0, 40, count))
    of, ones = np.arange(count, dtype=np.int32), np.ones(count, np.int32)
    levels = class_levels(positions(of, count), of, level)
    found = nearest.find_nearest(follows, ones, start, 0, count, levels)
    assert found.repeats == np.maximum(shared - 1, 0).sum()
    for u in range(count):
        entries = found.entry[start[u] : start[u + 1]]
        bits = nearest.account_bits(count)
        entries, counts = (
            np.split(entries, 2)
            if follows.size[u] >= 2 ** (32 - bits)
            else (entries, entries.view(np.uint32) >> bits)
        )
        listed = entries[counts > 0] & (1 << bits) - 1
        assert counts[counts > 0].tolist() == shared[u, listed].tolist()
        best = -np.sort(-alike[u][alike[u] > 0])[: len(entries)]
        assert alike[u, listed].tolist() == best.tolist()
        to_higher = alike[u] * (level < level[u])
        higher = to_higher.argmax() if to_higher.any() else NONE
        assert found.answers[u, [0, 2]].tolist() == [higher, (alike[u] > to_higher.max()).sum()]
