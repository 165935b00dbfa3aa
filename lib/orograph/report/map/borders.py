"""The ground that each region holds, the lines between them, and colours that tell them apart."""

import numpy as np
from scipy import ndimage, sparse

from orograph.graph.arrays import Flags, Floats, Ints
from orograph.report.map.grid import Grid

TINTS = (
    "#9dbf7b", "#e3c078", "#d99a7c", "#7fb8a4", "#b7a0c4", "#c9cf7e", "#dba3a8", "#8fb0cc",
    "#c2a67e", "#74a884",
)  # fmt: skip

_MOST_REGIONS = 300  # Smaller ones lie on the ground of their neighbours.
_SMOOTHINGS = 6


def territories(grid: Grid, x: Floats, y: Floats, region: Ints) -> Ints:
    """Each cell's region: the one with most places nearby. Regions count from 0, the largest."""
    radius = max(grid.columns / np.sqrt(max(len(x), 4000)), 2)
    most, owner = np.zeros((grid.rows, grid.columns)), np.zeros((grid.rows, grid.columns), np.int32)
    for number in range(min(region.max() + 1, _MOST_REGIONS)):
        heap = grid.heaped(x[region == number], y[region == number], 1)
        near = ndimage.gaussian_filter(heap, radius)
        owner[near > most] = number
        most = np.maximum(most, near)
    nearest = ndimage.distance_transform_edt(most == 0, return_distances=False, return_indices=True)
    return np.asarray(owner[tuple(nearest)])


def border_lines(owner: Ints, is_land: Flags) -> Floats:
    """Short lines (column, row, column, row) that together make the borders on land."""
    corner = np.arange((len(owner) + 1) * (owner.shape[1] + 1)).reshape(len(owner) + 1, -1)
    upright = (owner[:, 1:] != owner[:, :-1]) & is_land[:, 1:] & is_land[:, :-1]
    level = (owner[1:] != owner[:-1]) & is_land[1:] & is_land[:-1]
    start = np.concatenate((corner[:-1, 1:-1][upright], corner[1:-1, :-1][level]))
    end = np.concatenate((corner[1:, 1:-1][upright], corner[1:-1, 1:][level]))
    corners, ends = np.unique(np.concatenate((start, end)), return_inverse=True)
    point = np.column_stack(np.divmod(corners, corner.shape[1])[::-1]).astype(float)
    joined = sparse.csr_matrix(
        (np.ones(len(ends)), (ends, np.roll(ends, len(start)))), (len(point), len(point))
    )
    is_along = np.bincount(ends) == 2  # Where borders end or meet, they stay.
    for _ in range(_SMOOTHINGS):
        point[is_along] = (point / 2 + joined @ point / 4)[is_along]
    return np.hstack((point[ends[: len(start)]], point[ends[len(start) :]]))


def region_tints(owner: Ints, regions: int) -> list[str]:
    """The largest regions choose first, each the tint that it shares the least border with."""
    held = int(owner.max()) + 1
    border = np.zeros((held, held))
    for a, b in ((owner[1:], owner[:-1]), (owner[:, 1:], owner[:, :-1])):
        np.add.at(border, (a[a != b], b[a != b]), 1)
    border += border.T
    tint = np.arange(regions) % len(TINTS)
    for number in range(1, held):
        clash = np.bincount(tint[:number], border[number, :number] + 0.01, len(TINTS))
        tint[number] = clash.argmin()
    return [TINTS[chosen] for chosen in tint]
