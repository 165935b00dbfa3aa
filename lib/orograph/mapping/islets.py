"""Finds room for islets, the small separate components, just off the coast.

Lengths are in spacings: a place has an area of about 1.
"""

import numpy as np
from scipy import ndimage

from orograph.graph.arrays import Floats
from orograph.mapping.raster import Raster

_MOST_CELLS = 1024
_WATER = 0.9  # Around each islet.
_OFFSHORE = 0.015  # Of the land's width: any closer, and an islet would be drawn as a cape.


def place_islets(land: Floats, radius: Floats, dice: np.random.Generator) -> Floats:
    """Return a centre (x, y) for each islet's `radius`, off the coast of the points in `land`.

    Islets of about one size take the best free points of a lattice, the largest first. They
    gather in a few archipelagos.
    """
    _, size = np.unique(np.ceil(2 * np.log2(radius + _WATER)), return_inverse=True)
    widest = np.zeros(size.max() + 1)
    np.maximum.at(widest, size, radius + _WATER)
    room = widest[size]
    width = float(np.ptp(land, axis=0).max())
    offshore = 1 + _OFFSHORE * width
    margin = offshore + width / 10 + np.sqrt((4 * room**2).sum())
    while (centre := _place_islets_within(land, room, offshore, margin, dice)) is None:
        margin *= 2
    return centre


def _place_islets_within(
    land: Floats, room: Floats, offshore: float, margin: float, dice: np.random.Generator
) -> Floats | None:
    """Return the islets' centres, or None if they do not fit within `margin` around the land.

    `room` is the radius that each islet needs, and `offshore` the least gap to the land.
    """
    raster = Raster.over(land, margin, 0.5, _MOST_CELLS)
    from_land = ndimage.distance_transform_edt(raster.density(land) == 0, raster.step)
    cost = from_land * np.exp(0.22 * raster.noise(raster.side * raster.step / 40, dice))
    clearance, centre = from_land - offshore, np.empty((len(room), 2))
    for radius in np.unique(room)[::-1]:
        islets = np.flatnonzero(room == radius)
        pitch = 2 * radius + _WATER
        line = np.arange(pitch / 2, raster.side * raster.step - pitch / 2, pitch)
        points = raster.corner + np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
        points += dice.uniform(-_WATER, _WATER, points.shape)
        points = points[clearance[raster.cells(points)] >= radius]
        if len(points) < len(islets):
            return None
        luck = dice.uniform(1, 1.2, len(points))
        best = np.argsort(cost[raster.cells(points)] * luck, kind="stable")
        centre[islets] = points[best[: len(islets)]]
        if radius > room.min():
            apart = ndimage.distance_transform_edt(raster.density(centre[islets]) == 0, raster.step)
            clearance = np.minimum(clearance, apart - radius - raster.step)
    return centre
