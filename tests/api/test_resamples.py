"""Resampled peaks, the changes that exceed their noise, and `study stability`."""

import random

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import orograph as og
from orograph.methods.landscape.kernels.jaccard import rng_forest
from orograph.methods.landscape.resampling.draws import Coin, id_hashes, kept_by

ADDED = ["support", "mean_prominence"]


def peaks(follows, **options):
    return og.peaks(follows, **{"engine": "driver", **options})


def frame(result, name):
    return result._tables[name].to_arrow().to_pandas()


def small(seed):
    dice = random.Random(seed)
    pairs = {(f, (f + int(25 * dice.random() ** 3)) % 70) for f in range(90) for _ in range(3)}
    pairs |= {(90 + twin % 2, 100 + twin) for twin in range(6)} | {(90, 3), (91, 3)}
    return pd.DataFrame(sorted(pairs), columns=["follower", "account"])


def half(follows, *coins):
    return follows[kept_by(id_hashes(pa.array(follows.follower)), coins)]


@pytest.fixture(scope="module")
def forum(sample):
    return pd.read_csv(sample / "forum.csv.gz", comment="#")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("case", ["plain", "merge", "busy", "heights"])
def test_a_resample_is_a_plain_run_on_half_of_the_followers(monkeypatch, case, seed):
    monkeypatch.setattr(rng_forest, "_LEAST_DENSITY", 1e9 if seed == 0 else 0)
    follows = small(seed)
    ids = sorted(set(follows.account))
    heights = pd.DataFrame({"id": ids, "height": [id_ * 7 % 5 + 0.5 for id_ in ids]})
    options = {
        "merge": {"plateaus": "merge"},
        "busy": {"max_follows": 2},
        "heights": {"heights": heights},
    }.get(case, {})
    halves = pd.concat(
        frame(peaks(half(follows, Coin((seed, n))), **options), "peaks") for n in range(4)
    ).groupby("id")
    found = frame(peaks(follows, resamples=4, seed=seed, **options), "nodes").set_index("id")
    scale = 1 if case == "heights" else 2
    assert found.support[found.support > 0].to_dict() == (halves.size() / 4).to_dict()
    expected = (halves.prominence.sum() * scale / 4).reindex(found.index, fill_value=0)
    assert found.mean_prominence.to_dict() == expected.to_dict()


@pytest.mark.parametrize("nearest", [1, 24])
def test_the_forest_gives_the_prominences_of_the_whole_rng(monkeypatch, forum, nearest):
    monkeypatch.setattr(rng_forest, "_MOST_NEAREST", nearest)
    found = []
    for density in (0, 1e9):
        monkeypatch.setattr(rng_forest, "_LEAST_DENSITY", density)
        found.append(frame(peaks(forum[:4000], resamples=10), "nodes"))
    assert found[0].equals(found[1])


def test_it_adds_two_columns_and_changes_no_other():
    plain, resampled = peaks(small(0)), peaks(small(0), resamples=5)
    for name in ("peaks", "nodes"):
        assert frame(resampled, name).drop(columns=ADDED).equals(frame(plain, name))
    assert "small peaks may be chance: resamples=20" in repr(plain)
    assert "may be chance" not in repr(resampled)
    best = frame(resampled, "nodes").sort_values("mean_prominence").id.iloc[-1]
    assert repr(resampled).split("Peaks by mean prominence\n")[1].splitlines()[2].split()[0] == str(
        best
    )
    assert "Peaks by mean prominence" in repr(resampled.prune(2))


@pytest.mark.slow
def test_the_seed_alone_decides(spark):
    follows = small(1)
    first = frame(peaks(follows, resamples=6), "nodes")
    shuffled = follows.sample(frac=1, random_state=0).astype({"follower": str})
    assert frame(peaks(shuffled, resamples=6), "nodes").equals(first)
    assert frame(peaks(follows, resamples=6, engine="spark"), "nodes").equals(first)
    assert not frame(peaks(follows, resamples=6, seed=1), "nodes").equals(first)


def test_coins_are_fair_and_independent():
    hashes = id_hashes(pa.array(range(40_000)))
    flips = np.array([kept_by(hashes, [Coin((0, n))]) for n in range(8)])
    assert np.abs(flips.mean(axis=1) - 0.5).max() < 0.01
    assert np.abs(np.corrcoef([*flips, np.roll(flips[0], 1)]) - np.eye(9)).max() < 0.025


def test_a_resample_may_be_empty():
    found = frame(peaks(pd.DataFrame({"fan": [1], "artist": [7]}), resamples=20), "peaks")
    assert 0 < found.support[0] < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"edges": True, "resamples": 5}, "a graph has none"),
        ({"resamples": 1}, "2 or more"),
        ({"seed": 3}, "seed= is for resamples="),
    ],
)
def test_refusals(options, message):
    with pytest.raises(og.InputError, match=message):
        peaks(small(0), **options)


def test_compare_marks_the_new_field_and_nothing_else(forum):
    runs = peaks(forum[forum.week == 1], resamples=20), peaks(forum, resamples=20)
    for (old, new), change in ((runs, "appeared"), (runs[::-1], "vanished")):
        result = og.compare(old, new)
        changes = frame(result, "changes")
        assert changes.change[0] == change
        assert changes.id[0] in ("Juggling", "Clubs")
        assert changes.exceeds_noise[0]
        assert changes.exceeds_noise.sum() <= 3 < len(changes)
        assert "exceed the noise" in repr(result)


def test_a_new_community_of_equals_is_marked_though_its_summit_hops(forum):
    dice = random.Random(0)
    rows = [(-f, f"new {a}") for f in range(1, 121) for a in range(15) if dice.random() < 0.5]
    planted = pd.concat([forum, pd.DataFrame(rows, columns=["follower", "account"])])
    old, new = (
        peaks(follows[["follower", "account"]], resamples=20) for follows in (forum, planted)
    )
    marked = frame(og.compare(old, new), "changes").query("exceeds_noise")
    assert [id_[:3] for id_ in marked.id] == ["new"]
    assert frame(new, "peaks").set_index("id").support[marked.id[0]] < 0.9


def test_compare_with_one_resampled_run_marks_nothing():
    result = og.compare(peaks(small(0)), peaks(small(1), resamples=3))
    assert "exceeds_noise" not in frame(result, "changes")
    assert "Only one run has resamples" in result.run["warnings"][0]


def test_the_study_counts_what_runs_on_the_halves_share():
    follows, tops = small(2), []
    for side in (True, False):
        run = peaks(half(follows, Coin((0, 0, 0), side)), resamples=3)
        nodes = frame(run, "nodes").merge(frame(run, "peaks")[["id", "prominence"]], how="left")
        ranked = {
            by: nodes[nodes[by] > 0].sort_values(
                [by, "height", "id"], ascending=[False, False, True]
            )
            for by in ("lead", "prominence", "mean_prominence", "height")
        }
        tops.append({by: set(rows.id[:15]) for by, rows in ranked.items()})
    study = og.study("stability", follows, splits=1, resamples=3, top=15, engine="driver")
    assert frame(study, "agreement").to_dict("records") == [
        {
            "split": 1,
            **{by: len(tops[0][by] & tops[1][by]) for by in tops[0]},
            "among_highest": sum(len(top["mean_prominence"] & top["height"]) for top in tops) / 2,
        }
    ]
    assert "two halves share" in repr(study)


@pytest.mark.slow
def test_lastfm(data):
    path = data / "lastfm/user_artists.dat"
    mean = frame(og.study("stability", path, splits=3, engine="driver"), "agreement").mean()
    assert mean.mean_prominence >= 1.7 * mean.prominence
    assert mean.among_highest <= 20

    follows = pd.read_csv(path, sep="\t", usecols=[0, 1])
    users = follows.userID.drop_duplicates()
    samples = (follows[follows.userID.isin(users.sample(frac=0.9, random_state=n))] for n in (1, 2))
    changes = frame(og.compare(*(peaks(one, resamples=20) for one in samples)), "changes")
    assert changes.exceeds_noise.mean() <= 0.05
