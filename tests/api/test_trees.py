"""What is done with a tree once it is found: graphs, pruning and comparing."""

import networkx as nx
import pandas as pd
import pytest

import orograph as og
from tests.tables import rows, tables_of


def ridge(heights, ids="abcdefghi", **options):
    """Nodes in a row."""
    ids = list(ids)[: len(heights)]
    edges = pd.DataFrame({"src": ids[:-1], "dst": ids[1:], "distance": 1.0})
    labels = pd.DataFrame({"id": ids, "label": [str(id_).upper() for id_ in ids]})
    return og.peaks(
        edges, edges=True, heights=pd.DataFrame({"id": ids, "h": heights}), labels=labels, **options
    )


@pytest.fixture(scope="module")
def stairs(spark):
    return ridge([20, 9, 10, 1, 8, 2, 3], mountain_graph=True)


def links(result):
    return {p["id"]: (p["parent"], p["depth"]) for p in rows(result, "peaks")}


def test_graphs(stairs):
    tree = stairs.to_networkx()
    assert set(tree.edges) == {("c", "a"), ("e", "c"), ("g", "e")}
    assert (tree.nodes["e"]["prominence"], tree.edges["e", "c"]["key_col"]) == (7, "d")
    assert nx.utils.edges_equal(
        stairs.to_networkx("mountain").edges, nx.path_graph("abcdefg").edges
    )
    assert nx.utils.edges_equal(stairs.to_networkx("peak").edges, nx.path_graph("aceg").edges)
    assert stairs.to_networkx("rng").number_of_edges() == 6
    assert dict(stairs.to_graphframe("peak").degrees.collect()) == {"a": 1, "c": 2, "e": 2, "g": 1}
    assert stairs.to_graphframe("mountain").vertices.count() == 7


def test_the_mountain_graph_is_on_request_and_limited(spark):
    with pytest.raises(og.InputError, match="mountain_graph=True"):
        ridge([2, 1, 3]).to_networkx("mountain")
    with pytest.raises(og.InputError, match=r"up to 3 triples.*max_triples="):
        ridge([9, 2, 8, 1, 7], mountain_graph=True, max_triples=2)


def test_wiki_vote_triples(spark, data):
    result = og.peaks(data / "wiki-vote/Wiki-Vote.txt.gz", mountain_graph=True)
    assert result.mountain_graph.distinct().count() == 24_066


def test_pruning(stairs, cli, spark, tmp_path):
    pruned = stairs.prune(5)
    assert links(pruned) == {"a": (None, 0), "e": ("a", 1)}
    assert tables_of(
        ridge([20, 9, 10, 1, 8, 2, 3], mountain_graph=True, min_prominence=5)
    ) == tables_of(pruned)
    assert links(pruned.prune(0)) == links(stairs)
    stairs.save(tmp_path / "run")
    done = cli(
        "peaks",
        tmp_path / "run",
        "--min-prominence",
        5,
        "--out",
        tmp_path / "run",
        "--overwrite",
        "--no-report",
    )
    assert "2 peaks of prominence 5 or more (of 4)" in done.stdout
    assert tables_of(og.load(spark, tmp_path / "run")) == tables_of(pruned)
    with pytest.raises(og.InputError, match="plateaus= cannot change a saved run"):
        og.peaks(tmp_path / "run", min_prominence=1, plateaus="merge")


def test_changes(stairs, cli, tmp_path):
    stairs.save(tmp_path / "old")
    ridge([22, 9, 5, 1, 8, 2, 2, 1, 4]).save(tmp_path / "new")
    done = cli("compare", tmp_path / "old", tmp_path / "new", "--out", tmp_path / "changes")
    assert "1 became a peak, 2 no longer a peak, 1 gained, 0 lost, 1 changed parent" in done.stdout
    changes = pd.read_parquet(tmp_path / "changes/changes")
    assert changes[["label", "change", "prominence_change", "parent_changed"]].values.tolist() == [
        ["I", "appeared", 3, False],
        ["A", "gained", 2, False],
        ["C", "vanished", -1, False],
        ["G", "vanished", -1, False],
        ["E", "reparented", 0, True],
    ]


def test_no_changes_across_id_and_height_types(spark):
    same = og.compare(ridge([3, 1, 2], [1, 2, 3]), ridge([3.0, 1.0, 2.0], "123"))
    assert same.changes.count() == 0
    assert "0 became a peak" in repr(same)
    other = og.compare(ridge([3, 1, 2]), ridge([3, 1.5, 2], plateaus="merge"))
    assert [(c["change"], c["prominence_change"]) for c in rows(other, "changes")] == [
        ("lost", -0.5)
    ]
    assert "plateaus=" in other.run["warnings"][0]
    with pytest.raises(og.InputError, match="Only runs of peaks"):
        og.compare(same, other)
