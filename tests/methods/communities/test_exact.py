import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from orograph.methods.communities.kernels.exact import exact_tree
from orograph.methods.communities.kernels.lifting import diffusion, diffusion_columns
from orograph.methods.communities.kernels.tree import member_flags
from tests.methods.communities import literal
from tests.methods.communities.planted import planted


def sets_of(tree):
    return {frozenset(np.flatnonzero(row).tolist()) for row in member_flags(tree)}


def adjacency(graph):
    return nx.to_scipy_sparse_array(graph, dtype=float)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 2**32),
    noise=st.tuples(st.integers(0, 2), st.integers(0, 2)).filter(any),
    fans=st.sampled_from([(2,), (5,), (2, 2), (3, 2), (2, 3), (2, 2, 2)]),
    spare=st.integers(0, 12),
    strays=st.sampled_from([0, 1 / 8]),
)
def test_every_stable_community_is_nu_close_to_a_node(seed, noise, fans, spare, strays):
    few, bad = noise
    similarity, good, blobs, communities = planted(seed, few, bad, fans, spare, strays)
    rows = similarity.tolist()
    stable = [c for c in communities if literal.is_stable(rows, good, c, blobs, few, bad, 7 / 8)]
    # Strays spoil other communities, from outside, but not the one that they are in.
    assert len(stable) == len(communities) or strays
    assert all(blob in stable for blob in blobs)
    assert communities[-fans[-1]] in stable
    found = sets_of(exact_tree(similarity, few + bad))
    for community in stable:
        assert any(members & good == community for members in found)  # So only bad nodes differ.


def test_the_theorem_needs_more_than_a_bare_majority():
    similarity, good, blobs, communities = planted(0, 1, 0, (2, 2), spare=13, strays=0.5)
    community = communities[-2]
    assert literal.is_stable(similarity.tolist(), good, community, blobs, 1, 0, 1 / 2)
    assert frozenset(community) not in sets_of(exact_tree(similarity, 1))


def nodes_in_clumps(random, n):
    places = random.normal(size=(n, 2)) + random.normal(0, 3, (5, 2))[random.integers(5, size=n)]
    return -np.linalg.norm(places[:, None] - places, axis=2)


def blocks(random, n):
    block = random.integers(4, size=n)
    joined = np.triu(random.random((n, n)) < np.where(block[:, None] == block, 0.6, 0.08), 1)
    return (joined | joined.T).astype(float)


SIMILARITIES = {
    "clumps": nodes_in_clumps,
    "direct": blocks,
    "diffusion": lambda random, n: diffusion(adjacency(nx.from_numpy_array(blocks(random, n)))),
    "few values": lambda random, n: np.round(nodes_in_clumps(random, n) / 2),
    "asymmetric noise": lambda random, n: random.random((n, n)),
}


@pytest.mark.parametrize("kind", SIMILARITIES)
@pytest.mark.parametrize(("n", "k"), [(7, 1), (8, 1), (19, 1), (33, 1), (40, 2), (66, 1), (70, 3)])
def test_the_fast_code_is_the_literal_one(kind, n, k):
    for seed in range(2):
        similarity = SIMILARITIES[kind](np.random.default_rng([seed, n]), n)
        assert sets_of(exact_tree(similarity, k)) == literal.communities(similarity.tolist(), k)


@pytest.mark.parametrize("weight", [1, 400])
def test_diffusion_is_the_exponential_up_to_a_factor(weight):
    graph = adjacency(nx.gnm_random_graph(30, 60, seed=1)) * weight
    expected = expm(0.05 * graph.toarray())
    lifted, (columns, scale) = diffusion(graph), diffusion_columns(graph, 5, 9)
    np.testing.assert_allclose(lifted / lifted.max(), expected / expected.max(), 1e-7, 1e-14)
    np.testing.assert_allclose(np.ldexp(columns, scale), expected[:, 5:9], 1e-7, 1e-14)


def test_far_nodes_are_ranked_by_their_true_similarity():
    row = diffusion(adjacency(nx.path_graph(60)))[0]
    assert (np.diff(row) < 0).all()
    assert row[59] == pytest.approx(0.05**59 / math.factorial(59), rel=0.01, abs=0)


def test_what_is_equal_but_for_rounding_ties():
    assert len(np.unique(diffusion(adjacency(nx.hypercube_graph(6))))) == 7


def test_a_hub_does_not_overflow():
    star = adjacency(nx.star_graph(100)) * 2000  # exp(1000) is no float.
    for lifted in (diffusion(star), diffusion_columns(star, 0, 3)[0]):
        assert lifted[0, 0] / lifted[1, 0] == pytest.approx(10)
