"""What the methods' pages say of ties, shares, sizes and names, in a browser and in `explain`."""

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from playwright.sync_api import expect

import orograph as og
from orograph.report.separator import separator
from orograph.report.ties import Ties, standing
from tests.report.using import look_up


@pytest.fixture
def opened(open_report, tmp_path):
    def opened(result):
        result.save(tmp_path / "run", overwrite=True)
        return open_report(tmp_path / "run")

    return opened


def spread():
    """Thirty fans retweet a star, who retweets the source. No one retweets a fan."""
    rows = [("star", "source", 0), *((f"fan{n:02}", "star", n + 1) for n in range(30))]
    actions = pd.DataFrame(rows, columns=["actor", "informer", "time"])
    return og.noderank(actions.assign(time=actions.time + 10**9), engine="driver")


def corpus():
    """Two large venues, a workshop of the most prolific author, and a loner."""
    rows = [(a, f"p{n}", f"venue{n % 2}") for n in range(20) for a in ("ana", f"student{n:02}")]
    rows += [("ana", "talk", "workshop"), ("loner", "note", "elsewhere")]
    rows += [("ana", f"q{n}", "journal") for n in range(10)]
    rows += [(f"guest{n}", f"q{n}", "journal") for n in range(10)]
    return pd.DataFrame(rows, columns=["actor", "artifact", "venue"])


def follows(**fans):
    return pd.DataFrame([(f, tag) for tag in fans for f in fans[tag]], columns=["question", "tag"])


def test_explain_and_the_page_find_the_same_ties():
    scores = np.array([0.5, 0, 0.25, 0.25 * (1 + 1e-13), 0, 0.25 * (1 + 1e-8), 0])
    ties = Ties.of(scores)
    assert (list(ties.first), list(ties.last)) == ([1, 5, 3, 3, 5, 2, 5], [1, 7, 4, 4, 7, 2, 7])
    said = [standing(pa.chunked_array([scores]), scores[n], 2) for n in (1, 2, 5)]
    assert said == [
        "in a tie of 3 for numbers 5 to 7",
        "in a tie of 2 for numbers 3 to 4",
        "number 2",
    ]


def test_explain_tells_a_tie_as_a_tie():
    told = str(spread().explain("fan17"))
    assert told.count("it is in a tie of 30 for numbers 3 to 32") == 2
    ranked = og.pag(corpus(), group_by="venue", engine="driver")
    assert "It is in a tie of 30 for numbers 2 to 31" in str(ranked.explain("guest3"))
    assert "next to no score" in str(ranked.explain("loner"))
    assert "It is number 1 of 32 actors" in str(ranked.explain("ana"))


def test_a_separator_is_in_none_of_the_names():
    lists = (["Ana"], ["Wu, Li"], ["Wu, Li", "a;b"])
    assert [separator(pa.array(names)) for names in lists] == [", ", "; ", " · "]


@pytest.mark.slow
def test_noderank_tells_a_tie_and_no_move_within_it(opened):
    page = opened(spread())
    told = look_up(page, "fan17")
    assert told.startswith("fan17 is in a tie of 30 for numbers 3 to 32 in spreading")
    assert told.endswith("By PageRank it is in a tie of 30 for numbers 3 to 32.")
    assert "than by PageRank" not in told
    assert "tie" not in look_up(page, "source")


@pytest.mark.slow
def test_pag_tells_ties_and_faded_scores_and_warns_of_a_small_top_group(opened):
    result = og.pag(corpus(), group_by="venue", engine="driver")
    page = opened(result)
    assert look_up(page, "guest3").startswith("guest3 is in a tie of 30 for numbers 2 to 31")
    assert "with next to no score" in look_up(page, "loner")
    assert look_up(page, "ana").endswith("It has 31 artifacts.")
    expect(page.locator(".opening")).to_contain_text("The top group has only 1 artifact")
    for listing in result._content().listings[:2]:
        assert listing.columns[-1] == "artifacts"


@pytest.mark.slow
def test_pag_warns_without_real_groups(opened):
    page = opened(og.pag(corpus()[["actor", "artifact"]], engine="driver"))
    expect(page.locator(".opening")).to_contain_text("With no groups, one circle of actors")


@pytest.mark.slow
def test_compare_names_its_runs_and_says_what_fell(opened, tmp_path):
    months = {
        "may": follows(boot=range(100), grub=range(95, 105)),
        "june": follows(boot=range(150), grub=range(145, 1000)),
    }
    for month, rows in months.items():
        og.peaks(rows, engine="driver").save(tmp_path / month, report=False)
    result = og.compare(tmp_path / "may", tmp_path / "june")
    page = opened(result)
    expect(page.locator("h1")).to_have_text("Changes from may to june")
    expect(page.locator("body")).to_contain_text("105 questions in may and 1,000 in june")
    assert "boot's share fell: from 95% of all questions to 15%." in look_up(page, "boot")
    assert "of all questions" in str(result.explain("boot"))
    movers, peaks = (
        [dict(zip(listing.columns, row, strict=True)) for row in listing.rows]
        for listing in result._content().listings
    )
    assert {row["tag"]: row["change"] for row in movers} == {
        "boot": "its share fell",
        "grub": "its share rose",
    }
    assert {row["peak"]: (row["change"], row["prominence change"]) for row in peaks} == {
        "boot": ("no longer a peak", -100),
        "grub": ("became a peak", 855),
    }
    for table in page.locator("table").all():
        headings = table.locator("thead th").all_text_contents()
        assert len(set(headings)) == len(headings)


@pytest.mark.slow
def test_similar_speaks_in_the_nouns_of_the_columns(opened):
    page = opened(og.similar(follows(boot=range(4), grub=range(2, 5), vim=[9]), engine="driver"))
    expect(page.locator("h1")).to_have_text("Similar tags")
    assert look_up(page, "vim") == "vim has 1 question. It shares none with any other tag."


@pytest.mark.slow
def test_a_timeline_names_the_period_of_the_greatest_share(opened):
    rows = pd.concat(
        [
            follows(boot=range(8), grub=range(10)).assign(date="2020-06-01"),
            follows(boot=range(20), grub=range(100)).assign(date="2021-06-01"),
        ]
    )
    page = opened(og.timeline(rows, every="year", engine="driver"))
    assert "boot had its greatest share in 2020: 80% of the questions." in look_up(page, "boot")


@pytest.mark.slow
def test_nested_communities_have_names_that_differ(opened):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda n: f"Wu, No{n}")
    result = og.communities(pd.DataFrame(list(graph.edges), columns=["src", "dst"]))
    branches = result._content().stores["branches"].table.to_pandas()
    assert branches.hubs.str.split("; ").str[0][:10].duplicated().any()
    called = branches.name.str.partition(": ")[2]
    assert called[:10].all()
    assert called[called != ""].is_unique
    page = opened(result)
    expect(page.locator("body")).to_contain_text(branches.hubs[0])
    assert branches.hubs[0].count("; ") == branches.hubs[0].count(", ") - 1 > 0
