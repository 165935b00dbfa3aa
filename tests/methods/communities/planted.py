"""Similarities that fit the model, and are as hard as it allows."""

from typing import NamedTuple

import numpy as np


class Planted(NamedTuple):
    similarity: np.ndarray
    good: set
    blobs: list
    communities: list  # On every level, the blobs included.


def planted(seed, few, bad, fans=(2, 2), spare=0, strays=0.0):
    """A balanced hierarchy of blobs, each `spare` nodes larger than the model's least.

    Each good node likes `few` strangers best of all, and each bad node is either liked by all or
    a bridge between two blobs. In the first community, the share `strays` of each blob prefers the
    other communities to the rest of its own.
    """
    random, size = np.random.default_rng(seed), 6 * (few + bad) + 1 + spare
    spans = size * np.cumprod([1, *fans[:-1]])
    good = size * int(np.prod(fans))
    n, node = good + bad, np.arange(good)
    similarity = random.random((n, n))
    for span in spans:
        similarity[:good, :good] += node[:, None] // span == node // span
    for x in node:
        if x < spans[-1] and x % size < strays * size - 1:
            similarity[x, :good] -= 9 * ((node < spans[-1]) & (node // size != x // size))
        strangers = node[node // size != x // size]
        similarity[x, random.choice(strangers, few, replace=False)] = 10
    for x in range(good, n):
        ends = np.isin(node // size, random.choice(good // size, 2, replace=False))
        similarity[x, :good] += 5 * ends
        similarity[:good, x] += 20 * (ends | (random.random() < 0.5))
    name = random.permutation(n)
    order = np.argsort(name)
    sets = [[set(name[a : a + span].tolist()) for a in range(0, good, span)] for span in spans]
    everyone = [community for level in sets for community in level]
    return Planted(similarity[np.ix_(order, order)], set(name[:good].tolist()), sets[0], everyone)
