"""From clouds of points to land. Every step is a smooth flow, so neighbours stay neighbours.

Lengths are in spacings: a place has an area of about 1.
"""

import numpy as np

from orograph.graph.arrays import Floats
from orograph.graph.compiled import kernel
from orograph.mapping.raster import Raster

_MOST_CELLS = 512
_FINEST_BLUR, _BLUR_GROWTH = 1.5, 1.15
_LEAST_DENSITY = 0.1
_SHORE, _ROUGHNESS = 0.42, 0.12  # Where land ends, as a share of its density; and how that varies.
_GAP, _LOOSENINGS = 0.5, 12


def filled(
    position: Floats, area: Floats, reach: float, dice: np.random.Generator | None
) -> Floats:
    """Return the positions with gaps under about `reach` closed, and each place given its `area`.

    This is Gastner and Newman's cartogram: the places drift with their density as it diffuses.
    The sea has the land's mean density, so it stays where it is. With `dice`, the coast frays.
    """
    width = float(np.ptp(position, axis=0).max())
    raster = Raster.over(position, width / 4 + 3 * reach, 0.5, _MOST_CELLS)
    finest = max(_FINEST_BLUR, 1.2 * raster.step)
    density = raster.density(position, area)
    cover = raster.blur(np.minimum(1.5 * raster.blur(density, finest), 1), reach)
    roughness = raster.noise(reach, dice) + 0.6 * raster.noise(reach / 3, dice) if dice else 0
    is_land = (cover > np.maximum(_SHORE + _ROUGHNESS * roughness, 0.1)) | (density > 0)
    mean = density[is_land].mean()
    density = np.where(is_land, density / mean, 1) + _LEAST_DENSITY
    position, blur = position.copy(), finest
    while blur < width / 5:
        time = blur**2 * (_BLUR_GROWTH - 1 / _BLUR_GROWTH) / 2
        position -= time * raster.sample(
            raster.gradient(np.log(raster.blur(density, blur))), position
        )
        blur *= _BLUR_GROWTH
    return np.asarray(position * np.sqrt(mean))


def warp_borders(position: Floats, bend: float, dice: np.random.Generator) -> Floats:
    """Return the positions warped at random, so that borders and coasts wind.

    `bend` is the warp's strength. The flow follows the contours of noise, and so keeps areas.
    """
    width = float(np.ptp(position, axis=0).max())
    raster = Raster.over(position, width / 8 + 1, 1, _MOST_CELLS)
    radius = width / 14
    while radius > max(2.5, 1.5 * raster.step):
        slope = raster.gradient(raster.noise(radius, dice))
        flow = slope[..., ::-1] * [1, -1] * (bend * radius**2 / 2)
        position = position + raster.sample(flow, position)
        position += raster.sample(flow, position)
        radius /= 2
    return position


def separate_overlaps(position: Floats) -> Floats:
    """Return the positions with overlapping places pushed apart.

    In the tightest knots, no zoom would otherwise find room for the names.
    """
    order = np.lexsort((position[:, 0], position[:, 1] // 4))  # Sorted, for the cache.
    loose = np.empty_like(position)
    loose[order] = _push_apart(position[order], _GAP, _LOOSENINGS)
    return loose


@kernel
def _push_apart(position: Floats, gap: float, steps: int) -> Floats:
    """Push apart the points that are closer than `gap`, in place, and return `position`."""
    count = len(position)
    after, push = np.empty(count, np.int32), np.empty((count, 2))
    for _ in range(steps):
        left, bottom = position[:, 0].min(), position[:, 1].min()
        width, height = position[:, 0].max() - left, position[:, 1].max() - bottom
        step = max(gap, np.sqrt(width * height / (8 * count)))
        first = np.full((int(height / step) + 3, int(width / step) + 3), -1, np.int32)
        push[:] = 0
        for i in range(count):
            x, y = position[i, 0], position[i, 1]
            row, column = int((y - bottom) / step) + 1, int((x - left) / step) + 1
            for side in range(9):
                j, met = first[row + side // 3 - 1, column + side % 3 - 1], 0
                while j >= 0 and met < 32:  # Capped, or a dense knot would be quadratic.
                    dx, dy = x - position[j, 0], y - position[j, 1]
                    square = dx * dx + dy * dy
                    if 0 < square < gap * gap:
                        force = 0.35 * (gap / np.sqrt(square) - 1)
                        push[i, 0] += force * dx
                        push[i, 1] += force * dy
                        push[j, 0] -= force * dx
                        push[j, 1] -= force * dy
                    j, met = after[j], met + 1
            after[i], first[row, column] = first[row, column], i
        for i in range(count):
            for axis in range(2):
                position[i, axis] += min(max(push[i, axis], -gap), gap)
    return position
