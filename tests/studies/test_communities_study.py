import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import orograph as og
from orograph.methods.communities.study import evaluation as study
from orograph.methods.communities.study.agreement import adjusted_mutual_information
from orograph.methods.communities.study.two_level import SIZES, two_level_graph
from tests.tables import rows


def sets_of(flags):
    return {frozenset(np.flatnonzero(row).tolist()) for row in flags}


@pytest.mark.parametrize("nodes", SIZES)
@pytest.mark.parametrize("mixing", [0.1, 0.5])
def test_generated_graphs_have_the_slides_degrees_and_the_mixing(nodes, mixing):
    src, dst, coarse, fine = two_level_graph(nodes, mixing, 0)
    degree, (mean, highest) = np.bincount([*src, *dst]), SIZES[nodes]
    assert degree.mean() == pytest.approx(mean, rel=0.12)
    assert degree.max() <= highest + 2  # Each of a node's three kinds of edge may round up.
    assert (fine[src] != fine[dst]).mean() == pytest.approx(mixing, abs=0.03)
    assert (coarse[src] != coarse[dst]).mean() == pytest.approx(mixing / 3, abs=0.03)


def test_girvan_newman_is_that_of_networkx():
    graph = nx.disjoint_union(nx.planted_partition_graph(3, 9, 0.8, 0.05, seed=2), nx.path_graph(2))
    found = sets_of(study.girvan_newman(nx.to_scipy_sparse_array(graph, dtype=float)))
    splits = nx.community.girvan_newman(graph)
    assert {frozenset(part) for _ in range(2) for part in next(splits)} <= found


def test_the_walk_sweeps_out_each_clique():
    graph = nx.ring_of_cliques(5, 6)
    graph.add_node(30)
    found = sets_of(study.lazy_random_walk(nx.to_scipy_sparse_array(graph, dtype=float)))
    assert {frozenset(range(first, first + 6)) for first in range(0, 30, 6)} <= found


@pytest.mark.parametrize(("classes", "clusters"), [(1, 1), (1, 5), (4, 4), (7, 150)])
def test_adjusted_mutual_information_is_that_of_scikit_learn(classes, clusters):
    random = np.random.default_rng(0)
    truth, other = random.integers(classes, size=300), random.integers(clusters, size=300)
    cluster = np.where(random.random(300) < 0.5, truth, other)
    expected = adjusted_mutual_info_score(truth, cluster)
    assert adjusted_mutual_information(truth, cluster) == pytest.approx(expected, abs=1e-9)


def test_edge_and_class_tables_in_each_form(cli, tmp_path):
    edges = nx.to_pandas_edgelist(nx.ring_of_cliques(4, 9))
    classes = pd.DataFrame({"id": range(35), "team": np.arange(35) // 9})
    (folder := tmp_path / "teams").mkdir()
    edges.to_csv(folder / "edges.csv", index=False)
    classes.to_csv(folder / "classes.csv", index=False)
    options = "--largest", 0, "--max-edges", 100, "--out"
    forms = [folder], [folder / "edges.csv", "--truth", folder / "classes.csv"]
    found = [
        pd.DataFrame(rows(og.study("communities", edges, truth=classes, largest=0), "recovery"))
    ]
    for number, form in enumerate(forms):
        done = cli("study", "communities", *form, *options, tmp_path / f"run{number}")
        assert "left out on" in done.stderr
        found.append(pd.read_parquet(tmp_path / f"run{number}/recovery"))
    assert [len(table) for table in found] == [6, 4, 4]
    for table in found:
        cuts = table.set_index("method").loc[["auto", "Leiden"]]
        assert (cuts[["ami", "clusters"]] == [1, 4]).all(axis=None)
        assert cuts.modularity.tolist() == pytest.approx([36 / 37 - 1 / 4] * 2)
    with pytest.raises(og.InputError, match="for one network, and you gave 2"):
        og.study("communities", [folder, folder / "edges.csv"], truth=classes)


@pytest.fixture
def ring(tmp_path):
    graph = nx.ring_of_cliques(4, 9)
    nx.set_node_attributes(graph, {x: x // 9 for x in graph}, "gt")
    nx.write_gml(graph, tmp_path / "ring.gml")
    return tmp_path / "ring.gml"


def test_the_command(cli, ring, tmp_path):
    done = cli("study", "communities", ring, "--largest", 50, "--out", tmp_path / "run")
    assert done.exit_code == 0
    assert "1 real network, 5 generated graphs" in done.stdout
    recovery = pd.read_parquet(tmp_path / "run/recovery")
    assert recovery.groupby("network").size().to_dict() == {"LF50": 30, "ring": 6}
    assert (recovery.query("network == 'ring'").error == 0).all()
    assert (recovery.query("mixing == 0.5").error > 0).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"attribute": "team"}, "no attribute 'team'"),
        ({"truth": pd.DataFrame({"id": [99], "team": [1]})}, "for none of the ids"),
        ({"noise": 0.4}, "too high"),
    ],
)
def test_bad_input(spark, ring, options, message):
    with pytest.raises(og.InputError, match=message):
        og.study("communities", ring, **options)
