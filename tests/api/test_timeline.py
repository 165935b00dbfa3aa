from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import orograph as og
from orograph.io.lazy_tables import LazyTable
from orograph.methods.landscape.over_time import landscapes, period_sort, timeline_data
from tests.commands import tables
from tests.tables import rows, tables_of

COLUMNS = ["follower", "account", "time"]
PANDAS_PERIODS = {"day": "D", "week": "W-SUN", "month": "M", "quarter": "Q", "year": "Y"}
# Each begins a day, week, month, quarter and year at once.
EDGES = [datetime(year, 1, 1, tzinfo=UTC) for year in (1968, 2024)]


def timeline(table, **options):
    return og.timeline(table, **{"engine": "driver"} | options)


@pytest.fixture(scope="module")
def dated():
    header, *found = tables()["dated"]
    return pd.DataFrame(found, columns=header)


@st.composite
def cases(draw):
    """Follows within a microsecond of the edges of a few periods, written in several zones."""
    every, edge = draw(st.sampled_from(list(PANDAS_PERIODS))), draw(st.sampled_from(EDGES))
    first = pd.Period(edge.date(), PANDAS_PERIODS[every])

    def written(step, nudge, hours):
        instant = (first + step).start_time.tz_localize(UTC) + timedelta(microseconds=nudge)
        return instant.astimezone(timezone(timedelta(hours=hours))).isoformat()

    zones = st.sampled_from([0, -8, 5.5, 14])
    times = st.builds(written, st.sampled_from([0, 1, 4]), st.integers(-1, 1), zones)
    ids = st.integers(0, 7), st.sampled_from("abcdefg")
    follows = draw(st.lists(st.tuples(*ids, times), min_size=1, max_size=60))
    follows += draw(st.lists(st.tuples(*ids, st.sampled_from([None, " "])), max_size=2))
    filters = {
        "max_follows": draw(st.sampled_from([None, 3])),
        "plateaus": draw(st.sampled_from(["paper", "merge"])),
        "largest_component": draw(st.booleans()),
    }
    return pd.DataFrame(follows, columns=COLUMNS), every, draw(st.booleans()), filters


def assert_like_peaks(result, follows, every, cumulative, **filters):
    time = pd.to_datetime(follows.iloc[:, 2].str.strip(), utc=True, format="ISO8601")
    period = time.dt.tz_localize(None).dt.to_period(PANDAS_PERIODS[every])
    history, periods = [], []
    for one in pd.period_range(period.min(), period.max()):
        own, day = follows[period <= one if cumulative else period == one], one.start_time.date()
        nodes, followers = [], own.follower.nunique()
        most = own.groupby("account").follower.nunique().max() if followers else 0
        if most >= filters.get("min_followers", 1):
            run = og.peaks(own[["follower", "account"]], engine="driver", **filters)
            nodes, peaks = rows(run, "nodes"), {row["id"]: row for row in rows(run, "peaks")}
        history += [
            {name: node[name] for name in ("id", "height", "reach", "lead", "is_peak")}
            | {name: peaks.get(node["id"], {}).get(name) for name in ("prominence", "parent")}
            | {"period": day, "share": node["height"] / followers}
            for node in nodes
        ]
        periods.append((day, followers, len(nodes), sum(node["height"] for node in nodes)))
    assert rows(result, "history") == history
    assert [tuple(row.values()) for row in rows(result, "periods")] == periods
    assert result.run["inputs"]["follows"]["dropped"]["no_date"] == time.isna().sum()


@settings(max_examples=60, deadline=None)
@given(cases())
def test_every_period_equals_peaks_on_its_rows(case):
    follows, every, cumulative, filters = case
    result = timeline(follows, every=every, cumulative=cumulative, **filters)
    assert_like_peaks(result, follows, every, cumulative, **filters)


@pytest.mark.parametrize("least", [12, 22])
def test_min_followers_holds_in_each_period_but_movers_have_true_heights(dated, least):
    result = timeline(dated, min_followers=least)
    assert_like_peaks(result, dated, "month", False, min_followers=least)
    march = dated[dated.date == "2024-03-09"].groupby("account").follower.nunique()
    movers = result.to_pandas("movers")
    assert movers.new_height.tolist() == march.reindex(movers.id, fill_value=0).tolist()
    assert movers.new_height.between(1, least - 1).any()


def test_movers_are_those_of_compare_across_an_empty_period(dated):
    later = dated.replace({"2024-03-09": "2024-04-09"})
    runs = (
        og.peaks(later[later.date.str[5:7] == month].iloc[:, :2], engine="driver")
        for month in ("02", "04")
    )
    expected = [{"period": date(2024, 4, 1)} | row for row in rows(og.compare(*runs), "movers")]
    assert rows(timeline(later), "movers") == expected != []


def test_cumulative_movers_compare_the_new_follows():
    follows = [(fan, "old", f"{year}-05-01") for fan in range(40) for year in (2020, 2021)]
    follows += [(fan, "new", "2021-05-01") for fan in range(30)]
    result = timeline(pd.DataFrame(follows, columns=COLUMNS), every="year", cumulative=True)
    found = [(r["id"], r["old_height"], r["new_height"]) for r in rows(result, "movers")]
    assert found == [("new", 0, 30), ("old", 40, 0)]
    assert [row["height"] for row in result.explain("old")["history"]] == [40, 40]


def test_spark_sorts_rows_that_do_not_fit_the_driver(spark, dated, monkeypatch):
    follows = pd.concat([dated, pd.DataFrame([(1, 2, None), (3, 4, "")], columns=dated.columns)])
    expected = timeline(follows, cumulative=True)
    monkeypatch.setattr(period_sort, "BYTES_PER_FOLLOW", 1 << 40)
    result = og.timeline(spark.createDataFrame(follows), engine="spark", cumulative=True)
    found = [result.run[key] for key in ("engine", "builder", "periods_as_tasks")]
    assert found == ["spark", "spark", 3]
    assert tables_of(result) == tables_of(expected)
    for key in ("dropped", "duplicate", "first_date", "last_date"):
        assert result.run["inputs"]["follows"][key] == expected.run["inputs"]["follows"][key]


@pytest.mark.parametrize("engine", ["driver", "spark"])
def test_a_period_too_large_for_a_task_is_spread_over_the_engine(spark, dated, monkeypatch, engine):
    expected = timeline(dated)
    room = 300 * landscapes.BYTES_PER_FOLLOW + 36 * landscapes.BYTES_PER_ACCOUNT
    for kind in (landscapes.Engine, *landscapes.Engine.__subclasses__()):
        monkeypatch.setattr(kind, "task_memory", lambda self, limit: room)
    result = timeline(dated, engine=engine)
    found = [result.run[key] for key in ("engine", "plan", "periods_as_tasks")]
    assert found == [engine, "broadcast", 1]
    assert tables_of(result) == tables_of(expected)


def test_limits_name_the_period_and_the_dates(dated):
    with pytest.raises(og.InputError, match="In the month 2024-01: The projection would compare"):
        timeline(dated, max_pairs=5)
    stray = pd.concat([dated, pd.DataFrame([(1, 1, "1970-01-01")], columns=dated.columns)])
    with pytest.raises(
        og.InputError, match="from 1970-01-01 to 2024-03-09, which makes 651 months"
    ):
        timeline(stray)
    with pytest.raises(og.InputError, match="leaves no account in any month"):
        timeline(dated, min_followers=1000)
    with pytest.raises(og.InputError, match="has no date in its column 'date'"):
        timeline(dated.assign(date=None), time="date")
    with pytest.raises(og.InputError, match="time 'soon'"):
        timeline(dated.replace({"2024-03-09": "soon"}))
    assert "fall in one year" in timeline(dated, every="year").run["warnings"][0]


@pytest.mark.parametrize(
    ("every", "values"), [("year", [2023, 2024]), ("month", ["2023-12", "2024-01"])]
)
def test_the_time_may_be_a_partition_column(tmp_path, every, values):
    follows = pd.DataFrame({"follower": [1, 2], "account": [7, 7], every: values})
    follows.to_parquet(tmp_path / "lake", partition_cols=[every])
    result = timeline(tmp_path / "lake", time=every, every=every)
    assert rows(result, "periods")[1:] == [
        {"period": date(2024, 1, 1), "followers": 1, "accounts": 1, "follows": 1}
    ]
    assert "(part)" not in repr(result)


def test_where_explain_export_and_report(dated, cli, tmp_path):
    dated.to_csv(tmp_path / "in.csv", index=False)
    run = tmp_path / "run"
    done = cli("timeline", tmp_path / "in.csv", "--where", "date >= '2024-02'", "--out", run)
    assert "2 months (2024-02 to 2024-03)" in done.stdout
    assert "2024-03 (part)" in done.stdout
    told = cli("explain", run, "24").stdout
    assert "greatest in 2024-03" in told
    assert "rose" in told
    assert '"period": "2024-02-01"' in cli("explain", run, "24", "--json").stdout
    assert (
        cli("report", run).exit_code == cli("export", run, "--out", tmp_path / "x").exit_code == 0
    )
    assert pd.read_csv(tmp_path / "x/periods.csv").period.tolist() == ["2024-02-01", "2024-03-01"]


def test_the_map_is_that_of_all_periods_together(dated):
    result = timeline(dated, map=True)
    whole = og.peaks(dated[["follower", "account"]], map=True, engine="driver")
    for name in ("places", "regions", "neighbours"):
        assert rows(result, name) == rows(whole, name)
    placed = result.to_pandas("history").merge(result.to_pandas("places"), on="id")
    for row in rows(result, "region_history"):
        period = placed[placed.period == row["period"]]
        own = period[period.region == row["region"]].set_index("id").height
        assert (row["share"], row["summit"]) == (own.sum() / period.height.sum(), own.idxmax())
    assert len(rows(result, "region_history")) == placed.groupby(["region", "period"]).ngroups


def shuffled(follows):
    """With the dates shuffled among the followers, so that nothing truly changes."""
    follower, _, time = follows.columns
    dates = follows.groupby(follower)[time].first()
    dates[:] = np.random.default_rng(0).permutation(dates.to_numpy())
    return follows.assign(**{time: follows[follower].map(dates)})


def first_movers(result, period):
    movers = [row for row in rows(result, "movers") if row["period"] == period][:5]
    return [(row["id"], row["change"], row["old_height"], row["new_height"]) for row in movers]


def test_known_answers_of_ask_ubuntu(data):
    path = data / "askubuntu/tags.parquet"
    result = timeline(path, every="year")
    assert ("12.04", "rose", 38, 7143) in first_movers(result, date(2012, 1, 1))
    assert ("14.04", "rose", 19, 7364) in first_movers(result, date(2014, 1, 1))
    assert ("16.04", "rose", 30, 8454) in first_movers(result, date(2016, 1, 1))
    assert len(rows(timeline(shuffled(pd.read_parquet(path)), every="year"), "movers")) <= 3


@pytest.mark.slow
def test_known_answers_of_legacy_decks(data):
    path, legacy = data / "decks/cards.parquet", [("format", "=", "Legacy")]
    decks = pq.read_table(path, columns=["deck", "card", "date"], filters=legacy).to_pandas()
    result = timeline(decks)
    assert ("Grief", "left", 540, 0) in first_movers(result, date(2024, 9, 1))
    assert ("Vexing Bauble", "fell", 521, 2) in first_movers(result, date(2025, 1, 1))
    assert ("Psychic Frog", "fell", 496, 1) in first_movers(result, date(2025, 1, 1))
    assert len(rows(timeline(shuffled(decks)), "movers")) <= 3


def test_a_label_column_and_the_warning_of_wrong_columns(dated):
    named = dated.assign(name="no. " + dated.account.astype(str))
    result = timeline(named, follower="follower", account="account", label_column="name")
    for table in ("history", "movers"):
        assert {row["label"] == f"no. {row['id']}" for row in rows(result, table)} == {True}
    lone = timeline(dated.assign(follower=range(len(dated))), follower="follower")
    assert "no two of the 36 accounts share a follower" in lone.run["warnings"][0]


@pytest.mark.parametrize(
    ("own", "outcome"),
    [("follower", "no two of the 36 accounts share"), ("account", "have only one follower")],
)
def test_spark_warns_of_wrong_columns_as_the_driver_does(spark, dated, monkeypatch, own, outcome):
    follows = dated.assign(**{own: range(len(dated))})
    [expected] = timeline(follows, follower="follower").run["warnings"]
    monkeypatch.setattr(period_sort, "BYTES_PER_FOLLOW", 1 << 40)
    result = og.timeline(follows, follower="follower", engine="spark")
    assert outcome in expected
    assert (result.run["builder"], result.run["warnings"]) == ("spark", [expected])


def test_a_history_beyond_the_limit_waits_on_disk_and_the_page_takes_its_highest(
    dated, monkeypatch
):
    whole = timeline(dated, cumulative=True)
    history = whole._tables["history"]
    assert isinstance(history, LazyTable)
    monkeypatch.setattr(timeline_data, "_LEAST_HEIGHTS", 1)
    options = {"max_memory": 12 * timeline_data._BYTES_PER_HEIGHT}
    held = timeline_data.page_history({"history": history}, options).to_pandas()
    all_rows = whole.to_pandas("history")
    highest = all_rows.groupby("id").height.max().sort_values(ascending=False, kind="stable")
    assert 0 < len(held) <= 12
    assert set(held.id) == set(highest.index[: held.id.nunique()])
    assert len(held) == all_rows.id.isin(held.id).sum()


def test_a_warning_of_one_period_is_recorded():
    sales = [(1, "tea", "2024-01-05", 3), (1, "jam", "2024-01-05", -2), (2, "tea", "2024-02-05", 1)]
    result = timeline(pd.DataFrame(sales, columns=[*COLUMNS, "price"]), heights="sum(price)")
    assert any("1 negative height" in warning for warning in result.run["warnings"])
