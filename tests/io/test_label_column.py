"""Labels from the input's own column."""

import pandas as pd
import pytest

import orograph as og
from orograph.io.inputs.pairs import read_input
from orograph.io.inputs.side_readers import read_labels
from orograph.io.table import SparkTable
from orograph.journal import recording
from orograph.options.shared import TextOptions
from orograph.tasks.engine import Engine
from orograph.tasks.spark_engine import SparkEngine
from tests.io.reading import FOLLOWS
from tests.tables import rows

SALES = pd.DataFrame(
    [("mug", 1, 7), ("tin mug", 2, 7), ("tin mug ", 3, 7), ("pot", 1, 8), ("jar", 2, 8), (" ", 3, 8),
     (None, 1, 9), ("pan", 1, 10)],
    columns=["name", "who", "what"],
)  # fmt: skip


def labels_of(source, on_spark=False, column="name"):
    options = TextOptions(label_column=column)
    with (SparkEngine if on_spark else Engine)().in_use(), recording() as journal:
        table = read_input(source, "follows", FOLLOWS, options).table
        assert isinstance(table, SparkTable) == on_spark
        side = read_labels(None, table, options)
    found = {row["id"]: row["label"] for row in side.table.to_arrow().to_pylist()}
    return found, side.record.get("ids_with_several_labels"), journal.warnings


@pytest.mark.parametrize("on_spark", [False, True])
def test_each_id_takes_its_commonest_label_and_of_equals_the_first(request, tmp_path, on_spark):
    if on_spark:
        request.getfixturevalue("spark")
    SALES.to_parquet(tmp_path / "t.parquet")
    found, several, warnings = labels_of(tmp_path / "t.parquet", on_spark)
    assert (found, several) == ({7: "tin mug", 8: "jar", 10: "pan"}, 2)
    assert ["2 ids had several labels" in warning for warning in warnings] == [True]


def test_rows_that_run_both_ways_label_one_end(write):
    path = write("t.csv", "Source,Target,Type,name\n1,2,Undirected,two\n3,2,Undirected,two\n")
    assert labels_of(path)[0] == {2: "two"}


def test_in_a_network_file_it_names_an_attribute_of_the_nodes(write):
    nodes = 'node [ id 1 label "a" town "Rome" ] node [ id 2 label "b" town "Oslo" ]'
    path = write("g.gml", f"graph [ {nodes} edge [ source 1 target 2 ] ]")
    assert labels_of(path, column="town")[0] == {1: "Rome", 2: "Oslo"}


def test_a_command_shows_the_labels_and_records_them():
    found = og.project(SALES, label_column="NAME", where="what != 10", engine="driver")
    assert [node["label"] for node in rows(found, "nodes")] == ["tin mug", "jar", None]
    assert found.run["inputs"]["labels"]["ids_with_several_labels"] == 2
    assert "unused_columns" not in found.run["inputs"]["follows"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"label_column": "title"}, "no column 'title', which label_column= asks for"),
        ({"label_column": "name", "labels": SALES}, "not both"),
        ({"label_column": "name", "account_separator": ";"}, "several ids"),
        ({"label_column": "name", "where": "what = 9"}, "is empty"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(og.InputError, match=message):
        og.project(SALES, engine="driver", **options)
