"""A map's layers, and a map like an earlier one."""

import json
import shutil

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import orograph as og
from tests.nearness import change

EDGES = pd.DataFrame(nx.ring_of_cliques(6, 8).edges, columns=["src", "dst"])


def mapped(edges=EDGES, **options):
    return og.peaks(edges, edges=True, map=True, engine="driver", **options)


def cells(result, name):
    return result._tables["attributes"].to_arrow()[name].to_pylist()


@pytest.mark.parametrize(
    ("column", "text", "kind", "expected"),
    [
        ("kind", ["<b>a", "", "7"], "category", ["<b>a", None, "7"]),
        ("price", ["1.5", "NA", "-2"], "number", [1.5, None, -2.0]),
        ("price", ["1,5", "", "2"], "number", [1.5, None, 2.0]),
        ("year", ["1999", "2001", ""], "number", [1999.0, 2001.0, None]),
        ("office", ["007", "12", "12"], "category", ["007", "12", "12"]),
        ("cluster", ["1", "2", "2"], "category", ["1", "2", "2"]),
    ],
)
def test_a_layer_holds_categories_or_numbers(write, column, text, kind, expected):
    rows = "".join(f"{id_};{cell};x\n" for id_, cell in zip((2, 0, 1), text, strict=True))
    path = write("nodes.csv", f"id;{column};other\n{rows}")
    result = mapped(attributes=f"{path}:{column}")
    assert cells(result, column) == [*expected[1:], expected[0], *[None] * 45]
    (layer,) = result.run["map"]["layers"]
    assert (layer["name"], layer["kind"]) == (column, kind)
    assert layer["places_with_value"] == sum(cell is not None for cell in expected)


def test_a_stray_word_among_numbers_is_named():
    table = pd.DataFrame({"id": range(48), "price": [*map(str, range(47)), "ask"]})
    record = mapped(attributes=table).run
    assert record["map"]["layers"][0]["kind"] == "category"
    assert "'ask'" in record["warnings"][-1]


def test_layers_of_one_name_stay_apart():
    table = pd.DataFrame({"id": range(48), "size": np.arange(48.0), "Size": "big"})
    result = mapped(attributes=[(table, "size"), (table, "Size")])
    assert result._tables["attributes"].columns == ["id", "size", "Size 2"]


def test_other_methods_runs_are_layers(tmp_path):
    sources = {
        "island": (og.islands(EDGES, weight_by="triangles", max_size=8), "nodes", "island"),
        "community": (og.communities(EDGES), "cut", "community"),
        "NodeRank": (og.noderank(EDGES.assign(time=EDGES.index + 10**9)), "ranks", "score"),
        "PAG": (og.pag(EDGES.assign(dst="p" + EDGES.dst.astype(str))), "actors", "score"),
    }
    for name, (result, _, _) in sources.items():
        result.save(tmp_path / name, report=False)
    result = mapped(
        attributes=[*(tmp_path / name for name in sources), f"{tmp_path}/NodeRank:rank"]
    )
    layers = {layer["name"]: layer["kind"] for layer in result.run["map"]["layers"]}
    assert list(layers) == [*sources, "NodeRank rank"]
    assert list(layers.values()) == ["category"] * 2 + ["number"] * 3
    for name, (source, table, column) in sources.items():
        rows = source._tables[table].to_arrow().to_pylist()
        spelt = str if layers[name] == "category" else float
        given = {int(row["id"]): spelt(row[column]) for row in rows if row[column] is not None}
        assert given
        assert cells(result, name) == [given.get(id_) for id_ in range(48)]
    with pytest.raises(og.InputError, match=r"no column 'hue'.*pagerank"):
        mapped(attributes=f"{tmp_path}/NodeRank:hue")
    assert cells(mapped(attributes=sources["PAG"][0]), "PAG") == cells(result, "PAG")
    with pytest.raises(og.InputError, match="none of the places"):
        mapped(EDGES + 100, attributes=tmp_path / "NodeRank")


def test_report_adds_layers_to_a_saved_map(cli, write, tmp_path, monkeypatch):
    table = write("nodes.csv", "id,side,size\n" + "".join(f"{n},s{n % 2},{n}\n" for n in range(48)))
    edges, run = write("edges.csv", EDGES.to_csv(index=False)), tmp_path / "run"
    config = write("job.toml", f"attributes = ['{table}:side']\nmap-size = 'all'\n")
    flags = "--edges", "--map", "--engine", "driver", "--config", config, "--no-report"
    assert cli("peaks", edges, *flags, "--out", run).exit_code == 0
    places = pd.read_parquet(run / "places")
    monkeypatch.setattr("orograph.methods.landscape.map.run.draw", None)
    again = "--attributes", f"{table}:size", "--attributes", f"{table}:side"
    done = cli("report", run, *again, "--title", "Six cliques", "--nouns", "town")
    assert done.exit_code == 0, done.output
    assert cli("report", run).exit_code == 0
    about = json.loads((run / "run.json").read_text())["map"]
    assert [layer["name"] for layer in about["layers"]] == ["size", "side"]
    assert about["nouns"]["place"] == "town"
    assert pd.read_parquet(run / "attributes").iloc[3].tolist() == [3, 3.0, "s1"]
    assert pd.read_parquet(run / "places").equals(places)
    assert "Six cliques" in (run / "report.html").read_text()

    og.peaks(EDGES, edges=True, engine="driver").save(tmp_path / "plain", report=False)
    refused = cli("report", tmp_path / "plain", *again)
    assert (refused.exit_code, "this run has none" in refused.output) == (2, True)


def test_like_records_what_changed(tmp_path):
    before = mapped()
    before.save(tmp_path / "run", report=False)
    grown = pd.DataFrame(nx.ring_of_cliques(7, 8).edges, columns=["src", "dst"])
    after = mapped(grown, like=tmp_path / "run", seed=5)
    move, same = change(before.to_pandas("places"), after.to_pandas("places"))
    assert move < 0.1
    assert same == 1
    assert after.run["map"]["like"] == {
        "source": str(tmp_path / "run"),
        "shared_places": 48,
        "median_move": pytest.approx(move, abs=1e-4),
        "same_region": 1,
    }
    assert set(after.to_pandas("places").region[48:]) == {7}
    with pytest.raises(og.InputError, match="none of these places"):
        mapped(EDGES + 100, like=tmp_path / "run")
    with pytest.raises(og.InputError, match="takes a run"):
        mapped(like=EDGES)
    og.peaks(EDGES, edges=True, engine="driver").save(tmp_path / "plain", report=False)
    with pytest.raises(og.InputError, match="has no map"):
        mapped(like=tmp_path / "plain")


def test_like_a_map_without_continents(tmp_path):
    mapped().save(tmp_path / "run", report=False)
    before = pd.read_parquet(tmp_path / "run/places").drop(columns=["continent", "subregion"])
    shutil.rmtree(tmp_path / "run/places")
    (tmp_path / "run/places").mkdir()
    before.to_parquet(tmp_path / "run/places/part-00000.parquet")
    after = mapped(like=tmp_path / "run").to_pandas("places")
    assert after.region.equals(before.region)
    assert after.groupby("region").continent.nunique().eq(1).all()


@pytest.mark.slow
def test_ask_ubuntu_from_one_year_to_the_next(data, tmp_path):
    def year(number, **options):
        rows = f"asked >= '{number}-01-01' and asked < '{number + 1}-01-01'"
        roles = {"follower": "question", "account": "tag", "where": rows}
        return og.peaks(
            data / "askubuntu/tags.parquet", **roles, map=True, engine="driver", **options
        )

    before = year(2015)
    before.save(tmp_path / "run", report=False)
    after = year(2016, like=tmp_path / "run")
    move, same = change(before.to_pandas("places"), after.to_pandas("places"))
    assert move <= 0.05
    assert same >= 2 / 3
