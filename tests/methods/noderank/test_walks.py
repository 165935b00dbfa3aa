from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from orograph.methods.noderank.kernels import walks
from orograph.methods.noderank.neighbours import neighbours_of

GRAPH = nx.barabasi_albert_graph(14, 3, seed=1)
CSR = neighbours_of(14, *np.array(GRAPH.edges, np.int32).T)


@pytest.mark.parametrize("step", ["_next_node", "_by_kind"])
@pytest.mark.parametrize(("p", "q"), [(0.25, 4.0), (4.0, 0.25), (0.02, 30.0), (30.0, 60.0)])
def test_a_step_has_the_weights_of_the_paper(step, p, q):
    random, seen, expected = np.random.default_rng(0), [], []
    for previous, here in GRAPH.to_directed().edges:
        ends = np.int32(previous), np.int32(here)
        drawn = Counter(getattr(walks, step)(CSR, *ends, p, q, random) for _ in range(150))
        weight = {
            there: 1 / p if there == previous else 1 if there in GRAPH[previous] else 1 / q
            for there in GRAPH[here]
        }
        assert set(drawn) <= set(weight)
        seen += [drawn[there] for there in weight]
        expected += [150 * each / sum(weight.values()) for each in weight.values()]
    seen, expected = np.array(seen), np.array(expected)
    is_rare = expected < 5
    pooled = ([*each[~is_rare], each[is_rare].sum()] for each in (seen, expected))
    assert chisquare(*pooled, ddof=2 * len(GRAPH.edges) - 1).pvalue > 1e-4


@pytest.mark.parametrize(("p", "q"), [(0.25, 4.0), (1e-6, 1e6), (1e6, 1e6), (1e6, 1e-6)])
def test_the_draws_of_a_step_do_not_grow_with_a_star(p, q):
    class Counting:
        draws, source = 0, np.random.default_rng(0)

        def random(self):
            self.draws += 1
            return self.source.random()

    star = neighbours_of(50_001, np.zeros(50_000, np.int32), np.arange(1, 50_001, dtype=np.int32))
    assert len(walks._places_of_close(star.indices[:50_000], star.indices[50_000:50_001])) == 0
    walks._by_kind.py_func(star, 7, 0, p, q, random := Counting())
    assert random.draws <= 2
