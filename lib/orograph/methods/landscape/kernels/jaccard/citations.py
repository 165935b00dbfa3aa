"""Accounts' h-indices, straight from the index."""

import numpy as np

from orograph.graph.arrays import Floats, Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr
from orograph.methods.landscape.kernels.jaccard.twins import Classes


@kernel
def h_indices_of_classes(classes: Classes, others: Csr, cited: Floats) -> Longs:
    """Return each account's h-index, given each follower's citations in `cited`.

    An account's papers are its class's followers, and its own list in `others`.
    """
    start, follower = classes.follows.followers
    found = np.zeros(len(classes.of), np.int64)
    for u, k in enumerate(classes.of):
        papers = np.concatenate(
            (
                follower[start[k] : start[k + 1]],
                others.indices[others.indptr[u] : others.indptr[u + 1]],
            )
        )
        for citations in np.sort(cited[papers])[::-1]:
            if citations <= found[u]:
                break
            found[u] += citations >= found[u] + 1
    return found
