"""Columns by their meaning, ids that tools have damaged, and the conventions of exports."""

import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import orograph as og
from orograph.io.formats.text import read as text_read
from orograph.io.inputs.pairs import gather_pairs, read_input
from orograph.io.inputs.side_readers import read_side_table
from orograph.journal import recording
from orograph.options.shared import TextOptions
from tests.io.reading import EDGES, FOLLOWS, WEIGHTED, read
from tests.tables import rows, tables_of

LOG = {"actor": None, "informer": None, "time": None}


@pytest.mark.parametrize(
    ("text", "roles", "columns", "doubt"),
    [
        ("movieId,userId,rating\n7,1,4.5\n", FOLLOWS, ["userId", "movieId"], None),
        ("FOLLOWEE ID,FOLLOWER ID\n7,1\n", FOLLOWS, ["FOLLOWER ID", "FOLLOWEE ID"], None),
        ("artist,genre\n7,1\n", FOLLOWS, ["artist", "genre"], None),
        ("paper,author\n7,1\n", FOLLOWS, ["paper", "author"], None),
        ("person,club,from,to\n1,2,1999,2004\n", FOLLOWS, ["person", "club"], None),
        ("date_from,date_to,p,q\n2020-01-01,2021-01-01,1,2\n", EDGES, ["p", "q"], None),
        ("id,parent,weight\n1,2,3\n2,3,4\n", WEIGHTED, ["id", "parent", "weight"], None),
        ("tag,cited,citing\n1,2,3\n", EDGES, ["tag", "cited"], "'citing' unused"),
        ("user,artist,tag\n1,2,3\n", FOLLOWS, ["user", "artist"], "'tag' unused"),
        ("wer,was,wo\n1,2,3\n", FOLLOWS, ["wer", "was"], "follower='wer' account='was'"),
        ("wer,was,user,item\n1,2,3,4\n", FOLLOWS, ["user", "item"], "'wer', 'was' unused"),
        ("src,dst,jahr,count\n1,2,3,4\n", WEIGHTED, ["src", "dst", "jahr"], "'count' unused"),
        ("2024-01-01,1,2\n2024-01-02,1,3\n", LOG, ["2", "3", "1"], None),
        ("1 2 1 1600000000\n1 3 1 1600000001\n", LOG, ["1", "2", "4"], None),
        ("".join(f"{n},70,80\n" for n in range(12)), FOLLOWS, ["1", "2"], "'3' unused"),
        ("3 3\n1 2\n2 3\n3 1\n", EDGES, ["1", "2"], "may count 3 nodes and 3 edges"),
        ("1600000000 1 2\n1600000001 2 3\n", LOG, ["2", "3", "1"], "time='1'"),
        ("user1,user2\nuser1,user3\n", FOLLOWS, ["1", "2"], None),
    ],
)
def test_columns(write, text, roles, columns, doubt):
    found = read(write("t.csv", text), roles)
    assert found.columns == columns
    assert [doubt in warning for warning in found.warnings] == [True] * bool(doubt)


DAMAGED = [
    ("1,7.0\n2,\n3,12.0\n", {}, [(1, 7), (2, None), (3, 12)]),
    ("1,7.0\n2,7.5\n", {}, [(1, "7.0"), (2, "7.5")]),
    (f"{1:.18e},{12:.18e}\n", {}, [(1, 12)]),
    ("1,NA\n-1,10\n", {"missing": "NA,-1"}, [(1, None), (None, 10)]),
    (
        "1,@Ada\n2,\uff20ADA\n3,A\u00a0 B\n",
        {"fold_ids": True},
        [(1, "@ada"), (2, "@ada"), (3, "a b")],
    ),
    ('1,"[7, 8]"\n2,[]\n', {}, [(1, 7), (1, 8), (2, None)]),
    (
        '1,"[""a, b"", \'O\\\'Neil\']"\n2,[]\n3,[deleted]\n',
        {},
        [(1, "O'Neil"), (1, "a, b"), (2, None), (3, "[deleted]")],
    ),
    ('1,"c(""a"", ""b"")"\n2,c\n3,d\n', {}, [(1, "a"), (1, "b"), (2, "c"), (3, "d")]),
]


@pytest.mark.parametrize(("text", "options", "expected"), DAMAGED)
def test_damaged_ids_are_mended(write, text, options, expected):
    assert read(write("t.csv", "follower,account\n" + text), **options).rows == expected


@pytest.mark.slow
def test_spark_mends_ids_and_follows_conventions_alike(spark, write, monkeypatch):
    monkeypatch.setattr(text_read, "MOST_DRIVER_BYTES", 0)
    for case in (0, 3, 4, 5):
        text, options, expected = DAMAGED[case]
        path = write(f"{case}.csv", "follower,account\n" + text)
        assert read(path, on_spark=True, **options).rows == expected
    mixed = write("g.csv", "Source,Target,Type\n1,x,Undirected\n2,y,Directed\n")
    both = [("1", "x"), ("2", "y"), ("x", "1")]
    assert read(mixed, on_spark=True).rows == read(mixed).rows == both
    modes = write("out.m", "% bip unweighted\n1 1\n")
    assert read(modes, EDGES, on_spark=True).rows == [("row 1", "column 1")]


@pytest.mark.parametrize(
    ("ids", "warning"),
    [
        (["@Ada", "@ada", "bo"], "such as '@Ada' and '@ada'. They stay apart"),
        (["A B", "A\u00a0B"], "fold_ids=True"),
        (["11", "11.0", "12", "x", "y", "z"], "'11.0' and '11' are read as two"),
        ([-1, -1, 4], "missing='-1'"),
        (["[deleted]", "[deleted]", "bo"], "missing='[deleted]'"),
        (["NA", "bo", "bo", "C#"], None),
    ],
)
def test_odd_ids_get_a_warning(ids, warning):
    frame = pd.DataFrame({"follower": range(len(ids)), "account": ids})
    frame = pd.concat([frame, frame[1:].assign(follower=0)])  # Or no two would share a follower.
    with recording() as journal:
        pairs = gather_pairs(read_input(frame, "follows", FOLLOWS, TextOptions()), *FOLLOWS)
    assert len(pairs.right_ids) == len(set(ids))
    assert [warning in found for found in journal.warnings] == [True] * bool(warning)


def test_folding_reaches_declared_nodes_and_side_tables(write):
    graph = write("g.adjlist", "Ada bo\nada cy\nDI\n")
    values = write("v.csv", "id,value\nADA,4\nBo,3\ncy,2\ndi,1\n")
    found = og.islands(graph, values=values, fold_ids=True, engine="driver")
    assert {row["id"]: row["value"] for row in rows(found, "nodes")} == {
        "ada": 4, "bo": 3, "cy": 2, "di": 1
    }  # fmt: skip


def test_a_side_table_from_pandas_has_its_ids_after_the_index(write):
    side = read_side_table(
        write("l.csv", ",user_id,name\n0,1,al\n1,0,bo\n"), "label", TextOptions()
    )
    assert side.labels(pa.array([0, 1])).to_pylist() == ["bo", "al"]


def test_nested_parquet_and_lists(tmp_path):
    posts = [{"id": 1, "user": {"id": 5}, "mentions": [{"id": 6}, {"id": 7}], "created_at": 9}]
    pq.write_table(pa.Table.from_pylist(posts), tmp_path / "posts.parquet")
    assert read(tmp_path / "posts.parquet", LOG).rows == [(5, 6, 9), (5, 7, 9)]


@pytest.mark.parametrize("spare", [",", ",en", ",7"])
def test_a_spare_cell_on_each_line_changes_no_ranking(write, spare):
    lines = ["1,2,1600000000", "2,3,1600100000", "3,1,1600200000", "4,1,1600300000"]
    plain, longer = (
        og.noderank(write("log.csv", "".join(f"{line}{end}\n" for line in lines)), intimacy=False)
        for end in ("", spare)
    )
    assert tables_of(longer) == tables_of(plain)


def test_kinds_are_known_by_their_values(write):
    log = write("log.csv", "wer,wen,wann,ort,art\n1,2,1600000000,x,RT\n2,3,1600100000,y,MT\n")
    found = og.noderank(log, intimacy=False)
    assert found.run["inputs"]["actions"]["columns"]["action"] == "art"


PAPERS = [["Ash, A", "Birch, B"], ["Ash, A", "Cedar, C"], ["Birch, B", "Ash, A", "Dock, D"]]


def web_of_science():
    lines = [f"J\t{'; '.join(by)}\tOn moss\t\tWOS:{n}" for n, by in enumerate(PAPERS)]
    return "\r\n".join(["PT\tAU\tTI\tDI\tUT", *lines, "J\t[Anonymous]\tNews\t\tWOS:9"]).encode(
        "utf-16"
    )


def open_alex_records():
    for n, by in enumerate(PAPERS):
        authors = [{"author": {"id": f"A{name[0]}", "display_name": name}} for name in by]
        yield {"id": f"W{n}", "title": "On moss", "authorships": authors}


def open_alex_csv():
    columns = {
        f"authorships.author.{field}": [
            "|".join(a["author"][field] for a in work["authorships"])
            for work in open_alex_records()
        ]
        for field in ("display_name", "id")
    }
    return pd.DataFrame({"id": ["W0", "W1", "W2"], **columns}).to_csv(index=False)


@pytest.mark.parametrize(
    "content",
    [
        web_of_science(),
        open_alex_csv(),
        "\n".join(map(json.dumps, open_alex_records())),
        json.dumps({"meta": {"count": 3}, "results": list(open_alex_records())}),
    ],
    ids=["Web of Science", "OpenAlex CSV", "OpenAlex snapshot", "OpenAlex page"],
)
def test_an_export_needs_no_option(write, content):
    pairs = pd.DataFrame([(name, n) for n, by in enumerate(PAPERS) for name in by])
    found, expected = (
        {row.get("label") or row["id"]: row["score"] for row in rows(og.pag(source), "actors")}
        for source in (write("export", content), pairs)
    )
    assert found == pytest.approx(expected)


def test_scopus_keeps_namesakes_apart(write):
    export = write("s.csv", "Authors,Author(s) ID,EID\nWang Y.; Li X.,1; 2,e1\nWang Y.,3,e2\n")
    actors = {row["id"]: row["label"] for row in rows(og.pag(export), "actors")}
    assert actors == {1: "Wang Y.", 2: "Li X.", 3: "Wang Y."}
