"""The operations of `Table` give the same rows wherever the table is."""

import pyarrow as pa
import pytest

from orograph.io.lazy_tables import LazyTable
from orograph.io.table import ArrowTable, SparkTable
from tests.io.steps import sorted_rows

ROWS = pa.table(
    {
        "a.key": [1, 1, 2, None, 1],
        "x": [1.5, float("nan"), None, 4.0, 1.5],
        "tags": [["a", "b"], [], None, ["c"], ["a", "b"]],
    }
)
NAMES = ArrowTable("names", pa.table({"a.key": [1, None, 3], "name": ["one", "none", "three"]}))


@pytest.fixture(params=["arrow", "lazy", "spark"])
def table(request):
    if request.param == "spark":
        request.getfixturevalue("spark")
        return SparkTable("t", ArrowTable("t", ROWS).to_spark())
    parts = [ROWS[:2].select, ROWS[2:].select]
    lazy = LazyTable("t", parts, {name: name for name in ROWS.column_names})
    return lazy if request.param == "lazy" else ArrowTable("t", ROWS)


def test_filters(table):
    assert table.filter(lambda column: column("a.key") != 2).count() == 3
    assert sorted_rows(table.drop_null("a.key", "x").keep("x")) == [(1.5,), (1.5,)]


def test_joins_match_no_null(table):
    joined = table.join(NAMES, "a.key")
    assert joined.columns == ["a.key", "x", "tags", "name"]
    assert sorted_rows(joined.keep("name")) == [("one",)] * 3 + [(None,)] * 2
    assert sorted_rows(table.join(NAMES, "a.key", "anti").keep("a.key")) == [(2,), (None,)]


def test_groups_skip_nulls(table):
    found = table.keep("a.key", "tags").explode("tags")
    found = found.group(
        ["a.key"], rows=("count", "*"), kinds=("count_distinct", "tags"), last=("max", "tags")
    )
    assert sorted_rows(found) == [(1, 5, 2, "b"), (2, 1, 0, None), (None, 1, 1, "c")]


def test_distinct_compares_lists(table):
    assert table.union(table).distinct().count() == 4
    assert table.with_row_numbers("row").distinct().count() == 5
