"""Results and saved runs as the input of another command."""

import pandas as pd
import pytest

import orograph as og

FANS = {1: "abcd", 2: "abc", 3: "de", 4: "efg", 5: "efgh", 6: "z"}
FOLLOWS = pd.DataFrame(
    [(fan, band) for band in FANS for fan in FANS[band]], columns=["fan", "item"]
)
LABELS = pd.DataFrame({"id": list(FANS), "label": [f"band {band}" for band in FANS]})
HERE = {"engine": "driver"}


@pytest.fixture(params=["result", "saved"])
def given(request, tmp_path):
    def given(result):
        if request.param == "result":
            return result
        result.save(folder := tmp_path / str(len(list(tmp_path.iterdir()))), report=False)
        return folder

    return given


@pytest.mark.parametrize("command", [og.project, og.similar])
def test_a_run_is_a_graph_with_its_weights_labels_and_lone_nodes(given, command):
    run = given(command(FOLLOWS, labels=LABELS, **HERE))
    islands = og.islands(run, max_size=2, **HERE)
    members = islands.to_pandas("members").groupby("island")["label"].agg(sorted)
    assert sorted(members) == [["band 1", "band 2"], ["band 4", "band 5"]]
    assert islands.run["warnings"] == []
    thinned = og.rng(run, **HERE)
    assert thinned.to_pandas("nodes").equals(LABELS.astype(thinned.to_pandas("nodes").dtypes))
    assert og.peaks(given(thinned), **HERE).run["counts"]["edges"] == 4


@pytest.mark.parametrize(
    ("command", "weight"), [(og.project, "distance"), (og.similar, "similarity")]
)
def test_communities_take_the_runs_weights(command, weight):
    assert (
        list(og.preview(command(FOLLOWS, **HERE), for_="communities").columns.values())[2] == weight
    )


@pytest.mark.slow
def test_on_spark_a_saved_graph_is_read_there(spark, tmp_path):
    og.similar(FOLLOWS, labels=LABELS, **HERE).save(tmp_path / "run", report=False)
    found = og.rng(tmp_path / "run", where="rank = 1", engine="spark")
    assert found.run["engine"] == "spark"
    assert sorted((row.src, row.dst) for row in found.edges.collect()) == [(1, 2), (3, 4), (4, 5)]
    assert found.nodes.count() == 6


def test_a_result_serves_where_its_saved_run_does(given):
    islands = og.islands(og.project(FOLLOWS, **HERE), max_size=2, **HERE)
    assert og.islands(given(islands), max_size=3, **HERE).run["counts"]["members"] == 5
    first = og.peaks(FOLLOWS, map=True, attributes=given(islands), **HERE)
    assert first.to_pandas("attributes")["island"].count() == 4
    assert og.peaks(FOLLOWS, map=True, like=given(first), **HERE).run["map"]["like"]
    assert og.peaks(given(first), min_prominence=4).run["counts"]["peaks"] == 2


def test_refusals(given):
    with pytest.raises(og.InputError, match="only one of project, rng or similar is a graph"):
        og.islands(given(og.peaks(FOLLOWS, **HERE)), **HERE)
    with pytest.raises(og.InputError, match="is a graph, and this command needs a column of fol"):
        og.similar(given(og.project(FOLLOWS, **HERE)), **HERE)
