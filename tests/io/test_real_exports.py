"""Raw public data: a shop's invoices give their known counts, and no data set seems misread."""

import pandas as pd
import pytest

import orograph as og
from tests.io.test_exports import warnings_of
from tests.tables import rows

SALES = "Quantity > 0 and InvoiceNo not like 'C%'"
OUTCOMES = ("so one row has", "look like lists", "pair up by place", "format='baskets'")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("engine", "as_csv"), [("driver", False), ("driver", True), ("spark", False)]
)
def test_invoices_without_returns(request, data, tmp_path, engine, as_csv):
    if engine == "spark":
        request.getfixturevalue("spark")
    path = data / "retail" / "invoices.parquet"
    if as_csv:
        pd.read_parquet(path).to_csv(path := tmp_path / "invoices.csv", index=False)
    columns = {"follower": "CustomerID", "account": "StockCode", "label_column": "Description"}
    found = og.similar(path, where=SALES, engine=engine, top=1, **columns)
    read, nodes = found.run["inputs"]["follows"], rows(found, "nodes")
    kept = read["rows"] - sum(read["dropped"].values())
    assert (found.run["engine"], kept, kept - read["duplicate"]) == (engine, 397_924, 266_802)
    top = max(nodes, key=lambda node: node["followers"])
    assert (len(nodes), top["id"], top["followers"]) == (3665, "22423", 881)
    assert top["label"] == "REGENCY CAKESTAND 3 TIER"


@pytest.mark.slow
def test_the_outcome_check_is_silent_on_real_data(data):
    patterns = [
        *("acl/authorship*", "anime/history*", "lastfm/user*", "higgs/*time*"),
        *(f"{name}/*.parquet" for name in ("askubuntu", "decks", "github", "retail")),
        *("wiki-vote/*", "twitter-ego/*", "web-notredame/*", "communities/*.gml"),
        *("communities/*/edges*", "pajek/*.[nN][eE][tT]*", "pajek/*.paj", "pajek/*.mat"),
    ]
    for pattern in patterns:
        paths = list(data.glob(pattern))
        assert paths, pattern
        for path in paths:
            warnings = warnings_of(path)
            assert not [outcome for outcome in OUTCOMES if outcome in warnings], warnings


@pytest.mark.slow
def test_the_outcome_check_finds_a_wrong_guess_on_real_data(data):
    """Its first two columns are a household and a basket, which never has two households."""
    sales = data / "grocery/transactions.parquet"
    assert "155,848 of the 155,848 accounts have only one follower" in warnings_of(sales)
    told = warnings_of(sales, {"follower": "basket_id", "account": "product_id"})
    assert not [outcome for outcome in OUTCOMES if outcome in told], told
