"""Small copies of what real tools write, each with its right result."""

from collections import Counter
from datetime import date, datetime
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest

import orograph as og
from orograph.io.formats.text import read as text_read
from orograph.io.table import ArrowTable
from orograph.io.values.numbers import with_numbers
from orograph.io.values.time_columns import with_times
from orograph.journal import recording
from orograph.methods.landscape.over_time.periods import period_name
from orograph.methods.pag.corpus import read_bibliography
from orograph.methods.pag.options import PagOptions
from orograph.options.shared import TextOptions
from orograph.spark.scratch import Scratch
from orograph.tasks.engine import Engine
from tests.io.reading import FOLLOWS, read
from tests.io.test_dates_everywhere import days_of, session_zone
from tests.io.test_exports import warnings_of
from tests.tables import rows

ORDINARY = Path(__file__).with_name("ordinary")
SINCE_2024 = "date >= '2024-01-01'"


def file(number):
    (path,) = ORDINARY.glob(f"{number:02}-*")
    return path


def heights(source, roles=FOLLOWS, **options):
    pairs = set(read(source, roles, **options).rows)
    return dict(Counter(account for follower, account in pairs if follower and account))


def periods(source, every="month", **options):
    found = Counter()
    for day, count in days_of(source, every=every, **options)[0].items():
        found[period_name(day, every)] += count
    return dict(found)


def dated(*dates):
    return pd.DataFrame({"user": range(1, len(dates) + 1), "item": map(str, dates), "date": dates})


@pytest.mark.parametrize(
    ("number", "options", "expected"),
    [
        (1, {"where": "date >= '1/1/2024'"}, {"jam": 3, "bun": 2}),
        (11, {"where": SINCE_2024}, {"jam": 2, "bun": 1, "tea": 1}),
        (22, {"where": SINCE_2024, "time_format": "month-first"}, {"jam": 2, "tea": 1}),
        (22, {"where": SINCE_2024, "time_format": "%m/%d/%y"}, {"jam": 2, "tea": 1}),
        (2, {"where": "year >= '2022-01'", "missing": "0"}, {"Stone": 2, "Tide": 2}),
        (19, {"where": "price > 5"}, {"pot": 2, "urn": 2}),
    ],
)
def test_a_condition_keeps_the_right_rows(number, options, expected):
    assert heights(file(number), **options) == expected


YEARS = {"2021": 3, "2022": 3, "2023": 1}


@pytest.mark.parametrize(
    ("number", "options", "expected"),
    [
        (11, {}, {"2023-12": 2, "2024-01": 3, "2024-02": 1}),
        (2, {"every": "year", "missing": "0"}, YEARS),
        (3, {}, {"2023-11": 3, "2023-12": 3, "2024-01": 1}),
        (9, {"every": "year"}, YEARS),
        (10, {"every": "quarter"}, {"2023 Q4": 3, "2024 Q1": 2, "2024 Q2": 1}),
        (7, {}, {"2023-12": 3, "2024-01": 3}),
        (7, {"time_zone": "Asia/Tokyo"}, {"2024-01": 3, "2024-02": 3}),
    ],
)
def test_rows_fall_in_the_right_periods(number, options, expected):
    assert periods(file(number), **options) == expected


def test_local_times_get_a_warning_until_the_zone_is_given():
    assert "time_zone=" in days_of(file(7))[1]
    assert "time_zone=" in read(file(7), where="ordered_at >= '2024-01-01'").warnings[0]
    assert not days_of(file(7), time_zone="UTC")[1]
    in_tokyo = dated(pd.Timestamp("2024-01-01", tz="Asia/Tokyo"))
    assert "time_zone='Asia/Tokyo'" in days_of(in_tokyo)[1]


def test_json_lines_keep_their_offsets(write):
    path = write("t.jsonl", '{"user":1,"item":2,"date":"2024-01-01T00:00:00+09:00"}\n' * 2)
    assert periods(path, time_zone="Asia/Tokyo") == {"2024-01": 2}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ((2021, 2022, 0), "time 0: .*missing='0'"),
        ((20240105, 20240106, 99991231), "missing='99991231'"),
        (("2024-01-05", "2024-01-06", "0000-00-00"), "missing='0000-00-00'"),
        (("2024-01-05", "2024-01-06", "\\N"), r"missing='\\+N'"),
        (("05012024", "15012024"), "time_format="),
        (("FY24 Q1", "FY24 Q2"), "'FY24 Q1'.*time_format="),
        (("2021-03-02", "2021-05", "2022"), "'2022': this is a whole year.*every='year'"),
        (("2021-W53", "2021-W52"), "'2021-W53'"),
    ],
)
def test_a_timeline_names_the_cell_that_it_cannot_place(cells, message):
    with pytest.raises(og.InputError, match=message):
        periods(dated(*cells))


@pytest.mark.parametrize(
    ("cells", "none"),
    [
        ((20240105, 99991231, 99991231), "99991231"),
        (("5 Jan 2024", "\\N", "\\N"), "\\N"),
        ((date(2024, 1, 5), date(9999, 12, 31)), "9999-12-31"),
    ],
)
@pytest.mark.parametrize("on_spark", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_missing_comes_first(request, tmp_path, cells, none, on_spark):
    if on_spark:
        request.getfixturevalue("spark")
    dated(*cells).to_parquet(path := tmp_path / "t.parquet")
    options = {"missing": none, "on_spark": on_spark}
    assert periods(path, "day", **options) == {"2024-01-05": 1}
    assert heights(path, where=SINCE_2024, **options) == {str(cells[0]): 1}


@pytest.mark.parametrize(
    "cells", [(2026121900, 2026113023), ("20261201", "20260105"), ("2026-12", "2026-11")]
)
def test_digits_and_months_compare_as_dates(cells):
    assert list(heights(dated(*cells), where="date >= '2026-12-01'")) == [str(cells[0])]


@pytest.mark.parametrize(
    ("cells", "where", "message"),
    [
        (("12/20/23", "1/15/24"), SINCE_2024, "'1/15/24'.*time_format='month-first'"),
        (("12/20/23", "1/15/24"), "date != '2024-01-15'", "time_format="),
        (("Dezember 2023", "Januar 2024"), SINCE_2024, "time_format="),
        ((5012024, 15012024), SINCE_2024, "time_format="),
        (("12/20/2023", "1/15/2024"), "date >= '1/2/2024'", "2024-03-18"),
    ],
)
def test_a_condition_never_falls_back_on_text_order(cells, where, message):
    with pytest.raises(og.InputError, match=message):
        heights(dated(*cells), where=where)


def test_seasons_are_no_months():
    seasons = dated("2010-11", "2011-12", "2012-13")
    assert sorted(heights(seasons, where="date > '2010-11'")) == ["2011-12", "2012-13"]


def test_a_skipped_folder_still_shows_the_order_of_day_and_month(write, tmp_path):
    for day in ("01-02-2024", "03-02-2024", "15-02-2024"):
        dated(day)[["user", "item"]].to_parquet(write(f"lake/day={day}/0.parquet", ""))
    assert heights(tmp_path / "lake", where="day < '2024-02-02'") == {"01-02-2024": 1}


def test_a_session_in_berlin_changes_no_month(spark, write, tmp_path):
    for day in ("01-31 12", "02-01 00", "03-01 00"):
        path = write(f"lake/ts=2024-{day}%3A00%3A00/0.parquet", "")
        dated(day)[["user", "item"]].to_parquet(path)
    with session_zone(spark, "Europe/Berlin"):
        for on_spark in (False, True):
            found = periods(tmp_path / "lake", on_spark=on_spark)
            assert found == {"2024-01": 1, "2024-02": 1, "2024-03": 1}
        frame = spark.sql("select 1 user, 2 item, timestamp'2024-03-01 00:30' time")
        days, warning = days_of(frame, on_spark=True)
        assert list(days) == [date(2024, 2, 29)]
        assert "time_zone='Europe/Berlin'" in warning
        (warning,) = read(frame, on_spark=True, where="time < '2024-03-01'").warnings
        assert "time_zone='Europe/Berlin'" in warning
        local = read(frame, on_spark=True, where="time > '2024-03-01'", time_zone="Europe/Berlin")
        assert (local.rows, local.warnings) == ([(1, 2)], [])


ORDERS = {"follower": "Order #", "account": "Product(s)"}


@pytest.mark.parametrize(
    ("number", "roles", "options", "expected", "warning"),
    [
        (4, ("Id", "Tags"), {}, {"python": 4, "csv": 3, "excel": 2, "pandas": 2}, None),
        (8, (), {}, {'Frame 8" oak': 2, 'Lamp "Luna", white': 2, "Mat": 2}, None),
        (13, (), {}, {"0440000011": 3, "0440000029": 2}, None),
        (15, (), {}, {"jam": 3, "tea": 3, "bun": 1}, None),
        (
            16,
            ("Transaction ID", "Item name"),
            {},
            {"Tea": 3, "Bun": 2, "Jam": 2},
            "1 line of totals",
        ),
        (
            17,
            ORDERS.values(),
            {"account_separator": ","},
            {"Tea": 4, "Jam": 2, "Bun": 1},
            "quantities",
        ),
        (14, ("film", "cast"), {"where": "genres = 'Horror'"}, {"Ann": 2, "Bo": 2, "Di": 1}, None),
    ],
)
@pytest.mark.parametrize("on_spark", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_an_export_gives_the_right_heights(
    request, monkeypatch, number, roles, options, expected, warning, on_spark
):
    source, roles = file(number), FOLLOWS | dict(zip(FOLLOWS, roles, strict=False))
    if on_spark:
        spark = request.getfixturevalue("spark")
        monkeypatch.setattr(text_read, "MOST_DRIVER_BYTES", 0)
        source = source if source.suffix == ".csv" else og.read(spark, source)
    assert heights(source, roles, on_spark=on_spark, **options) == expected
    warnings = read(source, roles, on_spark=on_spark, **options).warnings
    assert [warning in found for found in warnings] == ([True] if warning else [])


@pytest.mark.parametrize("separator", [None, ","])
def test_pubmed_s_authors(separator):
    with Engine().in_use():
        options = PagOptions(file(5), actor_separator=separator)
        found = read_bibliography(options).authorships.table.to_arrow().to_pydict()
    assert set(found["artifact"]) == {101, 102, 103, 104, 105}
    expected = {"Roe A": 4, "Poe B": 3, "Doe C": 2, "Lee D": 2, "Nap Study Group": 1}
    assert Counter(found["actor"]) == expected


@pytest.mark.parametrize("on_spark", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_an_order_s_fields_can_be_filled_from_its_first_row(request, on_spark):
    source = og.read(request.getfixturevalue("spark"), file(6)) if on_spark else file(6)
    roles = {"follower": "Name", "account": "Lineitem name"}
    paid = {"where": "`Financial Status` = 'paid'", "on_spark": on_spark}
    (warning,) = read(source, roles, **paid).warnings
    assert "only on the first row of each 'Name'" in warning
    assert "fill='Financial Status=Name'" in warning
    found = heights(source, roles, fill="Financial Status=Name", **paid)
    assert found == {"Jam": 3, "Tea": 3, "Bun": 1}
    with pytest.raises(og.InputError, match=r"needs one 'Lineitem name' for each 'Name'"):
        read(source, roles, fill={"Lineitem name": "Name"}, on_spark=on_spark)


def test_small_numbers_are_seconds_of_a_log_with_a_warning():
    with recording() as journal, Scratch() as scratch:
        log = ArrowTable("log", pa.table({"time": [5, 2000, 2001]}))
        times = with_times(log, TextOptions(), scratch)[0].to_arrow()["time"].to_pylist()
    assert times == [5_000_000, 2_000_000_000, 2_001_000_000]
    assert "read as seconds" in journal.warnings[0]


def test_the_commands_take_the_zone():
    found = og.timeline(file(7), time_zone="Asia/Tokyo", engine="driver")
    assert [(str(row["period"]), row["follows"]) for row in rows(found, "periods")] == [
        ("2024-01-01", 3),
        ("2024-02-01", 3),
    ]
    assert "time_zone=" in og.preview(file(7), for_="timeline").warnings[0]
    with pytest.raises(og.InputError, match="no time zone"):
        og.peaks(file(7), time_zone="Tokyo")


def test_empty_formulas_are_empty_ids():
    assert sum(book is None for _, book in read(file(13)).rows) == 4


def test_unsplit_orders_get_advice():
    assert "account_separator= to ','" in warnings_of(file(17), ORDERS)


def test_sizes_are_no_quantities(write):
    path = write("t.csv", "user,item\n1,4 x 6 print|5 x 6 print\n")
    assert sorted(heights(path, account_separator="|")) == ["4 x 6 print", "5 x 6 print"]


def test_what_spark_wrote_is_read_back(spark, tmp_path):
    items = ['8" oak', 'ends in 8"', '"Luna", white', "C:\\a, b\\", "a\\b", 'x\\"y', 'a",b', '"']
    written = list(enumerate(items, 1))
    frame = spark.createDataFrame(written, "user long, item string").coalesce(2)
    frame.write.csv(str(tmp_path / "out"), header=True)
    assert read(tmp_path / "out").rows == written


def test_a_backslash_before_a_closing_quote_is_no_escape(write):
    path = write("t.csv", 'user,item\n1,"C:\\"\n2,"say \\""hi"""\n3,"\\\\host"\n')
    assert read(path).rows == [(1, "C:\\"), (2, 'say \\"hi"'), (3, "\\\\host")]


def test_several_json_arrays_are_one_table(write, tmp_path):
    assert heights(ORDINARY / "21?-json-arrays.json") == {"Alder": 3, "Birch": 2}
    for year, part in zip((2023, 2024), sorted(ORDINARY.glob("21*")), strict=True):
        write(f"pages/year={year}/0.json", part.read_text())
    assert heights(tmp_path / "pages") == {"Alder": 3, "Birch": 2}
    assert heights(tmp_path / "pages", where="year = 2024") == {"Alder": 1, "Birch": 1}


def test_a_column_with_a_usual_name_keeps_its_role():
    customers = [None] * 1200 + [f"c{n % 7}" for n in range(1800)]
    orders = pd.DataFrame({"customer": customers, "product": "tea", "quantity": [1, 2] * 1500})
    assert read(orders).columns == ["customer", "product"]
    with pytest.raises(og.InputError, match=r"has an empty id.*follower= is 'customer'"):
        warnings_of(file(18))


def test_money_is_a_number_in_one_currency():
    def numbers(*cells):
        table = ArrowTable("t", pa.table({"price": cells}))
        return with_numbers(table, "price", None).data["price"].to_pylist()

    assert numbers("$4.50", "$1,200.00", "-$3", "$-2", "7") == [4.5, 1200, -3, -2, 7]
    assert numbers("4,50 €", "1.200,00\u00a0€") == [4.5, 1200]
    with pytest.raises(og.InputError, match="different currencies"):
        numbers("$4", "€5")
    with pytest.raises(og.InputError, match="different currencies"):
        heights(dated("$4", "5 €"), where="date > 1")


def test_a_column_without_a_zone_meets_one_with_a_zone():
    frame = dated(datetime(2024, 1, 1, 9)).assign(sent=pd.Timestamp("2024-01-01 00:00Z"))
    assert heights(frame, where="date = sent", time_zone="Asia/Tokyo")
    assert heights(frame, where="date > sent")
