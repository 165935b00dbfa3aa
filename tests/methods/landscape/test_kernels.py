"""The kernels against the literal definitions, without a JVM."""

import random

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from orograph.graph.arrays import NONE
from orograph.graph.csr import distinct_pairs, weighted_graph
from orograph.graph.jaccard import follows_of
from orograph.graph.metric import graph_metric
from orograph.graph.sweep import levels_of
from orograph.methods.landscape.kernels.hierarchy.tree import find_hierarchy
from orograph.methods.landscape.kernels.hierarchy.triples import defining_triples, most_triples
from orograph.methods.landscape.kernels.jaccard import rng as jaccard_rng
from orograph.methods.landscape.kernels.jaccard import twins
from orograph.methods.landscape.kernels.jaccard.class_graph import class_graph
from orograph.methods.landscape.kernels.weighted import rng as graph_rng
from orograph.methods.landscape.plans.reduced_follows import ReducedFollows
from tests.methods.landscape import literal


def numbered(follows):
    follower, account = (np.unique(c, return_inverse=True)[1] for c in zip(*follows, strict=True))
    return list(zip(follower.tolist(), account.tolist(), strict=True))


def indexed(follows):
    follower, account = distinct_pairs(*np.array(follows, np.int32).T.copy())
    return follows_of(follower, account, int(follower.max()) + 1, int(account.max()) + 1)


def classes_of(follows):
    _, lists, size = indexed(follows)
    everyone = np.ones(len(lists.indptr) - 1, np.bool_), np.arange(len(size), dtype=np.int32)
    return twins.twin_classes(twins.Counted(lists, *everyone))


def reduced(pairs, width=8):
    classes = classes_of(pairs)
    follows, parts = classes.follows, [jaccard_rng.whole_rng(classes.follows, width)]
    return ReducedFollows(
        class_graph(parts, follows.size, classes.members, classes.of), follows, "pairs", 0
    )


def as_arrays(graph):
    src, dst = np.array(list(graph.edges), np.int32).reshape(-1, 2).T.copy()
    length = np.array([float(w) for *_, w in graph.edges(data="weight")])
    return weighted_graph(len(graph), src, dst, length)


def assert_matches(walked, whole, metric, height, plateaus, twin_graph=None):
    h = np.array([height[node] for node in range(len(height))])
    neighbours, representative = (
        twin_graph(levels_of(h)) if twin_graph else (as_arrays(walked).neighbours, None)
    )
    found = find_hierarchy(neighbours, h, metric, plateaus == "merge")
    tree, nearest = literal.landscape(walked, literal.metric(whole), height, plateaus)
    assert {
        v: (h[v], None, None) if u == NONE else (h[v] - h[u], u, p)
        for v, u, p in zip(found.peak, found.key_col, found.parent, strict=True)
    } == tree
    assert found.nearest_peak.tolist() == [nearest[x][0] for x in range(len(h))]
    assert found.peak_distance == pytest.approx([nearest[x][1] for x in range(len(h))])
    triples = [
        (v, *pair) for v in tree for pair in literal.triples_of(walked, height, set(tree), v)
    ]
    assert list(
        zip(*defining_triples(found.terrain, found.cols, representative), strict=True)
    ) == sorted(triples)
    assert most_triples(found.terrain, found.cols, representative) >= len(triples)


@pytest.mark.parametrize("seed", range(150))
def test_projection_rng(seed):
    pairs = numbered(literal.random_follows(seed))
    expected = sorted(
        (min(u, v), max(u, v), shared)
        for u, v, shared in literal.rng(literal.project(pairs)[0]).edges(data="shared")
    )
    for width in (1, 8):  # A list of one sends most edges on to the last resort.
        edges = reduced(pairs, width).edges()
        assert list(zip(edges.src, edges.dst, edges.details["shared"], strict=True)) == expected


def test_accounts_whose_hashes_collide_are_not_taken_for_twins(monkeypatch):
    fingerprints = twins.fingerprints
    monkeypatch.setattr(twins, "fingerprints", lambda *given: fingerprints(*given) * (1, given[3]))
    of = classes_of([(0, 0), (1, 1), (1, 2)]).of
    assert of[0] != of[1] == of[2]


def rng_of(graph, room=graph_rng.SEARCH_ROOM):
    edges = list(graph.edges)
    src, dst = np.array(edges, np.int32).reshape(-1, 2).T.copy()
    length = np.array([float(w) for *_, w in graph.edges(data="weight")])
    doubts, edge_of = graph_rng.find_candidates(len(graph), src, dst, length)
    gone = edge_of[graph_rng.pruned_arcs(doubts, 0, len(graph), room)]
    return nx.restricted_view(graph, [], [edges[edge] for edge in gone])


@pytest.mark.parametrize("seed", range(150))
def test_rng_of_a_weighted_graph(seed):
    graph = literal.random_graph(seed)
    expected = set(literal.rng(graph).edges)
    for room in (0, 5, 1000):  # Without room, the exact search decides every edge.
        assert set(rng_of(graph, room).edges) == expected


@pytest.mark.parametrize("seed", range(3))
def test_rng_with_hubs_and_wide_balls(seed):
    graph, dice = nx.barabasi_albert_graph(700, 3, seed), random.Random(seed)
    graph.add_edges_from((0, node) for node in range(1, 700, 2))
    for *_, edge in graph.edges(data=True):
        edge["weight"] = dice.lognormvariate(0, 2)
    d = dijkstra(nx.to_scipy_sparse_array(graph, nodelist=range(700)))
    expected = {
        (u, v) for u, v, w in graph.edges(data="weight") if np.maximum(d[u], d[v]).min() >= w
    }
    assert set(rng_of(graph).edges) == set(rng_of(graph, 0).edges) == expected


@pytest.mark.parametrize("seed", range(60))
def test_theorems_3_and_4(seed):
    """The RNG of the metric is connected, and is found among the graph's own edges."""
    graph = literal.random_graph(seed, 20)
    d, rng = literal.metric(graph), rng_of(graph)
    of_the_metric = {
        (u, v)
        for u in d
        for v in d[u]
        if u < v and not any(max(d[u][x], d[v][x]) < d[u][v] for x in d[u])
    }
    assert {tuple(sorted(edge)) for edge in rng.edges} == of_the_metric
    assert list(nx.connected_components(rng)) == list(nx.connected_components(graph))
    assert all(rng.has_edge(u, v) for u, v in nx.minimum_spanning_edges(graph, data=False))


@pytest.mark.parametrize("seed", range(100))
def test_theorems_1_and_2(seed):
    """With the paper's premises: one component, and no two heights equal."""
    graph = literal.random_graph(seed)
    graph = nx.convert_node_labels_to_integers(
        graph.subgraph(max(nx.connected_components(graph), key=len))
    )
    h, rng = np.random.default_rng(seed).permutation(len(graph)), rng_of(graph)
    found = find_hierarchy(as_arrays(rng).neighbours, h, graph_metric(as_arrays(graph)), False)
    peaks, mountains = set(found.peak), nx.empty_graph(found.peak)
    for v, u, p in zip(*defining_triples(found.terrain, found.cols), strict=True):
        mountains.add_edges_from([(v, u), (u, p)])

    assert nx.is_connected(mountains)
    assert {v for v in mountains if all(h[v] > h[u] for u in mountains[v])} == peaks
    for v, key_col in zip(found.peak[1:], found.key_col[1:], strict=True):
        leading_higher = [u for u in mountains[v] if any(h[p] > h[v] for p in mountains[u])]
        best_col = max(h[u] for u, _ in literal.triples_of(rng, dict(enumerate(h)), peaks, v))
        assert all(h[u] <= best_col for u in leading_higher)
        assert h[v] - h[key_col] == min(h[v] - h[u] for u in leading_higher)
    tree = nx.empty_graph(peaks)
    tree.add_edges_from(zip(found.peak[1:], found.parent[1:], strict=True))
    assert nx.is_tree(tree)


@pytest.mark.parametrize("seed", range(200))
def test_hierarchy_of_a_projection(seed):
    pairs = numbered(literal.random_follows(seed))
    whole, height = literal.project(pairs)
    walked = literal.rng(whole)
    ours = reduced(pairs)
    if seed % 2:
        height = literal.random_heights(seed, whole)
    plateaus = ["paper", "merge"][seed // 2 % 2]
    assert_matches(walked, whole, ours.metric(True), height, plateaus, ours.twin_graph)


@pytest.mark.parametrize("seed", range(300))
def test_twins_of_other_heights_keep_their_cols_and_ways_round(seed):
    dice = random.Random(seed)
    pairs = [(f, a) for f, a in numbered(literal.random_follows(seed)) if a < 9]
    copies = {a: dice.sample(range(a, 90, 9), dice.randint(1, 4)) for a in range(9)}
    pairs = numbered([(f, copy) for f, a in pairs for copy in copies[a]])
    whole, ours, is_whole = literal.project(pairs)[0], reduced(pairs), seed % 4 > 0
    walked, top = literal.rng(whole), dice.choice([1, 2, 3, 5, 9])
    height = {node: dice.randint(0, top) for node in sorted(whole)}
    plateaus = ["paper", "merge"][seed % 3 % 2]
    assert_matches(
        walked,
        whole if is_whole else walked,
        ours.metric(is_whole),
        height,
        plateaus,
        ours.twin_graph,
    )


@pytest.mark.parametrize("seed", range(200))
def test_hierarchy_of_a_weighted_graph(seed):
    whole = literal.random_graph(seed)
    walked = literal.rng(whole) if seed % 5 else whole
    height = literal.random_heights(seed, whole)
    assert_matches(
        walked, whole, graph_metric(as_arrays(whole)), height, ["paper", "merge"][seed % 2]
    )


def hierarchy(src, dst, height, length=None):
    length = np.ones(len(src)) if length is None else np.array(length, float)
    graph = weighted_graph(len(height), np.array(src, np.int32), np.array(dst, np.int32), length)
    return find_hierarchy(graph.neighbours, np.array(height), graph_metric(graph), False)


def test_a_dead_end_is_no_key_col():
    # The peak 1 has a dead end, 0, that is as high as its real col and much nearer.
    found = hierarchy([0, 1, 2], [1, 2, 3], [1, 5, 1, 9], [0.1, 1, 1])
    assert (found.key_col[1], found.parent[1]) == (2, 3)


@pytest.mark.parametrize(("farther", "parent"), [(1 + 1e-10, 3), (1 + 1e-8, 2)])
def test_nearly_equal_distances_tie(farther, parent):
    found = hierarchy([0, 0, 0], [1, 2, 3], [0, 1, 2, 3], [5, 1, farther])
    assert found.parent[found.peak == 1] == parent
    assert found.nearest_peak[0] == parent


def test_very_many_peaks_around_one_col():
    """Its mountain graph has 45 billion triples."""
    leaves = np.arange(1, 300_001)
    found = hierarchy(np.zeros_like(leaves), leaves, np.arange(300_001))
    assert (found.parent[1:] == 300_000).all()
    assert (found.key_col[1:] == 0).all()


def test_a_long_chain_of_tied_peaks():
    nodes = np.arange(400_001)
    height = np.where(nodes % 2, 1, 2)
    height[-1] = 3
    found = hierarchy(nodes[:-1], nodes[1:], height)
    assert (found.parent[1:] == 400_000).all()
    assert (found.key_col[1:] == found.peak[1:] + 1).all()
