from collections import Counter, defaultdict
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from orograph.errors import InputError
from orograph.journal import recording
from orograph.methods.pag.kernels import artifact_graph as graph_kernels
from orograph.methods.pag.kernels import embedding as kernels
from tests.methods.pag.pag_corpora import as_follows, inferred, planted_corpus, random_corpus

VENUES = [(b, b // 16) for b in range(320)]  # Five to each of four circles.


def artifact_graph(authorships):
    by = defaultdict(set)
    for actor, artifact in authorships:
        by[artifact].add(actor)
    graph = nx.empty_graph(len(by))
    for u, v in combinations(by, 2):
        if shared := len(by[u] & by[v]):
            graph.add_edge(
                u, v, weight=len(by[u] | by[v]) / shared, similarity=shared / len(by[u] | by[v])
            )
    return graph


def distance_graph(follows):
    several = graph_kernels.list_overlaps(follows, 2, graph_kernels.count_overlaps(follows, 2))
    return graph_kernels.distance_graph(follows, several)


def homes(groups, circles, size=80):
    """The commonest group in each circle."""
    inside = (groups[c * size : (c + 1) * size] for c in range(circles))
    return [Counter(g for found in circle for g in found).most_common(1)[0][0] for circle in inside]


def share_recovered(groups, circles, size=80):
    home = homes(groups, circles, size)
    assert len(set(home)) == circles
    return np.mean([groups[b] == {home[b // size]} for b in range(circles * size)])


@pytest.mark.parametrize(("seed", "actors"), [(0, 12), (1, 40), (2, 120), (3, 250)])
def test_distances_are_those_of_the_whole_artifact_graph(seed, actors):
    authorships = [*random_corpus(seed, actors, artifacts=90)[0], (actors, 90)]
    whole, graph = artifact_graph(authorships), distance_graph(as_follows(authorships))
    for source in range(0, 91, 10):
        expected = nx.single_source_dijkstra_path_length(whole, source)
        found = graph_kernels.distances_from(graph, source)[:91]
        assert found == pytest.approx([expected.get(b, np.inf) for b in range(91)])


def test_scaling_from_landmarks_recovers_euclidean_distances():
    points = np.random.default_rng(0).normal(size=(200, 3))
    landmarks = np.arange(12)
    squared = cdist(points[landmarks], points, "sqeuclidean")
    found = kernels.classical_scaling(squared, landmarks, 10)
    assert found.shape == (200, 3)
    assert pdist(found) == pytest.approx(pdist(points))


def test_landmarks_are_farthest_first_and_not_spent_on_isolated_artifacts():
    chain = [(a, b) for b in range(60) for a in (b, b + 1)]
    follows = as_follows(chain + [(b + 1, b) for b in range(60, 100)])
    component = kernels.artifact_components(follows)
    squared, chosen = kernels.squared_distances(
        distance_graph(follows), component, 8, np.random.default_rng(0)
    )
    assert chosen.max() < 60
    for n in range(1, 8):
        gap = np.abs(np.arange(60)[:, None] - chosen[:n]).min(axis=1)
        assert gap[chosen[n]] == gap.max()
    assert (squared[:, 60:] == 4 * squared[:, :60].max()).all()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("method", "clusters"), [("fc", ()), ("de", (4,)), ("rc", (4,))])
def test_planted_groups_are_recovered(method, clusters, seed):
    groups = inferred(planted_corpus(seed, 4), method, clusters, VENUES, seed=seed)
    assert share_recovered(groups, 4) >= 0.98


def test_fc_is_clauset_newman_moore_on_the_reciprocal_lengths():
    authorships = planted_corpus(0, 3, artifacts=25, guests=0.5)
    expected = nx.community.greedy_modularity_communities(artifact_graph(authorships), "similarity")
    groups = inferred(authorships, "fc")
    ours = {frozenset(b for b in range(75) if groups[b] == found) for found in groups}
    assert ours == set(expected)


@pytest.mark.parametrize("seed", range(5))
def test_de_puts_a_bridge_into_both_groups(seed):
    authorships = planted_corpus(seed, 4) + [(actor, 320) for actor in (0, 1, 20, 21)]
    groups = inferred(authorships, "de", (4,), seed=seed)
    assert groups[320] == set(homes(groups, 4)[:2])
    assert all(len(found) == 1 for found in inferred(authorships, "de", (4,), overlap=1))


def test_de_in_two_levels_finds_circles_within_fields():
    field = planted_corpus(0, 3, guests=0.1)
    authorships = field + [(actor + 60, artifact + 240) for actor, artifact in field]
    assert share_recovered(inferred(authorships, "de", (2, 3)), 6) >= 0.95


def test_de_places_the_artifacts_outside_its_sample():
    assert (
        share_recovered(
            inferred(planted_corpus(0, 3, artifacts=300), "de", (3,), sample=400), 3, 300
        )
        >= 0.98
    )


@pytest.mark.parametrize(
    "authorships",
    [[(0, 0)], [(0, 0), (0, 1)], [(0, 0), (1, 1), (2, 2)], [(0, b) for b in range(70)]],
)
def test_de_on_too_few_artifacts_says_so(authorships):
    with recording() as journal:
        groups = inferred(authorships, "de", (10, 10))
    assert all(groups)
    assert "not the 100 asked for" in journal.warnings[-1]


def test_rc_keeps_groups_whole_and_leaves_ungrouped_artifacts_alone():
    groups = inferred(planted_corpus(0, 4), "rc", (7,), VENUES[:-16])
    assert all(groups[b] == groups[b // 16 * 16] != set() for b in range(304))
    assert not any(groups[304:])


def test_fc_leaves_an_isolated_artifact_alone_and_refuses_only_those():
    assert inferred([(0, 0), (0, 1), (1, 2)], "fc") == [{0}, {0}, set()]
    with pytest.raises(InputError, match="No two artifacts share an actor"):
        inferred([(0, 0), (1, 1)], "fc")


@pytest.mark.parametrize(
    ("method", "clusters", "limit", "message"),
    [
        ("fc", (), {"max_pairs": 1000}, r"limit is 1,000.*: 3 \(320\), .*max_pairs="),
        ("de", (4,), {"max_pairs": 1000}, "max_pairs="),
        ("fc", (), {"max_memory": 10_000}, "edges between artifacts.*max_memory="),
        ("de", (4,), {"max_memory": 10_000}, "landmarks="),
        ("rc", (4,), {"max_memory": 10_000}, "fewer clusters"),
        ("rc", (20,), {}, "20 clusters by merging 20 groups"),
    ],
)
def test_limits_stop_inference_with_the_remedy(method, clusters, limit, message):
    authorships = planted_corpus(0, 4) + [(3, b) for b in range(320)]
    with pytest.raises(InputError, match=message):
        inferred(authorships, method, clusters, VENUES, **limit)
