"""Intimacy: the cosine of two accounts' vectors, clipped at 0."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.compiled import kernel


@kernel
def clipped_cosines(matrix: NDArray[Any], row: Ints, src: Ints, dst: Ints) -> Floats:
    """Return each arc's cosine, or 0 if it is negative. It is NaN where an end has no vector.

    `row` gives each node's row in the matrix, or NONE.
    """
    cosine = np.full(len(src), np.nan)
    for arc in range(len(src)):
        u, v = row[src[arc]], row[dst[arc]]
        if u == NONE or v == NONE:
            continue
        uv = uu = vv = 0.0
        for k in range(matrix.shape[1]):
            x, y = np.float64(matrix[u, k]), np.float64(matrix[v, k])
            uv += x * y
            uu += x * x
            vv += y * y
        cosine[arc] = min(uv / (np.sqrt(uu) * np.sqrt(vv)), 1.0) if uv > 0 else 0.0
    return cosine
