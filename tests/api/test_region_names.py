"""--name-regions: what is typical of a region, as `about`."""

import json
import math
import shutil

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from typer.testing import CliRunner

import orograph as og
from orograph.cli import app
from orograph.methods.landscape.map.terms import category_terms, typical_terms, word_terms
from tests.processes import ROOT

# Six regions: 0 to 7, 8 to 15, and so on.
EDGES = pd.DataFrame(nx.ring_of_cliques(6, 8).edges, columns=["src", "dst"])
AISLES = pd.DataFrame(
    {"id": range(48), "aisle": ["baby"] * 5 + ["fruit"] * 3 + ["tea"] * 8 + ["misc"] * 32}
)
LABELS = pd.DataFrame(
    {"id": range(48), "label": [f"acme/{'GoKit' if n < 8 else 'tool'}-{n}" for n in range(48)]}
)


def mapped(**options):
    return og.peaks(EDGES, edges=True, map=True, engine="driver", **options)


def abouts(result):
    """By the clique that a region is."""
    regions = result.to_arrow("regions").to_pylist()
    return {row["summit"] // 8: row["about"] for row in regions if row["about"]}


def report(*arguments):
    return CliRunner().invoke(app, ["report", *map(str, arguments)])


def words(*names):
    terms = word_terms(pa.array(names))
    return [set(terms.texts.take(row.indices).to_pylist()) for row in terms.has]


@pytest.mark.parametrize("seed", range(5))
def test_the_typical_terms_are_those_of_the_definition(seed):
    dice = np.random.default_rng(seed)
    group = dice.integers(0, 9, 400)
    around = group // 5
    lists = [[f"t{t}" for t in (2 * g + dice.geometric(0.3, dice.integers(4))) % 18] for g in group]
    expected = []
    for number in range(1, 9):
        inside = [set(lists[n]) for n in np.flatnonzero(group == number)]
        outside = [set(lists[n]) for n in np.flatnonzero(around == number // 5)]
        scored = []
        for term in set().union(*inside):
            places = sum(term in own for own in inside)
            p, q = places / len(inside), sum(term in own for own in outside) / len(outside)
            if places >= 3 and p >= max(0.1, 2 * q):
                scored.append((-p * math.log(p / q), term, p))
        expected += [(number, n + 1, t, p) for n, (_, t, p) in enumerate(sorted(scored)[:3])]
    found = typical_terms(category_terms(pa.array(lists)), group, around).to_pylist()
    assert [tuple(row.values()) for row in found] == expected != []


def test_names_are_cut_at_punctuation_and_capitals():
    assert words("a/FDFullscreenPopGesture", "b/iOS-for_vue3.2", "c/d/Été&amp;x-été", "e/") == [
        {"fd", "fullscreen", "pop", "gesture"},
        {"ios", "vue3"},
        {"été"},
        set(),
    ]
    assert words("AC/DC", "JavaScript")[:2] == [{"ac", "dc"}, {"java", "script"}]
    assert words("JavaScript", *["javascript"] * 3)[0] == {"javascript"}


def test_the_first_layer_of_text_names_the_regions():
    others = AISLES.assign(price=np.arange(48.0), shelf=[f"B{n // 8}" for n in range(48)])
    others["store_code"] = ["north"] * 8 + ["south"] * 40
    result = mapped(attributes=[*((others, name) for name in others.columns[2:]), AISLES])
    assert abouts(result) == {0: "baby · fruit", 1: "tea"}
    assert result.run["map"]["region_names"] == {
        "by": "layer",
        "is_default": True,
        "layer": "aisle",
    }
    terms = result.to_pandas("region_terms").query("kind == 'region'")
    assert dict(zip(terms.term, terms.share, strict=True)) == {
        "baby": 5 / 8,
        "fruit": 3 / 8,
        "tea": 1,
    }
    assert "described as: tea." in repr(result.explain(9))
    plain = mapped(attributes=AISLES, name_regions="summit")
    assert abouts(plain) == {}
    assert plain.to_arrow("regions")["name"] == result.to_arrow("regions")["name"]


def test_words_and_codes_name_regions_only_on_request():
    options = {"labels": LABELS, "attributes": pd.DataFrame({"id": range(8), "cluster": 7})}
    assert abouts(mapped(**options)) == {}
    assert abouts(mapped(**options, name_regions="words")) == {0: "go · kit"}
    assert abouts(mapped(**options, name_regions="Cluster")) == {0: "cluster 7"}
    assert "nothing typical" in mapped(name_regions="words").run["warnings"][-1]


def test_a_table_names_regions_by_any_member(write):
    rows = "member,name\n3,Babies\nacme/tool-9,Tea\n10,Coffee\n4,Babies\n99,Gone\n"
    result = mapped(labels=LABELS, name_regions=write("names.csv", rows))
    assert abouts(result) == {0: "Babies", 1: "Tea · Coffee"}
    lacking, twice = result.run["warnings"][-2:]
    assert "lacks 1 member" in lacking
    assert "has 1 name for a region that an earlier row names" in twice


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("aisle", r"no layer of this map and no file.*\(price\)"),
        ("", "no layer of this map"),
        ("price", "has numbers"),
        (pd.DataFrame({"member": ["x"], "name": ["y"]}), "names none of the places"),
    ],
)
def test_what_cannot_name_regions_is_refused(given, message):
    prices = pd.DataFrame({"id": range(48), "price": np.arange(48.0)})
    with pytest.raises(og.InputError, match=message):
        mapped(attributes=prices, name_regions=given)


@pytest.mark.slow
def test_report_names_a_saved_map_anew_without_a_layout(tmp_path, write, monkeypatch):
    run, aisles = tmp_path / "run", write("aisles.csv", AISLES.to_csv(index=False))
    mapped(labels=LABELS).save(run, report=False)
    places = og.load(None, run).to_arrow("places")
    monkeypatch.setattr("orograph.methods.landscape.map.run.draw", None)
    for flags, expected in (
        (["--attributes", aisles], {0: "baby · fruit", 1: "tea"}),
        (["--name-regions", "words"], {0: "go · kit"}),
        (["--attributes", aisles], {0: "go · kit"}),
        (["--name-regions", "summit"], {}),
    ):
        assert report(run, *flags).exit_code == 0
        assert abouts(og.load(None, run)) == expected
    assert not (run / "region_terms").exists()
    assert og.load(None, run).to_arrow("places") == places


@pytest.mark.slow
def test_report_names_the_maps_of_earlier_releases(tmp_path, write):
    saved = sorted(path.parent for path in (ROOT / "tests/promises/runs").rglob("regions"))
    assert saved
    for number, folder in enumerate(saved):
        run = shutil.copytree(folder, tmp_path / str(number))
        summit = og.load(None, run).to_arrow("regions")["summit"][0]
        assert report(run, "--name-regions", "words").exit_code == 0
        names = write("names.csv", f"id,name\n{summit},Home\n")
        assert report(run, "--name-regions", names).exit_code == 0
        assert og.load(None, run).to_arrow("regions")["about"][0].as_py() == "Home"
        assert json.loads((run / "run.json").read_text())["map"]["region_names"]["by"] == "table"
