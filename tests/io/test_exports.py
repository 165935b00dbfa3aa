"""What ordinary tools write. Each kind has a saved file, and a second form that is made here."""

import json
import uuid
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import orograph as og
from orograph.io.formats.text import read as text_read
from orograph.io.inputs.pairs import gather_pairs, read_input
from orograph.io.values.time_columns import with_times
from orograph.journal import recording
from orograph.options.shared import TextOptions
from orograph.spark.scratch import Scratch
from orograph.tasks.engine import Engine
from tests.io.reading import FOLLOWS, read
from tests.tables import rows, tables_of

EXPORTS = Path(__file__).with_name("exports")
GENRES, MOVIES = {"jazz": 3, "rock": 2, "blues": 1}, {10: 3, 12: 2, 11: 1, 13: 1}
GOODS = {"tea": 4, "bun": 3, "egg": 3, "jam": 1}
BASKETS = {"format": "baskets"}


@pytest.fixture
def source(write):
    """A saved export by its name, or else a file with this text."""
    return lambda given: write("t.txt", given) if "\n" in given else EXPORTS / given


def heights(table, **options):
    return dict(Counter(account for _, account in set(read(table, **options).rows) if account))


def warnings_of(table, roles=FOLLOWS, **options):
    with Engine().in_use(), recording() as journal:
        gather_pairs(read_input(table, "input", roles, TextOptions(**options)), *roles)
    return " ".join(journal.warnings)


WRAPPED = {"ok": True, "page": {"n": 1, "hits": [{"item": 7, "user": 1}, {"item": 8, "user": 2}]}}


@pytest.mark.parametrize(
    ("given", "options", "expected"),
    [
        ("05b-wrapped.json", {}, {"jazz": 2, "rock": 1}),
        (json.dumps(WRAPPED, indent=1), {}, {7: 1, 8: 1}),
        ("02-baskets-ragged.csv", BASKETS, {"tea": 4, "egg": 3, "jam": 2, "bun": 2}),
        ("1 2 3 \n2\n2 3 \n", BASKETS, {1: 1, 2: 3, 3: 2}),
        ("01-baskets-padded.csv", BASKETS, {"tea": 5, "egg": 3, "jam": 2, "bun": 2}),
        ('Item 1;Item 2\n"a;b";ice cream\nice cream;\n', BASKETS, {"a;b": 1, "ice cream": 2}),
        ("04a-lists-duckdb.csv", {}, GENRES),
        ("user\ttags\n1\t[free jazz, 'a, b', NULL]\n2\t[]\n", {}, {"free jazz": 1, "a, b": 1}),
        ("04b-lists-postgres.csv", {}, GENRES),
        ('user;tags\n1;{pop,"hip hop"}\n2;{pop}\n', {}, {"pop": 2, "hip hop": 1}),
        ("user,tags\n1,[deleted]\n2,[deleted]\n", {}, {"[deleted]": 2}),
        ("04c-lists-numpy2.csv", {}, {10: 3, 12: 2, 11: 1}),
        ("user;item\n1;[np.str_('a, b'), np.str_('c')]\n", {}, {"a, b": 1, "c": 1}),
        ("04d-lists-pipes.csv", {"account_separator": "|"}, GENRES),
        ("user,tags\n1,7; 8;\n2,7\n3,\n", {"account_separator": ";"}, {7: 2, 8: 1}),
        ("03-pivot.csv", {}, MOVIES),
        ("Kunde;5;7;9\n1;2;;\n2;3;1;1\n3;1;;4\n", {}, {5: 3, 7: 1, 9: 2}),
        ("user,Up,Jaws,Heat\n1,2,,\n2,3,1,\n3,1,,4\n", {}, {"Up": 3, "Jaws": 1, "Heat": 1}),
        ("user,5.0,7.0,9.0,\n1,2,NA,NA,\n2,3,1,NA,\n3,NA,1,4,\n", {}, {5: 2, 7: 2, 9: 1}),
        ("items;user\n[a, b];1\n[a];2\n", {}, {"a": 2, "b": 1}),
        ("07-onehot-bool.csv", {}, GOODS),
        (
            "a\tb\tc\nTRUE\tTRUE\tFALSE\nTRUE\tFALSE\tFALSE\nTRUE\tTRUE\tTRUE\n",
            {},
            {"a": 3, "b": 2, "c": 1},
        ),
    ],
)
def test_heights(source, given, options, expected):
    assert heights(source(given), **options) == expected


@pytest.mark.parametrize("top", ["", "Sales in March\n", "Sales, 2024\n\n", "# note\n\n"])
@pytest.mark.parametrize(
    ("sep", "encoding", "end"),
    [
        (",", "utf-8", "\n"),
        (";", "cp1252", "\r\n"),
        ("\t", "utf-16", "\r"),
        ("|", "utf-8-sig", "\n\n"),
    ],
)
def test_baskets_and_filters_read_the_same_however_they_are_saved(write, top, sep, encoding, end):
    def saved(lines):
        return write("t.csv", (top + lines.replace(",", sep).replace("\n", end)).encode(encoding))

    found = read(saved("thé,jam\nbun\n,\njam,thé,egg\n"), where="item != 'egg'", **BASKETS)
    assert found.rows == [(1, "jam"), (1, "thé"), (2, "bun"), (3, "jam"), (3, "thé")]
    found = read(saved("user,item,n\n1,thé,10\n,,\n2,jam,9.5\n3,thé,2\n"), where="n > 9")
    assert found.rows == [(1, "thé"), (2, "jam")]


def test_spark_numbers_baskets_and_splits_cells_as_the_driver_does(spark, write, monkeypatch):
    monkeypatch.setattr(text_read, "MOST_DRIVER_BYTES", 0)
    write("shop/a.csv", 'tea,jam\n\n"bun"\n')
    folder = write("shop/b.csv", "jam,egg\n").parent
    expected = [(1, "jam"), (1, "tea"), (10**10 + 1, "egg"), (10**10 + 1, "jam"), (2, "bun")]
    assert read(folder, **BASKETS).rows == read(folder, on_spark=True, **BASKETS).rows == expected
    frame = spark.createDataFrame([(1, "7| 8"), (2, None)], "user long, tags string")
    assert read(frame, on_spark=True, account_separator="|").rows == [(1, 7), (1, 8), (2, None)]


def test_a_word_in_a_pivot_table_is_pointed_out(write):
    with pytest.raises(og.InputError, match=r"line 3.*#ref!"):
        read(write("t.csv", "user,5,7,9\n1,2,,\n2,#REF!,1,\n3,,1,4\n"))


def test_the_separator_is_an_option_of_the_commands():
    found = og.project(EXPORTS / "04d-lists-pipes.csv", account_separator="|", engine="driver")
    assert [node["id"] for node in rows(found, "nodes")] == sorted(GENRES)


@pytest.mark.parametrize("prefix", ["", "result.rows."])
def test_wrapped_records_take_flags(prefix):
    roles = {"follower": f"{prefix}user", "account": f"{prefix}item"}
    assert heights(EXPORTS / "05b-wrapped.json", roles=roles) == {"jazz": 2, "rock": 1}


@pytest.mark.parametrize("on_spark", [False, True])
def test_fields_of_one_record_stay_together(request, tmp_path, on_spark):
    if on_spark:
        request.getfixturevalue("spark")
    ann = {"user": "ann", "lines": [{"sku": 1, "n": 1}, {"sku": 2, "n": 0}]}
    pages = [
        {"page": 1, "orders": [ann, {"user": "bo", "lines": [{"sku": 3, "n": 2}]}]},
        {"page": 2},
    ]
    pq.write_table(pa.Table.from_pylist(pages), tmp_path / "t.parquet")
    (tmp_path / "t.jsonl").write_text("\n".join(map(json.dumps, pages)))
    roles = {"follower": "orders.user", "account": "orders.lines.sku"}
    found = read(tmp_path / "t.jsonl", roles, on_spark=on_spark)
    assert found.rows == [("ann", 1), ("ann", 2), ("bo", 3), (None, None)]
    found = read(tmp_path / "t.parquet", roles, on_spark=on_spark, where="orders.lines.n > 0")
    assert found.rows == [("ann", 1), ("bo", 3)]


def test_frames_that_are_matrices():
    pivot = pd.read_csv(EXPORTS / "03-pivot.csv", index_col=0)
    assert heights(pivot) == MOVIES
    assert heights(pivot.set_axis([*"wxyz"], axis=1)) == {"w": 3, "y": 2, "x": 1, "z": 1}
    onehot = pd.read_csv(EXPORTS / "07-onehot-bool.csv")
    assert heights(onehot.astype(pd.SparseDtype(bool, False))) == GOODS
    assert heights(onehot.astype(int).astype(pd.SparseDtype(int, 0))) == GOODS
    padded = pd.read_csv(EXPORTS / "01-baskets-padded.csv", header=None)
    assert heights(padded, **BASKETS) == {"tea": 5, "egg": 3, "jam": 2, "bun": 2}


GRAPH = {
    "vertices": [{"id": name} for name in "abcd"],
    "edges": [{"from": u, "to": v, "value": w} for u, v, w in ("ab3", "bc1", "cd2")],
}
SCORES = "p;w;left;right\n0,99;6;1;2\n0,9;3;2;3\n0,2;1;3;4\n0,95;4;4;5\n"


@pytest.mark.parametrize(
    ("given", "size", "expected"),
    [
        ("05a-vosviewer.json", 2, [["a", "b"], ["c", "d"]]),
        (json.dumps({"data": {"graph": GRAPH}}, indent=1), 2, [["a", "b"], ["c", "d"]]),
        ("10-scores-first.csv", 3, [[1, 2, 3], [4, 5]]),
        (SCORES, 3, [[1, 2, 3], [4, 5]]),
    ],
)
def test_islands(source, given, size, expected):
    found, islands = og.islands(source(given), max_size=size, engine="driver"), {}
    for member in rows(found, "members"):
        islands.setdefault(member["island"], []).append(member.get("label", member["id"]))
    assert sorted(map(sorted, islands.values())) == expected
    assert size == 3 or [island["level"] for island in rows(found, "islands")] == [3, 2]


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ("01-baskets-padded.csv", "format='baskets'"),
        ("1;2;3\n1;3;\n2;1;\n3;2;1\n", "format='baskets'"),
        ("04d-lists-pipes.csv", "account_separator= to '|'"),
        ('user,tags\n1,"a, b"\n2,"b, c"\n3,c\n', "account_separator= to ','"),
        ("06-wide-no-header.csv", "share a follower. It is read as with follower='1' account='2'"),
        ("k,9,x\nl,8,x\nm,7,y\nm,7,x\n", "follower 'k' and account 9. Check those options"),
        ("11-date-as-follower.csv", "the follower ids are dates"),
        ("item,day\n1,18/03/2024\n2,18/03/2024\n", "ids are dates"),
        ("user,share\n1,0.5\n1,0.25\n", "the account ids are fractions"),
        ("user,paid\n1,true\n1,false\n", "the account ids are True and False"),
        (
            "user,order\n" + "".join(f"{n % 3},{n}\n" for n in range(9)),
            "9 of the 9 accounts have only",
        ),
        ('{"user":[1,2],"item":[3,4]}\n{"user":[1],"item":[4]}\n', "pair up by place"),
    ],
)
def test_a_misreading_gets_a_warning(source, given, advice):
    assert advice in warnings_of(source(given))


@pytest.mark.parametrize("given", ["02-baskets-ragged.csv", "7 8\n8 9 7\n7 9\n"])
def test_ragged_lines_are_refused_with_advice(source, given):
    with pytest.raises(og.InputError, match=r"is a follower.*format='baskets'"):
        read(source(given))


def test_flags_vouch_for_dates_and_names_with_commas_are_no_lists(write):
    days = write("t.csv", "day,item\n2024-01-01,a\n2024-01-01,b\n")
    assert not warnings_of(days, {"follower": "day", "account": "item"})
    names = write("n.csv", 'author,paper\n"Ash, Ada",1\n"Birch, Bo",1\n"Ash, Cy",2\n')
    assert not warnings_of(names, {"actor": None, "artifact": None})


@pytest.mark.parametrize(
    "given", ["04e-author-lists.csv", "authors\ttitle\nAda,Bo\tx\nBo,Cy\ty\nCy,Ada\tz\n"]
)
def test_authors_between_commas(source, given):
    roles = {"actor": None, "artifact": None}
    assert "actor_separator= to ','" in warnings_of(source(given), roles)
    found = og.pag(source(given), actor_separator=",", engine="driver")
    assert len(rows(found, "actors")) == 3


def test_uuids_are_text():
    one, two = uuid.UUID(int=1), uuid.UUID(int=2)
    frame = pd.DataFrame({"user": [one, two, two], "item": [one, one, two]})
    assert heights(frame) == {str(one): 2, str(two): 1}
    found = heights(EXPORTS / "08-uuid.parquet")
    assert sorted(found.values()) == [1, 2]
    assert all(str(uuid.UUID(id_)) == id_ for id_ in found)


def hours(path):
    with Engine().in_use():
        roles = {"actor": None, "informer": None, "time": None}
        options = TextOptions()
        table, _ = with_times(read_input(path, "log", roles, options).table, options, Scratch())
    times = table.to_arrow()["time"].to_pylist()
    return [datetime.fromtimestamp(time / 1e6, UTC).strftime("%d %H:%M") for time in times]


@pytest.mark.parametrize(
    "times",
    [
        None,
        [
            f"Wed May 01 2024 {h}:00:00 GMT+0200 (Central European Summer Time)"
            for h in (18, 19, 20)
        ],
        ["Wed May  1 18:00:00 CEST 2024", "May 1, 2024 1:00 PM EDT", "2024-05-01 23:30 UTC+5:30"],
    ],
)
def test_zones_by_name(write, times):
    text = times and "actor;informer;time\n" + "".join(f"a;b;{time}\n" for time in times)
    path = write("t.csv", text) if times else EXPORTS / "09-zone-names.csv"
    assert hours(path) == ["01 16:00", "01 17:00", "01 18:00"]


@pytest.mark.parametrize("zone", ["CST", "IST"])
def test_a_zone_with_two_meanings_is_refused(write, zone):
    with pytest.raises(og.InputError, match=f"{zone}'.*several meanings"):
        hours(write("t.csv", f"actor,informer,time\na,b,2024-05-01 09:00:00 {zone}\n"))


@pytest.mark.parametrize("day", [datetime(9999, 12, 31), datetime(1, 1, 1)])
def test_spark_s_legacy_times_do_not_wrap_around(tmp_path, day):
    log = pa.table({"actor": ["a"], "informer": ["b"], "time": [day]})
    pq.write_table(log, tmp_path / "t.parquet", use_deprecated_int96_timestamps=True)
    with pytest.raises(og.InputError, match="the year is out of range"):
        hours(tmp_path / "t.parquet")


@pytest.mark.parametrize("kind", ["parquet", "orc"])
def test_files_may_spell_a_column_in_another_case(tmp_path, kind):
    for n, name in enumerate(("id", "ID")):
        frame = pd.DataFrame({name: [n], "item": [7]})
        getattr(frame, f"to_{kind}")(tmp_path / f"{n}.{kind}")
    assert read(tmp_path).rows == [(0, 7), (1, 7)]


def test_communities_take_a_distance_as_far(write):
    """Two groups of six, in which every pair has an edge."""
    pairs = [(u, v) for v in range(12) for u in range(v)]
    edges = pd.DataFrame([(u, v, 0.1 if u % 2 == v % 2 else 1) for u, v in pairs])
    by_name = og.communities(edges.set_axis(["src", "dst", "distance"], axis=1), engine="driver")
    assert by_name.run["options"]["distance"] == "distance"
    weights = edges.set_axis(["src", "dst", "w"], axis=1)
    by_flag = og.communities(weights, distance="w", engine="driver")
    inverse = og.communities(weights.assign(w=1 / weights.w), weight="w", engine="driver")
    assert tables_of(by_name) == tables_of(by_flag) == tables_of(inverse)
    home = {row["id"]: row["community"] for row in rows(by_name, "members")}
    assert {home[id_] for id_ in home if id_ % 2}.isdisjoint(
        home[id_] for id_ in home if id_ % 2 == 0
    )
