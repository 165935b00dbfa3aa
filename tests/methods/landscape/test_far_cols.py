"""Searches in a projection whose targets are several edges away, and the driver's threads."""

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from orograph.graph.csr import distinct_pairs, positions
from orograph.graph.jaccard import follows_of
from orograph.graph.metric import projection_metric
from orograph.graph.search import aim_at, new_search, next_target, start_search
from orograph.graph.sweep import levels_of
from orograph.methods.landscape.kernels import threads
from orograph.methods.landscape.kernels.hierarchy.cols import key_cols
from orograph.methods.landscape.kernels.hierarchy.terrain import NO_PEAK, find_terrain
from orograph.methods.landscape.kernels.jaccard.class_graph import SharedEdges, class_graph
from orograph.methods.landscape.kernels.jaccard.twin_graph import twin_graph

ACCOUNTS = 3000


def test_an_aimed_search_finds_true_distances_and_touches_far_fewer_nodes():
    dice = np.random.default_rng(0)
    follower = np.repeat(np.arange(6000, dtype=np.int32), 4)
    pairs = distinct_pairs(follower, dice.integers(0, ACCOUNTS, len(follower), np.int32))
    follows, matrix = follows_of(*pairs, 6000, ACCOUNTS), csr_array((np.ones(len(pairs[0])), pairs))
    shared, size = (matrix.T @ matrix).tocoo(), follows.size
    u, v, count = (a[shared.row != shared.col] for a in (shared.row, shared.col, shared.data))
    length, shortest = 1 - count / (size[u] + size[v] - count), np.full(ACCOUNTS, np.inf)
    np.minimum.at(shortest, u, length)
    metric = projection_metric(follows, np.arange(ACCOUNTS, dtype=np.int32), 0.1, shortest)
    targets, number = [0, 1], np.full(ACCOUNTS, NO_PEAK, np.int32)
    number[targets] = [0, 1]
    truth = dijkstra(csr_array((length, (u, v))), indices=targets)
    search, touches = new_search(metric, number), {True: 0, False: 0}
    assert (truth[:, 2:100].min(axis=0) > 2).any()
    for source in range(2, 100):
        for is_aimed in touches:
            start_search(metric, search, source, 2)
            for target in targets * is_aimed:
                aim_at(metric, search.rows, target)
            assert next_target(metric, search, np.inf) == truth[:, source].argmin()
            assert search.handed_out_at[0] == pytest.approx(truth[:, source].min(), rel=1e-12)
            touches[is_aimed] += search.touches[0]
    assert touches[True] < touches[False] / 3


def test_threads_change_neither_the_graph_nor_its_cols(monkeypatch):
    dice = np.random.default_rng(0)
    src, dst = distinct_pairs(*np.sort(dice.integers(0, 500, (2, 900), np.int32), axis=0))
    edges = SharedEdges(src[src != dst], dst[src != dst], np.ones((src != dst).sum(), np.int32))
    of = np.append(np.arange(500), dice.integers(0, 500, 300)).astype(np.int32)
    graph = class_graph([edges], np.full(500, 9, np.int32), positions(of, 500), of)
    level = levels_of(dice.integers(0, 9, len(of)))

    def found():
        neighbours = twin_graph(graph, level)[0]
        return [a.tolist() for a in (*neighbours, *key_cols(find_terrain(neighbours, level, True)))]

    alone = found()
    monkeypatch.setattr(threads, "_LEAST_ITEMS", 1)
    monkeypatch.setattr(threads, "threads", lambda: 7)
    assert alone[-1]
    assert found() == alone
