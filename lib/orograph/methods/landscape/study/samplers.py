"""The samplers that the paper sets beside the RNG and the mountain graph.

Each returns a flag for each edge, or each node, that says whether it was drawn.
"""

import numpy as np

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr


def draw(dice: np.random.Generator, weight: Floats, size: int) -> Flags:
    """Return which items are in a weighted sample of `size`, without replacement (ES and RPN)."""
    is_drawn = np.zeros(len(weight), np.bool_)
    if size:
        is_drawn[np.argpartition(dice.exponential(size=len(weight)) / weight, size - 1)[:size]] = (
            True
        )
    return is_drawn


def cnarw_weights(distance: Floats, common: Longs, smaller_degree: Longs) -> Floats:
    """Return each edge's weight in CNARW: its similarity, lowered by common neighbours."""
    return (1 - distance) * (1 - common / smaller_degree)


@kernel
def weighted_walk(
    dice: np.random.Generator, neighbours: Csr, edge_of: Ints, total: Floats, size: int, steps: int
) -> Flags:
    """Return which edges a weighted walk crosses, until it has `size` or runs out of `steps`.

    This is CNARW. `edge_of` is by arc, and `total` has the running sum of the arcs' weights.
    """
    start, neighbour = neighbours
    is_drawn, drawn = np.zeros(len(neighbour) // 2, np.bool_), 0
    node = dice.integers(0, len(start) - 1)
    for _ in range(steps):
        if drawn == size:
            break
        first, last = start[node], start[node + 1]
        point = total[first] + dice.random() * (total[last] - total[first])
        arc = first + np.searchsorted(total[first + 1 : last], point, side="right")
        drawn += not is_drawn[edge_of[arc]]
        is_drawn[edge_of[arc]], node = True, neighbour[arc]
    return is_drawn


@kernel
def rcmh_walk(
    dice: np.random.Generator, neighbours: Csr, alpha: float, size: int, steps: int
) -> Flags:
    """Return which nodes a walk visits, until it has `size` or runs out of `steps`.

    This is RCMH, which shuns nodes of high degree by `alpha`.
    """
    start, neighbour = neighbours
    is_drawn, drawn = np.zeros(len(start) - 1, np.bool_), 1
    node = dice.integers(0, len(start) - 1)
    is_drawn[node] = True
    for _ in range(steps):
        if drawn >= size:
            break
        offer = neighbour[dice.integers(start[node], start[node + 1])]
        if (
            dice.random()
            < ((start[node + 1] - start[node]) / (start[offer + 1] - start[offer])) ** alpha
        ):
            drawn += not is_drawn[offer]
            is_drawn[offer], node = True, offer
    return is_drawn
