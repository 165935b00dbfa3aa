"""A date means the same as a column, a folder and a typed value, on both engines. pandas judges."""

import random
from collections import Counter
from contextlib import contextmanager
from itertools import cycle
from typing import NamedTuple
from urllib.parse import quote

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from orograph.io.inputs.pairs import read_input
from orograph.io.table import SparkTable
from orograph.journal import recording
from orograph.methods.landscape.over_time.days import with_days
from orograph.methods.landscape.over_time.periods import as_date
from orograph.options.shared import TextOptions
from orograph.spark.scratch import Scratch
from orograph.tasks.engine import Engine
from orograph.tasks.spark_engine import SparkEngine
from tests.io.test_where import kept

SESSION_ZONES = ["UTC", "Europe/Berlin", "America/Los_Angeles"]
# By --time-zone: an instant at which its clocks change. Santiago's skip midnight.
CHANGES = {
    None: "2024-03-31 01:00Z",
    "Europe/Berlin": "2024-10-27 01:00Z",
    "America/New_York": "2024-03-10 07:00Z",
    "America/Santiago": "2024-09-08 04:00Z",
    "+05:30": "2024-02-29 18:30Z",
}


class Spelling(NamedTuple):
    write: object  # A strftime pattern, or a function of a pandas Timestamp.
    period: str = "s"  # What it keeps of a time, as pandas names periods.
    shown_in: str | None = None  # The zone that it names, if any.
    time_format: str | None = None

    def cell(self, time):
        return time.strftime(self.write) if isinstance(self.write, str) else self.write(time)


SPELLINGS = [
    Spelling("%Y-%m-%d %H:%M:%S"),
    Spelling("%Y-%m-%dT%H:%M:%S.000Z", shown_in="UTC"),
    Spelling(pd.Timestamp.isoformat, shown_in="Australia/Adelaide"),
    Spelling("%Y%m%dT%H%M%SZ", shown_in="UTC"),
    Spelling("%Y-%m-%d %H:%M:%S %z %Z", shown_in="UTC"),
    Spelling("%Y-%m-%d %H:%M:%S %Z", shown_in="America/Los_Angeles"),
    Spelling("%a, %d %b %Y %H:%M:%S %z", shown_in="America/St_Johns"),
    Spelling("%a %b %d %H:%M:%S %z %Y", shown_in="UTC"),
    Spelling("%a %b %d %Y %H:%M:%S GMT%z (local time)", shown_in="Europe/Berlin"),
    Spelling("%B %d, %Y at %I:%M\u202f%p", "min"),
    Spelling("%m/%d/%Y %I:%M:%S %p"),
    Spelling("%d.%m.%Y %H:%M", "min"),
    Spelling("%d/%m/%y", "D", time_format="day-first"),
    Spelling("%d%m%Y", "D", time_format="%d%m%Y"),
    *(Spelling(day, "D") for day in ("%Y-%m-%d", "%Y/%m/%d", "%d-%m-%Y", "%d %b %Y", "%Y %b %d")),
    *(Spelling(day, "D") for day in ("%Y%m%d", "%G-W%V-%u")),
    Spelling(lambda time: f"{time.year}. {time.month}. {time.day}.", "D"),
    Spelling(lambda time: f"{time.year}年{time.month}月{time.day}日", "D"),
    Spelling("%Y%m%d%H", "h"),
    Spelling("%Y-%m-%d-%H", "h"),
    Spelling("%G-W%V", "W"),
    *(Spelling(month, "M") for month in ("%Y-%m", "%Y/%m", "%m/%Y", "%B %Y", "%Y%m")),
    Spelling(lambda time: f"{time.year}Q{time.quarter}", "Q"),
    Spelling(lambda time: f"Q{time.quarter} {time.year}", "Q"),
    Spelling("%Y", "Y"),
    Spelling(lambda time: time.value // 10**9, shown_in="UTC"),
    Spelling(lambda time: time.value / 10**6, shown_in="UTC"),
    Spelling(lambda time: time.value // 10**3, shown_in="UTC", time_format="us"),
]
STORED = [
    Spelling(pd.Timestamp.to_pydatetime),
    Spelling(pd.Timestamp.to_pydatetime, shown_in="UTC"),
    Spelling(pd.Timestamp.date, "D"),
]


def days_of(source, on_spark=False, every="day", time=None, **given):
    """The rows of each day, as `timeline` counts them, and the warnings."""
    roles, options = {"follower": None, "account": None, "time": time}, TextOptions(**given)
    with (
        (SparkEngine if on_spark else Engine)().in_use(),
        recording() as journal,
        Scratch() as held,
    ):
        read = read_input(source, "follows", roles, options)
        table, days, rows = with_days(read, read.table, options, every, held)
        assert isinstance(table, SparkTable) == on_spark
    return dict(zip(map(as_date, days), rows.tolist(), strict=True)), " ".join(journal.warnings)


@contextmanager
def session_zone(spark, zone):
    before = spark.conf.get("spark.sql.session.timeZone")
    spark.conf.set("spark.sql.session.timeZone", zone)
    try:
        yield
    finally:
        spark.conf.set("spark.sql.session.timeZone", before)


def drawn_times(draw, spelling, zone):
    """Times around a change of the clocks and far from it, as written, and the instants they mean."""
    change, zone = pd.Timestamp(CHANGES[zone]), zone or "UTC"
    reaches = [3600] * 4 + [86_400] * 3 + [400 * 86_400] * 3
    times = [change + pd.Timedelta(seconds=draw.randint(-reach, reach)) for reach in reaches]
    times = pd.DatetimeIndex([*times, pd.Timestamp("2023-06-20 12:00Z")])  # It shows the order.
    if spelling.shown_in:
        return times.tz_convert(spelling.shown_in), times.tz_convert(zone)
    clock = times.tz_convert(zone).tz_localize(None).to_period(spelling.period).start_time
    return clock, clock.tz_localize(zone, [True] * len(clock), nonexistent="shift_forward")


def check(tmp_path, spelling, seed, on_spark, names=("column", "folder")):
    draw = random.Random(seed)
    zone = draw.choice(list(CHANGES))
    written, meant = drawn_times(draw, spelling, zone)
    cells = [spelling.cell(time) for time in written]
    for row, cell in enumerate(cells):
        (folder := tmp_path / f"folder={quote(str(cell), safe=' ')}").mkdir(
            exist_ok=True, parents=True
        )
        data = {"row": [row], "user": [row], "item": [1], "column": [cell]}
        pq.write_table(pa.table(data), folder / f"{row}.parquet")
    options = {"time_zone": zone, "time_format": spelling.time_format}
    for name in names:
        assert days_of(tmp_path, on_spark, time=name, **options)[0] == Counter(meant.date), name
        # The typed value is a cell's own spelling, if that is clear by itself, or else ISO.
        row = draw.randrange(len(cells))
        is_clear = isinstance(cells[row], str) and not cells[row].isdigit() and meant[row].day > 12
        typed = cells[row] if is_clear else meant[row].isoformat()
        sign, test = draw.choice([(">=", meant.__ge__), ("<=", meant.__le__), ("=", meant.__eq__)])
        found = kept(tmp_path, f"{name} {sign} '{typed}'", on_spark, **options)
        assert found == test(meant[row]).nonzero()[0].tolist(), (name, sign, typed)
    # The spelling as a typed value, against stored instants. Only the driver ever reads that.
    if isinstance(cells[0], str) and not cells[0].isdigit() and not on_spark:
        data = {"row": range(len(cells)), "item": [1] * len(cells), "at": meant}
        pq.write_table(pa.table(data), path := tmp_path.with_suffix(".parquet"))
        expected = (meant >= meant[-1]).nonzero()[0].tolist()
        assert kept(path, f"at >= '{cells[-1]}'", on_spark, **options) == expected


@pytest.mark.parametrize("number", range(len(SPELLINGS + STORED)))
def test_the_driver_agrees_with_pandas(tmp_path, number):
    check(tmp_path / "lake", (SPELLINGS + STORED)[number], number, on_spark=False)


@pytest.mark.slow
@pytest.mark.parametrize("turn", range(3))
def test_spark_agrees_with_pandas_in_any_session_zone(spark, tmp_path, turn):
    """What Spark may take for a time is tried in every zone, and each other text in one."""
    cases = [(spelling, "column") for spelling in STORED] + [(SPELLINGS[0], "folder")]
    cases += zip(SPELLINGS[1 + turn :: 3], cycle(["folder", "column"]))
    with session_zone(spark, SESSION_ZONES[turn]):
        for number, (spelling, name) in enumerate(cases):
            check(tmp_path / str(number), spelling, f"{turn} {number}", True, [name])
