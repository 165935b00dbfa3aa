"""Sets of nodes as rows of 64-bit words."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from orograph.graph.compiled import inner_kernel

Bits = NDArray[np.uint64]


def empty_sets(sets: int, nodes: int) -> Bits:
    return np.zeros((sets, -(-nodes // 64)), np.uint64)


def _ones(_typing: Any, _word: Any) -> tuple[Any, Any]:
    """Return numba's signature and code generator for a word's population count."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.uint64), generate


# In a kernel: how many bits of a word are set.
ones: Callable[[Any], int] = intrinsic(_ones)


@inner_kernel
def holds(sets: Bits, row: int, node: int) -> bool:
    return bool(sets[row, node >> 6] >> np.uint64(node & 63) & np.uint64(1))


@inner_kernel
def flip(sets: Bits, row: int, node: int) -> None:
    """Add the node to the set in this row, or remove it if it is there."""
    sets[row, node >> 6] ^= np.uint64(1) << np.uint64(node & 63)


@inner_kernel
def common(a: Bits, row_a: int, b: Bits, row_b: int) -> int:
    """Return the size of the intersection of the sets `a[row_a]` and `b[row_b]`."""
    count = 0
    for word in range(a.shape[1]):
        count += ones(a[row_a, word] & b[row_b, word])
    return count
