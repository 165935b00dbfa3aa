"""Each recipe in the manual runs from the raw data, and prints what the manual shows."""

from pathlib import Path

import pytest

import orograph as og
from tests.manual import run_examples
from tests.processes import ROOT

PAGE = (ROOT / "docs/recipes.md").read_text("utf-8")
RECIPES = dict(section.split("\n", 1) for section in PAGE.split("\n## ")[1:])


@pytest.fixture(autouse=True)
def raw_files(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("grocery").symlink_to(data / "grocery")
    Path("papers.csv.gz").symlink_to(data / "vispubdata/vis-papers-1990-2015.csv.gz")


@pytest.mark.slow
@pytest.mark.parametrize("title", RECIPES)
def test_recipe(title):
    assert run_examples(RECIPES[title])


SALES = {"where": "quantity > 0", "heights": "sum(sales_value)", "engine": "driver"}


def test_revenue_by_category():
    roles = {"follower": "basket_id", "account": "product_category"}
    tables = {"table": "grocery/transactions.parquet", "join": "grocery/products.parquet"}
    found = og.peaks(**tables, **roles, **SALES)
    read, nodes = found.run["inputs"]["follows"], found.to_pandas("nodes").set_index("id")
    assert read["rows"] - read["dropped"]["where"] == 1_460_438
    assert (read["joins"][0]["kept_rows_without_match"], read["dropped"]["empty_id"]) == (32, 2192)
    assert len(nodes) == 302
    assert nodes["height"].nlargest(2).to_dict() == {
        "COUPON/MISC ITEMS": 385_971.75,
        "SOFT DRINKS": 182_124.21,
    }
    baskets = og.peaks(**tables, **roles, **SALES | {"heights": "count(distinct basket_id)"})
    counts = [baskets.explain(name)["height"] for name in ("COUPON/MISC ITEMS", "SOFT DRINKS")]
    assert counts == [15_935, 39_593]


@pytest.mark.slow
def test_revenue_by_product():
    roles = {"follower": "basket_id", "account": "product_id"}
    nodes = og.peaks("grocery/transactions.parquet", **roles, **SALES).to_pandas("nodes")
    assert len(nodes) == 68_260
    assert nodes.set_index("id")["height"].nlargest(1).to_dict() == {6534178: 303_116.02}


def test_artists_by_plays(data):
    found = og.peaks(data / "lastfm/user_artists.dat", heights="sum(weight)", engine="driver")
    assert [found.explain(artist)["height"] for artist in (289, 72)] == [2_393_140, 1_301_308]
