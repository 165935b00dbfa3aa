"""A run that is replaced never passes for the one that someone holds, or is revising."""

import shutil
import threading

import pandas as pd
import pyarrow as pa
import pytest

import orograph as og
from orograph.io.formats.writers.csv import csv_file
from orograph.io.stores.locations import LocalPath
from orograph.methods.landscape.map import saved as saved_maps
from orograph.runs import publish, saving
from tests.commands import run_here
from tests.processes import ROOT

REPLACED = "was replaced or removed after it was loaded"


@pytest.fixture(params=["driver", "spark"])
def reader(request, monkeypatch):
    """What reads a saved run's tables."""
    if request.param == "spark":
        request.getfixturevalue("spark")
    monkeypatch.setattr(saving, "needs_no_spark", lambda _: request.param == "driver")
    return request.param


def run_with_top(account):
    follows = pd.DataFrame({"fan": [1, 2, 2], "artist": [account, account, "z"]})
    return og.peaks(follows, engine="driver")


def top_of(result):
    return result.to_arrow("peaks")["id"].to_pylist()


def test_a_held_run_says_that_it_was_replaced(reader, tmp_path):
    run_with_top("a").save(tmp_path / "run", report=False)
    old, new = og.load(tmp_path / "run"), run_with_top("b")
    assert hasattr(old._tables["peaks"], "data") == (reader == "spark")
    new.save(tmp_path / "run", overwrite=True, report=False)
    for use in (
        lambda: og.compare(old, new),
        lambda: old.save(tmp_path / "copy", report=False),
        lambda: old.save(tmp_path / "run", overwrite=True, report=False),
        lambda: old.explain("a"),
    ):
        with pytest.raises(og.InputError, match=REPLACED):
            use()
    assert not (tmp_path / "copy/run.json").exists()
    assert top_of(og.load(tmp_path / "run")) == ["b"]


def test_a_run_that_is_saved_over_itself_stays_usable(reader, tmp_path):
    folder = shutil.copytree(ROOT / "tests/promises/runs/format-1/rng", tmp_path / "run")
    result = og.load(folder)
    edges = result.to_arrow("edges")
    result.save(folder, overwrite=True, report=False)
    assert result.to_arrow("edges").to_pylist() == edges.to_pylist()


def test_a_run_that_is_replaced_while_it_is_opened(tmp_path, monkeypatch):
    run_with_top("a").save(tmp_path, overwrite=True, report=False)
    rivals, list_files = [run_with_top("b")], saving.files_of_table

    def replaced_first(folder, name, home):
        if name == "nodes" and rivals:
            rivals.pop().save(tmp_path, overwrite=True, report=False)
        return list_files(folder, name, home)

    monkeypatch.setattr(saving, "files_of_table", replaced_first)
    opened = og.load(tmp_path)
    assert top_of(opened) == ["b"]
    assert opened.run == og.load(tmp_path).run


@pytest.fixture
def mapped(tmp_path, write, monkeypatch):
    """A run with a map, and a function that adds a layer to it by `report`."""
    monkeypatch.setattr(saving, "needs_no_spark", lambda _: True)
    folder = shutil.copytree(ROOT / "tests/promises/runs/format-1/peaks-a0b177c", tmp_path / "run")
    ids = og.load(folder).to_arrow("places")["id"].to_pylist()

    def add_layer(name):
        rows = "".join(f"{id_},{place}.5\n" for place, id_ in enumerate(ids))
        layer = write(f"{name}.csv", f"id,{name}\n{rows}")
        run_here("report", folder, "--attributes", layer, "--quiet")

    return folder, add_layer


def test_two_reports_at_once_keep_both_layers(mapped, monkeypatch):
    folder, add_layer = mapped
    second, read_layers = threading.Thread(target=add_layer, args=["age"]), saved_maps.read_layers

    def with_a_rival(*arguments):
        if second.ident is None:
            second.start()
            second.join(1.5)  # Time enough for it to load the run, if nothing held it back.
        return read_layers(*arguments)

    monkeypatch.setattr(saved_maps, "read_layers", with_a_rival)
    add_layer("price")
    second.join()
    assert og.load(folder).to_arrow("attributes").column_names == ["id", "price", "age"]


def test_a_report_completes_the_swap_of_one_that_was_killed(mapped, monkeypatch):
    folder, add_layer = mapped
    with monkeypatch.context() as patch:
        patch.setattr(publish, "_move_in", lambda at: (at / "run.json").remove())
        patch.setattr("orograph.runs.result.open_run", lambda _: ({}, {}))
        add_layer("price")
    assert (LocalPath(folder) / "_staging/run.json").exists()
    add_layer("age")
    assert og.load(folder).to_arrow("attributes").column_names == ["id", "price", "age"]


@pytest.mark.parametrize(
    ("is_guarded", "header"), [(True, '"id","\'=2+3"'), (False, '"id","=2+3"')]
)
def test_a_columns_name_is_no_formula(is_guarded, header):
    content = csv_file("attributes.csv", pa.table({"id": [1], "=2+3": [5]}), is_guarded)
    assert content.decode("utf-8-sig").splitlines() == [header, "1,5"]


def test_a_name_that_is_not_utf8_among_text_ids():
    with pytest.raises(og.InputError, match=r"nothing named 'Mu\?se'"):
        run_with_top("a").explain(b"Mu\xffse".decode(errors="surrogateescape"))
