"""The shortcuts for weighted graphs, on inputs that are large enough to take them."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from orograph.graph.balls import measure_nearest, new_balls, reach, start_balls
from orograph.graph.csr import weighted_graph
from orograph.graph.metric import TIE, graph_metric
from orograph.graph.search import new_search, next_target, start_search
from orograph.methods.landscape.kernels.hierarchy.tree import find_hierarchy
from orograph.methods.landscape.kernels.hierarchy.triples import defining_triples
from orograph.methods.landscape.kernels.weighted.rng import SHORTER, find_candidates, pruned_arcs
from orograph.methods.landscape.kernels.weighted.two_way_search import PRUNED

NODES = 900
SHAPES = {
    "mixed": lambda: nx.gnm_random_graph(NODES, 8 * NODES, seed=0),
    "hubs": lambda: nx.barabasi_albert_graph(NODES, 4, seed=0),
    "flat": lambda: nx.random_geometric_graph(NODES, 0.08, seed=0),
}
LENGTHS = {
    "spread": lambda random, count: random.lognormal(size=count),
    "tied": lambda random, count: random.integers(1, 9, count) / 10,
    "tiny": lambda random, count: random.lognormal(size=count) * 1e-44,  # Beyond single precision.
    "huge": lambda random, count: random.lognormal(size=count) * 1e39,
}


def example(shape, lengths):
    src, dst = np.array(SHAPES[shape]().edges, np.int32).T.copy()
    length = LENGTHS[lengths](np.random.default_rng(0), len(src))
    return src, dst, length, dijkstra(csr_array((length, (src, dst)), (NODES, NODES)), False)


def has_witness(src, dst, length, d):
    return np.maximum(d[src], d[dst]).min(axis=1) < length * SHORTER


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("lengths", LENGTHS)
def test_the_rng_is_that_of_all_distances(shape, lengths):
    src, dst, length, d = example(shape, lengths)
    doubts, edge_of = find_candidates(NODES, src, dst, length)
    gone = np.r_[pruned_arcs(doubts, 0, 300), pruned_arcs(doubts, 300, NODES)]
    assert sorted(edge_of[gone]) == np.flatnonzero(has_witness(src, dst, length, d)).tolist()


def test_common_witnesses_remove_edges_before_any_search():
    doubts, _ = find_candidates(NODES, *example("mixed", "spread")[:3])
    assert (doubts.verdict == PRUNED).sum() > len(pruned_arcs(doubts, 0, NODES)) / 4


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("lengths", ["spread", "tied"])
def test_both_searches_find_the_nearest_targets(shape, lengths):
    src, dst, length, d = example(shape, lengths)
    metric, balls = graph_metric(weighted_graph(NODES, src, dst, length)), new_balls(NODES)
    random = np.random.default_rng(0)
    for count in [1, 3, 40] * 10:
        source, *targets = random.permutation(NODES)[: 1 + count].tolist()
        expected = d[source, targets]
        start_balls(balls, source)
        for target in targets:
            reach(balls[1], target, 0.0)
        limit = measure_nearest(metric.graph, balls)
        assert limit == expected.min() * TIE
        assert ((balls[0].distance[targets] <= limit) == (expected <= limit)).all()

        number = np.full(NODES, count, np.int32)
        number[targets] = range(count)
        start_search(metric, search := new_search(metric, number), source, count)
        found = [next_target(metric, search, np.inf) for _ in targets]
        assert found == np.argsort(expected, kind="stable").tolist()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("lengths", ["spread", "tied"])
def test_line_parents_are_the_best_of_all_triples(shape, lengths):
    src, dst, length, d = example(shape, lengths)
    stays = ~has_witness(src, dst, length, d)
    rng = weighted_graph(NODES, src[stays], dst[stays], length[stays]).neighbours
    height = np.random.default_rng(1).integers(0, 60, NODES)
    metric = graph_metric(weighted_graph(NODES, src, dst, length))
    found = find_hierarchy(rng, height, metric, False)
    triples = np.column_stack(defining_triples(found.terrain, found.cols, None))
    assert len(set(triples[:, 0])) > 30
    for v, col, parent in zip(found.peak, found.key_col, found.parent, strict=True):
        pairs = triples[triples[:, 0] == v, 1:]
        if len(pairs):
            pairs = pairs[d[v, pairs[:, 0]] <= d[v, pairs[:, 0]].min() * TIE]
            pairs = pairs[d[tuple(pairs.T)] <= d[tuple(pairs.T)].min() * TIE]
            assert (col, parent) == min(
                map(tuple, pairs), key=lambda p: (-height[p[1]], p[1], p[0])
            )
