"""Each method's page on real data: its last row is found, on a desktop and on a phone."""

from itertools import pairwise

import pytest
from playwright.sync_api import expect

import orograph as og
from tests.report.using import look_up

pytestmark = pytest.mark.slow


@pytest.fixture
def pages(open_report, tmp_path):
    def pages(result):
        result.save(tmp_path / "run")
        return (open_report(tmp_path / "run", width) for width in (1200, 375))

    return pages


def told_in_view(page, name):
    page.evaluate("scrollTo(0, 1500)")
    told = look_up(page, str(name))
    expect(page.locator(".sentence")).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    return told


def test_peaks(pages, data):
    result = og.peaks(data / "askubuntu/tags.parquet", engine="driver")
    nodes, peak = result.to_pandas("nodes"), result.to_pandas("peaks").id.iloc[-1]
    last = nodes.sort_values(["height", "id"], ascending=[False, True]).id.iloc[-1]
    leader = result.to_pandas("leaders").sort_values("rank").iloc[-1]
    for page in pages(result):
        assert told_in_view(page, last).startswith(
            f"{last} has 1 question, and is number 3,029 of 3,029."
        )
        assert f"leader number {leader['rank']:,}." in told_in_view(page, leader.id)
        expect(page.locator("#listing-0 tr.chosen .name")).to_have_text(leader.id)
        assert "It is a peak" in told_in_view(page, peak)
        expect(page.locator("#listing-1 tr.chosen .name")).to_have_text(peak)
        expect(page.locator(".tree .chosen")).to_have_text(peak)


def test_similar(pages, data):
    result = og.similar(data / "askubuntu/tags.parquet", engine="driver")
    pairs, nodes = result.to_pandas("similar"), result.to_pandas("nodes")
    last = nodes.sort_values(["followers", "id"], ascending=[False, True]).id.iloc[-1]
    weakest = pairs.loc[pairs.similarity.idxmin()]
    for page in pages(result):
        assert told_in_view(page, last).startswith(f"{last} has 1 question.")
        told_in_view(page, weakest.id)
        expect(page.locator(".story li")).to_have_count(sum(pairs.id == weakest.id))
        expect(page.locator(".story ul")).to_contain_text(
            f"{weakest.other} ({100 * weakest.similarity:.2g}%, {weakest.shared} shared)"
        )


def test_pag(pages, data):
    result = og.pag(data / "acl/authorship.csv.gz", groups=f"{data}/acl/papers.csv.gz:edition")
    for page in pages(result):
        for kind, rows in {"actors": 13_939, "groups": 565, "artifacts": 18_040}.items():
            ranked = result.to_pandas(kind).sort_values("rank")
            last, tied = ranked.id.iloc[-1], sum(ranked.score == ranked.score.iloc[-1])
            tie = f"in a tie of {tied:,} for numbers {rows - tied + 1:,} to"
            assert told_in_view(page, last).startswith(
                f"{last} is {tie if tied > 1 else 'number'} {rows:,} of {rows:,} {kind}"
            )
        assert look_up(page, "Dan Klein").startswith("Klein, Dan is")


def test_noderank(pages, data):
    log = data / "higgs/higgs-activity_time.txt.gz"
    result = og.noderank(log, largest_scc=True, intimacy=False, slot="360s")
    last = result.to_pandas("ranks").sort_values("rank").id.iloc[-1]
    for page in pages(result):
        assert told_in_view(page, last).startswith(f"{last} is number 5,548 ")
        assert told_in_view(page, 9932).startswith("9932 is")
        assert "intimacy" not in " ".join(page.locator(".note, dd").all_inner_texts())


def test_communities(pages, data):
    result = og.communities(data / "communities/football.gml")
    cut = result.to_pandas("cut")
    last = cut.iloc[-1]
    for page in pages(result):
        for team, cluster in (
            (last.label, last.community),
            *cut.query("label == 'Illinois'")[["label", "community"]].values,
        ):
            assert told_in_view(page, team).startswith(f"{team} is in the cluster {cluster}:")
            members = page.locator(".story li").all_inner_texts()
            assert sorted(members) == sorted(cut.label[cut.community == cluster])
    boxes = page.evaluate(
        """[...document.querySelectorAll("#figure-0 .slice")].map((slice) => {
          const surface = slice.querySelector(".surface");
          return [surface.getBoundingClientRect().top, +slice.__data__.data.data.id, surface.style.fill];
        })"""
    )
    colours = [colour for _, community, colour in sorted(boxes) if community in set(cut.community)]
    assert len(colours) == cut.community.nunique()
    assert all(upper != lower for upper, lower in pairwise(colours))


def test_islands(pages, data):
    result = og.islands(data / "pajek/eatRS.net.gz", min_size=5, max_size=60)
    nodes, islands = result.to_pandas("nodes"), result.to_pandas("islands")
    smallest = islands.sort_values(["size", "island"], ascending=[False, True]).island.iloc[-1]
    members, outside = (
        nodes.label[nodes.island == smallest],
        nodes.label[nodes.island.isna()].iloc[-1],
    )
    for page in pages(result):
        assert told_in_view(page, members.iloc[-1]).startswith(
            f"{members.iloc[-1]} is in Island {smallest},"
        )
        expect(page.locator("#island h2")).to_have_text(f"Island {smallest}: 5 members")
        assert sorted(page.locator("#island text").all_text_contents()) == sorted(members)
        expect(page.locator("#island .chosen")).to_be_in_viewport()
        assert told_in_view(page, outside) == f"{outside} is in none of this run's islands."
        assert told_in_view(page, "tree").startswith("TREE is in Island")


def test_a_swipe_on_a_chart_scrolls_the_page(browser, sample, tmp_path):
    og.peaks(sample / "follows.csv", engine="driver").save(tmp_path / "run")
    phone = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
    with browser.new_context(offline=True, **phone) as context:
        page = context.new_page()
        page.goto((tmp_path / "run/report.html").as_uri())
        page.wait_for_selector(".sheet[aria-busy=false]")
        touch = context.new_cdp_session(page)
        for chart in page.locator(".figure").all():
            chart.evaluate("(chart) => scrollBy(0, chart.getBoundingClientRect().top - 200)")
            before = page.evaluate("scrollY")
            for kind, y in (
                ("Start", 300),
                *(("Move", y) for y in range(320, 440, 20)),
                ("End", None),
            ):
                points = [{"x": 250, "y": y}] if y else []
                touch.send(
                    "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
                )
            page.wait_for_function(f"scrollY < {before} - 50", timeout=5000)
