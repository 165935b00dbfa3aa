"""The RNG's size from a sample."""

import numpy as np
import pandas as pd
import pytest

import orograph as og
from orograph.errors import LimitError
from orograph.graph.csr import distinct_pairs
from orograph.graph.jaccard import follows_of
from orograph.journal import recording
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.plans import rng_size
from orograph.tasks.engine import Engine


def random_follows(accounts):
    dice = np.random.default_rng(1)
    follower = dice.integers(0, 2 * accounts, 12 * accounts).astype(np.int32)
    account = (accounts * dice.random(len(follower)) ** 2).astype(np.int32)
    return distinct_pairs(follower, account)


def estimate_and_truth(accounts):
    follower, account = random_follows(accounts)
    result = og.peaks(pd.DataFrame({"follower": follower, "account": account}), engine="driver")
    with Engine().in_use():
        found = rng_size.estimate_rng(follows_of(follower, account, 2 * accounts, accounts))
    return found, result.run["counts"]["edges"]


def test_a_sample_of_all_classes_is_exact():
    found, edges = estimate_and_truth(300)
    assert found == (edges, edges, False)


def test_a_sample_is_close_and_what_it_is_sure_of_is_true():
    found, edges = estimate_and_truth(8000)
    assert found.expected == pytest.approx(edges, rel=0.15)
    assert edges / 2 < found.sure < edges


def test_a_count_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(rng_size, "_STEPS", 40_000)
    found, edges = estimate_and_truth(300)
    assert found.may_be_low
    assert found.sure < edges


LIMITS, ACCOUNTS = Limits(1700 << 20, 0), 10**6


def warnings_for(expected, sure):
    with recording() as journal:
        rng_size.check_rng(rng_size.RngSize(expected, sure, may_be_low=False), ACCOUNTS, LIMITS)
    return journal.warnings


def test_an_rng_that_is_expected_to_fit_passes_in_silence():
    assert warnings_for(50_000_000, 30_000_000) == []


def test_one_that_probably_does_not_fit_gets_a_warning_before_the_work():
    [warning] = warnings_for(60_000_000, 35_000_000)
    assert "about 60,000,000 edges, which would take 1.9 GB" in warning
    assert "above 2.9 GB" in warning


def test_one_that_surely_does_not_fit_stops_the_run():
    with pytest.raises(LimitError, match="at least 52,000,000 edges"):
        warnings_for(90_000_000, 52_000_000)
