"""--join, --split and --aliases, on both engines."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import orograph as og
from orograph.io.inputs.pairs import read_input
from orograph.io.lazy_tables import LazyTable
from orograph.io.values.ids import with_ids
from orograph.options.shared import TextOptions
from tests.io.steps import opened, sorted_rows, stored

SALES = pd.DataFrame({"buyer": [1, 1, 2, 3], "sku": [7, 8, 7, 9], "brand": ["x"] * 4})
PRODUCTS = pd.DataFrame({"sku": ["7", "8", "8"], "kind": ["tea", "jam", "jam"], "Brand": [*"abb"]})
KINDS = {"follower": "buyer", "account": "kind"}


def heights(result):
    nodes = result.to_pandas("nodes")
    return dict(zip(nodes["id"], nodes["height"], strict=True))


def random_tables(seed):
    random = np.random.default_rng(seed)
    words = [f"w{number}" for number in range(12)]
    sales = pd.DataFrame(
        {"buyer": random.integers(20, size=200), "sku": random.integers(40, size=200)}
    )
    sales["sku"] = sales["sku"].astype("Int64").mask(random.random(200) < 0.05)
    products = pd.DataFrame(
        {"code": random.permutation(45)[:36], "size": random.integers(5, size=36)}
    )
    products["tags"] = [" ; ".join(random.choice(words, random.integers(4))) for _ in range(36)]
    # An alias points to a later word, so that there are chains and no cycle.
    old = random.permutation(10)[:6]
    new = [words[random.integers(n + 1, 12)] for n in old[:-1]]
    aliases = pd.DataFrame({"label": [words[n] for n in old], "replace by": [*new, None]})
    return sales, pd.concat([products, products[:5]]), aliases


def by_pandas(sales, products, aliases):
    rows = sales.merge(products.drop_duplicates(), "left", left_on="sku", right_on="code")
    rows["tags"] = [[t.strip() for t in cell.split(";") if t] for cell in rows["tags"].fillna("")]
    rows = rows[(rows["size"] > 0) & rows["tags"].map(lambda tags: "w11" not in tags)]
    rows, new = rows.explode("tags"), dict(aliases.fillna("DROP").to_numpy())
    for _ in new:
        rows["tags"] = rows["tags"].map(lambda tag: new.get(tag, tag))
    return rows.loc[rows["tags"] != "DROP", ["buyer", "tags"]]


def test_random_joins_splits_and_aliases_equal_pandas(engine, tmp_path):
    for seed in range(25 if engine == "driver" else 1):
        tables = random_tables(seed)
        sales, products, aliases = map(stored, [tmp_path] * 3, "spa", tables)
        steps = {"join": (products, "sku=code"), "split": "tags=;", "aliases": aliases}
        roles = {"follower": "buyer", "account": "tags"}
        where = "size > 0 and not tags = 'w11'"
        with opened(engine, sales, roles, where=where, **steps) as (found, _):
            ours = [row for row in sorted_rows(found.table) if row[1] is not None]
        assert ours == sorted_rows(by_pandas(*tables).dropna())
        lone = ~tables[0]["sku"].isin(tables[1]["code"])
        assert found.record["joins"][0]["rows_without_match"] == lone.sum()


def test_keys_match_as_ids_and_a_taken_name_gets_the_tables(engine, tmp_path):
    sales, products = stored(tmp_path, "sales", SALES), stored(tmp_path, "products", PRODUCTS)
    prefix = "products" if isinstance(products, str) else "joined"  # A DataFrame has no name.
    roles = {"follower": "kind", "account": f"{prefix}.brand"}
    with opened(engine, sales, roles, join=(products, "sku")) as (found, warnings):
        assert sorted_rows(found.table) == [("jam", "b"), ("tea", "a"), ("tea", "a"), (None, None)]
    assert found.record["joins"][0]["columns_added"] == ["kind", f"{prefix}.Brand"]
    assert warnings == []


@pytest.mark.parametrize(
    ("products", "message"),
    [
        (
            PRODUCTS.assign(kind=["tea", "jam", "bun"]),
            "the 'sku' '8' repeats with different values: 'kind' is 'bun' in one row and 'jam'",
        ),
        (
            PRODUCTS[:2].assign(sku=["007", "008"]),
            "matches no row: 'sku' of .* holds keys such as '7', and .* keys such as '007'",
        ),
    ],
)
def test_a_key_that_repeats_or_matches_nothing(engine, tmp_path, products, message):
    sales, products = stored(tmp_path, "sales", SALES), stored(tmp_path, "products", products)
    with (
        pytest.raises(og.InputError, match=message),
        opened(engine, sales, KINDS, join=(products, "sku")),
    ):
        pass


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"join": PRODUCTS}, "on any of 'sku', 'brand'"),
        ({"join": PRODUCTS[["kind"]]}, "no column that both tables have"),
        ({"join": (PRODUCTS, "sku=code")}, "no column 'code', which join= asks for"),
        ({"split": "tags=;"}, "the column 'tags', which no table has"),
        ({"split": "brand"}, "Give a column and the text between"),
        ({"split": "sku=;", "label_column": "brand"}, "several ids in 'sku'"),
        ({"aliases": PRODUCTS}, "needs two columns"),
        ({"aliases": pd.DataFrame({"a": [7, 7], "b": [8, 9]})}, "'7' both as '8' and as '9'"),
        (
            {"aliases": pd.DataFrame({"a": [*"abcd"], "b": [*"bcdb"]})},
            "form a cycle: 'b' -> 'c' -> 'd' -> 'b'",
        ),
    ],
)
def test_refusals(options, message):
    with pytest.raises(og.InputError, match=message):
        og.peaks(SALES, follower="buyer", account="sku", engine="driver", **options)


def test_a_join_that_misses_most_rows_warns():
    found = og.peaks(SALES, **KINDS, join=(PRODUCTS[1:], "sku"), engine="driver")
    assert "no match for 3 of 4 rows" in found.run["warnings"][0]
    assert "joined pandas DataFrame on sku, with no match for 3 rows" in repr(found)


def test_only_the_columns_in_use_are_read():
    asked = set()

    def lazy(frame):
        rows = pa.Table.from_pandas(frame)

        def read(columns):
            asked.update(columns)
            return rows.select(columns)

        table = LazyTable("t", [read], {name: name for name in frame}, details={"source": "t"})
        return og.io.lazy_tables.peekable(table, lambda: rows)

    options = TextOptions(join=(lazy(PRODUCTS[:2]), "sku"))
    with_ids(read_input(lazy(SALES), "input", KINDS, options).table, "account")
    assert asked == {"buyer", "sku", "kind"}


def test_a_condition_on_the_main_table_still_skips_files(tmp_path):
    SALES.assign(year=[2023, 2024, 2024, 2024]).to_parquet(tmp_path / "t", partition_cols=["year"])
    options = {"join": (PRODUCTS, "sku"), "where": "year = 2024 and kind = 'tea'"}
    found = og.peaks(tmp_path / "t", **KINDS, **options, engine="driver")
    assert (heights(found), found.run["inputs"]["follows"]["files_skipped"]) == ({"tea": 1}, 1)


def test_a_small_table_joins_one_that_stays_on_spark(spark):
    products = spark.range(100_000).selectExpr("id as sku", "concat('k', id % 2) as kind")
    assert heights(og.peaks(SALES, **KINDS, join=products)) == {"k0": 1, "k1": 3}


@pytest.mark.slow
def test_joined_times_without_a_zone_keep_their_clock_time(spark):
    products = PRODUCTS[:2].assign(added=pd.to_datetime(["2024-01-31 23:00", "2024-02-01 01:00"]))
    options = {
        "join": (products, "sku"),
        "where": "added < '2024-02-01'",
        "time_zone": "Asia/Tokyo",
    }
    assert heights(og.peaks(spark.createDataFrame(SALES), **KINDS, **options)) == {"tea": 2}


def test_fields_of_a_list_of_records_stay_together_through_a_join():
    orders = pa.table({"shop": [1], "lines": [[{"who": 1, "what": 7}, {"who": 2, "what": 8}]]})
    shops = pd.DataFrame({"shop": [1], "town": ["Rome"]})
    found = og.peaks(
        orders, follower="lines.who", account="lines.what", join=shops, engine="driver"
    )
    assert heights(found) == {7: 1, 8: 1}


def test_a_list_of_followers_couples_the_papers():
    papers = pd.DataFrame({"paper": [*"abc"], "cites": ["x;y", "y; z", None]})
    found = og.similar(
        papers, follower="cites", account="paper", split={"cites": ";"}, engine="driver"
    )
    assert found.to_pandas("similar")[["id", "other", "shared"]].to_numpy().tolist() == [
        ["a", "b", 1],
        ["b", "a", 1],
    ]


@pytest.mark.parametrize("drop", ["paper\t\n", "paper\n"])
def test_a_thesaurus_of_vosviewer_works_as_it_is(write, drop):
    lines = f"label\treplace by\ntreemaps\ttree maps\n{drop}tree maps\ttreemap\nroe, a\troe, ann\n"
    words = pd.DataFrame(
        {"doi": [1, 2, 3, 3, 3], "word": ["Treemaps", "tree maps", "TreeMap", "Paper", "Roe, A"]}
    )
    found = og.peaks(
        words, follower="doi", aliases=write("thesaurus.txt", lines), fold_ids=True, engine="driver"
    )
    assert heights(found) == {"treemap": 3, "roe, ann": 1}
    assert found.run["inputs"]["follows"]["dropped"]["aliases"] == 1


def test_aliases_reach_side_tables_where_an_ids_own_row_wins():
    aliases = pd.DataFrame({"old": [8, 9], "new": [7, 10]})
    labels = pd.DataFrame({"id": [8, 7, 9], "label": ["old tea", "tea", "bun"]})
    found = og.project(
        SALES, follower="buyer", account="sku", aliases=aliases, labels=labels, engine="driver"
    )
    assert found.to_arrow("nodes").to_pydict() == {"id": [7, 10], "label": ["tea", "bun"]}


def test_aliases_reach_nodes_and_actors_but_no_artifacts(write):
    aliases = pd.DataFrame({"old": [2], "new": [1]})
    nodes = "".join(f'node [ id {n} label "n{n}" ] ' for n in (1, 2, 3, 4))
    graph = write("g.gml", f"graph [ {nodes} edge [ source 2 target 3 ] ]")
    found = og.rng(graph, aliases=aliases, engine="driver")
    assert found.to_arrow("nodes")["label"].to_pylist() == ["n1", "n3", "n4"]
    assert found.to_arrow("edges").select(["src", "dst"]).to_pylist() == [{"src": 1, "dst": 3}]
    papers = pd.DataFrame({"actor": ["1;3", "2"], "artifact": [1, 2]})
    ranked = og.pag(papers, actor_separator=";", aliases=aliases, engine="driver")
    ids = (sorted(ranked.to_pandas(name)["id"]) for name in ("actors", "artifacts"))
    assert list(ids) == [[1, 3], [1, 2]]


def test_preview_shows_the_steps(write):
    sales = write("sales.csv", "buyer,sku\n1,7\n2,8\n")
    products = write("products.csv", "sku,tags\n7,a|b\n8,c\n")
    steps = {
        "join": f"{products}:sku=sku",
        "split": "tags=|",
        "aliases": write("a.csv", "old,new\nc,a\n"),
    }
    found = og.preview(sales, follower="buyer", account="tags", **steps)
    assert [row["account"] for row in found.rows] == ["a", "b", "a"]
    for text in ("on sku", "split tags at '|' into 3 values", "replaced 1 id", "--split 'tags=|'"):
        assert text in repr(found)
