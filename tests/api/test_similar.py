"""`similar` against brute force."""

import math
import random
from fractions import Fraction

import pandas as pd
import pytest

import orograph as og


def follows_with_ties(seed):
    """Few followers, so that twins and equal similarities abound."""
    dice = random.Random(seed)
    pairs = {(dice.randrange(14), int(60 * dice.random() ** 2)) for _ in range(110)}
    return pd.DataFrame(sorted(pairs | {(99, 99)}), columns=["follower", "account"])


MEASURES = {
    "jaccard": lambda s, a, b, n: Fraction(s, a + b - s),
    "cosine": lambda s, a, b, n: Fraction(s * s, a * b),  # Squared.
    "confidence": lambda s, a, b, n: Fraction(s, a),
    "lift": lambda s, a, b, n: Fraction(s * n, a * b),
}


def brute_force(follows, top, measure="jaccard", min_shared=1):
    fans = follows.groupby("account").follower.agg(set).to_dict()
    rows, everyone = [], follows.follower.nunique()
    for u in sorted(fans):
        others = sorted(
            (-MEASURES[measure](shared, len(fans[u]), len(fans[v]), everyone), v, shared)
            for v in fans
            if v != u and (shared := len(fans[u] & fans[v])) >= min_shared
        )
        for rank, (alike, v, shared) in enumerate(others[:top], 1):
            rows.append(
                (u, rank, v, math.sqrt(-alike) if measure == "cosine" else float(-alike), shared)
            )
    return rows


def rows_of(result):
    table = result._tables["similar"].to_arrow()
    assert len(table) == result.run["counts"]["similar"]
    return [tuple(row.values()) for row in table.to_pylist()]


@pytest.mark.parametrize("top", [1, 3, 10, 10**9])
@pytest.mark.parametrize("seed", range(5))
def test_it_equals_brute_force(seed, top):
    follows = follows_with_ties(seed)
    if seed % 2:
        follows["account"] = follows.account.astype(str)
    assert rows_of(og.similar(follows, top=top, engine="driver")) == brute_force(follows, top)


@pytest.mark.parametrize("min_shared", [1, 2, 3, 10**12])
@pytest.mark.parametrize("measure", MEASURES)
def test_each_measure_equals_brute_force(measure, min_shared):
    for seed, top in enumerate([1, 2, 4, 10, 99]):
        follows, rule = follows_with_ties(seed), {"measure": measure, "min_shared": min_shared}
        found = og.similar(follows, top=top, engine="driver", **rule)
        assert rows_of(found) == brute_force(follows, top, **rule)


@pytest.mark.parametrize(("measure", "min_shared"), list(zip(MEASURES, [1, 1, 1, 2], strict=True)))
def test_spark_gives_the_same(spark, measure, min_shared):
    follows = follows_with_ties(0)
    result = og.similar(follows, top=4, measure=measure, min_shared=min_shared, engine="spark")
    assert rows_of(result) == brute_force(follows, 4, measure, min_shared)
    assert result.run["engine"] == "spark"


def test_lift_leaves_the_busy_followers_out_of_all():
    follows = follows_with_ties(3)
    calm = follows[follows.groupby("follower").account.transform("size") <= 7]
    result = og.similar(follows, max_follows=7, measure="lift", engine="driver")
    assert 0 < len(calm) < len(follows)
    assert rows_of(result) == brute_force(calm, 10, "lift")


def test_the_rows_of_twins_are_counted_before_they_are_listed():
    twins = pd.DataFrame({"follower": 0, "account": range(200_000)})
    with pytest.raises(og.InputError, match=r"20,000,000,000 pairs.*Lower top="):
        og.similar(twins, top=100_000, engine="driver")
    with pytest.raises(og.InputError, match="twins='classes'"):
        og.peaks(twins, twins="pairs", engine="driver")


def test_filters():
    follows = follows_with_ties(2)
    kept = follows[follows.groupby("account").follower.transform("size") >= 2]
    calm = kept[kept.groupby("follower").account.transform("size") <= 5]
    result = og.similar(follows, min_followers=2, max_follows=5, engine="driver")
    assert 0 < len(calm) < len(kept) < len(follows)
    assert rows_of(result) == brute_force(calm, 10)


def test_limits():
    with pytest.raises(og.InputError, match="max_pairs="):
        og.similar(follows_with_ties(0), max_pairs=5, engine="driver")
    chain = pd.DataFrame([(n, n + step) for n in range(2000) for step in (0, 1)])
    found = og.similar(chain, top=2000, max_memory="4m", engine="driver")  # The lists are spilt.
    assert found.run["counts"]["similar"] == 4000


def test_lists_of_too_many_twins_are_refused_before_the_search(monkeypatch):
    monkeypatch.setattr("orograph.methods.landscape.run.similar.similar_table", None)
    twins = pd.DataFrame({"follower": 0, "account": range(150_000)})
    with pytest.raises(og.InputError, match=r"18,000,000,000 pairs .* Lower top="):
        og.similar(twins, top=120_000, engine="driver")


def test_labels_and_a_saved_run(sample, tmp_path):
    result = og.similar(sample / "follows.csv", labels=sample / "topics.csv", engine="driver")
    columns = ["id", "label", "rank", "other", "other_label", "similarity", "shared"]
    assert result._tables["similar"].columns == columns
    result.save(tmp_path / "run")
    assert repr(og.load(None, tmp_path / "run")) == repr(result)
    assert "Cooking" in repr(result)


def test_one_account():
    result = og.similar(pd.DataFrame({"fan": [1, 2], "artist": [7, 7]}), engine="driver")
    assert rows_of(result) == []
    assert "1 artist," in repr(result)
