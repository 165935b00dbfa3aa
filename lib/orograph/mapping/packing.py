"""Regions that were laid out one by one, put together as continents."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from orograph.graph.arrays import Floats, Ints
from orograph.mapping.links import weakened
from orograph.mapping.tsne import tsne

# The water between continents: a share of the root of all the area, and so many spacings more.
_STRAIT, _MORE_STRAIT = 0.04, 8
_MARGIN = 0.7  # Around a disc: the pushes never clear the overlaps quite.
_ACROSS_CONTINENTS = 0.15
_STEPS, _SETTLING = 200, 120
_PULL, _GRAVITY, _PUSH = 0.06, 0.004, 0.45


def pack(between: Any, area: Floats, continent: Ints, dice: np.random.Generator) -> Floats:
    """Return a centre (x, y) for each region's disc, near the regions that it is linked to.

    `between` is the regions' affinity matrix, and `area` and `continent` are by region. A strait
    is left between continents.
    """
    radius, strait = np.sqrt(area / np.pi) + _MARGIN, _STRAIT * np.sqrt(area.sum()) + _MORE_STRAIT
    between = weakened(between, continent, _ACROSS_CONTINENTS)
    centre = tsne(between, continent, 200, dice)
    centre -= centre.mean(axis=0)
    centre *= np.sqrt(area.sum() / 3 / max((centre**2).sum(axis=1).mean(), 1e-12))
    total = np.asarray(between.sum(axis=1))
    for step in range(_STEPS + _SETTLING):
        if step < _STEPS:
            towards = (between @ centre - total * centre) / np.maximum(total, 1e-12)
            gravity = np.where(total > 0, _GRAVITY, 3 * _GRAVITY) * centre * [0.6, 1.4]
            centre += (1 - step / _STEPS) * (_PULL * towards - gravity)
        centre += _PUSH * _overlaps(centre, radius, continent, strait)
    return centre


def _overlaps(centre: Floats, radius: Floats, continent: Ints, strait: float) -> Floats:
    """Return, for each disc, the move that would clear the others. The smaller gives way more."""
    near = KDTree(centre).query_ball_point(centre, 2 * radius + strait, return_sorted=True)
    one, other = np.repeat(np.arange(len(near)), list(map(len, near))), np.concatenate(near)
    is_once = (radius[one] > radius[other]) | ((radius[one] == radius[other]) & (one < other))
    one, other = one[is_once], other[is_once]
    offset = centre[one] - centre[other]
    distance = np.maximum(np.hypot(*offset.T), 1e-9)
    room = radius[one] + radius[other] + strait * (continent[one] != continent[other])
    depth = np.maximum(room - distance, 0) / distance / (radius[one] + radius[other])
    move = np.zeros_like(centre)
    np.add.at(move, one, offset * (depth * radius[other])[:, None])
    np.add.at(move, other, -offset * (depth * radius[one])[:, None])
    return move


def facing(position: Floats, region: Ints, centre: Floats, affinity: Any) -> Floats:
    """Return the positions with each region turned or mirrored, so places face those they link to.

    `position` is relative to the centre of the row's `region`, and `centre` is by region.
    """
    outward = affinity @ centre[region] - np.asarray(affinity.sum(axis=1)) * centre[region]
    outward /= np.sqrt(np.hypot(*outward.T) + 1e-9)[:, None]  # Far regions must not decide alone.
    moments = np.zeros((len(centre), 2, 2))
    np.add.at(moments, region, position[:, :, None] * outward[:, None, :])
    left, _, right = np.linalg.svd(moments)
    return np.asarray(np.einsum("pi,pij->pj", position, (left @ right)[region]))


def as_disc(position: Floats, area: Floats) -> Floats:
    """Return the positions moved along their radii, to fill a disc evenly, with no rim."""
    position = position - position.mean(axis=0)
    radius = np.maximum(np.hypot(*position.T), 1e-12)
    order = np.argsort(radius, kind="stable")
    knots = np.unique(np.linspace(0, len(order) - 1, 24).astype(np.int64)[1:])
    even = np.sqrt((np.cumsum(area[order]) - area[order] / 2)[knots] / np.pi)
    wanted = np.interp(radius, np.append(0, radius[order][knots]), np.append(0, even))
    return np.asarray(position * (wanted / radius)[:, None])
