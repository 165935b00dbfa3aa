"""The driver's passes over the RNG, on its threads."""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

import numpy as np

from orograph.graph.csr import Csr
from orograph.graph.parallel import in_order, threads

Result = TypeVar("Result")

_LEAST_ITEMS = 100_000  # For each thread. Fewer are done before it has started.


def over_lists(lists: Csr, work: Callable[[int, int], Result]) -> list[Result]:
    """Return `work(first, last)` for one range of the lists on each thread, in order."""
    pieces, count = min(threads(), len(lists.indices) // _LEAST_ITEMS), len(lists.indptr) - 1
    if pieces < 2:
        return [work(0, count)]
    cuts = np.searchsorted(lists.indptr, len(lists.indices) * np.arange(pieces) // pieces).tolist()
    return list(in_order(lambda piece: work(*piece), pairwise([*cuts, count]), pieces))
