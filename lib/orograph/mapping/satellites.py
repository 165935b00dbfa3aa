"""Satellites: places that say nothing of the map's shape, and lie around another, their host."""

from typing import Any, NamedTuple

import numpy as np

from orograph.graph.arrays import Flags, Floats, Ints
from orograph.mapping.links import Links, affinities

_GOLDEN = (np.sqrt(5) - 1) / 2
_HOLD = 0.3
_CROWDING = 0.8  # They start close, so that they push their host's neighbours aside.


class Hosts(NamedTuple):
    """Each place's host, which may be itself. Hosts are numbered from 0 in their places' order."""

    host: Ints
    is_host: Flags
    kin: Ints  # Places with the same number lie side by side.

    def total(self, values: Floats) -> Floats:
        """Return each host's sum of `values`, which are by place, over it and its satellites."""
        return np.asarray(np.bincount(self.host, values))


class Similarities(NamedTuple):
    """A map's input: the links between all places, the hosts, and the links between hosts."""

    neighbours: Links  # Between all places.
    hosts: Hosts
    between_hosts: Links

    @classmethod
    def without_satellites(cls, links: Links, places: int) -> "Similarities":
        """Return the input for a map in which every place is its own host."""
        every = np.arange(places, dtype=np.int32)
        return cls(links, Hosts(every, np.ones(places, np.bool_), every), links)


def with_satellites(similar: Similarities) -> Any:
    """Return the affinities between all places, plus a link from each satellite to its host."""
    host, is_host, _ = similar.hosts
    others = np.flatnonzero(~is_host).astype(np.int32)
    to_host = Links(
        others, np.flatnonzero(is_host).astype(np.int32)[host[others]], np.ones(len(others))
    )
    return affinities(similar.neighbours, len(host)) + _HOLD * affinities(to_host, len(host))


def around_hosts(position: Floats, hosts: Hosts, dice: np.random.Generator) -> Floats:
    """Return each place's position, given the hosts'. Satellites lie around their host."""
    others = np.flatnonzero(~hosts.is_host)
    others = others[np.lexsort((hosts.kin[others], hosts.host[others]))]
    placed = position[hosts.host]
    placed[others] += _CROWDING * in_discs(hosts.host[others], dice)
    return placed


def in_discs(group: Ints, dice: np.random.Generator) -> Floats:
    """Return an offset (x, y) for each row, which spreads each group over a disc.

    `group` must be sorted. A disc has an area of about 1 for each member.
    """
    size = np.bincount(group)
    nth = np.arange(len(group)) - (np.cumsum(size) - size)[group]
    turn = 2 * np.pi * (nth / size[group] + dice.random(len(size))[group])
    radius = np.sqrt((0.1 + (nth + 1) * _GOLDEN % 1) * size[group] / np.pi)
    return np.asarray(radius[:, None] * np.column_stack((np.cos(turn), np.sin(turn))))
