"""Liftings, which turn a graph into similarities between all its nodes.

Diffusion is exp(0.05 A), up to a positive factor, which changes no ranking. Its power series has no
negative term, so even the tiny entries of far nodes come out to full precision. A Pade or
eigenvector method would leave rounding noise to rank them.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse.csgraph import shortest_path

from orograph.graph.arrays import Floats

Adjacency: TypeAlias = Any  # A symmetric SciPy csr_array of positive weights.

RATE = 0.05
WALK_STEPS = 4

_LARGEST_EXPONENT = 8  # A larger exponent, from hubs or heavy edges, is applied in stages.
_FEWEST_DENSE = 50_000  # Entries. Below this, waking the BLAS threads costs more than it saves.
_TIE_BITS = 20  # Low bits to round away, so that values that differ only by rounding tie.


def walk_cosines(adjacency: Adjacency) -> Floats:
    """Return how alike two nodes' short walks end in a connected graph, whatever their degrees.

    It is the cosine between rows of P^4 D^(-1/2), with P the lazy random walk and D the degrees.
    The walk is reversible, so the products of those rows are P^8 D^(-1). Nodes whose walks cannot
    meet get minus their distance, so that they too are ranked.
    """
    degree = adjacency.sum(axis=1)
    moves, products = _fastest_form(adjacency), np.diag(1 / degree)
    for _ in range(2 * WALK_STEPS):
        products += moves @ products / degree[:, None]
    length = np.sqrt(products.diagonal())
    cosines = _rounded(products / length / length[:, None])
    if cosines.all():
        return cosines
    return np.where(cosines > 0, cosines, -shortest_path(adjacency, "D", unweighted=True))


def diffusion(adjacency: Adjacency) -> Floats:
    """Return exp(0.05 A) as a dense matrix, up to a positive factor."""
    squarings = math.ceil(math.log2(_stages(adjacency)))
    lifted = _series(adjacency * (RATE / 2**squarings), np.eye(adjacency.shape[0]))
    for _ in range(squarings):
        lifted /= lifted.max()
        lifted = lifted @ lifted
    return _rounded(lifted)


def diffusion_columns(adjacency: Adjacency, first: int, last: int) -> tuple[Floats, int]:
    """Return the columns `first:last` of exp(0.05 A) divided by 2**scale, and that scale.

    The division keeps them from overflowing.
    """
    stages = _stages(adjacency)
    exponent, scale = adjacency * (RATE / stages), 0
    lifted = np.eye(adjacency.shape[0], last - first, -first)
    for _ in range(stages):
        lifted = _series(exponent, lifted)
        power = math.frexp(lifted.max())[1]
        lifted, scale = np.ldexp(lifted, -power), scale + power
    return _rounded(lifted), scale


def _stages(adjacency: Adjacency) -> int:
    """Return into how many equal factors to split exp(0.05 A), so that each exponent is small."""
    largest_eigenvalue = math.sqrt((adjacency @ adjacency.sum(axis=1)).max())  # An upper bound.
    return max(1, math.ceil(RATE * largest_eigenvalue / _LARGEST_EXPONENT))


def _series(exponent: Adjacency, columns: Floats) -> Floats:
    """Return exp(exponent) @ columns, by the power series."""
    exponent = _fastest_form(exponent)
    total, term, power = columns.copy(), columns, 0
    while (term > total * 1e-15).any():
        power += 1
        term = exponent @ term
        term /= power
        total += term
    return total


def _fastest_form(matrix: Adjacency) -> Any:
    """Return the matrix as a dense array if that multiplies faster, and otherwise as it is."""
    is_dense = matrix.nnz > max(matrix.shape[0] ** 2 / 10, _FEWEST_DENSE)
    return matrix.toarray() if is_dense else matrix


def _rounded(values: Floats) -> Floats:
    """Round away the lowest bits in place, so that nearly equal values tie, and return them."""
    bits = values.view(np.int64)
    bits += 1 << _TIE_BITS - 1
    bits &= -1 << _TIE_BITS
    return values
