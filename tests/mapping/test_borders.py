"""How firm regions and continents are, and graphs and heights that strain a map."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import orograph as og
from orograph.mapping.agreement import adjusted_rand_index, firm_continents


def mapped(graph, **options):
    edges = pd.DataFrame(list(graph.edges), columns=["src", "dst"])
    return og.peaks(edges, edges=True, map=True, engine="driver", **options)


@pytest.mark.parametrize("groups", [1, 2, 7])
def test_the_agreement_is_the_adjusted_rand_index_of_the_places(groups):
    dice = np.random.default_rng(groups)
    one, size = dice.integers(groups, size=200), dice.integers(1, 5, 200)
    other = np.where(dice.random(200) < 0.7, one, dice.integers(groups, size=200))
    expected = adjusted_rand_score(np.repeat(one, size), np.repeat(other, size))
    assert adjusted_rand_index(one, other, size.astype(float)) == pytest.approx(expected)


def test_continents_are_joined_only_where_another_seed_mixes_them():
    continent = np.repeat([0, 1, 2, 3], 100)
    other = np.concatenate([[0] * 98, [3] * 2, [1, 2] * 100, [3, 4] * 50])
    joined = firm_continents(continent, [other], np.ones(400))
    assert joined.tolist() == np.repeat([0, 1, 1, 2], 100).tolist()


def test_no_sea_parts_a_random_graph_and_the_run_says_that_its_borders_are_loose():
    record = mapped(nx.gnm_random_graph(500, 4000, seed=1)).run
    assert record["counts"]["continents"] == 1
    assert record["counts"]["regions"] > 5
    assert record["map"]["agreement"]["regions"] < 0.4


def test_clear_groups_are_firm():
    record = mapped(nx.disjoint_union_all([nx.ring_of_cliques(3, 8)] * 2)).run
    assert record["map"]["agreement"] == {"regions": 1, "continents": 1}
    assert (record["counts"]["continents"], record["counts"]["regions"]) == (2, 6)


@pytest.mark.parametrize(
    "graph",
    [
        pytest.param(lambda: nx.complete_graph(60), id="clique"),
        pytest.param(lambda: nx.star_graph(600), id="small star"),
        pytest.param(lambda: nx.star_graph(13_000), id="star", marks=pytest.mark.slow),
        pytest.param(lambda: nx.windmill_graph(6500, 3), id="windmill", marks=pytest.mark.slow),
    ],
)
def test_a_graph_without_communities_has_few_regions(graph):
    result = mapped(graph())
    assert result.run["counts"]["regions"] <= 3
    assert np.abs(result.to_pandas("places")[["x", "y"]]).max(axis=None) == pytest.approx(500)


def test_like_is_refused_where_a_new_hub_leaves_no_place_in_its_region(tmp_path):
    pairs = pd.DataFrame({"follower": range(100), "account": range(100, 200)})
    og.peaks(pairs, map=True, engine="driver").save(tmp_path / "old", report=False)
    joined = pd.concat([pairs, pd.DataFrame({"follower": range(300), "account": 999})])
    with pytest.raises(og.InputError, match="no place keeps its region"):
        og.peaks(joined, map=True, engine="driver", like=tmp_path / "old")


@pytest.mark.parametrize("extreme", [1.7e308, -1.7e308])
def test_heights_that_would_overflow_are_refused(extreme):
    heights = pd.DataFrame({"id": range(24), "height": [extreme] * 12 + [1.0] * 12})
    with pytest.raises(og.InputError, match=r"cannot draw the height -?1.7e\+308"):
        mapped(nx.ring_of_cliques(3, 8), heights=heights)


@pytest.mark.parametrize("heights", [[1e307, -1e307] * 120, [1e300] + [1e-300] * 239])
def test_very_unequal_heights_are_drawn(heights, tmp_path):
    table = pd.DataFrame({"id": range(240), "height": heights})
    result = mapped(nx.ring_of_cliques(30, 8), heights=table)
    result.save(tmp_path / "run")
    assert np.isfinite(result.to_pandas("places")[["x", "y"]]).all(axis=None)
