"""Answers on public data, read as the files are."""

import pandas as pd
import pytest

import orograph as og
from tests.tables import rows


def figures(result):
    peaks, counts = result.peaks.toPandas(), result.run["counts"]
    assert counts["peaks"] == len(peaks)
    return {
        "accounts": result.nodes.count(),
        "projection": counts["graph_edges"],
        "rng": result.edges.count(),
        "peaks": len(peaks),
        "roots": peaks.parent.isna().sum(),
        "prominence": peaks.prominence.sum(),
    }


@pytest.fixture(scope="module")
def lastfm(spark, data):
    return og.peaks(data / "lastfm/user_artists.dat", labels=data / "lastfm/artists.dat")


def test_lastfm_figures(lastfm):
    assert list(figures(lastfm).values()) == [17_632, 1_320_075, 192_603, 1_671, 8, 3_444]


@pytest.mark.parametrize(
    ("peak", "prominence", "key_col", "parent"),
    [
        ("Lady Gaga", 611, None, None),
        ("The Beatles", 237, "Lily Allen", "Lady Gaga"),
        ("Coldplay", 65, "The Killers", "Muse"),
        ("Metallica", 43, "System of a Down", "Muse"),
        ("Slayer", 10, "Motörhead", "Metallica"),
    ],
)
def test_lastfm_peaks(lastfm, peak, prominence, key_col, parent):
    name = dict(lastfm.nodes.select("id", "label").collect())
    (row,) = lastfm.peaks.where(lastfm.peaks.label == peak).collect()
    assert (row.prominence, name.get(row.key_col), name.get(row.parent)) == (
        prominence,
        key_col,
        parent,
    )
    assert name[1686] == '"Weird Al" Yankovic'


def test_wiki_vote_figures(spark, data):
    result = og.peaks(data / "wiki-vote/Wiki-Vote.txt.gz")
    assert list(figures(result).values()) == [2_381, 1_537_906, 6_434, 247, 27, 3_166]
    assert result.run["warnings"] == []


def test_wiki_vote_largest_component(cli, data, tmp_path):
    done = cli(
        "peaks",
        data / "wiki-vote/Wiki-Vote.txt.gz",
        "--largest-component",
        "--out",
        tmp_path / "run",
    )
    assert done.exit_code == 0
    peaks = pd.read_parquet(tmp_path / "run/peaks")
    assert (len(peaks), peaks.parent.count()) == (221, 220)


@pytest.mark.parametrize(
    ("file", "peaks"), [("lastfm/user_artists.dat", 1_700), ("wiki-vote/Wiki-Vote.txt.gz", 247)]
)
def test_merged_plateaus(spark, data, file, peaks):
    assert og.peaks(og.read(spark, data / file), plateaus="merge").peaks.count() == peaks


@pytest.mark.parametrize("engine", ["driver", pytest.param("spark", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("file", "answers"),
    [
        ("twitter-ego/follows.tsv.gz", [81_305, 22_634_076, 529_132, 8_357, 1, 67_019]),
        ("web-notredame/links.tsv.gz", [325_729, 44_511_693, 26_207_015, 22_606, 5_503, 138_423]),
    ],
)
def test_larger_data(spark, data, engine, file, answers):
    result = og.peaks(data / file, engine=engine, twins="pairs")
    counts = [result.run["counts"][n] for n in ("nodes", "graph_edges", "edges", "peaks", "roots")]
    assert [*counts, sum(peak["prominence"] for peak in rows(result, "peaks"))] == answers
