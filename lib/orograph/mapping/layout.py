"""Positions in the plane: a t-SNE of a small map, or of each region of a large one."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from orograph.errors import InputError
from orograph.graph.arrays import NONE, Flags, Floats, Ints
from orograph.mapping.islets import place_islets
from orograph.mapping.land import filled, separate_overlaps, warp_borders
from orograph.mapping.links import Affinities, among, merged, weakened, without_loops
from orograph.mapping.packing import as_disc, facing, pack
from orograph.mapping.parts import lay_out_parts
from orograph.mapping.regions import Territories, renumbered
from orograph.mapping.satellites import Hosts, around_hosts, in_discs
from orograph.mapping.tsne import descend, tsne

WIDTH = 1000

_GREATEST_HEIGHT = 1e307  # Past this, differences between heights overflow.
_ASPECT = 1.4  # Screens are wider than they are high.
MOST_IN_ONE = 12_000  # Past this, one t-SNE leaves regions in fragments and the land a disc.
_MOST_WITHOUT_SHAPE = 24  # On an islet so small, every place is near every other.
_ACROSS_REGIONS, _ACROSS_CONTINENTS = 0.8, 0.6  # Factors on the weights of such links.
_STEPS_FOR_MAP, _STEPS_FOR_REGION = 400, 45
_SPACING = 1.1  # In t-SNE's units.
_LOOSELY = 0.9  # The exaggeration while places settle. More would open the gaps again.


class _Style(NamedTuple):
    """The settings for turning a t-SNE layout into land."""

    reach: float  # Narrower gaps are closed. As a share of the root of the land's area,
    more_reach: float  # and so many spacings more.
    bend: float
    tether: float
    settling: int  # Steps of t-SNE after the land is shaped.


_IN_ONE = _Style(reach=0.05, more_reach=0, bend=0.36, tether=0.035, settling=60)
_BY_REGIONS = _Style(reach=0.009, more_reach=4, bend=0.3, tether=0.06, settling=25)


class HeightScale(NamedTuple):
    """Heights count from the floor: in proportion up to the bend, and by their logarithm above."""

    floor: float
    bend: float
    top: float

    @classmethod
    def of(cls, height: Floats) -> "HeightScale":
        """Return the scale for these heights, or stop the run if one is too large to draw."""
        floor, top = float(min(height.min(), 0)), float(height.max())
        if max(top, -floor) > _GREATEST_HEIGHT:
            raise InputError(
                f"A map cannot draw the height {max(top, floor, key=abs):g}: the limit is "
                f"±{_GREATEST_HEIGHT:g}. Divide the heights by a constant, or drop --map."
            )
        typical = float(np.quantile(height.astype(float) - floor, 0.99)) or top - floor or 1
        return cls(floor, 3 * max(typical, (top - floor) / _GREATEST_HEIGHT), top)


def weights(height: Floats) -> Floats:
    """Return heights as shares of the highest, on a scale where one giant flattens no others."""
    scale = HeightScale.of(height)
    tamed = np.log1p((height.astype(float) - scale.floor) / scale.bend) + 1e-3
    return np.asarray(tamed / tamed.max())


def lay_out(
    graphs: Affinities, groups: Territories, hosts: Hosts, weight: Floats, seed: int
) -> Floats:
    """Return a row (x, y) for each place, within 500 of the origin on each axis.

    `groups` and `weight` are by place. A heavier place gets more room.
    """
    affinity, dice, area = graphs.hosts, np.random.default_rng(seed), areas(weight)
    own, own_area = Territories(*(c[hosts.is_host] for c in groups)), hosts.total(area)
    is_mainland = own.continent != NONE
    is_whole = is_mainland.sum() <= MOST_IN_ONE
    part = parts_of(own, is_whole)
    style = _IN_ONE if is_whole else _BY_REGIONS
    if is_whole:
        position = shapes(affinity, part, np.ones_like(is_mainland), own, own_area, seed)
    else:
        position = shapes(affinity, part, ~is_mainland, own, own_area, seed)
        position[is_mainland] = _by_regions(affinity, own, own_area, seed)
    position, is_ashore = around_hosts(position, hosts, dice), groups.continent != NONE
    position[is_ashore] = _as_land(position[is_ashore], area[is_ashore], style, dice)
    tether = np.full(len(area), style.tether)
    position = settled(
        graphs.places, groups, is_ashore, is_whole, position, tether, style.settling, seed
    )
    position = with_islets(position, np.where(is_ashore, NONE, groups.region), dice)
    return _framed(separate_overlaps(position))


def parts_of(groups: Territories, is_whole: bool) -> Ints:
    """Return the part, numbered from 0, with which each row of `groups` is laid out.

    Each islet is a part. So is each other region, or the whole mainland if `is_whole`.
    """
    return renumbered(np.where((groups.continent != NONE) & is_whole, NONE, groups.region))


def areas(weight: Floats) -> Floats:
    """Return each place's area, with a mean of 1.

    High places get more room, for their names and their mountains.
    """
    area = 0.6 + 0.4 * weight / weight.mean()
    return np.asarray(area / area.mean())


def shapes(
    affinity: Any, part: Ints, is_wanted: Flags, groups: Territories, area: Floats, seed: int
) -> Floats:
    """Return each host's position in its own part, with every part laid out around the origin.

    The arrays are by host. Parts that are not `is_wanted` stay at 0, and tiny ones become discs.
    """
    least = np.where(groups.continent == NONE, _MOST_WITHOUT_SHAPE, 3)
    is_shaped = np.bincount(part)[part] > least
    wanted = np.unique(part[is_wanted & is_shaped])
    position = lay_out_parts(_shape, affinity, part, wanted, (*groups, area), seed)
    plain = np.flatnonzero(is_wanted & ~is_shaped)
    plain = plain[np.argsort(part[plain], kind="stable")]
    position[plain] = in_discs(part[plain], np.random.default_rng(seed))
    return position


def _shape(
    affinity: Any,
    dice: np.random.Generator,
    continent: Ints,
    region: Ints,
    subregion: Ints,
    area: Floats,
) -> Floats:
    """Return a t-SNE layout of one part, centred on the origin and scaled to its total area."""
    affinity = weakened(weakened(affinity, region, _ACROSS_REGIONS), continent, _ACROSS_CONTINENTS)
    group = np.where(subregion == NONE, -1 - region, subregion)
    position = _pull_in_outliers(tsne(affinity, group, _STEPS_FOR_MAP, dice))
    return np.asarray(position * np.sqrt(area.sum() / 5 / position.var(axis=0).sum()))


def _disc(affinity: Any, dice: np.random.Generator, subregion: Ints, area: Floats) -> Floats:
    """Return a t-SNE layout of one region, spread evenly over a disc of its total area."""
    return as_disc(tsne(affinity, subregion, _STEPS_FOR_REGION, dice), area)


def _by_regions(affinity: Any, groups: Territories, area: Floats, seed: int) -> Floats:
    """Return the positions of the mainland's hosts. Each region is a disc facing its neighbours."""
    is_mainland = groups.continent != NONE
    wanted, first = np.unique(groups.region[is_mainland], return_index=True)
    position = lay_out_parts(_disc, affinity, groups.region, wanted, (groups.subregion, area), seed)
    between = among(without_loops(merged(affinity, groups.region)), wanted)
    continent, dice = groups.continent[is_mainland][first], np.random.default_rng(seed)
    centre = np.zeros((groups.region.max() + 1, 2))
    centre[wanted] = pack(between, np.bincount(groups.region, area)[wanted], continent, dice)
    position = centre[groups.region] + facing(position, groups.region, centre, affinity)
    return np.asarray(position[is_mainland])


def settled(
    affinity: Any,
    groups: Territories,
    is_wanted: Flags,
    is_whole: bool,
    start: Floats,
    tether: Floats,
    steps: int,
    seed: int,
) -> Floats:
    """Return each place's position after more `steps` of t-SNE, which restore the fine detail.

    `tether` is how strongly each place is drawn to its `start`. Parts with few `is_wanted`
    places do not move.
    """
    part = parts_of(groups, is_whole)
    wanted = np.flatnonzero(np.bincount(part, is_wanted) > _MOST_WITHOUT_SHAPE).astype(np.int32)
    settle = partial(_settle, steps=steps)
    moved = lay_out_parts(settle, affinity, part, wanted, (groups.region, start, tether), seed)
    return np.where(np.isin(part, wanted)[:, None], moved, start)


def _settle(
    affinity: Any, _: np.random.Generator, region: Ints, start: Floats, tether: Floats, steps: int
) -> Floats:
    """Return one part's positions after tethered t-SNE.

    t-SNE makes a cloud grow, so it is scaled back to the mean and spread of `start`.
    """
    affinity = weakened(affinity, region, _ACROSS_REGIONS)
    position = descend(affinity, start * _SPACING, steps, tether, _LOOSELY) / _SPACING
    return matched(position, start, tether == tether.max())


def matched(position: Floats, target: Floats, is_used: Flags) -> Floats:
    """Return `position` shifted and scaled to the mean and the spread of `target`.

    Both are measured on the `is_used` rows. If those are few, it is only shifted.
    """
    ours, theirs = position[is_used], target[is_used]
    scale = 1.0
    if len(ours) > _MOST_WITHOUT_SHAPE:
        scale = np.sqrt(theirs.var(axis=0).sum() / ours.var(axis=0).sum())
    return np.asarray((position - ours.mean(axis=0)) * scale + theirs.mean(axis=0))


def with_islets(position: Floats, islet: Ints, dice: np.random.Generator) -> Floats:
    """Move each islet from the origin to the coast, in place, and return `position`.

    `islet` is by place, and is NONE for the places that form the land.
    """
    is_afloat = islet != NONE
    if is_afloat.any():
        islet = renumbered(islet[is_afloat])
        radius = np.sqrt(np.bincount(islet) / np.pi)
        np.maximum.at(radius, islet, np.hypot(*position[is_afloat].T))
        position[is_afloat] += place_islets(position[~is_afloat], radius, dice)[islet]
    return position


def _pull_in_outliers(position: Floats) -> Floats:
    """Return the positions centred, with the outermost 5% pulled towards the rest.

    Loosely linked groups drift far out, and would leave the rest little of the screen.
    """
    position = position - position.mean(axis=0)
    radius = np.maximum(np.hypot(*position.T), 1e-12)
    shore = np.quantile(radius, 0.95)
    beyond = np.maximum(radius - shore, 0)
    drawn_in = radius - beyond + shore / 4 * np.tanh(4 * beyond / shore)
    return np.asarray(position * (drawn_in / radius)[:, None])


def _as_land(position: Floats, area: Floats, style: _Style, dice: np.random.Generator) -> Floats:
    """Return the positions with even density, winding coasts and the long side horizontal."""
    if len(position) > _MOST_WITHOUT_SHAPE:
        reach = style.reach * np.sqrt(area.sum()) + style.more_reach
        position = warp_borders(
            filled(filled(position, area, reach, dice), area, 0.7 * reach, dice), style.bend, dice
        )
    return _as_horizontal(position)


def _as_horizontal(position: Floats) -> Floats:
    """Return the positions centred, with the long side horizontal.

    A shape that is less oblong than a screen is stretched, keeping its area.
    """
    x, y = (position - position.mean(axis=0)).T
    point = (x + 1j * y) * np.exp(-0.5j * np.angle(((x + 1j * y) ** 2).sum()))
    stretch = np.sqrt(max(_ASPECT * np.ptp(point.imag) / (np.ptp(point.real) or 1), 1))
    return np.column_stack((point.real * stretch, point.imag / stretch))


def _framed(position: Floats) -> Floats:
    """Return the positions centred, scaled so that the longer side is `WIDTH`, and rounded."""
    position = position - (position.min(axis=0) + position.max(axis=0)) / 2
    return np.asarray(np.round(position * WIDTH / (np.ptp(position, axis=0).max() or 1), 4))
