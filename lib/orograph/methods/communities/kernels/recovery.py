"""The slides' recovery error: how far each true class is from the nearest community of a tree."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.graph.csr import Csr, group
from orograph.methods.communities.kernels.tree import Tree, sizes


class Recovery(NamedTuple):
    """Each true class's size, its nearest community, and in how many nodes they differ."""

    size: Longs
    community: Ints  # NONE where a single node is nearer than any community.
    wrong: Longs  # The size of the symmetric difference.


def recover(tree: Tree, truth: Ints) -> Recovery:
    """Return the tree's nearest community to each true class.

    `truth` is by node. It numbers the classes from 0, and is NONE for a node in no class.
    """
    homes = group(truth[truth != NONE], tree.home[truth != NONE], int(truth.max()) + 1)
    return Recovery(np.diff(homes.indptr), *_nearest(tree.parent, sizes(tree), homes))


@kernel
def _nearest(parent: Ints, size: Longs, homes: Csr) -> tuple[Ints, Longs]:
    """Return each class's nearest community, and the size of their symmetric difference.

    `homes` lists, for each class, the smallest community of each of its members.
    """
    classes = len(homes.indptr) - 1
    best, wrong = np.full(classes, NONE, np.int32), np.empty(classes, np.int64)
    shared, touched = np.zeros(len(parent), np.int64), np.empty(len(parent), np.int32)
    for c in range(classes):
        members, count = homes.indptr[c + 1] - homes.indptr[c], 0
        for community in homes.indices[homes.indptr[c] : homes.indptr[c + 1]]:
            while community != NONE:
                if shared[community] == 0:
                    touched[count], count = community, count + 1
                shared[community] += 1
                community = parent[community]
        wrong[c] = members - 1
        for community in touched[:count]:
            apart = members + size[community] - 2 * shared[community]
            if apart < wrong[c] or (apart == wrong[c] and community > best[c]):
                best[c], wrong[c] = community, apart
            shared[community] = 0
    return best, wrong
