"""Graphs with two levels of communities, in the style of Lancichinetti and Fortunato's benchmark."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Flags, Floats, Ints

# The slides' sizes: nodes, with their mean and highest degree.
SIZES = {50: (10, 15), 100: (15, 20), 150: (20, 30), 200: (30, 40)}
MIXINGS = (0.1, 0.2, 0.3, 0.4, 0.5)

_TO_SIBLINGS = 2 / 3  # Of the edges that leave a fine community.


class TwoLevels(NamedTuple):
    src: Ints
    dst: Ints
    coarse: Ints  # Each node's class.
    fine: Ints


def two_level_graph(nodes: int, mixing: float, seed: int) -> TwoLevels:
    """Return a random graph of two coarse communities, each of two or three fine ones.

    `mixing` is the share of a node's edges that leave its fine community.
    """
    random = np.random.default_rng([seed, nodes, round(100 * mixing)])
    siblings = 2 if nodes <= 50 else 3
    share = np.cumsum(random.uniform(0.85, 1.15, 2 * siblings))
    fine = np.searchsorted(share / share[-1], (np.arange(nodes) + 0.5) / nodes).astype(np.int32)
    coarse, degree = fine // siblings, _degrees(nodes, random)
    same_fine, same_coarse = fine[:, None] == fine, coarse[:, None] == coarse
    joined = (
        _wire(degree * (1 - mixing), same_fine, random)
        | _wire(degree * mixing * _TO_SIBLINGS, same_coarse & ~same_fine, random)
        | _wire(degree * mixing * (1 - _TO_SIBLINGS), ~same_coarse, random)
    )
    src, dst = np.nonzero(np.triu(joined))
    return TwoLevels(src.astype(np.int32), dst.astype(np.int32), coarse, fine)


def _degrees(nodes: int, random: np.random.Generator) -> Floats:
    """Draw degrees from a power law of exponent 2, cut off to the mean and maximum in `SIZES`."""
    mean, highest = SIZES[nodes]
    lows = np.linspace(1, mean, 1000)
    means = np.log(highest / lows) / (1 / lows - 1 / highest)
    return 1 / random.uniform(1 / highest, 1 / np.interp(mean, means, lows), nodes)


def _wire(wanted: Floats, is_allowed: Flags, random: np.random.Generator) -> Flags:
    """Return a random boolean adjacency matrix of allowed pairs, with about the `wanted` degrees.

    The node that lacks most edges goes first.
    """
    left = np.floor(wanted + random.random(len(wanted))).astype(np.int64)
    joined = np.zeros_like(is_allowed)
    while left.any():
        x = int(left.argmax())
        needed, left[x] = left[x], 0
        others = np.flatnonzero(is_allowed[x] & (left > 0))
        if len(others) > needed:
            others = random.choice(others, needed, False, left[others] / left[others].sum())
        joined[x, others] = joined[others, x] = True
        left[others] -= 1
    return joined
