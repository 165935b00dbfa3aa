import numpy as np
import pytest

from orograph.graph.csr import distinct_pairs, group
from orograph.methods.noderank.kernels.votes import cast_base_votes, pass_on
from orograph.methods.noderank.kernels.walks import walks_from


def ints(*values):
    return np.array(values, np.int32)


def test_a_hub_with_many_slots_needs_no_table_of_informers_by_slots():
    """The hub hears from a new informer, and is heard by a new actor, in each slot."""
    n = 100_000
    hub, slot = np.zeros(n, np.int32), np.arange(n)
    informers, actors = np.arange(1, 2 * n + 1, dtype=np.int32).reshape(2, n)
    boxes, links, votes = cast_base_votes(
        2 * n + 1, np.r_[hub, actors], np.r_[informers, hub], np.r_[slot, slot], np.ones(2 * n), 1.0
    )
    votes, _ = pass_on(boxes, links, votes)
    assert len(links.src) == n
    assert votes.score[0] == 2 * n
    assert votes.score[1] == pytest.approx(1 + 2 * (1 / np.arange(1, n + 1)).sum())
    assert votes.score[n] == pytest.approx(1 + 2 / n)
    assert pass_on(boxes, links, votes)[1] == 0


@pytest.mark.parametrize(("p", "q"), [(1, 1), (0.25, 4), (4, 0.5), (1e-3, 1e-3), (2000, 1000)])
def test_steps_have_node2vecs_probabilities(p, q):
    src, dst = ints(0, 0, 1, 1, 1), ints(1, 2, 2, 3, 4)
    if p > 1000:  # Without a common neighbour, nearly every draw is rejected.
        src, dst = ints(0, 1, 1), ints(1, 3, 4)
    graph = group(*distinct_pairs(np.r_[src, dst], np.r_[dst, src]), 5)
    walks = walks_from(
        graph, np.zeros(60_000, np.int32), 3, float(p), float(q), np.random.default_rng(1)
    )
    third = walks[walks[:, 1] == 1, 2]
    weights = np.array([1 / p, 0, p <= 1000, 1 / q, 1 / q])
    assert np.bincount(third) / len(third) == pytest.approx(weights / weights.sum(), abs=0.01)
