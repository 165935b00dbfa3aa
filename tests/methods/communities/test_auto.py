"""The default lifting, and the test against chance. No Spark is needed."""

import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

import orograph as og
from orograph.graph.mapped import file_behind
from orograph.methods.communities.kernels import chance, parts, refining
from orograph.methods.communities.kernels.lifting import walk_cosines
from orograph.methods.communities.kernels.recovery import recover
from orograph.methods.communities.options import ReadsSimilarities
from orograph.methods.communities.reading import read_network
from orograph.methods.communities.tables import tree_in
from orograph.runs.running import running
from tests.benchmarks.make_communities import planted
from tests.tables import rows


def run(edges, **options):
    edges = nx.to_pandas_edgelist(edges) if isinstance(edges, nx.Graph) else edges
    return og.communities(edges, engine="driver", **options)


def cut_of(result):
    return pd.DataFrame(rows(result, "cut")).set_index("id").community


def adjacency_of(graph):
    src, dst, weight = np.array(list(graph.edges(data="weight", default=1))).T
    return parts.symmetric(len(graph), np.int32(src), np.int32(dst), np.float64(weight))


def sets_of(cluster):
    return [set(np.flatnonzero(cluster == c)) for c in np.unique(cluster)]


def test_the_similarity_is_the_cosine_of_four_lazy_steps_and_then_the_distance():
    graph = nx.karate_club_graph()
    nx.add_path(graph, range(33, 46))
    dense = nx.to_numpy_array(graph)
    degree = dense.sum(axis=1)
    walks = np.linalg.matrix_power((np.eye(46) + dense / degree[:, None]) / 2, 4) / np.sqrt(degree)
    walks /= np.linalg.norm(walks, axis=1)[:, None]
    hops = nx.floyd_warshall_numpy(graph, weight=None)
    expected = np.where(hops > 8, -hops, walks @ walks.T)
    np.testing.assert_allclose(walk_cosines(adjacency_of(graph)), expected, rtol=1e-8)


def test_parts_and_contractions_are_those_of_the_dense_matrix():
    graph = nx.karate_club_graph()
    whole, dense = adjacency_of(graph), nx.to_numpy_array(graph)
    nodes, cluster = np.arange(1, 30, 2, dtype=np.int32), np.arange(34, dtype=np.int32) % 5
    assert (parts.part_of(whole, nodes).toarray() == dense[np.ix_(nodes, nodes)]).all()
    member = np.eye(5)[cluster]
    assert (parts.contracted(whole, cluster).toarray() == member.T @ dense @ member).all()


@pytest.mark.parametrize("clusters", [1, 3, 34])
def test_refining_reaches_the_best_modularity_of_the_karate_club(clusters):
    graph = nx.Graph(nx.karate_club_graph().edges)
    start = np.arange(34, dtype=np.int32) % clusters
    found = refining.refined(adjacency_of(graph), start, 1.0)
    assert all(nx.is_connected(graph.subgraph(nodes)) for nodes in sets_of(found))
    reached = nx.community.modularity(graph, sets_of(found))
    assert refining.modularity(adjacency_of(graph), found) == pytest.approx(reached)
    assert reached == pytest.approx(0.4198, abs=1e-4)


def test_clusters_merge_only_on_clear_evidence():
    graph = nx.ring_of_cliques(26, 5)  # An edge between neighbours is 1.18 times chance.
    cliques = np.arange(130, dtype=np.int32) // 5
    assert refining.refined(adjacency_of(graph), cliques, 1.0).max() < 25
    assert (
        refining.refined(adjacency_of(graph), cliques, refining.MERGE_EVIDENCE) == cliques
    ).all()


def test_a_rewired_graph_is_simple_and_keeps_degrees_and_strengths():
    given = adjacency_of(nx.convert_node_labels_to_integers(nx.les_miserables_graph()))
    rewired = chance._rewired(given, np.random.default_rng(0), np.zeros)
    is_edge = rewired.toarray() > 0
    assert (is_edge.sum(axis=1) == np.diff(given.indptr)).all()
    assert not is_edge.diagonal().any()
    assert (is_edge & (given.toarray() > 0)).sum() < given.nnz / 2
    assert np.median(abs(rewired.sum(axis=1) / given.sum(axis=1) - 1)) < 0.1


@pytest.mark.parametrize(("nodes", "coarse", "fine"), [(400, 3, 2), (600, 3, 3), (6000, 4, 3)])
def test_both_planted_levels_are_in_the_tree(nodes, coarse, fine):
    edges, truth = planted(nodes, coarse, fine)
    tables = run(edges)._tables
    members = tables["members"].to_arrow()
    tree = tree_in(tables["communities"].to_arrow(), members)
    for level in truth.set_index("id").loc[members["id"].to_numpy()].to_numpy(np.int32).T:
        assert recover(tree, level.copy()).wrong.sum() < 0.03 * nodes


def test_the_run_says_what_auto_chose_and_keeps_a_given_noise():
    edges, _ = planted(600, 3, 3)
    result = run(edges)
    auto, cut = result.run["auto"], cut_of(result)
    assert auto["noises_tried"] == [0.007, 0.0033, 0.0017]
    assert result.run["k"] == round(600 * auto["noise"])
    assert f"auto chose short walks and noise {auto['noise']}" in repr(result)
    reached = nx.community.modularity(
        nx.Graph(edges.values.tolist()), cut.groupby(cut).groups.values()
    )
    assert result.run["structure"]["modularity"] == pytest.approx(reached)
    assert reached > auto["unrefined_modularity"]
    assert not result.run["warnings"]
    assert run(edges, noise=0.01).run["auto"]["noises_tried"] == [0.01]


@pytest.mark.parametrize("lifting", ["auto", "diffusion"])
@pytest.mark.parametrize(
    ("graph", "headline"),
    [
        (nx.gnm_random_graph(200, 600, 1), "no more structure than a random graph"),
        (nx.gnm_random_graph(2500, 12_000, 1), "no structure found"),
        (nx.complete_graph(20), "no structure found"),
    ],
)
def test_a_lack_of_structure_is_said_first(graph, headline, lifting):
    edges = nx.to_pandas_edgelist(graph)
    result = run(pd.concat([edges, pd.DataFrame({"source": [0], "target": [0]})]), lifting=lifting)
    first, about_the_loop = result.run["warnings"]
    assert first.lower().startswith(headline)
    assert "to itself" in about_the_loop
    assert f"{headline}, " in repr(result).partition("nodes")[0]


def test_a_long_path_is_divided_though_chance_would_do_as_well():
    structure = run(nx.path_graph(2500)).run["structure"]
    assert structure["modularity"] > 0.9
    assert not structure["found"]


def test_a_large_graph_lives_in_files():
    with running(options := ReadsSimilarities(planted(15_000)[0])):
        graph = read_network(options)[0].part
        assert all(file_behind(memoryview(array)) for array in (graph.data, graph.indices))


@pytest.mark.slow
def test_the_cut_matches_known_classes_as_well_as_leiden(data):
    import igraph

    ours, leidens = [], []
    for name in ("email-eu-core", "cora", "lastfm-asia"):
        text = {} if name == "lastfm-asia" else {"sep": "\t", "header": None}
        classes, edges = (
            pd.read_csv(p, **text) for p in sorted(data.glob(f"communities/{name}/*"))
        )
        whole = nx.Graph(edges[edges.iloc[:, 0] != edges.iloc[:, 1]].values.tolist())
        graph = whole.subgraph(max(nx.connected_components(whole), key=len)).copy()
        truth = classes.set_index(classes.columns[0]).iloc[:, 0][list(graph)]
        ours.append(adjusted_mutual_info_score(truth, cut_of(run(graph))[list(graph)]))
        random.seed(0)
        pairs = np.column_stack(sparse.triu(nx.to_scipy_sparse_array(graph)).nonzero())
        leiden = igraph.Graph(len(graph), pairs).community_leiden("modularity", n_iterations=4)
        leidens.append(adjusted_mutual_info_score(truth, leiden.membership))
    assert (np.divide(ours, leidens) >= 0.95).all()
    assert np.mean(ours) > np.mean(leidens)
