"""Territories of similar places, by the Leiden method: continents, regions and subregions.

Each function numbers its groups from 0.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from orograph.graph.arrays import NONE, Flags, Floats, Ints
from orograph.graph.csr import positions
from orograph.graph.parallel import in_order, threads
from orograph.mapping.agreement import adjusted_rand_index, firm_continents
from orograph.mapping.links import among, merged, rows_of, without_loops

_RESOLUTION = 1.5
_FEW_PLACES = 50_000  # Up to here, Leiden has the time for three iterations, and three seeds.
_LEAST_INSIDE = 0.1  # The share of a region's links. Those of a random graph keep a quarter.
_LEAST_DIVIDED, _SUBREGION_RESOLUTION = 120, 0.6
_MOST_MAINLANDS = 6
_MOST_ON_ISLET, _SHARE_ON_ISLET = 500, 0.05


class Territories(NamedTuple):
    """The groups of each place, or of each host. An islet is a region whose continent is NONE."""

    continent: Ints
    region: Ints
    subregion: Ints


class Agreement(NamedTuple):
    """The adjusted Rand index between the groups that two seeds find on the mainland."""

    regions: float
    continents: float  # Measured before `firm_continents` joins any.


def find_components(affinity: Any, size: Floats) -> tuple[Ints, Flags]:
    """Return each host's component, and whether that is mainland: one of the few large ones.

    `size` is how many places each host stands for.
    """
    _, component = connected_components(affinity, directed=False)
    total = np.bincount(component, size)
    is_mainland = np.zeros(len(total), np.bool_)
    is_mainland[np.argsort(-total, kind="stable")[:_MOST_MAINLANDS]] = True
    is_mainland &= total >= min(_MOST_ON_ISLET, _SHARE_ON_ISLET * total.max())
    return component, is_mainland[component]


def find_territories(
    affinity: Any, component: Ints, is_mainland: Flags, size: Floats, seed: int
) -> tuple[Ints, Ints, Agreement]:
    """Return each host's continent and region, and how far the next seed agrees with them.

    The regions are this seed's. Its continents are joined where the next seeds mix them.
    """

    def with_seed(seed: int) -> tuple[Ints, Ints]:
        region = find_regions(affinity, component, is_mainland, seed)
        return find_continents(affinity, region, is_mainland, seed), region

    affinity.sort_indices()  # In place, so not while threads read it.
    seeds = range(seed, seed + (3 if len(size) <= _FEW_PLACES else 2))
    continents, regions = zip(*in_order(with_seed, seeds, threads()), strict=True)
    own, *others = (continent[is_mainland] for continent in continents)
    size = size[is_mainland]
    agreement = Agreement(
        adjusted_rand_index(regions[0][is_mainland], regions[1][is_mainland], size),
        adjusted_rand_index(own, others[0], size),
    )
    continents[0][is_mainland] = firm_continents(own, others, size)
    return continents[0], regions[0], agreement


def find_regions(affinity: Any, component: Ints, is_mainland: Flags, seed: int) -> Ints:
    """Return each host's region. An islet is one region."""
    found = _leiden(affinity, _RESOLUTION, seed, 3 if len(component) <= _FEW_PLACES else 1)
    return _without_fragments(
        affinity, renumbered(np.where(is_mainland, found, len(found) + component))
    )


def _without_fragments(affinity: Any, region: Ints) -> Ints:
    """Return the regions after each fragment has joined the region to which it has most links.

    Where all links lead to the same few places, as in a star or a clique, a resolution above 1
    leaves the others in fragments. A region is one if nearly all its links lead out of it, or if it
    is one of very many tiny ones: modularity finds about as many regions as the root of the hosts.
    """
    root = np.sqrt(len(region))
    while True:
        between = merged(affinity, region)
        inside = between.diagonal()
        outside = np.asarray(without_loops(between).sum(axis=1)).ravel()
        is_fragment = inside < _LEAST_INSIDE * (inside + outside)
        if np.count_nonzero(outside) > 4 * root:
            is_fragment |= (outside > 0) & (np.bincount(region) < root / 4)
        if not len(fragments := np.flatnonzero(is_fragment)):
            return region
        closest = np.asarray(between[fragments].argmax(axis=1)).ravel()
        joins = sparse.csr_matrix((np.ones(len(fragments)), (fragments, closest)), between.shape)
        region = connected_components(joins, directed=False)[1][region]


def find_continents(affinity: Any, region: Ints, is_mainland: Flags, seed: int) -> Ints:
    """Return each host's continent, a community of the graph of regions. An islet has NONE."""
    of_region = _leiden(without_loops(merged(affinity, region)), 1.0, seed, 5)
    continent = np.full(len(region), NONE, np.int32)
    continent[is_mainland] = renumbered(of_region[region[is_mainland]])
    return continent


def find_subregions(affinity: Any, region: Ints, size: Floats, seed: int) -> Ints:
    """Return each host's subregion, a community within a large region.

    It is NONE where the region is small or does not divide.
    """
    start, members = positions(region.astype(np.int32), int(region.max()) + 1)
    large = np.flatnonzero(np.bincount(region, size) >= _LEAST_DIVIDED)

    def divided(one: int) -> tuple[Ints, Ints]:
        places = members[start[one] : start[one + 1]]
        return places, _leiden(among(affinity, places), _SUBREGION_RESOLUTION, seed, 1)

    subregion, count = np.full(len(region), NONE, np.int32), 0
    for places, part in in_order(divided, large.tolist(), threads()):
        if part.max() > 0:
            subregion[places] = count + part
            count += int(part.max()) + 1
    return subregion


def renumbered(group: Ints) -> Ints:
    """Return the groups numbered from 0 without gaps, in the same order. NONE is a group too."""
    return np.unique(group, return_inverse=True)[1].astype(np.int32)


def _leiden(affinity: Any, resolution: float, seed: int, iterations: int) -> Ints:
    """Return each node's Leiden community. A node without links is a group of its own."""
    from graspologic_native import leiden_csr

    count = affinity.shape[0]
    group = np.arange(count, 2 * count, dtype=np.int32)
    if affinity.nnz:
        affinity.sort_indices()
        _, found = leiden_csr(
            *rows_of(affinity), count, resolution, iterations=iterations, seed=seed % 2**64
        )
        group[list(found)] = list(found.values())
    return renumbered(group)
