import networkx as nx
import numpy as np
import pytest

from orograph.graph.csr import distinct_pairs
from orograph.methods.communities.kernels import inductive
from orograph.methods.communities.kernels.inductive import Settings, grow
from orograph.methods.communities.kernels.parts import symmetric
from orograph.methods.communities.kernels.recovery import recover
from tests.benchmarks.make_communities import planted
from tests.methods.communities.planted import planted as planted_similarity


def two_levels(nodes, **shape):
    edges, truth = planted(nodes, **shape)
    ends = np.sort(edges.to_numpy(np.int32))
    levels = truth.sort_values("id")[["coarse", "fine"]].to_numpy(np.int32).T
    return symmetric(nodes, *distinct_pairs(*ends.T.copy())), levels


def shares_wrong(growth, levels):
    return [recover(growth.grafts.tree(), level).wrong.sum() / len(level) for level in levels]


def test_long_walks_find_both_levels_where_diffusion_cannot_reach_the_sample(monkeypatch):
    graph, levels = two_levels(6000, coarse=4, fine=3)
    settings = Settings("diffusion", 0.007, 150, 0)
    growth = grow(graph, settings)
    assert "long_walks" in growth.ways
    assert max(shares_wrong(growth, levels)) < 0.03
    monkeypatch.setattr(inductive, "_is_sample_sparse", lambda *_: False)
    assert min(shares_wrong(grow(graph, settings), levels)) > 0.1


@pytest.mark.parametrize("lifting", ["diffusion", "direct"])
def test_a_dense_graph_keeps_its_lifting(lifting):
    block = np.random.default_rng(0).integers(3, size=450, dtype=np.int32)
    chance = np.where(block[:, None] == block, 0.8, 0.02)
    src, dst = np.nonzero(np.triu(np.random.default_rng(1).random(chance.shape) < chance, 1))
    graph = symmetric(450, src.astype(np.int32), dst.astype(np.int32))
    growth = grow(graph, Settings(lifting, 0.015, 200, 0))
    assert growth.ways == {"sample": 1, "exact": 3}
    assert shares_wrong(growth, [block]) == [0]


def test_a_sample_of_a_model_similarity_recovers_every_community():
    similarity, good, _, communities = planted_similarity(0, few=3, bad=3, spare=120)
    tree = grow(similarity, Settings(None, 6 / len(similarity), 200, 0)).grafts.tree()
    for community in communities:
        truth = np.int32([0 if x in community else -1 for x in range(len(similarity))])
        assert recover(tree, truth).wrong[0] <= len(similarity) - len(good)


def test_a_random_graph_is_not_divided():
    graph, _ = two_levels(1500, coarse=1, fine=1)
    assert len(grow(graph, Settings("diffusion", 0.007, 150, 0)).grafts.tree().parent) == 1


def test_bipartite_communities_are_not_split_by_side():
    halves = [nx.bipartite.random_graph(200, 200, 0.05, seed=seed) for seed in range(3)]
    graph = nx.disjoint_union_all(halves)
    graph.add_edges_from((x, (x + 600) % 1200) for x in range(0, 1200, 5))
    order = np.random.default_rng(0).permutation(1200)
    adjacency = nx.to_scipy_sparse_array(graph, order.tolist(), float)
    growth = grow(adjacency, Settings("diffusion", 0.007, 150, 0))
    assert shares_wrong(growth, [np.int32(order // 400)]) == [0]
