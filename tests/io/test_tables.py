"""Formats, roles, ids, numbers and side tables."""

from datetime import date
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pytest

import orograph as og
from orograph.errors import InputError
from orograph.io.inputs.pairs import gather_pairs, read_input
from orograph.io.inputs.side_readers import read_side_table
from orograph.io.schema.roles import match_roles
from orograph.io.schema.sample import Sample
from orograph.io.values.ids import with_ids
from orograph.io.values.numbers import with_numbers
from orograph.journal import recording
from orograph.options.shared import TextOptions
from orograph.spark.arrow import scatter
from tests.tables import table_of as named_table

ROLES = {"follower": None, "account": None}


@pytest.fixture(params=["driver", "spark"])
def table_of(request):
    """Builds a table with one column, x, on either side."""
    if request.param == "spark":
        request.getfixturevalue("spark")
    move = scatter if request.param == "spark" else lambda data: data
    return lambda values: named_table("t", move(pa.table({"x": values})))


@pytest.mark.parametrize("kind", ["parquet", "orc", "json"])
def test_spark_formats_keep_their_column_order(spark, tmp_path, kind):
    frame = spark.createDataFrame(pd.DataFrame({"who": [1, 2], "a.b": ["x", "y"], "day": [5, 6]}))
    frame.write.partitionBy("day").format(kind).save(str(tmp_path / "t"))
    read = og.read(spark, tmp_path / "t")
    assert read.columns == ["who", "a.b", "day"]
    assert sorted(read.collect()) == [(1, "x", 5), (2, "y", 6)]


def test_the_catalogue(spark):
    spark.range(3).createOrReplaceTempView("three")
    assert og.read(spark, "table:three").count() == 3
    with pytest.raises(InputError, match="no readable table four"):
        og.read(spark, "table:four")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("f.parquet", "not Parquet at all", "cannot read .*f.parquet"),
        ("f.jsonl", '{"a": 1, "b": 2}\n{"a": 1, "b"\n', "line 2.* not a JSON object"),
        ("f.json", '[{"a": 1}, 2]', "not all objects"),
        ("f/_delta_log/0.json", "{}", "Delta"),
    ],
)
def test_unreadable_files(spark, write, tmp_path, name, content, message):
    write(name, content)
    with pytest.raises(InputError, match=message):
        og.peaks(tmp_path / name.split("/")[0])


@pytest.mark.parametrize(
    ("columns", "flags", "expected"),
    [
        (["a", "b", "c"], {}, ["a", "b"]),
        (["ACCOUNT", "x", "Follower"], {}, ["Follower", "ACCOUNT"]),
        (["account", "x"], {}, ["x", "account"]),
        (["a", "b", "c"], {"account": "A"}, ["b", "a"]),
        (["account", "b"], {"follower": "account"}, ["account", "b"]),
        (["a", "b", "c"], {"follower": "3"}, ["c", "a"]),
        (["Unnamed: 0", "a", "b"], {}, ["a", "b"]),
    ],
)
def test_roles(columns, flags, expected):
    table = named_table("t", pa.table({name: [1] for name in columns}))
    assert list(match_roles(Sample(table), ROLES | flags).values()) == expected


@pytest.mark.parametrize(
    ("values", "ids"),
    [
        (pa.array([1, None], pa.int8()), [1, None]),
        ([1.0, float("nan")], [1, None]),
        (["7", " ", ""], ["7", None, None]),
        ([Decimal(5)], [5]),
        ([Decimal(2**70)], [str(2**70)]),
    ],
)
def test_ids(table_of, values, ids):
    assert with_ids(table_of(values), "x").to_arrow()["x"].to_pylist() == ids


@pytest.mark.parametrize("values", [[1.5], [2.0**60], [date(2026, 1, 1)]])
def test_what_cannot_be_an_id(table_of, values):
    with pytest.raises(InputError, match="text"):
        with_ids(table_of(values), "x")


@pytest.mark.parametrize(
    ("values", "decimal", "numbers"),
    [
        (["1.234", "+2e3", ".5"], None, [1.234, 2000, 0.5]),
        (["12,5", "1.234,5", "1\u00a0000"], None, [12.5, 1234.5, 1000]),
        (["1,234.5", "7"], None, [1234.5, 7]),
        (["1,234"], ",", [1.234]),
        (["1,234"], ".", [1234]),
        ([2**62 + 1], None, [2**62 + 1]),
    ],
)
def test_numbers(table_of, values, decimal, numbers):
    assert with_numbers(table_of(values), "x", decimal).to_arrow()["x"].to_pylist() == numbers


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["1", "n/a"], "x 'n/a'.*finite number"),
        (["1", None], "x empty"),
        ([1.0, float("nan")], "x nan"),
        ([float("-inf")], "x -inf"),
        (["1e999"], "finite number"),
        (["7", "1,234"], "'1,234'.*decimal="),
        (["1.5", "2,5"], "mixes"),
        ([True], "not numbers"),
    ],
)
def test_what_is_no_number(table_of, values, message):
    with pytest.raises(InputError, match=message):
        with_numbers(table_of(values), "x", None)


def heights(source, ids):
    return read_side_table(source, "height", TextOptions()).numbers(pa.array(ids)).tolist()


def test_ids_match_across_types(write):
    assert heights(write("a.csv", "7,1\n8,2\n7,1\n"), ["7", "8"]) == [1, 2]
    assert heights(write("b.csv", "007,1\n7,2\nx,oops\n"), [7]) == [2]
    assert heights(write("c.csv", "id,h\né,3\n"), ["e\u0301"]) == [3]


def test_the_value_column(write):
    path = write("a.csv", "id,label,score\n1,a,0.5\n")
    assert heights(f"{path}:Score", [1]) == [0.5]
    assert heights(write("b.csv", "height,id\n5,1\n"), [1]) == [5]
    with pytest.raises(InputError, match="line 2, the row with id 1, height 'a'"):
        heights(path, [1])


def test_side_tables_that_do_not_fit(write):
    with pytest.raises(InputError, match=r"line 2, .*another row gives this id the height 1"):
        heights(write("a.csv", "7,1\n7,2\n"), [7])
    with pytest.raises(InputError, match="a label for none of the ids"):
        read_side_table(write("b.csv", "1,x\n"), "label", TextOptions()).labels(pa.array([2]))


def test_a_word_among_numbers_is_pointed_out(write):
    with recording() as journal:
        source = read_input(
            write("a.csv", "1,2\n3,4\n5,6\nTotal,12\n"), "follows", ROLES, TextOptions()
        )
        assert len(gather_pairs(source, *ROLES).left) == 4
    assert "all numbers but 'Total'" in journal.warnings[0]
