"""How well a flat cut agrees with the true classes."""

import numpy as np
from scipy.special import entr
from scipy.stats import hypergeom

from orograph.graph.arrays import Ints, Longs


def adjusted_mutual_information(truth: Ints, cluster: Ints) -> float:
    """Return Vinh, Epps and Bailey's measure: 1 if the two labellings agree, and 0 by chance.

    It is normalised by the mean of their entropies.
    """
    classes, clusters, cells = (
        np.unique(labels, return_counts=True)[1]
        for labels in (truth, cluster, truth.astype(np.int64) << 32 | cluster)
    )
    if len(cells) == len(classes) == len(clusters):
        return 1.0
    entropies = _entropy(classes) + _entropy(clusters)
    by_chance = _expected_information(classes, clusters)
    return (entropies - _entropy(cells) - by_chance) / (entropies / 2 - by_chance)


def _entropy(sizes: Longs) -> float:
    return float(entr(sizes / sizes.sum()).sum())


def _expected_information(classes: Longs, clusters: Longs) -> float:
    """Return the expected mutual information of random partitions with these sizes of parts.

    Their overlaps are hypergeometric.
    """
    n, total = int(classes.sum()), 0.0
    sizes, repeats = np.unique(clusters, return_counts=True)
    for a, times in zip(*np.unique(classes, return_counts=True), strict=True):
        most = np.minimum(sizes, a)
        b, shared = np.repeat(sizes, most), np.concatenate([np.arange(1, m + 1) for m in most])
        chance = np.repeat(repeats, most) * np.exp(hypergeom.logpmf(shared, n, a, b))
        total += float(times * (chance * shared / n * np.log(n * shared / (a * b))).sum())
    return total
