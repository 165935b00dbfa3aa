"""Graphs as input, and the two plans against the definitions and against each other.

Many small graphs go through as the components of one, so that a plan's jobs run once for all.
"""

import networkx as nx
import pandas as pd
import pytest

import orograph as og
from orograph.methods.landscape.plans.shuffle import rows as shuffle_rows
from orograph.methods.landscape.plans.shuffle import witnesses
from tests.leftovers import persisted, scratch_files
from tests.methods.landscape import literal
from tests.tables import rows, tables_of

ADAPTIVE = [True, pytest.param(False, marks=pytest.mark.slow)]


@pytest.fixture
def adaptive(spark, request):
    spark.conf.set("spark.sql.adaptive.enabled", request.param)
    yield
    spark.conf.unset("spark.sql.adaptive.enabled")


def many_follows(seeds):
    return pd.DataFrame(
        [(f"{seed}/{f}", f"{seed}é{a}") for seed in seeds for f, a in literal.random_follows(seed)],
        columns=["follower", "account"],
    )


def many_graphs(seeds):
    graph = nx.disjoint_union_all(literal.random_graph(seed) for seed in seeds)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    return graph


def edge_table(graph):
    edges = [(u, v, float(w)) for u, v, w in graph.edges(data="weight")]
    return pd.DataFrame(edges, columns=["src", "dst", "distance"])


def assert_edges(result, graph):
    found = {(e["src"], e["dst"]): e["distance"] for e in rows(result, "edges")}
    assert len(found) == result.run["counts"]["edges"]
    assert found == pytest.approx(
        {(min(u, v), max(u, v)): float(w) for u, v, w in graph.edges(data="weight")}
    )


def both_plans(function, table, **options):
    broadcast, shuffle = (
        function(table, plan=plan, **options) for plan in ("broadcast", "shuffle")
    )
    assert tables_of(shuffle) == tables_of(broadcast)
    assert (shuffle.run["counts"], shuffle.run["inputs"]) == (
        broadcast.run["counts"],
        broadcast.run["inputs"],
    )
    assert shuffle.run["plan"] == "shuffle"
    return shuffle


@pytest.mark.slow
@pytest.mark.parametrize("adaptive", ADAPTIVE, indirect=True)
def test_follows(spark, adaptive, monkeypatch):
    """With several parts, messages that span batches, and most edges left to the second round."""
    monkeypatch.setattr(shuffle_rows, "ENTRIES_PER_PART", 2000)
    monkeypatch.setattr(witnesses, "_FIRST_ROUND", 1)
    spark.conf.set(batch := "spark.sql.execution.arrow.maxRecordsPerBatch", 7)
    try:
        both_plans(og.peaks, many_follows(range(200)), mountain_graph=True)
    finally:
        spark.conf.unset(batch)


@pytest.mark.parametrize("adaptive", ADAPTIVE, indirect=True)
def test_weighted_graphs(adaptive):
    graph = many_graphs(range(200))
    assert_edges(both_plans(og.peaks, edge_table(graph), edges=True), literal.rng(graph))


@pytest.mark.slow
@pytest.mark.parametrize("adaptive", [True, False], indirect=True)
@pytest.mark.parametrize("file", ["wiki-vote/Wiki-Vote.txt.gz", "lastfm/user_artists.dat"])
def test_public_data(adaptive, data, file):
    both_plans(og.peaks, data / file)


@pytest.mark.slow
def test_filters_and_h_index(spark):
    follows = pd.concat(
        [many_follows(range(30)), pd.DataFrame({"follower": [None], "account": ["x"]})]
    )
    papers = follows.follower.dropna().unique()
    citations = pd.DataFrame(
        {"paper": papers, "cited": [place * 7 % 5 for place in range(len(papers))]}
    )
    result = both_plans(
        og.peaks,
        pd.concat([follows, follows[:9]]),
        min_followers=2,
        max_follows=3,
        heights="h-index",
        citations=citations,
    )
    cited = (
        follows.merge(citations, left_on="follower", right_on="paper")
        .groupby("account")
        .cited.agg(list)
    )
    for node in rows(result, "nodes"):
        assert node["height"] == max(
            h for h in range(9) if sum(c >= h for c in cited[node["id"]]) >= h
        )


@pytest.mark.slow
def test_a_projection_that_is_smaller_than_its_follows(spark):
    follows = many_follows(range(20))
    crowd = pd.concat(follows.assign(follower=follows.follower + f"#{copy}") for copy in range(10))
    result = both_plans(og.peaks, crowd, heights="degree")
    degree = literal.project(follows.values.tolist())[0].degree
    assert {node["id"]: node["height"] for node in rows(result, "nodes")} == dict(degree)


@pytest.mark.slow
def test_unweighted_graphs(spark):
    graph = many_graphs(range(40))
    edges = spark.createDataFrame(edge_table(graph)[["src", "dst"]])
    assert_edges(
        both_plans(og.rng, edges), literal.rng(literal.with_neighbourhood_distances(graph))
    )


def test_project_and_then_rng(spark, tmp_path):
    follows = many_follows(range(12))
    whole = literal.project(follows.values.tolist())[0]
    projected = both_plans(og.project, follows)
    assert_edges(projected, whole)
    projected.save(tmp_path / "run")
    assert_edges(og.rng(tmp_path / "run/edges"), literal.rng(whole))
    assert set(og.load(spark, tmp_path / "run").to_networkx()) == set(whole)


def test_an_edge_that_only_a_distant_witness_removes(spark):
    # Node 2 is two hops from each end of 0-4. The sum 0.1 + 0.7 falls just short of 0.8, and ties.
    ring = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 0, 2.5)]
    tied = [(5, 6, 0.1), (6, 7, 0.7), (7, 8, 0.1), (8, 9, 0.7), (9, 5, 0.8)]
    repeats = [(1, 0, 7), (3, 3, 1), (10, 11, 0)]
    files, rdds = scratch_files(spark), persisted(spark)
    result = both_plans(og.rng, pd.DataFrame(ring + tied + repeats), distance="2")
    expected = nx.Graph()
    expected.add_weighted_edges_from([*ring[:-1], *tied, (10, 11, 0.05)])
    assert_edges(result, expected)
    assert not scratch_files(spark) - files
    assert len(persisted(spark) - rdds) == 1  # It holds the result's own edges.


@pytest.mark.parametrize(
    "options",
    [{}, {"rng": False}, {"metric": "rng"}, {"similarity": "distance"}, {"unweighted": True}],
)
def test_peaks_of_a_graph(spark, options):
    graph, options = many_graphs(range(2, 30, 3)), dict(options)
    table = edge_table(graph)
    if options.pop("unweighted", False):
        table, graph = table[["src", "dst"]], literal.with_neighbourhood_distances(graph)
    if "similarity" in options:
        table["distance"] = 1 / table["distance"]
    walked = literal.rng(graph) if options.get("rng", True) else graph
    d = literal.metric(walked if "metric" in options else graph)
    result = og.peaks(table, edges=True, **options)
    assert_edges(result, walked)
    found = {p["id"]: (p["prominence"], p["key_col"], p["parent"]) for p in rows(result, "peaks")}
    assert found == literal.landscape(walked, d, dict(graph.degree))[0]
    assert result.run["options"]["metric"] == options.get("metric", "whole")


def test_h_index_in_a_graph(spark):
    papers = pd.DataFrame([("a", 3), ("a", 3), ("a", 3), ("a", 1), ("b", 0), ("z", 9)])
    result = og.peaks(pd.DataFrame([("a", "b")]), edges=True, heights="h-index", citations=papers)
    assert [node["height"] for node in rows(result, "nodes")] == [3, 0]
    with pytest.raises(og.InputError, match="no paper for 1 of the nodes, such as 'c'"):
        og.peaks(pd.DataFrame([("a", "c")]), edges=True, heights="h-index", citations=papers)


@pytest.mark.parametrize(
    ("role", "value"),
    [
        ("distance", "-1"),
        ("distance", "NaN"),
        ("distance", "inf"),
        ("distance", ""),
        ("similarity", "0"),
    ],
)
def test_bad_weights_name_their_row(spark, write, role, value):
    path = write("e.csv", f"src,dst,{role}\n1,2,1\n2,3,{value}\n")
    with pytest.raises(og.InputError, match=f"line 3, the row with src 2, dst 3, {role}"):
        og.rng(path)
    with pytest.raises(og.InputError, match=f"the row with src 2, dst 3, {role}"):
        og.rng(og.read(spark, path), plan="shuffle")


def test_a_weight_is_not_ignored_in_silence(spark):
    result = og.rng(pd.DataFrame({"a": [1], "b": [2], "weight": [3]}))
    assert "'weight' holds weights" in result.run["warnings"][0]


def test_auto_says_why_and_the_metric_has_a_remedy(spark, monkeypatch):
    follows = pd.DataFrame([(f, a) for f in range(30) for a in range(f, 30 + f)])
    with pytest.raises(og.InputError, match="metric='rng'"):
        og.peaks(follows, edges=True, max_memory=2000)
    monkeypatch.setattr("orograph.spark.classic.LocalClient.worker_memory", lambda _: 10)
    run = og.project(follows).run
    assert (run["plan"], "of each task's" in run["plan_reason"]) == ("shuffle", True)
    with pytest.raises(og.InputError, match=r"0 \(30 follows\), 1 \(30 follows\)"):
        og.project(follows, max_pairs=5)


def test_both_plans_list_too_many_twins_as_a_class(spark):
    follows = pd.DataFrame({"follower": 0, "account": range(1000)})
    result = both_plans(og.peaks, follows, max_memory="10m")
    assert (result.run["twins"], result.run["counts"]["graph_edges"]) == ("classes", 499_500)
    assert "499,500 RNG edges" in result.run["warnings"][-1]
    assert rows(result, "twins") == [{"id": n, "twin": 0, "distance": 0.5} for n in range(1, 1000)]
