"""Aggregates as heights and layers, and labels from several columns."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import orograph as og
from orograph.io.inputs.sums import exact_sums
from orograph.io.table import ArrowTable, SparkTable
from tests.io.steps import opened, stored

SALES = pd.DataFrame(
    [
        (1, "tea;teas", 0.1, "Drinks", "hot|dry"),
        (1, "tea", 0.2, "Drinks", "hot|dry"),
        (2, "jam;tea", None, "Spreads", "sweet"),
        (None, "jam", 0.3, "Spreads", "sweet"),
        (2, "bun", None, None, None),
    ],
    columns=["buyer", "item", "price", "aisle", "tags"],
)
ROLES = {"follower": "buyer", "account": "item"}
STEPS = {"split": ["item=;", "tags=|"], "aliases": pd.DataFrame({"old": ["teas"], "new": ["tea"]})}
EXPECTED = {
    "sum(price)": {"tea": 0.3, "jam": 0.3},
    "sum(`price` * `Buyer`)": {"tea": 0.3},
    "mean(price)": {"tea": 0.15, "jam": 0.3},
    "count(*)": {"tea": 3, "jam": 2, "bun": 1},
    "tags": {"tea": ["hot", "dry"], "jam": ["sweet"]},
    "MAX( `price` )": {"tea": 0.2, "jam": 0.3},
    "min(price)": {"tea": 0.1, "jam": 0.3},
    "count(distinct buyer)": {"tea": 2, "jam": 1, "bun": 1},
    "count(distinct tags)": {"tea": 3, "jam": 1},
    "aisle": {"tea": "Drinks", "jam": "Spreads"},
}


def by_id(table, column):
    return dict(zip(table["id"].to_pylist(), table[column].to_pylist(), strict=True))


def peaks(table=SALES, **options):
    return og.peaks(table, **ROLES | STEPS | options, engine="driver")


@pytest.mark.parametrize(
    "engine", ["driver", pytest.param("spark", marks=pytest.mark.slow)], indirect=True
)
def test_each_row_counts_once_for_a_node_however_often_it_names_it(engine, tmp_path):
    sales = stored(tmp_path, "sales", SALES)
    with opened(engine, sales, ROLES, attributes=list(EXPECTED), **STEPS) as (found, _):
        rows = found.node_rows
        assert isinstance(rows.by_node, SparkTable) == (engine == "spark")
        tables = {text: rows.side_table(rows.asked_as(text), "value").table for text in EXPECTED}
    assert {text: by_id(table.data, "value") for text, table in tables.items()} == EXPECTED


def test_the_warning_of_empty_ids_says_that_a_sum_still_counts_their_rows():
    def jam_and_warnings(**options):
        result = peaks(heights="sum(price)", **options)
        warnings = [warning for warning in result.run["warnings"] if "an empty id" in warning]
        return result.to_pandas("nodes").set_index("id").height["jam"], warnings

    height, [warning] = jam_and_warnings()
    assert height == 0.3
    assert "still count towards sum(price), unless where= drops them" in warning
    assert jam_and_warnings(where="buyer is not null") == (0, [])
    assert not any("still count" in warning for warning in peaks(split="item=;").run["warnings"])


@pytest.mark.parametrize(("liked", "is_warned"), [([1, 1, 1], True), ([1, 1, 2], False)])
def test_heights_that_never_vary_get_a_warning(liked, is_warned):
    sales = pd.DataFrame({"buyer": [1, 1, 2], "item": ["tea", "jam", "bun"], "liked": liked})
    result = og.peaks(sales, **ROLES, heights="mean(liked)", engine="driver")
    warning = "All 3 nodes have the height 1, so none stands out. Choose other heights=."
    assert (warning in result.run["warnings"]) == is_warned


def test_a_product_ties_with_the_amount_as_it_would_be_written():
    sales = pd.DataFrame(
        {"buyer": 1, "item": ["tea", "jam", "bun"], "n": [3, 1, 2], "each": ["0.10", "0.30", ""]}
    )
    result = og.peaks(sales, **ROLES, heights="sum(n*each)", engine="driver")
    heights = result.to_pandas("nodes").set_index("id")["height"].to_dict()
    assert heights == {"tea": 0.3, "jam": 0.3, "bun": 0}
    assert "n * each" in repr(result)


@pytest.mark.parametrize(
    ("heights", "said"),
    [
        ("sum(price + buyer)", "The only arithmetic is a product"),
        ("sum(price * 2)", "multiplies by the number 2"),
        ("sum(price * cost)", "no column 'cost'"),
        ("sum(price * aisle)", "needs numbers in the column 'aisle'"),
    ],
)
def test_other_arithmetic_is_refused(heights, said):
    with pytest.raises(og.InputError, match=said):
        peaks(heights=heights)


def awkward_numbers():
    random = np.random.default_rng(0)
    values = random.standard_normal(3000) * 10.0 ** random.integers(-6, 9, 3000)
    return pa.table({"id": random.integers(7, size=3000), "value": values})


def test_sums_are_identical_for_any_order_partitions_and_engine(spark):
    rows, random = awkward_numbers(), np.random.default_rng(1)
    orders = [rows.take(random.permutation(len(rows))) for _ in range(3)]
    plain = [
        order.to_pandas().groupby("id")["value"].agg(lambda v: np.cumsum(v.to_numpy())[-1])
        for order in orders
    ]
    assert not plain[0].equals(plain[1])  # Adding these as floats does depend on the order.
    frame = ArrowTable("t", orders[0]).to_spark()
    tables = [ArrowTable("t", order) for order in orders]
    tables += [SparkTable("t", frame.repartition(parts)) for parts in (1, 5)]
    first, *others = (by_id(exact_sums(table, ["id"]), "value") for table in tables)
    assert others == [first] * 4
    exact = rows.to_pandas().groupby("id")["value"].agg(lambda v: float(sum(map(Fraction, v))))
    assert first == pytest.approx(exact.to_dict(), rel=1e-15)


@pytest.mark.parametrize(
    ("values", "total"),
    [
        ([0.1] * 10, 1.0),
        ([2**53, 1], 2**53 + 1),
        ([2**62] * 4, 2.0**64),
        ([1e300, 1e300], pytest.approx(2e300, rel=1e-15)),
        ([1e-300, 1e-300], 2e-300),
        ([1e12, 1e-9, -1e12], 1e-9),
        ([0.0], 0.0),
    ],
)
def test_sums_at_the_ends_of_the_range(values, total):
    rows = ArrowTable("t", pa.table({"id": [1] * len(values), "value": values}))
    found = exact_sums(rows, ["id"])["value"][0].as_py()
    assert (found, isinstance(found, int)) == (total, isinstance(total, int))


@pytest.mark.parametrize(
    "prices", [["$0.10", "$0.20", "NA"], [Decimal("0.10"), Decimal("0.20"), None]]
)
def test_money_as_text_or_decimals(prices):
    sales = pa.table({"buyer": [1, 2, 3], "item": ["tea"] * 3, "price": prices})
    found = og.peaks(sales, **ROLES, heights="sum(price)", missing="NA", engine="driver")
    assert by_id(found.to_arrow("nodes"), "height") == {"tea": 0.3}


def test_results_name_the_quantity():
    found = peaks(SALES.fillna({"price": 1000}), heights="sum(PRICE)")
    assert found.run["options"]["heights"] == "sum(price)"
    assert "It has price 1,000.3," in str(found.explain("tea"))
    assert "height" not in repr(found).partition("The leaders")[2]
    assert "price {height}" in found._content().stores["nodes"].card.sentences[0]


def test_a_sum_of_nothing_is_zero():
    assert by_id(peaks(heights="sum(price)").to_arrow("nodes"), "height")["bun"] == 0


def test_an_edge_counts_for_both_its_ends():
    roads = pd.DataFrame({"src": [*"aab"], "dst": [*"bcb"], "cars": [1, 2, 4]})
    found = og.peaks(roads, edges=True, heights="sum(cars)", engine="driver")
    assert by_id(found.to_arrow("nodes"), "height") == {"a": 3, "b": 5, "c": 2}


@pytest.mark.parametrize(
    ("heights", "message"),
    [
        ("sum(aisle)", r"sum\(aisle\) needs numbers in the column 'aisle'.* value 'Drinks'"),
        ("mean(price)", r"no height for 1 of 3 ids, such as 'bun'. Their cells of 'price' are all"),
        ("sum(cost)", "no column 'cost', which heights= asks for"),
        ("sum(distinct price)", r"Give sum\(COL\)"),
    ],
)
def test_refusals(heights, message):
    with pytest.raises(og.InputError, match=message):
        peaks(heights=heights)


def test_a_file_of_that_name_wins(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("sum(price)", "id,height\ntea,5\njam,6\nbun,7\n")
    assert by_id(peaks(heights="sum(price)").to_arrow("nodes"), "height")["bun"] == 7


def test_layers_from_columns_aggregates_and_a_side_tables_lists():
    kinds = pd.DataFrame({"item": ["tea", "bun"], "kinds": ["a, b", "b"]})
    found = peaks(
        map=True,
        attributes=["aisle", "count(distinct buyer)", "tags", kinds],
        split=[*STEPS["split"], "kinds=,"],
    )
    assert {
        row.pop("id"): list(row.values()) for row in found.to_arrow("attributes").to_pylist()
    } == {
        "tea": ["Drinks", 2.0, ["hot", "dry"], ["a", "b"]],
        "jam": ["Spreads", 1.0, ["sweet"], None],
        "bun": [None, 1.0, None, ["b"]],
    }
    assert "distinct buyer count" in found._page()


def test_labels_from_several_columns():
    found = og.project(
        SALES[1:].assign(item=[*"abbc"]), **ROLES, label_column=["aisle", "price"], engine="driver"
    )
    assert by_id(found.to_arrow("nodes"), "label") == {
        "a": "Drinks / 0.2",
        "b": "Spreads / 0.3",
        "c": None,
    }
