"""The land: where places are, and the higher the more weight they have together.

The large forms come from the places. Ridges, valleys and the wiggle of the coast are texture, from
fixed noise, which makes slopes readable under the shading.
"""

import numpy as np
from scipy import ndimage

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.report.map.grid import Grid, blurred

PLAIN = 0.03  # The elevation of flat land.

# So many places shape the hills and the coast. More would be finer than the raster.
_HILLS, _COAST = 12_000, 40_000
_SUMMITS = 1.6  # As a power of the weight: one high place outweighs a few middling ones.
_STEEPNESS = 0.42  # As a power of their sum: small hills show beside the highest.
_LEAST_LAKE = 14  # In squares of the spacing between places. Ponds would only speckle the land.
_ISLET = 0.3  # The share of ground that a place of an islet gets, so that islets stay apart.
_GAP = 0.02  # As a share of the width: narrower ones within a continent are filled.
_CARVINGS = ((3.0, 0.16), (1.6, 0.08), (0.9, 0.03))  # A valley's radius in cells, and its depth.


def hill_spacing(grid: Grid, places: int, most: int = _HILLS) -> float:
    """Return the typical distance in cells between places, counting at most `most` of them."""
    return float(grid.columns * 0.45 / np.sqrt(min(places, most) + 40))


def relief(grid: Grid, x: Floats, y: Floats, weight: Floats, continent: Ints) -> Floats:
    """Return each cell's elevation, from -1 to 1 with the shore at 0.

    The arrays have an entry for each place, and must be sorted by falling `weight`.
    """
    dice = np.random.default_rng(0)
    spacing, shore = hill_spacing(grid, len(x)), hill_spacing(grid, len(x), _COAST)

    def noise(radius: float) -> Floats:
        octaves = ((radius / 2**n, 0.27**n) for n in range(4))
        field = blurred(dice.standard_normal((grid.rows, grid.columns)), *octaves)
        return np.asarray(field / field.std())

    # A place's ground has an area that grows with its weight, in a few sizes.
    size = np.round(np.log2(0.6 + 0.4 * weight / weight.mean())).clip(-1, 5)
    # Among very many places the low ones would add up to a plateau.
    raised = weight - (0.9 * weight[_HILLS] if len(x) > _HILLS else 0)
    raised = np.maximum(raised, 0.1 * weight) ** _SUMMITS
    ground, mass = np.zeros((2, grid.rows, grid.columns))
    for chosen in (size == one for one in np.unique(size)):
        breadth = 1.2 * 2 ** (size[chosen][0] / 2)
        heap = grid.sum_by_cell(
            x[chosen], y[chosen], breadth**2 * np.where(continent[chosen], 1, _ISLET)
        )
        ground += blurred(heap, (breadth * shore, 1 + weight[chosen].mean()))
        hills = grid.sum_by_cell(x[chosen], y[chosen], breadth**2 * raised[chosen])
        radius = breadth * spacing
        mass += blurred(hills, (0.25 * radius, 0.03), (0.6 * radius, 0.2), (1.3 * radius, 0.7))

    wiggle = noise(1.3 * spacing)
    is_land = _ground(grid, x, y, ground, shore, wiggle)
    inland = _inland(is_land | _lowlands(grid, x, y, continent, is_land, wiggle), shore)
    land = np.maximum(mass / mass.max(), 0) ** _STEEPNESS
    land *= np.tanh(np.maximum(inland, 0) / (spacing * (1.2 + 5 * land)))
    land *= 1 + 0.04 * noise(9)
    for radius, depth in _CARVINGS:
        valleys = blurred(np.log(_drained(land)), (radius, 1))
        land *= np.exp(-depth * valleys * (1.3 - 0.6 * land / land.max()))
    land = np.tanh(1.1 * land / land.max())
    shelf = np.tanh(inland / (0.035 * grid.columns))
    return np.asarray(
        np.where(inland > 0, (1 - PLAIN) * land / land.max(), 0) + np.minimum(shelf, PLAIN)
    )


def _ground(
    grid: Grid, x: Floats, y: Floats, ground: Floats, spacing: float, noise: Floats
) -> Flags:
    """Return which cells are land: where places are dense, and around every single one."""
    is_dense = ground * np.exp(0.36 * noise) > 0.3 * np.quantile(ground[grid.cells(x, y)], 0.25)
    to_place = ndimage.distance_transform_edt(grid.sum_by_cell(x, y, 1) == 0)
    return np.asarray(
        is_dense | (to_place < np.maximum(1 + spacing * 0.45 * np.exp(0.4 * noise), 2.1))
    )


def _lowlands(
    grid: Grid, x: Floats, y: Floats, continent: Ints, is_land: Flags, noise: Floats
) -> Flags:
    """Return which cells fill the gaps within a continent. Those between two stay straits."""
    held = np.full(is_land.shape, -1)
    held[grid.cells(x, y)] = continent
    nearest = ndimage.distance_transform_edt(held < 0, return_distances=False, return_indices=True)
    held = held[tuple(nearest)]
    edges = ndimage.maximum_filter(held, 3) != ndimage.minimum_filter(held, 3)
    radius = _GAP * grid.columns
    around = blurred(1.0 * (is_land & (held > 0)), (radius, 1)) - 9 * blurred(
        1.0 * edges, (radius / 2, 1)
    )
    return np.asarray(around + 0.05 * noise > 0.38)


def _inland(is_land: Flags, spacing: float) -> Floats:
    """Return each cell's distance from the shore, negative at sea. It fills ponds in `is_land`."""
    waters, _ = ndimage.label(~is_land)
    is_land |= (np.bincount(waters.ravel()) < _LEAST_LAKE * spacing**2)[waters]
    ashore, afloat = (ndimage.distance_transform_edt(side) for side in (is_land, ~is_land))
    return np.asarray(ndimage.gaussian_filter(ashore - afloat, 1.0))


def _drained(land: Floats) -> Floats:
    """Return, by cell, how many cells' rain runs through it."""
    cells = np.flatnonzero(land[1:-1] > 0) + land.shape[1]
    downhill = cells[np.argsort(-land.ravel()[cells], kind="stable")]
    return _run_off(land.ravel(), land.shape[1], downhill).reshape(land.shape)


@kernel
def _run_off(land: Floats, columns: int, downhill: Longs) -> Floats:
    """Return the water through each cell of a flattened raster, given its cells from the top down.

    Each cell hands its water to the lower ones around it, most to the steepest.
    """
    water, share = np.ones(len(land)), np.empty(9)
    for cell in downhill:
        for side in range(9):
            down, right = side // 3 - 1, side % 3 - 1
            fall = max(land[cell] - land[(cell + down * columns + right) % len(land)], 0)
            share[side] = (fall * fall / max(down * down + right * right, 1)) ** 3
        total = share.sum()
        if total > 0:
            for side in range(9):
                lower = (cell + (side // 3 - 1) * columns + side % 3 - 1) % len(land)
                water[lower] += water[cell] * share[side] / total
    return water
