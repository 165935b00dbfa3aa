"""The components of a projection, straight from the follows."""

import numpy as np

from orograph.graph.arrays import Ints
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr
from orograph.graph.union_find import find, singletons, unite


@kernel
def account_components(followed: Csr, of: Ints, classes: int) -> Ints:
    """Return, by account, the smallest account of its component.

    `followed` has each follower's classes, and `of` each account's class.
    """
    sets = singletons(classes)
    for follower in range(len(followed.indptr) - 1):
        for place in range(followed.indptr[follower] + 1, followed.indptr[follower + 1]):
            a, b = find(sets, followed.indices[place - 1]), find(sets, followed.indices[place])
            if a != b:
                unite(sets, a, b)
    smallest, component = np.full(classes, len(of), np.int32), np.empty(len(of), np.int32)
    for account, k in enumerate(of):
        root = find(sets, k)
        component[account] = smallest[root] = min(smallest[root], account)
    return component
