"""The whole method: from a similarity graph to a position and groups for each place."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.journal import stage
from orograph.mapping.layout import lay_out
from orograph.mapping.like import (
    Earlier,
    kept_groups,
    lay_out_like,
    nearest_subregions,
    with_continents,
)
from orograph.mapping.links import Affinities, affinities
from orograph.mapping.regions import (
    Agreement,
    Territories,
    find_components,
    find_subregions,
    find_territories,
)
from orograph.mapping.satellites import Similarities, with_satellites


class Drawn(NamedTuple):
    position: Floats
    # Numbered from 1, the largest first, except where an earlier map had numbers.
    groups: Territories
    agreement: Agreement


def draw(similar: Similarities, weight: Floats, earlier: Earlier | None, seed: int) -> Drawn:
    """Return each place's position and groups. `weight` says how much room each place gets."""
    hosts = similar.hosts
    size = np.bincount(hosts.host).astype(float)
    with stage("map regions"):
        affinity = affinities(similar.between_hosts, len(size))
        component, is_mainland = find_components(affinity, size)
        continent, region, agreement = find_territories(
            affinity, component, is_mainland, size, seed
        )
        groups = Territories(continent[hosts.host], region[hosts.host], hosts.host)
        if earlier:
            if not earlier.next_continent:  # That map had no continents.
                earlier = with_continents(earlier, groups.continent)
            fresh = Territories(continent, region, region)
            groups, stays = kept_groups(affinity, fresh, component, hosts, earlier)
        subregion = find_subregions(affinity, groups.region[hosts.is_host], size, seed)[hosts.host]
    with stage("map layout"):
        groups = groups._replace(subregion=subregion)
        graphs = Affinities(affinity, affinity if hosts.is_host.all() else with_satellites(similar))
        if earlier:
            position = lay_out_like(graphs, groups, hosts, weight, earlier.position, stays, seed)
            groups = groups._replace(subregion=nearest_subregions(position, groups, hosts))
        else:
            position = lay_out(graphs, groups, hosts, weight, seed)
    kept = (earlier.next_continent, earlier.next_region, 0) if earlier else (0, 0, 0)
    return Drawn(position, Territories(*map(_numbered, groups, kept)), agreement)


def _numbered(group: Ints, kept: int) -> Ints:
    """Return each place's group, numbered from 1. NONE stays NONE.

    Groups below `kept` come from an earlier map and only shift by 1. The others follow, the
    largest first.
    """
    is_new = group >= kept
    _, first, new, size = np.unique(
        group[is_new], return_index=True, return_inverse=True, return_counts=True
    )
    number = np.empty(len(size), np.int32)
    number[np.lexsort((first, -size))] = np.arange(len(size))
    numbered = group.astype(np.int32)
    numbered[is_new] = kept + number[new]
    return np.where(group == NONE, np.int32(NONE), numbered + np.int32(1))
