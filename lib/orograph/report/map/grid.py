"""A raster over the places."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from orograph.graph.arrays import Floats, Ints

_MARGIN = 0.09  # Of the longer side: open sea all around.


class Grid(NamedTuple):
    """A raster of square cells, `step` wide. Row 0 is the northmost, as on a screen."""

    left: float
    top: float
    step: float
    rows: int
    columns: int

    @classmethod
    def around(cls, x: Floats, y: Floats, columns: int) -> "Grid":
        """Return a grid of so many columns that holds these points, with a margin of sea."""
        side = float(max(np.ptp(x), np.ptp(y))) or 1.0
        margin = side * (_MARGIN + 1 / np.sqrt(len(x)))  # Few places make broad hills.
        step = (side + 2 * margin) / columns
        rows = fft.next_fast_len(int((np.ptp(y) + 2 * margin) / step), real=True)
        left = (x.min() + x.max() - columns * step) / 2
        return cls(float(left), float(y.min() + y.max() + rows * step) / 2, step, rows, columns)

    def coarser(self, times: int) -> "Grid":
        rows, columns = -(-self.rows // times), -(-self.columns // times)
        return Grid(self.left, self.top, self.step * times, rows, columns)

    def cells(self, x: Floats, y: Floats) -> tuple[Ints, Ints]:
        """Return the row and the column of each point."""
        row, column = (self.top - y) / self.step, (x - self.left) / self.step
        return row.astype(np.int32), column.astype(np.int32)

    def sum_by_cell(self, x: Floats, y: Floats, weight: Floats | float) -> Floats:
        """Return, by cell, the sum of the weights of the points in it."""
        row, column = self.cells(x, y)
        weights = np.broadcast_to(weight, len(x))
        heap = np.bincount(row * self.columns + column, weights, self.rows * self.columns)
        return heap.reshape(self.rows, self.columns).astype(float)


def blurred(values: Floats, *bells: tuple[float, float]) -> Floats:
    """Return a sum of Gaussian blurs of a raster, each given as (radius in cells, weight)."""
    rows, columns = values.shape
    frequency = fft.fftfreq(rows)[:, None] ** 2 + fft.rfftfreq(columns) ** 2
    response = sum(w * np.exp(-2 * (np.pi * radius) ** 2 * frequency) for radius, w in bells)
    return np.asarray(fft.irfft2(fft.rfft2(values) * response, values.shape))
