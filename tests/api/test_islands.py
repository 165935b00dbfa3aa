import json

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import orograph as og
from orograph.methods.islands import spark_forest
from tests.leftovers import persisted
from tests.methods.islands import literal
from tests.tables import rows, tables_of

pytestmark = pytest.mark.usefixtures("spark")

CHAIN = pd.DataFrame([("a", "b", 5), ("b", "c", 1), ("c", "d", 3), ("d", "e", 2), ("z", "z", 9)])


def groups(result):
    found = {}
    for member in rows(result, "members"):
        found.setdefault(member["island"], []).append(member["id"])
    return list(found.values())


def weights(result):
    return {(line["src"], line["dst"]): line["weight"] for line in rows(result, "edges")}


@pytest.fixture(scope="module")
def tied():
    """Many ties, repeats and loops, and a vertex with nothing but a loop."""
    rng = np.random.default_rng(4)
    lines = pd.DataFrame(rng.integers(0, [150, 150, 6], (400, 3)), columns=["src", "dst", "weight"])
    lines.loc[400] = (999, 999, 1)
    return lines


def test_the_tables():
    result = og.islands(CHAIN, max_size=3, labels=pd.DataFrame({"id": ["a"], "label": ["Ada"]}))
    assert rows(result, "islands") == [
        {"island": 1, "size": 2, "level": 5, "top": 5, "type": "FLAT"},
        {"island": 2, "size": 3, "level": 2, "top": 3, "type": "SINGLE"},
    ]
    assert groups(result) == [["a", "b"], ["c", "d", "e"]]
    assert result.members.first().asDict() == {"id": "a", "label": "Ada", "island": 1}
    assert rows(result, "nodes")[-1] == {"id": "z", "label": None, "cluster": None, "island": None}
    assert [tuple(row.values()) for row in rows(result, "sizes")] == [
        (2, 1, 2, 2, 2, 4),
        (3, 1, 1, 1, 2, 5),
        (5, 0, 1, 0, 1, 5),
    ]
    assert sorted(result.to_networkx().edges) == [("a", "b"), ("c", "d"), ("d", "e")]
    assert len(result.to_networkx(whole=True)) == 6
    assert result.plot().data[0].y == (2, 1, 1)


def test_cuts_distances_and_empty_results():
    assert groups(og.islands(CHAIN, level=3)) == [["a", "b"], ["c", "d"]]
    narrow = og.islands(CHAIN, level=2, max_size=2)
    assert groups(narrow) == [["a", "b"]]
    assert "Left out 1 component" in narrow.run["warnings"][-1]
    lengths = CHAIN.set_axis(["src", "dst", "distance"], axis=1)
    assert groups(og.islands(lengths, max_size=2)) == [["b", "c"], ["d", "e"]]
    assert groups(og.islands(lengths, weight="distance", max_size=2)) == [["a", "b"], ["c", "d"]]
    nothing = og.islands(CHAIN, min_size=9)
    assert groups(nothing) == []
    assert "0 maximal" in repr(nothing)


def test_the_report_draws_single_vertices_and_bounds_large_islands():
    star = pd.DataFrame([("<b>hub</b>", f"leaf {k}") for k in range(500)] + [("alone", "alone")])
    *_, large, single = og.islands(star, value_by="degree", min_size=1)._content().figures
    assert single.plotly["data"][-1]["text"] == ["alone"]
    names = large.plotly["data"][-1]["text"]
    assert (len(names), names[0]) == (60, "&lt;b&gt;hub&lt;/b&gt;")


def test_spark_finds_the_drivers_islands(spark, tied):
    result = og.islands(spark.createDataFrame(tied).repartition(3), max_size=9, keep_lines=0)
    assert (result.run["plan"], result.run["network"]["edges_kept"]) == ("spark", "forest")
    assert tables_of(result) == tables_of(og.islands(tied, max_size=9, keep_lines=0))
    assert groups(result) == groups(og.islands(tied, max_size=9))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "as_id"),
    [
        ({"distance": "weight"}, "v{}".format),
        ({"value_by": "degree"}, lambda v: v * 2**50),
        ({"values": pd.DataFrame({"id": range(1000), "x": np.arange(1000) % 4 / 2})}, str),
    ],
)
def test_plan_row_order_and_partitions_change_nothing(spark, monkeypatch, tied, options, as_id):
    lines = tied.assign(src=tied.src.map(as_id), dst=tied.dst.map(as_id))
    options = {**options, "min_size": 1, "max_size": 9, "keep_lines": 0}
    expected = og.islands(lines, **options)
    assert expected.run["plan"] == "driver"
    assert len(groups(expected)) > 5
    monkeypatch.setattr(spark_forest, "ROWS_PER_TASK", 80)
    monkeypatch.setattr(spark_forest, "MERGED_AT_ONCE", 3)
    held = persisted(spark)
    for partitions in (1, 5):
        shuffled = spark.createDataFrame(lines.sample(frac=1, random_state=partitions))
        result = og.islands(shuffled.repartition(partitions), **options)
        assert result.run["plan"] == "spark"
        assert tables_of(result) == tables_of(expected)
        assert (
            result.run["inputs"]["edges"]["dropped"] == expected.run["inputs"]["edges"]["dropped"]
        )
    assert persisted(spark) <= held


def test_a_task_that_holds_few_rows_finds_the_same_forest(monkeypatch, tied):
    table = pa.Table.from_pandas(tied, preserve_index=False)
    whole = spark_forest._forest_of([table], None)
    monkeypatch.setattr(spark_forest, "ROWS_AT_ONCE", 30)
    assert spark_forest._forest_of((table.slice(k, 10) for k in range(0, 401, 10)), None) == whole


def test_computed_weights_and_values(tied):
    lines = tied[["src", "dst"]].head(70) % 16
    arcs = {(u, v) for u, v in lines.to_numpy().tolist() if u != v}
    assert weights(og.islands(lines, weight_by="cyclic")) == literal.ring_weights("cyclic", arcs)
    both_ways = og.islands(lines, weight_by="transitive", undirected=True)
    assert weights(both_ways) == literal.ring_weights("triangles", arcs)
    graph = nx.DiGraph(list(arcs))
    for kind, expected in {
        "degree": dict(nx.Graph(graph).degree),
        "core": nx.core_number(nx.Graph(graph)),
        "pagerank": nx.pagerank(graph, tol=1e-13),
    }.items():
        nodes = rows(og.islands(lines, value_by=kind), "nodes")
        assert {node["id"]: node["value"] for node in nodes} == pytest.approx(expected)


def test_undirected_lines_of_a_file_run_both_ways(write):
    path = write("n.net", "*Vertices 3\n*Arcs\n1 2\n*Edges\n3 1\n2 3\n")
    assert weights(og.islands(path, weight_by="transitive")) == {(1, 2): 1, (1, 3): 1, (2, 3): 1}


def test_spc_shrinks_cycles_and_says_so():
    result = og.islands(pd.DataFrame([(1, 2), (2, 3), (3, 2), (3, 4), (1, 4)]), weight_by="spc")
    assert weights(result) == {(1, 2): 0.5, (2, 3): 0.5, (3, 4): 0.5, (1, 4): 0.5}
    assert "1 strong component with 2 vertices" in result.run["warnings"][0]


def test_spc_tells_apart_shares_that_no_float_can():
    arcs = [arc for k in range(0, 2400, 2) for arc in ((k, k + 1), (k + 1, k + 2), (k, k + 2))]
    aside = [(-1, -2), (-2, -3), (-3, -4), (-3, -5)]  # Two paths beside 2^1200.
    result = og.islands(pd.DataFrame(arcs + aside), weight_by="spc", max_size=3)
    assert groups(result) == [[-3, -2, -1]]
    assert result.run["network"]["log2_paths"] == pytest.approx(1200)


def test_other_limits_need_no_edges(cli, tied, tmp_path):
    edges, run = tmp_path / "edges.csv", tmp_path / "run"
    tied.to_csv(edges, index=False)
    done = cli("islands", edges, "--max-size", 4, "--out", run)
    assert done.exit_code == 0
    assert "maximal with 2 to 4 vertices" in done.stdout
    assert "Island 1" in (run / "report.html").read_text()
    edges.unlink()
    expected = og.islands(tied, min_size=3, max_size=12, simple=True)
    flags = ["--min-size", 3, "--max-size", 12, "--simple", "--no-report"]
    assert cli("islands", run, *flags, "--out", run, "--overwrite").exit_code == 0
    assert pd.read_parquet(run / "members").to_dict("records") == rows(expected, "members")
    assert json.loads((run / "run.json").read_text())["options"]["max_size"] == 12
    again = og.islands(tied, level=4).reselect(min_size=3, max_size=12, simple=True)
    assert tables_of(again) == tables_of(expected)
    with pytest.raises(og.InputError, match="Leave out weight_by="):
        og.islands(run, weight_by="spc")


@pytest.mark.slow
def test_the_tables_of_other_runs_work_as_input(spark, sample, tmp_path):
    peaks = og.peaks(sample / "follows.csv")
    peaks.save(tmp_path / "peaks", report=False)
    edges = tmp_path / "peaks/edges"
    closest = min(edge["distance"] for edge in rows(peaks, "edges"))
    assert rows(og.islands(edges, simple=True), "islands")[0]["top"] <= -closest
    result = og.islands(edges, values=f"{tmp_path}/peaks/nodes:height", min_size=1, simple=True)
    tops = {island["top"] for island in rows(result, "islands")}
    assert tops >= {peak["height"] for peak in rows(peaks, "peaks")}
    assert result.to_graphframe().vertices.count() == len(rows(result, "members"))
    with pytest.raises(og.InputError, match="peaks/edges"):
        og.islands(tmp_path / "peaks")


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (CHAIN, {"weight": "2", "value_by": "core"}, "weight= and value_by="),
        (CHAIN, {"weight_by": "rings5"}, "Choose transitive"),
        (CHAIN, {"min_size": 5, "max_size": 4}, "below min_size="),
        (CHAIN, {"level": float("nan")}, "finite number"),
        (CHAIN[[0, 1]], {}, "Without weights, use weight_by="),
        (CHAIN.tail(1), {}, "no line between"),
        (CHAIN.replace(3, np.nan), {}, "src 'c', dst 'd'"),
        (CHAIN, {"values": pd.DataFrame({"id": ["a"], "x": [1]})}, "no value for 5 of 6"),
        (CHAIN, {"weight_by": "rings4", "max_pairs": 1}, "most neighbours are 'd'"),
        (CHAIN, {"weight_by": "spc", "undirected": True}, "no path from a source"),
        (CHAIN, {"max_memory": 100}, "raise max_memory="),
    ],
)
def test_what_the_user_can_mend(lines, options, message):
    with pytest.raises(og.InputError, match=message):
        og.islands(lines, **options)


@pytest.mark.slow
def test_the_same_refusals_on_spark(spark):
    lines = spark.createDataFrame([(1, 2, 1.0), (2, 3, float("nan"))], "a int, b int, w double")
    with pytest.raises(og.InputError, match="src 2, dst 3"):
        og.islands(lines, keep_lines=0)
    with pytest.raises(og.InputError, match="raise max_memory="):
        og.islands(lines.limit(1), keep_lines=0, max_memory=100)


def test_a_vector_of_another_network_is_refused(write):
    network = write("n.net", "*Vertices 2\n*Edges\n1 2\n")
    assert groups(og.islands(network, values=write("2.vec", "*Vertices 2\n1\n2\n"))) == [[1, 2]]
    with pytest.raises(og.InputError, match="has 3 values"):
        og.islands(network, values=write("3.vec", "*Vertices 3\n1\n2\n3\n"))


def test_projects_and_institutions_as_batagelj_published(data):
    result = og.islands(
        data / "pajek/ProjInst.net.gz", weight_by="rings4", simple=True, max_size=200
    )
    sizes = list(map(len, groups(result)))
    assert (len(sizes), sum(size >= 5 for size in sizes)) == (101, 18)


def test_the_edinburgh_thesaurus(data):
    result = og.islands(
        data / "pajek/eatRS.net.gz", weight_by="transitive", min_size=5, max_size=30
    )
    simple = result.reselect(min_size=5, max_size=30, simple=True)
    found = [
        (run["counts"]["islands"], run["counts"]["members"]) for run in (result.run, simple.run)
    ]
    assert found == [(45, 507), (39, 385)]
