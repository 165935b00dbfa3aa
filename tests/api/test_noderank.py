import json
import random

import networkx as nx
import pandas as pd
import pytest

import orograph as og
from orograph.methods.noderank import ranking
from orograph.methods.noderank.on_graphframes import LANES
from tests.leftovers import persisted
from tests.methods.noderank import literal_noderank as literal
from tests.tables import rows, tables_of

COLUMNS = ["actor", "informer", "time", "action"]
EXACT = {"tolerance": 1e-14, "max_iterations": 500}

pytestmark = pytest.mark.usefixtures("spark")


def frame(log):
    return pd.DataFrame(log, columns=COLUMNS)


def as_table(vectors):
    return pd.DataFrame({"id": list(vectors), "vector": list(vectors.values())})


def column(result, name="score"):
    return {row["id"]: row[name] for row in rows(result, "ranks")}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize("intimate", [True, False])
def test_the_driver_matches_the_papers_tables(seed, weighted, intimate):
    log = literal.seeded_log(seed, actions=40 + 80 * seed)
    vectors, slot = literal.seeded_vectors(seed) if intimate else None, (60, 300, 420, 1500)[seed]
    result = og.noderank(
        frame(log),
        slot=f"{slot}s",
        action_weights=weighted,
        intimacy=intimate,
        embeddings=vectors and as_table(vectors),
        **EXACT,
    )
    assert result.run["engine"] == "driver"
    assert column(result) == pytest.approx(
        literal.noderank(log, slot, vectors, weighted), abs=1e-12
    )


@pytest.mark.parametrize(("seed", "rounds"), [(0, 2), pytest.param(1, 200, marks=pytest.mark.slow)])
def test_graphframes_matches_the_papers_tables_and_the_driver(spark, seed, rounds):
    log, vectors = literal.seeded_log(seed, actions=70 + 40 * seed), literal.seeded_vectors(seed)
    options = {"slot": "3m", "embeddings": as_table(vectors), "tolerance": 1e-11}
    options["max_iterations"] = rounds
    before = persisted(spark)
    table = spark.createDataFrame(log, COLUMNS).repartition(3)
    result = og.noderank(table, engine="graphframes", **options)
    assert persisted(spark) <= before
    assert result.run["engine"] == "graphframes"
    expected = literal.noderank(log, 180, vectors, hops=rounds + 1)
    assert column(result) == pytest.approx(expected, abs=1e-10)

    on_driver = og.noderank(frame(log), **options)
    assert column(result, "rank") == column(on_driver, "rank")
    assert result.run["convergence"]["changes"] == pytest.approx(
        on_driver.run["convergence"]["changes"]
    )
    assert result.run["kinds"] == on_driver.run["kinds"]
    for key in ("counts", "intimacy"):
        assert result.run[key] == pytest.approx(on_driver.run[key])
    for key in ("duplicate", "dropped"):
        assert result.run["inputs"]["actions"][key] == on_driver.run["inputs"]["actions"][key]


def test_graphframes_with_accounts_that_fill_several_vertices(spark):
    log = literal.seeded_log(2, users=40, actions=900, span=60)
    heard = {(pair[1], time) for pair, (time, _) in literal.first_actions(log).items()}
    assert sum(informer == 0 for informer, _ in heard) > 2 * LANES
    options = {"slot": "1m", "intimacy": False, "max_iterations": 2}
    result = og.noderank(frame(log), engine="graphframes", **options)
    assert column(result) == pytest.approx(literal.noderank(log, 60, hops=3), abs=1e-12)


@pytest.mark.parametrize(
    ("engine", "damping"),
    [("driver", 0.85), pytest.param("graphframes", 0.2, marks=pytest.mark.slow)],
)
def test_one_slot_and_unit_factors_give_pagerank(engine, damping):
    graph = nx.gnm_random_graph(30, 90, seed=1, directed=True)
    nx.add_cycle(graph, range(30))
    log = pd.DataFrame([(u, v, 0) for u, v in graph.edges])
    options = {"engine": engine, "damping": damping, "tolerance": 1e-10}
    result = og.noderank(log, intimacy=False, time_format="s", **options)
    expected = nx.pagerank(graph, damping, tol=1e-14, max_iter=1000)
    assert column(result) == pytest.approx(expected, abs=1e-9)
    assert column(result, "pagerank") == pytest.approx(expected, abs=1e-9)
    assert "one slot" in result.run["warnings"][0]


@pytest.mark.slow
def test_arcs_too_many_to_gather_stay_on_spark(spark):
    log = [(f"u{a}", f"u{b}", str(t), k) for a, b, t, k in literal.seeded_log(3, actions=60)]
    options = {"slot": "5m", "intimacy": False, "max_iterations": 4}
    result = og.noderank(spark.createDataFrame(log, COLUMNS), max_memory=1000, **options)
    assert result.run["engine"] == result.run["pagerank_convergence"]["engine"] == "graphframes"
    expected = og.noderank(frame(log), **options)
    for name in ("score", "pagerank", "rank", "pagerank_rank"):
        assert column(result, name) == pytest.approx(column(expected, name), abs=1e-14)


@pytest.mark.slow
def test_a_large_log_is_reduced_on_spark_before_the_engine_is_chosen(spark, monkeypatch):
    log = literal.seeded_log(5, actions=300)
    options = {"only_action": "rt", "largest_scc": True, "slot": "5m", "walks": 2}
    expected = og.noderank(frame(log), **options)
    monkeypatch.setattr(ranking, "suits_driver", lambda rows, fits: rows < 200)
    result = og.noderank(spark.createDataFrame(log, COLUMNS), **options)
    assert result.run["engine"] == "driver"
    assert tables_of(result) == tables_of(expected)


@pytest.mark.slow
def test_follows_on_spark_train_the_same_vectors_in_less_memory(spark):
    log = frame([(1, 2, 0, "RT"), (2, 3, 1, "RT")])
    follows = pd.DataFrame(nx.gnm_random_graph(60, 1500, seed=0).edges, columns=["a", "b"])
    with pytest.raises(og.InputError, match="Training node2vec would take"):
        og.noderank(log, follows=follows, max_memory=60_000)
    result = og.noderank(log, follows=spark.createDataFrame(follows), max_memory=60_000)
    assert tables_of(result) == tables_of(og.noderank(log, follows=follows))


@pytest.mark.slow
def test_graphframes_with_nothing_to_pass_on():
    result = og.noderank(frame([(1, 2, 0, "RT")]), intimacy=False, engine="graphframes")
    assert column(result) == pytest.approx({1: 0.075, 2: 0.075 * 1.85})


def test_a_failure_releases_what_spark_holds(spark, monkeypatch):
    before = persisted(spark)
    monkeypatch.setattr(ranking, "score", lambda *_: len(persisted(spark) - before) and 1 / 0)
    with pytest.raises(ZeroDivisionError):
        og.noderank(frame(literal.seeded_log(0)), intimacy=False, engine="graphframes")
    assert persisted(spark) <= before


def test_a_late_informer_gets_no_credit_for_earlier_spread():
    log = pd.DataFrame([("bo", "al", 0), ("cy", "bo", 60), ("bo", "di", 120), ("ed", "ed", 0)])
    result = og.noderank(log, slot="1m", intimacy=False)
    assert list(column(result)) == ["bo", "al", "di", "cy", "ed"]
    assert column(result, "pagerank")["al"] == column(result, "pagerank")["di"]
    assert column(result)["ed"] == 0


def test_filters_come_before_the_slots_and_the_number_of_accounts():
    log = literal.seeded_log(1, actions=200)
    replies = [row for row in log if row[3] == "RE"]
    core = max(nx.strongly_connected_components(nx.DiGraph(r[:2] for r in replies)), key=len)
    kept = [row for row in replies if set(row[:2]) <= core]
    assert 2 < len(core) < 25
    result = og.noderank(
        frame(log), slot="7m", only_action="Reply", largest_scc=True, intimacy=False, **EXACT
    )
    assert column(result) == pytest.approx(literal.noderank(kept, 420), abs=1e-12)
    read = result.run["inputs"]["actions"]
    assert result.run["counts"]["arcs"] + read["duplicate"] + sum(read["dropped"].values()) == 200


def test_row_order_and_spelling_change_nothing():
    log = literal.seeded_log(2)
    spelt = {"RT": "Re-Tweet", "RE": " REPLY", "MT": "mention", "like": "LIKE"}
    other = [(a, b, t * 1000, spelt[kind]) for a, b, t, kind in random.Random(0).sample(log, 160)]
    first, second = (og.noderank(frame(rows_), slot="5m") for rows_ in (log, other))
    assert tables_of(first) == tables_of(second)


def test_weights_are_settable_and_unknown_kinds_are_named(write):
    log = frame([(1, 2, 0, "RT"), (3, 4, 0, "like"), (5, 6, 0, "quote"), (7, 8, 0, None)])
    table = write("weights.csv", "kind;weight\nretweet;0,5\nLike;0\nother;0,25\n")
    as_text = "RT=0.5, like=0, other=0.25"
    for weights in ({"rt": 0.5, "like": 0, "other": 0.25}, as_text, table):
        result = og.noderank(log, weights=weights, intimacy=False, damping=0.2)
        assert [column(result)[n] for n in (2, 4, 6, 8)] == pytest.approx([0.11, 0.1, 0.105, 0.105])
    assert "unknown kinds at weight 0.25: (empty), quote" in repr(result)


def test_trained_vectors_are_saved_and_give_the_same_ranks_again(cli, tmp_path):
    log, follows = tmp_path / "log.csv", tmp_path / "follows.csv"
    frame(literal.seeded_log(0)).to_csv(log, index=False)
    follows.write_text("follower,account\n" + "".join(f"{n},{n + 1}\n" for n in range(3, 40)))
    labels = tmp_path / "names.csv"
    labels.write_text("id,label\n" + "".join(f"{n},<b>user {n}\n" for n in range(25)))
    common = ["noderank", log, "--slot", "5m", "--labels", labels, "--out"]
    trained = cli(*common, tmp_path / "a", "--follows", follows, "--dimensions", 8, "--q", 2)
    assert trained.exit_code == 0, trained.output
    assert "Rising most against PageRank" in trained.stdout
    assert "<b>user" not in (tmp_path / "a/report.html").read_text()
    again = cli(*common, tmp_path / "b", "--embeddings", tmp_path / "a/embeddings", "--no-report")
    assert again.exit_code == 0, again.output

    first, second = (og.load(None, tmp_path / name) for name in "ab")
    assert first.ranks.columns == ["id", "label", "score", "rank", "pagerank", "pagerank_rank"]
    assert rows(first, "ranks") == rows(second, "ranks")
    assert {len(row.vector) for row in first.embeddings.collect()} == {8}
    assert second.embeddings is None
    assert len(first.plot().data[0].x) == 25
    arcs = literal.first_actions(literal.seeded_log(0))
    found = json.loads((tmp_path / "a/run.json").read_text())["intimacy"]
    assert found["arcs_without_vector"] == sum(min(pair) < 3 for pair in arcs)


def test_a_bad_time_stops_the_command_at_its_line(cli, write, tmp_path):
    log = write("log.csv", "actor,informer,time\n1,2,2012-07-04\n2,3,07/04/2012\n")
    stopped = cli("noderank", log, "--out", tmp_path / "run")
    assert stopped.exit_code == 2
    assert "line 3, the row with actor 2, informer 3, time '07/04/2012'" in stopped.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": "RT=1,RE=1.5"}, "kind 'RE', weight '1.5': a weight must be from 0 to 1"),
        ({"weights": {"MT": -0.1}}, "from 0 to 1"),
        ({"weights": "RT=heavy"}, "finite number"),
        ({"weights": "RT=1,retweet=0.5"}, "has a weight already"),
        ({"weights": "RT=1", "action_weights": False}, "Drop one"),
        ({"only_action": "like"}, "one of 'MT', 'RT'"),
        ({"largest_scc": True}, "no cycle"),
        ({"slot": "360"}, "with its unit"),
        ({"damping": 1}, "less than 1"),
        ({"p": 0}, "p= is 0"),
        ({"engine": "gpu"}, "Choose auto"),
        ({"engine": "driver", "max_memory": 100}, "engine='graphframes'"),
        ({"max_memory": 1000}, "Training node2vec would take"),
        ({"embeddings": pd.DataFrame({"id": [8], "x": [1.0]})}, "covers no pair"),
        ({"follows": pd.DataFrame([(8, 9)])}, "covers no pair"),
        ({"follows": "f", "embeddings": "e"}, "Drop one"),
        ({"engine": "graphframes", "graphframes_jar": "absent.jar"}, "not a jar"),
    ],
)
def test_what_the_user_can_mend_is_named(options, message):
    with pytest.raises(og.InputError, match=message):
        og.noderank(frame([(1, 2, 0, "RT"), (2, 3, 5, "MT")]), **options)


def test_logs_that_cannot_be_ranked():
    with pytest.raises(og.InputError, match="nobody acts on another"):
        og.noderank(frame([(1, 1, 0, "RT")]))
    texts = pd.DataFrame([(n, n + 1, n, f"tweet {n}") for n in range(300)])
    with pytest.raises(og.InputError, match="action_weights=False"):
        og.noderank(texts, action="3")
    assert og.noderank(texts, action_weights=False, intimacy=False).run["counts"]["arcs"] == 300
