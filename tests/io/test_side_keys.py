"""Which column of a side table is its key."""

import pandas as pd
import pytest

import orograph as og

FOLLOWS = pd.DataFrame({"fan": [1, 1, 2], "artist": [1, 2, 3]})
NAMES = ["one", "two", "three"]


def labels_from(columns, named="label"):
    side = pd.DataFrame(columns | {"label": NAMES})
    found = og.project(FOLLOWS, labels=(side, named), engine="driver")
    labels = found.to_arrow("nodes")["label"].to_pylist()
    return labels, found.run["inputs"]["labels"]["columns"]["id"], found.run["warnings"]


@pytest.mark.parametrize(
    ("columns", "key"),
    [
        ({"rank": [1, 2, 3], "id": [3, 1, 2]}, "id"),
        ({"rank": [2, 1, 3], "id": [3, 1, 2]}, "id"),
        ({"line": [1, 2, 3], "Artist": [3, 1, 2]}, "Artist"),
        ({"shop": [*"abc"], "artist": [3, 1, 2]}, "artist"),
        ({"score": [0.5, 0.25, 0.1], "id": [3, 1, 2]}, "id"),
        ({"code": [3, 1, 2], "id": [70, 80, 90]}, "code"),
        ({"code": [3, 1, 2], "id": [1, 2, 3]}, "code"),
        ({"code": [3, 1, 2], "id": [3, 1, 2]}, "code"),
    ],
)
def test_the_key_is_the_candidate_that_matches_and_counts_no_rows(columns, key):
    assert labels_from(columns) == (["two", "three", "one"], key, [])


def test_of_two_that_disagree_the_first_is_kept_with_a_warning():
    labels, key, warnings = labels_from({"code": [3, 1, 2], "id": [2, 3, 1]})
    assert (labels, key) == (["two", "three", "one"], "code")
    assert "both 'code' and 'id' hold ids" in warnings[0]
    assert "TABLE:id=label" in warnings[0]
    named = labels_from({"code": [3, 1, 2], "id": [2, 3, 1]}, "id=label")
    assert named == (["three", "one", "two"], "id", [])


def test_the_leaders_of_a_run_label_the_next(spark):
    leaders = spark.createDataFrame(
        [(1, 3, "one"), (2, 1, "two"), (3, 2, "three")], "rank long, id long, label string"
    )
    found = og.project(FOLLOWS, labels=(leaders, "label"))
    assert found.to_arrow("nodes")["label"].to_pylist() == ["two", "three", "one"]


def test_the_main_table_is_its_own_side_table(write):
    sales = write(
        "sales.csv",
        "shop,aisle,product,customer\nnorth,Drinks,tea,ann\nnorth,Spreads,jam,ann\n"
        "south,Drinks,tea,bo\nsouth,Bakery,bun,bo\nnorth,Spreads,jam,cy\n",
    )
    found = og.peaks(sales, map=True, attributes=f"{sales}:aisle", engine="driver")
    layer = found.to_pandas("attributes").set_index("id")["aisle"]
    assert layer.to_dict() == {"bun": "Bakery", "jam": "Spreads", "tea": "Drinks"}
