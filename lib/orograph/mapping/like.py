"""A map that starts from an earlier one, so that places and regions stay where they were."""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from orograph.errors import InputError
from orograph.graph.arrays import NONE, Flags, Floats, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.mapping.land import filled, separate_overlaps
from orograph.mapping.layout import (
    MOST_IN_ONE,
    WIDTH,
    areas,
    matched,
    parts_of,
    settled,
    shapes,
    with_islets,
)
from orograph.mapping.links import Affinities, rows_of, weakened
from orograph.mapping.regions import Territories, renumbered
from orograph.mapping.satellites import Hosts, around_hosts

_CLEAR_GAIN = 0.4  # Of a place's links: how much more of them another region must have.
_MOSTLY_NEW = 0.3  # A community with fewer old places than this is a new region.
_TETHER, _IF_NEW, _STEPS = 0.015, 0.2, 150
_SMALL_MAP = 2500  # Fewer places are tied more tightly: a spacing is more of the width.
_FEWEST_TO_FLOW = 200


class Earlier(NamedTuple):
    """An earlier map, by place of the new one. A place that it lacks has the region NONE."""

    position: Floats
    region: Ints
    continent: Ints
    next_region: int  # The first numbers that the earlier map did not use.
    next_continent: int


def with_continents(earlier: Earlier, continent: Ints) -> Earlier:
    """Return an earlier map that had no continents, with one for each of its regions.

    A region gets the commonest `continent` among its places in the new map.
    """
    found = _commonest(earlier.region, continent)
    return earlier._replace(continent=np.where(earlier.region == NONE, np.int32(NONE), found))


def kept_groups(
    affinity: Any, fresh: Territories, component: Ints, hosts: Hosts, earlier: Earlier
) -> tuple[Territories, Flags]:
    """Return each place's groups, carried over from `earlier`, and whether it kept its region.

    `fresh` and `component` are by host. `fresh` has the groups that a map from nothing would
    have, and supplies new regions. The result's subregions are all NONE.
    """
    is_mainland = fresh.continent != NONE
    has_landed = is_mainland[hosts.host] & (earlier.continent == NONE)
    old = np.where(has_landed, np.int32(NONE), earlier.region)
    region = old[hosts.is_host]
    is_old = region != NONE
    if not is_old[is_mainland].any():
        raise InputError(
            "The map of --like shares no place with this one's mainland. Give a run on the same "
            "ids, or drop it."
        )
    is_reached = np.bincount(component, is_old)[component] > 0
    is_new = (np.bincount(fresh.region, is_old) < _MOSTLY_NEW * np.bincount(fresh.region))[
        fresh.region
    ]
    # A component without an old place has nowhere to be, and becomes an islet.
    new = np.where(is_reached, fresh.region, len(region) + component)
    founders = is_new & ~is_old
    region[founders] = earlier.next_region + renumbered(new[founders])
    region = _spread(*rows_of(affinity), region, _CLEAR_GAIN)

    of_region = np.full(max(region.max(), old.max()) + 1, NONE, np.int32)
    of_region[old[old != NONE]] = earlier.continent[old != NONE]
    continent = _spread(*rows_of(affinity), of_region[region], np.inf)
    founded = np.flatnonzero(region >= earlier.next_region)
    of_region[region[founded]] = _commonest(region[founded], continent[founded])

    # A satellite has too few followers to give a clear gain.
    region = np.where(hosts.is_host | (old == NONE), region[hosts.host], old)
    if not (region == old).any():
        raise InputError(
            "The network has changed so much that no place keeps its region from the map of --like. "
            "Drop it, for a fresh map."
        )
    return Territories(of_region[region], region, np.full_like(region, NONE)), region == old


def _commonest(group: Ints, value: Ints) -> Ints:
    """Return, for each row, the value that is most frequent in its group."""
    pairs, count = np.unique(np.column_stack((group, value)), axis=0, return_counts=True)
    pairs = pairs[np.lexsort((-count, pairs[:, 0]))]
    return np.asarray(pairs[np.searchsorted(pairs[:, 0], group), 1])


@kernel
def _spread(start: Longs, other: Ints, weight: Floats, label: Ints, gain: float) -> Ints:
    """Propagate labels along the links of a CSR graph, in place, and return `label`.

    A node without a label takes the one with most weight among its neighbours. A node with one
    changes only if another leads by more than `gain`, as a share of the node's weight.
    """
    votes = np.zeros(max(label.max(), 0) + 1)
    queue, last = np.empty(len(label), np.int32), 0
    is_queued = label != NONE
    for u in np.flatnonzero(is_queued):
        queue[last] = u
        last += 1
    labelled = last
    for sweep in range(4):  # The first goes outwards from the labelled, the others over all.
        first = 0
        while first < last:
            u, first = queue[first], first + 1
            best, total = label[u], 0.0
            for arc in range(start[u], start[u + 1]):
                v = other[arc]
                total += weight[arc]
                if label[v] != NONE:
                    votes[label[v]] += weight[arc]
                    if best == NONE or votes[label[v]] > votes[best]:
                        best = label[v]
                if not is_queued[v]:
                    is_queued[v], queue[last], last = True, v, last + 1
            is_free = first > labelled
            moves = is_free or (sweep > 0 and votes[best] - votes[label[u]] > gain * total)
            for v in other[start[u] : start[u + 1]]:
                votes[max(label[v], 0)] = 0
            if moves:
                label[u] = best
    return label


def lay_out_like(
    graphs: Affinities,
    groups: Territories,
    hosts: Hosts,
    weight: Floats,
    before: Floats,
    stays: Flags,
    seed: int,
) -> Floats:
    """Return positions as `lay_out` does, but keep the `stays` places near their `before`."""
    affinity, dice, area = graphs.hosts, np.random.default_rng(seed), areas(weight)
    own = Territories(*(column[hosts.is_host] for column in groups))
    unit = _spacing(before[stays]) * np.sqrt(stays.mean())
    home, is_tied = before[hosts.is_host] / unit, stays[hosts.is_host]
    by_region = weakened(affinity, own.region, 0.01)
    start, is_reached = _among_neighbours(*rows_of(by_region), home, is_tied)
    start += dice.normal(0, 0.2, start.shape) * ~is_tied[:, None]
    islets = shapes(affinity, parts_of(own, False), ~is_reached, own, hosts.total(area), seed)
    position = around_hosts(np.where(is_reached[:, None], start, islets), hosts, dice)
    position[stays] = before[stays] / unit

    is_placed, is_whole = is_reached[hosts.host] | stays, is_reached.sum() <= MOST_IN_ONE
    tether = np.where(stays, 1, _IF_NEW) * np.clip(_SMALL_MAP * _TETHER / len(stays), _TETHER, 1)
    position = settled(graphs.places, groups, is_placed, is_whole, position, tether, _STEPS, seed)
    is_ashore = is_placed & (groups.continent != NONE)
    if stays[is_ashore].any() and len(land := position[is_ashore]) >= _FEWEST_TO_FLOW:
        position[is_ashore] = matched(
            filled(land, area[is_ashore], 1, None), land, stays[is_ashore]
        )
    position = with_islets(position, np.where(is_placed, NONE, groups.region), dice)
    position = matched(separate_overlaps(position) * unit, before, stays)
    position /= max(np.ptp(position, axis=0).max() / WIDTH, 1)  # New land may need room.
    position -= np.maximum(position.max(axis=0) - WIDTH / 2, 0)
    position -= np.minimum(position.min(axis=0) + WIDTH / 2, 0)
    return np.round(position, 4)


def nearest_subregions(position: Floats, groups: Territories, hosts: Hosts) -> Ints:
    """Return each place's subregion: that of the nearest host in its region, or else NONE.

    A satellite may have stayed in its earlier region while its own host moved to another.
    """
    point = np.column_stack((position, groups.region * 4.0 * WIDTH))  # Regions lie far apart.
    nearest = np.flatnonzero(hosts.is_host)[KDTree(point[hosts.is_host]).query(point)[1]]
    is_same = groups.region[nearest] == groups.region
    return np.where(is_same, groups.subregion[nearest], np.int32(NONE))


def _spacing(position: Floats) -> float:
    """Estimate the distance between adjacent places: the square root of the area that each has."""
    if len(position) < 2:
        return WIDTH / 10
    nth = min(len(position) - 1, 16)
    radius = KDTree(position).query(position[:: 1 + len(position) // 5000], [nth + 1])[0]
    area = np.pi * radius**2 / nth
    return float(np.sqrt(np.minimum(area, np.quantile(area, 0.98)).mean())) or 1.0


@kernel
def _among_neighbours(
    start: Longs, other: Ints, weight: Floats, home: Floats, is_tied: Flags
) -> tuple[Floats, Flags]:
    """Return each node's starting position, and whether a path joins it to a tied node.

    Tied nodes stay at `home`. The others that are reached go to the weighted mean of their placed
    neighbours. `start`, `other` and `weight` are a CSR graph.
    """
    position, is_placed, is_queued = home.copy(), is_tied.copy(), is_tied.copy()
    queue, last = np.empty(len(home), np.int32), 0
    for u in np.flatnonzero(is_tied):
        queue[last], last = u, last + 1
    tied = last
    for sweep in range(8):
        first = tied if sweep else 0
        while first < last:
            u, first = queue[first], first + 1
            x = y = total = 0.0
            for arc in range(start[u], start[u + 1]):
                v = other[arc]
                if is_placed[v]:
                    x, y = x + weight[arc] * position[v, 0], y + weight[arc] * position[v, 1]
                    total += weight[arc]
                elif not is_queued[v]:
                    is_queued[v], queue[last], last = True, v, last + 1
            if not is_tied[u]:
                position[u, 0], position[u, 1], is_placed[u] = x / total, y / total, True
    return position, is_placed
