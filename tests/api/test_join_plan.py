"""The join plan on follows: it needs no index, and builds one only for what comes after the RNG."""

import numpy as np
import pandas as pd
import pytest
from pyspark.sql import functions as F

import orograph as og
from orograph.methods.landscape.plans import choose
from orograph.methods.landscape.plans.shuffle import lists
from tests.api.test_plans import both_plans, many_follows
from tests.tables import tables_of


@pytest.fixture
def small_workers(spark, monkeypatch):
    monkeypatch.setattr("orograph.spark.classic.LocalClient.worker_memory", lambda _: 10)


def test_without_room_for_an_index_only_the_rng_metric_goes_on(small_workers, monkeypatch):
    follows = many_follows(range(6))
    follows = pd.concat([follows] * 8)  # Repeats keep the rows, but not the RNG, from the driver.
    options = {"metric": "rng", "largest_component": True, "heights": "degree"}
    expected = og.peaks(follows, engine="driver", **options)
    memory = 79 * len(follows)
    monkeypatch.setattr(choose, "build_index", None)
    with monkeypatch.context() as before_the_work:
        before_the_work.setattr(choose, "list_follows", None)
        with pytest.raises(og.InputError, match=r"exact line parents.*metric='rng'"):
            og.peaks(follows, max_memory=memory)
        with pytest.raises(og.InputError, match=r"for the resamples, and no machine.*drop"):
            og.peaks(follows, max_memory=memory, metric="rng", resamples=2)
    found = og.peaks(follows, max_memory=memory, **options)
    assert (found.run["engine"], found.run["plan"]) == ("spark", "shuffle")
    assert tables_of(found) == tables_of(expected)
    assert (found.run["counts"], found.run["inputs"]) == (
        expected.run["counts"],
        expected.run["inputs"],
    )


@pytest.mark.slow
def test_the_driver_builds_an_index_that_the_workers_cannot_hold(small_workers):
    follows, options = many_follows(range(20)), {"resamples": 2, "map": True}
    found = og.peaks(follows, **options)
    assert found.run["plan"] == "shuffle"
    assert tables_of(found) == tables_of(og.peaks(follows, engine="driver", **options))


@pytest.mark.slow
def test_equal_fingerprints_make_no_false_twins(spark, monkeypatch):
    real, salts = lists._hash_of_follower, []

    def colliding(salt):
        salts.append(salt)
        return real(salt) if salt else F.lit(0).cast("long")

    monkeypatch.setattr(lists, "_hash_of_follower", colliding)
    both_plans(og.peaks, many_follows(range(5)))
    assert salts == [0, 1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "pairs",
    [[(1, 1)], [(n, n) for n in range(6)], [(-1, n) for n in range(6)] + [(2, 1)]],
    ids=["one row", "no pairs", "a placeholder"],
)
def test_odd_follows_get_the_same_warnings(spark, pairs):
    follows = pd.DataFrame(pairs, columns=["follower", "account"])
    warnings = both_plans(og.peaks, follows, metric="rng").run["warnings"]
    assert warnings == og.peaks(follows, engine="driver").run["warnings"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cited", "message"),
    [
        ([(1, 3)], "has no citation for 1 of 2 ids, such as 2"),
        ([(1, 3), (2, 1), (2, 4)], "another row gives this id the citation 1"),
        ([(1, 3), (2, np.nan)], "must be a finite number"),
    ],
)
def test_bad_citations(spark, cited, message):
    follows = pd.DataFrame({"follower": [1, 2, 2], "account": [7, 7, 8]})
    options = {"heights": "h-index", "citations": pd.DataFrame(cited), "metric": "rng"}
    for plan in ("broadcast", "shuffle"):
        with pytest.raises(og.InputError, match=message):
            og.peaks(follows, plan=plan, **options)


@pytest.mark.slow
def test_citations_find_their_key_and_accents_under_each_plan(spark):
    composed, parted = "caf\u00e9", "cafe\u0301"
    papers = [f"{parted} 1", f"{composed} 2", "tea", f"{composed} 3", f"{parted} 3"]
    follows = pd.DataFrame({"follower": papers, "account": [7, 7, 7, 8, 9]})
    respelt = [f"{composed} 1", f"{parted} 2", *papers[2:]]
    cited = pd.DataFrame({"venue": list("vwxyz"), "id": respelt, "n": [5, 4, 3, 0, 1]})
    options = {"heights": "h-index", "citations": (cited, "n"), "metric": "rng"}
    for plan in ("broadcast", "shuffle"):
        result = og.peaks(follows, plan=plan, **options)
        assert result.run["plan"] == plan
        assert result.to_pandas("nodes").sort_values("id").height.tolist() == [3, 0, 1]
