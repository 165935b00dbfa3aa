"""A grid over the places, for what is done to the land as a whole."""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from orograph.graph.arrays import Floats, Longs
from orograph.graph.compiled import kernel


class Raster(NamedTuple):
    """A square of cells, indexed by x and then y. Lengths are in the places' units."""

    corner: Floats
    step: float
    side: int

    @classmethod
    def over(cls, position: Floats, margin: float, step: float, most_cells: int) -> "Raster":
        """Return a grid that covers the points, with a `margin` around them.

        Cells are about `step` wide, or wider if a side would have over `most_cells`.
        """
        low, high = position.min(axis=0), position.max(axis=0)
        width = float((high - low).max()) + 2 * margin
        side = fft.next_fast_len(int(np.clip(width / step, 16, most_cells)), real=True)
        return cls((low + high - width) / 2, width / side, side)

    def cells(self, position: Floats) -> tuple[Longs, Longs]:
        """Return the x and y index of each point's cell, clipped to the grid."""
        cell = ((position - self.corner) / self.step).astype(np.int64).clip(0, self.side - 1)
        return cell[:, 0], cell[:, 1]

    def density(self, position: Floats, mass: Floats | None = None) -> Floats:
        """Return each cell's mass per unit of area. By default, each point has the mass 1."""
        column, row = self.cells(position)
        heap = np.bincount(column * self.side + row, mass, self.side**2)
        return heap.reshape(self.side, self.side) / self.step**2

    def blur(self, values: Floats, radius: float) -> Floats:
        """Return the grid after a Gaussian blur with sigma `radius`. It wraps at the edges."""
        spectrum = ndimage.fourier_gaussian(fft.rfft2(values), radius / self.step, self.side)
        return np.asarray(fft.irfft2(spectrum, values.shape))

    def noise(self, radius: float, dice: np.random.Generator) -> Floats:
        """Return a grid of noise, smooth over `radius`, with mean 0 and standard deviation 1."""
        field = self.blur(dice.standard_normal((self.side, self.side)), radius)
        field -= field.mean()
        return np.asarray(field / field.std())

    def gradient(self, values: Floats) -> Floats:
        return np.stack([np.gradient(values, self.step, axis=axis) for axis in (0, 1)], axis=-1)

    def sample(self, vectors: Floats, position: Floats) -> Floats:
        """Return a vector for each position, interpolated bilinearly from one in each cell."""
        return _interpolate(vectors, position, self.corner, self.step)


@kernel
def _interpolate(vectors: Floats, position: Floats, corner: Floats, step: float) -> Floats:
    found, last = np.empty_like(position), len(vectors) - 1.001
    for i in range(len(position)):
        x = min(max((position[i, 0] - corner[0]) / step - 0.5, 0), last)
        y = min(max((position[i, 1] - corner[1]) / step - 0.5, 0), last)
        column, row = int(x), int(y)
        x, y = x - column, y - row
        for axis in range(2):
            low = (1 - x) * vectors[column, row, axis] + x * vectors[column + 1, row, axis]
            high = (1 - x) * vectors[column, row + 1, axis] + x * vectors[column + 1, row + 1, axis]
            found[i, axis] = (1 - y) * low + y * high
    return found
