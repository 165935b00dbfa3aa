from datetime import UTC, date, datetime, timedelta

import pyarrow as pa
import pytest

from orograph.errors import InputError
from orograph.io.values.time_columns import with_times
from orograph.options.durations import duration
from orograph.options.shared import TextOptions
from orograph.spark.scratch import Scratch
from tests.tables import table_of

NOON = 1_341_403_200  # 2012-07-04T12:00:00Z


def seconds(data, time_format=None):
    data = pa.table({"time": data}) if isinstance(data, list | pa.Array) else data
    with Scratch() as scratch:
        table, _ = with_times(table_of("log", data), TextOptions(time_format=time_format), scratch)
        return [micros / 1e6 for micros in table.to_arrow()["time"].to_pylist()]


@pytest.mark.parametrize(
    ("cell", "time_format"),
    [
        (NOON, None),
        (NOON * 1000, None),
        (float(NOON), None),
        (f" {NOON} ", None),
        (f"{NOON},0", None),
        ("1,341,403,200", None),
        ("1.341403200000000000e+09", None),
        (NOON * 10**6, "us"),
        (NOON * 10**9, "ns"),
        ("41094,5", "spreadsheet"),
        ("2012-07-04T12:00:00Z", None),
        ("2012-07-04 12:00:00.000 UTC", None),
        ("2012-07-04T14:00:00+02:00", None),
        ("2012-07-04T06:30-0530", None),
        ("2012-07-04 12:00", None),
        ("2012/7/4 12:00:00", None),
        ("Wed Jul 04 12:00:00 +0000 2012", None),
        ("04/07/2012 12:00", "%d/%m/%Y %H:%M"),
        ("04/07/2012 12:00", "day-first"),
        ("7/4/12 12:00 PM", "month-first"),
        ("4 Jul 2012 12:00", None),
        ("04-JUL-2012 12:00:00", None),
        ("July 4th, 2012 at 12:00 pm", None),
        ("Wed, 4 Jul 2012 14:00:00 +0200", None),
        ("2012.07.04 12:00", None),
        (201207041200, "%Y%m%d%H%M"),
        (201207041200, None),
        (datetime(2012, 7, 4, 12), None),
        (datetime(2012, 7, 4, 12, tzinfo=UTC), None),
    ],
)
def test_every_spelling_is_the_same_instant(cell, time_format):
    assert seconds([cell], time_format) == [NOON]


@pytest.mark.parametrize(
    "cells",
    [
        ["18/03/2024", "01/02/2024 00:30"],
        ["3/18/2024", "2/1/2024 12:30 AM"],
        ["18.03.2024", "1.2.2024, 0:30"],
        ["18 Mar 2024", "Feb 1, 2024 00:30"],
    ],
)
def test_one_date_settles_the_order_of_the_whole_column(cells):
    assert seconds(cells) == seconds(["2024-03-18", "2024-02-01 00:30"])


def test_days_fractions_and_offsets_that_change():
    assert seconds([date(2012, 7, 4)]) == seconds(["2012-07-04"]) == [NOON - 12 * 3600]
    assert seconds(["0", "1.5", "-2"]) == [0, 1.5, -2]
    assert seconds(["2012-07-04T13:00:00,25+01", "2012-07-04T12:00Z"]) == [NOON + 0.25, NOON]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["2012-07-04", "04/07/2012"], r"'04/07/2012'.*time_format='day-first'"),
        (["18/03/2024", "19/03/2024", "3/20/2024"], "'3/20/2024': this date is month-first"),
        (["18/03/24"], "year in full"),
        (["31/02/2024"], "'31/02/2024'"),
        (["2012-07-04", "0001-01-01"], "year is out of range"),
        (["2012-07-04", "2012-02-30"], "'2012-02-30'"),
        (["5", "now"], "'now'"),
        (["1.3414E+09"], "must be Unix seconds"),
        ([NOON, None], "time empty"),
        ([1.0, float("inf")], "time inf"),
        ([True], "must be Unix seconds"),
        ([NOON, NOON, NOON * 1000], f"{NOON}000: the times are mostly Unix seconds"),
        (["2012-07-04T12:00Z", "2012-07-04T12:00"], "without a time zone"),
        ([NOON * 10**6], "us or ns"),
        ([41094.5, 41095], "spreadsheet's day number"),
    ],
)
def test_an_unreadable_or_ambiguous_time_names_its_row(cells, message):
    with pytest.raises(InputError, match=message):
        seconds(cells)


def test_spark_reads_times_alike_in_any_session_zone(spark):
    before = spark.conf.get("spark.sql.session.timeZone")
    spark.conf.set("spark.sql.session.timeZone", "America/New_York")
    try:
        for cell in ("timestamp'2012-07-04 12:00:00Z'", "timestamp_ntz'2012-07-04 12:00'"):
            assert seconds(spark.sql(f"SELECT {cell} AS time")) == [NOON]
        dates = spark.createDataFrame([("7/4/2012 12:00",), ("7/14/2012 12:00",)], "time string")
        assert sorted(seconds(dates)) == [NOON, NOON + 10 * 86_400]
        with pytest.raises(InputError, match="time 'soon'"):
            seconds(spark.sql("SELECT explode(array('2012-07-04 12:00', 'soon')) AS time"))
    finally:
        spark.conf.set("spark.sql.session.timeZone", before)


def test_durations():
    spans = ["360s", "6 min", "0.1H", "5m60s", timedelta(minutes=6)]
    assert {duration("--slot", span) for span in spans} == {360_000_000}


@pytest.mark.parametrize("span", ["360", 360, "0s", "-1h", "1 month", "", "1e999d"])
def test_a_duration_needs_a_unit_and_a_length(span):
    with pytest.raises(InputError, match="with its unit"):
        duration("--slot", span)


@pytest.mark.parametrize("time_format", ["dd/MM/yyyy", "%Q", "%d%d"])
def test_a_bad_time_format_is_refused(time_format):
    with pytest.raises(InputError, match="strptime"):
        TextOptions(time_format=time_format)
