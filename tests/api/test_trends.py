"""`timeline`: its trends, and heights that are aggregates."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact

import orograph as og
from orograph.methods.landscape.over_time.trends import PeriodCounts, find_trends

KEYWORDS = {
    "follower": "Paper DOI",
    "account": "Author Keywords",
    "account_separator": ",",
    "fold_ids": True,
    "time": "Year",
    "every": "year",
    "engine": "driver",
}
SALES = pd.DataFrame(
    [
        (1, "tea", 1.5, "2024-01-01"),
        (1, "tea", 1.5, "2024-01-09"),
        (1, "jam", 9.0, "2024-01-09"),
        (2, "tea", 3.0, "2024-01-20"),
        (2, "tea;jam", 2.0, "2024-03-31"),
        (None, "jam", 2.0, "2024-03-31"),
    ],
    columns=["follower", "account", "price", "date"],
)


def literal_trends(counts, sizes):
    """From the definition: counts are by period and node."""
    found = {}
    for node, column in enumerate(counts.T):
        tables = [
            np.array(
                [
                    [column[part].sum(), (sizes - column)[part].sum()]
                    for part in (np.s_[:cut], np.s_[cut:])
                ]
            )
            for cut in range(1, len(sizes))
        ]
        fits = [(t * np.log(np.maximum(t, 1) / t.sum(1, keepdims=True))).sum() for t in tables]
        table = tables[cut := int(np.argmax(fits))]
        old, new = table[:, 0] / table.sum(1)
        p = fisher_exact(table).pvalue
        if p < 0.05 / (counts.shape[1] * len(tables)) and max(old, new) > 1.5 * min(old, new):
            found[node] = pytest.approx((cut + 1, old, new, -np.log10(p)))
    return found


def test_trends_follow_their_definition():
    random = np.random.default_rng(0)
    sizes = random.integers(50, 200, 9)
    shares = np.linspace(*random.uniform(0, 0.3, (2, 40)), len(sizes))
    counts = random.binomial(sizes[:, None], shares)
    periods = list(map(PeriodCounts, range(len(sizes)), counts, sizes.tolist()))
    found = find_trends(lambda: periods, np.ones(40, bool), 1.5)
    columns = (
        found["since"].cast("int32"),
        *(found[n] for n in ("old_share", "new_share", "surprise")),
    )
    rows = zip(*(column.to_pylist() for column in columns), strict=True)
    assert 3 < len(found) < 30
    assert dict(zip(found["id"].to_pylist(), rows, strict=True)) == literal_trends(counts, sizes)


def shifting(last_day):
    """Half of the buyers take up tea in the third month."""
    days = ("2024-01-01", "2024-02-01", last_day)
    rows = [(n, "jam", day) for day in days for n in range(60)]
    rows += [(n, "tea", last_day) for n in range(30)]
    return og.timeline(pd.DataFrame(rows, columns=["follower", "account", "date"]), engine="driver")


def test_the_summary_and_explain_show_a_trend_but_a_part_period_gives_no_headline():
    whole, part = shifting("2024-03-31"), shifting("2024-03-02")
    sentence = "tea went from 0% of all followers before 2024-03 to 50% since."
    assert sentence in whole._content().opening
    assert sentence in str(whole.explain("tea"))
    assert (part._content().opening, part.run["counts"]["trends"]) == ("", 1)
    assert "Trends\nLasting shifts" in repr(part)
    assert "as independent" in " ".join(repr(part).split())


def test_six_keywords_have_a_trend_and_none_with_shuffled_dates(data):
    papers = pd.read_csv(data / "vispubdata/vis-papers-1990-2015.csv.gz")
    found = og.timeline(data / "vispubdata/vis-papers-1990-2015.csv.gz", **KEYWORDS)
    trends = found.to_pandas("trends").set_index("id")
    since = {keyword: day.year for keyword, day in trends["since"].items()}
    assert found.run["counts"]["movers"] == 0
    known = {
        "visual analytics": 2006,
        "texture mapping": 2004,
        "scientific visualization": 2003,
        "volume rendering": 2007,
    }
    assert since.keys() == {*known, "virtual environments", "level of detail"}
    assert known.items() <= since.items()
    shares = trends.loc["visual analytics", ["old_share", "new_share"]]
    assert shares.tolist() == [1 / 702, 123 / 1090]  # Of the papers that have keywords.
    for seed in range(5):
        shuffled = papers.assign(Year=np.random.default_rng(seed).permutation(papers["Year"]))
        assert og.timeline(shuffled, **KEYWORDS).run["counts"]["trends"] == 0


@pytest.mark.parametrize("engine", ["driver", pytest.param("spark", marks=pytest.mark.slow)])
def test_heights_are_each_periods_sums_and_shares_of_its_total(request, tmp_path, engine):
    if engine == "spark":
        request.getfixturevalue("spark")
    SALES.to_parquet(path := tmp_path / "sales.parquet")
    found = og.timeline(path, split="account=;", heights="sum(price)", engine=engine)
    history = found.to_pandas("history")[["id", "height", "share", "followers", "is_peak"]]
    assert found.run["engine"] == engine
    assert history.to_numpy().tolist() == [
        ["jam", 9.0, 0.6, 1, True],
        ["tea", 6.0, 0.4, 2, False],
        ["jam", 4.0, 1.0, 1, True],
        ["tea", 2.0, 0.5, 1, False],
    ]
    periods = found.to_arrow("periods").to_pydict()
    assert (periods["total"], periods["follows"]) == ([15.0, None, 4.0], [3, 0, 2])
    assert "with price 9." in str(
        og.timeline(SALES[:4], heights="sum(price)", engine="driver").explain("jam")
    )


def test_cumulative_heights_and_their_map():
    found = og.timeline(
        SALES, split="account=;", heights="sum(price)", cumulative=True, map=True, engine="driver"
    )
    assert found.to_pandas("history")["height"].tolist() == [9, 6, 9, 6, 13, 8]
    assert "Movers and trends are tested on counts of followers" in found._page()


@pytest.mark.parametrize(
    ("heights", "message"),
    [("heights.csv", "give an aggregate"), ("mean(price)", "no value for 'jam' in 2024-01")],
)
def test_refusals(heights, message):
    with pytest.raises(og.InputError, match=message):
        og.timeline(SALES[:4].replace({9.0: np.nan}), heights=heights, engine="driver")
