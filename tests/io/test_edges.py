from dataclasses import replace

import pandas as pd
import pyarrow as pa
import pytest

from orograph.errors import InputError
from orograph.io.inputs.edges import clean_edges
from orograph.io.inputs.pairs import read_input
from orograph.options.shared import TextOptions

ROLES = {"src": None, "dst": None, "weight": "w"}


@pytest.mark.parametrize("on_spark", [False, True])
def test_loops_and_empty_ids_are_counted(spark, on_spark):
    rows = [(10, "9", 1.0), (9, "x", 2.0), (7, "7", None), (8, None, 3.0)]
    edges = spark.createDataFrame(rows, "a long, b string, w double")
    source = read_input(edges, "edges", ROLES, TextOptions())
    table = clean_edges(source if on_spark else source.gathered(), "weight")
    assert table.ids.to_pylist() == ["10", "7", "9", "x"]
    assert source.record["dropped"] == {"empty_id": 1, "loop": 1}
    assert sorted(table.numbered().to_spark().collect()) == [(0, 2, 1), (2, 3, 2)]
    assert sorted(zip(*table.arrays(), strict=True)) == [(0, 2, 1), (2, 3, 2)]


def test_declared_nodes_stay():
    source = read_input(pd.DataFrame({"a": [1], "b": [3], "w": [1]}), "edges", ROLES, TextOptions())
    source = replace(source, table=replace(source.table, nodes=pa.table({"id": [1, 2, 3]})))
    assert clean_edges(source).ids.to_pylist() == [1, 2, 3]


def test_a_bad_number_keeps_its_line(write):
    source = read_input(write("e.csv", "a,b,w\n1,1,1\n1,2,heavy\n"), "edges", ROLES, TextOptions())
    with pytest.raises(InputError, match="line 3, the row with src 1, dst 2, weight 'heavy'"):
        clean_edges(source, "weight")
