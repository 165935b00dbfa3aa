"""The ground that each region holds, and tints that tell neighbours apart.

A part is a subregion, or a region that is not divided.
"""

import colorsys
from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse
from scipy.spatial import KDTree

from orograph.graph.arrays import Flags, Floats, Ints
from orograph.report.map.grid import Grid
from orograph.report.map.places import Places

_TINTS = (
    "9dbf7b", "e3c078", "b7a0c4", "d99a7c", "7fb8a4", "dba3b4", "c9cf7e", "8fb0cc", "c2a67e",
    "74a884", "e0a860", "9aa0d0",
)  # fmt: skip
# Past so many regions, each continent has a hue, and its regions are shades of that.
_MANY_REGIONS = 80
_SHADES = [(turn, lighter) for lighter in (0, 0.07, -0.06) for turn in (0, 0.03, -0.03)]
_ISLETS = "cfc6a4"
_VOTERS, _AT_ONCE = 10, 50_000


class Parts(NamedTuple):
    """Each place's part, and by part its continent, region and subregion."""

    of_place: Ints
    continent: Ints
    region: Ints
    subregion: Ints

    @classmethod
    def of(cls, places: Places) -> "Parts":
        key = places.region.astype(np.int64) << 32 | places.subregion
        _, first, part = np.unique(key, return_index=True, return_inverse=True)
        areas = (places.continent, places.region, places.subregion)
        return cls(part.astype(np.int32), *(area[first] for area in areas))


def territories(grid: Grid, is_land: Flags, places: Places, parts: Parts) -> Ints:
    """Return each cell's part: of the region with most places nearby, the part with most.

    Near places count for more, so that few lie on another region's ground.
    """
    rows, columns = np.nonzero(is_land)
    x, y = grid.left + (columns + 0.5) * grid.step, grid.top - (rows + 0.5) * grid.step
    tree = KDTree(np.column_stack((places.x, places.y)), balanced_tree=False)
    voters = range(1, min(_VOTERS, len(places.x)) + 1)
    owner = np.zeros(is_land.shape, np.int32)
    for start in range(0, len(rows), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        distance, near = tree.query(np.column_stack((x[some], y[some])), voters)
        votes = 1 / (distance**2 + 0.1 * distance[:, -1:] ** 2 + grid.step**2)
        region, part = places.region[near], parts.of_place[near]
        votes *= region == _elected(region, votes)[:, None]
        owner[rows[some], columns[some]] = _elected(part, votes)
    nearest = ndimage.distance_transform_edt(~is_land, return_distances=False, return_indices=True)
    return np.asarray(owner[tuple(nearest)])


def _elected(choices: Ints, votes: Floats) -> Ints:
    """Return, for each row, the choice with the most votes."""
    sums = [((choices == one[:, None]) * votes).sum(axis=1) for one in choices.T]
    return np.asarray(choices[np.arange(len(choices)), np.argmax(sums, axis=0)])


def tints(owner: Ints, is_land: Flags, parts: Parts) -> Ints:
    """Return each part's colour as 0xRRGGBB, given each cell's part in `owner`.

    The largest regions choose first, each the tint least like its neighbours'.
    """
    _, first, region = np.unique(parts.region, return_index=True, return_inverse=True)
    continent, size = parts.continent[first], np.bincount(region[parts.of_place])
    border = _border_lengths(region[owner].astype(np.int32), is_land, len(size))
    is_many = np.count_nonzero(continent) > _MANY_REGIONS and len(set(continent) - {0}) > 2
    palettes = {number: _palette(number if is_many else None) for number in set(continent)}
    colour = np.tile(_rgb(_ISLETS), (len(size), 1))
    has_chosen, uses = np.zeros(len(size)), np.zeros(len(_TINTS))
    for one in np.argsort(-size, kind="stable"):
        if not continent[one] and is_many:
            continue
        palette, own = palettes[continent[one]], slice(*border.indptr[one : one + 2])
        beside = border.indices[own]
        apart = ((palette[:, None] - colour[beside]) ** 2).sum(axis=2)
        likeness = np.exp(-apart / 900) + 1000 * (apart == 0)
        clash = likeness @ (border.data[own] * has_chosen[beside])
        best = np.argmin(clash + 0.05 * (uses - uses.min())[: len(palette)])
        colour[one], has_chosen[one] = palette[best], 1
        uses[best] += 1
    return np.asarray(colour.astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], np.int32))[region]


def _border_lengths(owner: Ints, is_land: Flags, regions: int) -> sparse.csr_matrix:
    """Return a matrix of the length of the border between each two regions.

    A border at sea counts a little, so that islands side by side differ too.
    """
    border = sparse.csr_matrix((regions, regions))
    for cells, ashore in ((owner, is_land), (owner.T, is_land.T)):
        differs = cells[1:] != cells[:-1]
        length = np.where((ashore[1:] | ashore[:-1])[differs], 1, 0.001)
        border += sparse.csr_matrix(
            (length, (cells[1:][differs], cells[:-1][differs])), border.shape
        )
    return (border + border.T).tocsr()


def _palette(continent: int | None) -> Floats:
    """Return the RGB tints to choose from: shades of a continent's hue, or all hues for None."""
    if continent is None:
        return np.array([_rgb(tint) for tint in _TINTS])
    hue, light, strength = colorsys.rgb_to_hls(*_rgb(_TINTS[(continent - 1) % len(_TINTS)]) / 255)
    shades = [
        colorsys.hls_to_rgb((hue + turn) % 1, light + lighter, strength)
        for turn, lighter in _SHADES
    ]
    return np.asarray(np.round(255 * np.array(shades)))


def _rgb(tint: str) -> Floats:
    return np.array(list(bytes.fromhex(tint)), float)
