"""The layout of any similarity graph, on planted continents, regions and islets."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

from orograph.graph.arrays import NONE
from orograph.mapping import layout, like
from orograph.mapping.draw import draw
from orograph.mapping.like import Earlier
from orograph.mapping.links import Links
from orograph.mapping.repulsion import repel
from orograph.mapping.satellites import Similarities
from orograph.tasks.engine import Engine
from orograph.tasks.spark_engine import SparkEngine
from tests.nearness import change, share_near

REGIONS, SIZE, ISLETS = 18, 150, 40
MAINLAND = REGIONS * SIZE
PLACES = MAINLAND + 3 * ISLETS


def planted(seed=0):
    """Three continents of six regions, and islets of three places."""
    rng = np.random.default_rng(seed)
    point = np.random.default_rng(0).normal(size=(MAINLAND, 2))
    point += 0.1 * rng.normal(size=point.shape)
    own = np.arange(MAINLAND)
    near = KDTree(np.column_stack((point, own // SIZE * 100))).query(
        np.column_stack((point, own // SIZE * 100)), 7
    )[1][:, 1:]
    in_region = own[:, None] // SIZE * SIZE + rng.integers(SIZE, size=(MAINLAND, 3))
    on_continent = own // (6 * SIZE) * 6 * SIZE + rng.integers(6 * SIZE, size=MAINLAND)
    abroad = np.where(own % 20, on_continent, rng.integers(MAINLAND, size=MAINLAND))
    other = np.column_stack((near, in_region, abroad)).ravel()
    afloat = np.arange(MAINLAND, PLACES)
    place = np.append(np.repeat(own, 10), afloat)
    other = np.append(other, afloat // 3 * 3 + (afloat + 1) % 3)
    similarity = np.append(np.tile([1.0] * 6 + [0.7] * 3 + [0.3], MAINLAND), np.ones(len(afloat)))
    return Links(*(column[place != other] for column in (place, other, similarity)))


def drawn(links, earlier=None, engine=None, places=PLACES):
    with (engine or Engine()).in_use():
        position, groups, _ = draw(
            Similarities.without_satellites(links, places), np.ones(places), earlier, 0
        )
    return pd.DataFrame(
        {"id": range(places), "x": position[:, 0], "y": position[:, 1], **groups._asdict()}
    )


def as_earlier(places, is_known=True):
    region, continent = (
        np.where(is_known & (places[name] != NONE), places[name] - 1, NONE).astype(np.int32)
        for name in ("region", "continent")
    )
    position = places[["x", "y"]].to_numpy()
    return Earlier(position, region, continent, places.region.max(), places.continent.max())


@pytest.fixture(params=["in one", "by regions"])
def way(request, monkeypatch):
    for module in (layout, like) if request.param == "by regions" else ():
        monkeypatch.setattr(module, "MOST_IN_ONE", 100)


@pytest.mark.parametrize("shape", [(30, 30), (300, 1)])
def test_the_repulsion_is_close_to_that_of_all_pairs(shape):
    position = np.random.default_rng(0).normal(size=(1500, 2)) * shape
    offset = position[:, None] - position
    q = 1 / (1 + (offset**2).sum(axis=2))
    exact, force = ((q**2)[..., None] * offset).sum(axis=1), np.empty_like(position)
    assert repel(position, force) == pytest.approx(q.sum() - len(q), rel=0.03)
    assert np.linalg.norm(force - exact) < 0.1 * np.linalg.norm(exact)


def test_continents_hold_whole_regions_and_islets_lie_off_the_coast(way):
    links = planted()
    places = drawn(links)
    land, afloat = places[:MAINLAND], places[MAINLAND:]
    assert land.groupby(land.id // SIZE).region.nunique().eq(1).all()
    assert land.groupby(land.id // (6 * SIZE)).continent.nunique().eq(1).all()
    assert (land.region.nunique(), land.continent.nunique()) == (REGIONS, 3)
    assert land[land.subregion != NONE].groupby("subregion").region.nunique().eq(1).all()
    assert land.subregion.nunique() > REGIONS
    assert (afloat.continent == NONE).all()
    assert afloat.groupby("region").size().tolist() == [3] * ISLETS

    position = places[["x", "y"]].to_numpy()
    assert np.abs(position).max() == pytest.approx(500, abs=0.001)
    distance, nearest = KDTree(position).query(position, 6)
    assert distance[:, 1].min() > 0.5
    region = places.region.to_numpy()
    assert (region[nearest] == region[:, None])[:MAINLAND].mean() > 0.97
    from_coast = KDTree(position[:MAINLAND]).query(position[MAINLAND:])[0]
    assert 15 < from_coast.min() < from_coast.max() < 150
    is_close = links.similarity == 1
    assert share_near(places, links.place[is_close], links.other[is_close]) > 0.7


def test_threads_and_the_cut_into_tasks_change_nothing(way, monkeypatch):
    first = drawn(planted())
    monkeypatch.setattr("orograph.graph.parallel.MAX_THREADS", 1)
    monkeypatch.setattr(Engine, "steps_per_task", 10**12)
    assert drawn(planted()).equals(first)


@pytest.mark.slow
def test_spark_lays_out_the_regions_and_gives_the_same_map(spark, monkeypatch):
    monkeypatch.setattr(layout, "MOST_IN_ONE", 100)
    expected = drawn(planted())
    monkeypatch.setattr(Engine, "run", None)  # Only Spark can run tasks now.
    assert drawn(planted(), engine=SparkEngine()).equals(expected)


@pytest.mark.parametrize("shape", ["star", "path"])
def test_a_graph_without_communities_is_laid_out(way, shape):
    place = np.arange(1, 1500)
    other = np.zeros_like(place) if shape == "star" else place - 1
    position = drawn(Links(place, other, np.ones(len(place))), places=1500)[["x", "y"]]
    assert np.abs(position).max(axis=None) == pytest.approx(500, abs=0.001)
    assert np.median(KDTree(position).query(position, [2])[0]) > 2


def test_many_small_components_do_not_overlap():
    place = np.arange(20_000)
    places = drawn(Links(place, place ^ 1, np.ones(len(place))), places=len(place))
    position = places[["x", "y"]].to_numpy()
    assert (KDTree(position).query(position, 2)[1][:, 1] == place ^ 1).mean() > 0.9
    assert places.region.nunique() == 10_000


def test_like_keeps_places_and_finds_room_for_new_ones(way):
    before, links = drawn(planted()), planted(seed=1)
    is_known = (before.id % 10 > 0) & (before.id >= SIZE) & (before.id < PLACES - 6)
    after = drawn(links, as_earlier(before, is_known))
    move, same = change(before[is_known], after)
    assert (move < 0.04, same) == (True, 1)
    assert after.region[SIZE:MAINLAND].equals(before.region[SIZE:MAINLAND])
    assert after.continent.equals(before.continent)
    assert set(after.region[:SIZE]) == {before.region.max() + 1}
    assert after.region[-6:].min() > before.region.max() + 1
    position = after[["x", "y"]].to_numpy()
    assert np.abs(position).max() <= 500
    region = after.region.to_numpy()
    assert (region[KDTree(position).query(position, 6)[1]] == region[:, None])[
        :MAINLAND
    ].mean() > 0.9
    is_close = links.similarity == 1
    assert share_near(after, links.place[is_close], links.other[is_close]) > 0.6


def test_a_place_changes_region_only_for_a_clear_gain():
    links = planted()
    before, last = drawn(links), np.arange(MAINLAND - 6, MAINLAND)
    is_cut = (links.place == 0) | (links.other == 0)
    pull = 1.2 * links.similarity[(links.place == 1) | (links.other == 1)].sum() / len(last)
    added = np.repeat([0, 1], 6), np.tile(last, 2), np.repeat([1, pull], 6)
    links = Links(*(np.append(old[~is_cut], new) for old, new in zip(links, added, strict=True)))
    after = drawn(links, as_earlier(before))
    assert after.region[0] == before.region[last[0]] != before.region[0]
    assert after.region[1:].equals(before.region[1:])
    position = after[["x", "y"]].to_numpy()
    assert after.region[KDTree(position).query(position[0], 2)[1][1]] == after.region[0]


@pytest.mark.slow
def test_a_map_does_not_wear_out_over_the_months(way):
    first = places = drawn(planted())
    for month in range(1, 7):
        places = drawn(planted(month), as_earlier(places))
    move, same = change(first, places)
    assert (move < 0.05, same) == (True, 1)
    assert np.ptp(places.x) > 900
