"""The page of `peaks`, used in a browser."""

from itertools import combinations

import pandas as pd
import pytest
from playwright.sync_api import expect

import orograph as og
from tests.processes import ROOT
from tests.report.using import look_up

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def run(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page") / "run"
    og.peaks(sample / "follows.csv", labels=sample / "topics.csv", engine="driver").save(folder)
    return folder


def listed(page):
    return page.locator("#listing-1 tbody .name")


def assert_names_are_apart(page, most_prominent):
    boxes = [name.bounding_box() for name in page.locator("#figure-0 .annotation-text").all()]
    named = page.locator("#figure-0 .annotation-text").all_text_contents()
    assert named[:most_prominent] == listed(page).all_inner_texts()[:most_prominent]
    for a, b in combinations(boxes, 2):
        assert any(
            p[at] + p[size] <= q[at]
            for p, q in ((a, b), (b, a))
            for at, size in (("x", "width"), ("y", "height"))
        )


def test_it_opens_with_the_leaders(open_report, run):
    page, leaders = open_report(run), pd.read_parquet(run / "leaders").sort_values("rank")
    first, second, third = leaders.label[:3]
    assert page.inner_text(".opening").startswith(f"{first}, {second} and {third} lead")
    assert page.locator("h2").first.inner_text() == "The leaders"
    assert page.locator("#listing-0 tbody .name").all_inner_texts() == list(leaders.label[:20])


def test_a_run_of_an_earlier_release_opens_with_its_peaks(open_report, tmp_path):
    result = og.load(ROOT / "tests/promises/runs/format-1/peaks")
    (tmp_path / "report.html").write_text(result._page(), "utf-8")
    page, last = open_report(tmp_path), result.to_pandas("peaks").iloc[-1]
    assert page.inner_text("h1") == "Peaks"
    assert "leader" not in page.inner_text(".sheet") + repr(result)
    assert "It is a peak" in look_up(page, str(last.id))


def test_choosing_a_peak(open_report, run):
    page = open_report(run)
    listed(page).get_by_text("Programming").click()
    expect(page.locator(".sentence")).to_contain_text(
        "It is a peak, 243 above its key col Image processing, which leads on to Hiking."
    )
    chain = page.locator(".story ol").last.locator("li")
    assert chain.all_inner_texts() == ["Programming", "Hiking", "Cooking"]
    assert "Image processing" in page.inner_text(".story ul")
    page.locator("#figure-0").scroll_into_view_if_needed()
    summit = page.locator("#figure-0 .scatterlayer .point").nth(2).bounding_box()
    page.mouse.move(summit["x"] + 2, summit["y"] + 2)
    page.wait_for_selector("#figure-0 .hovertext")
    page.mouse.click(summit["x"] + 2, summit["y"] + 2)
    expect(page.locator(".sentence")).to_contain_text("229 above")
    page.locator("#figure-0 .annotation-text-g", has_text="Baking").click()
    for view in (".sentence b", ".tree .chosen", "#listing-1 tr.chosen .name"):
        expect(page.locator(view)).to_have_text("Baking")


def test_the_search_bar_does_not_hide_the_card_on_a_small_phone(open_report, run):
    page = open_report(run, 320)
    page.set_viewport_size({"width": 320, "height": 480})
    look_up(page, "baking")
    bar, card = (page.locator(part).bounding_box() for part in ("search", ".story"))
    assert bar["y"] + bar["height"] <= card["y"] < 480


def test_search_slider_sort_and_folding_by_keyboard(open_report, run):
    page = open_report(run)
    page.keyboard.press("Tab")
    page.keyboard.type("BAKING")
    page.keyboard.press("Enter")
    expect(page.locator(".sentence")).to_contain_text("55 above")
    page.fill("#search", "Cooking")
    page.keyboard.press("Enter")
    for key in ("End", "ArrowLeft", "ArrowLeft"):
        page.press("#listing-1 .limit input", key)
    expect(page.locator("output")).to_have_text(["229", "229"])  # The skyline has the slider too.
    expect(listed(page)).to_have_text(["Cooking", "Programming", "Hiking"])
    expect(page.locator("#figure-0 .annotation-text")).to_have_count(3)
    page.locator("#listing-1 th").get_by_role("button", name="height").press("Enter")
    expect(listed(page)).to_have_text(["Cooking", "Hiking", "Programming"])
    expect(page.locator(".tree .name")).to_have_text(["Cooking", "Hiking", "Programming"])
    page.get_by_label("Rows under Hiking").press("Enter")
    expect(page.locator(".tree .name")).to_have_text(["Cooking", "Hiking"])
    page.keyboard.press("Enter")
    expect(page.locator(".tree .name")).to_have_count(3)


def test_a_few_tabs_reach_each_table_and_arrows_move_in_it(open_report, run):
    page = open_report(run)
    # The search; the leaders and their "Show more"; the skyline and the peaks, each after its slider.
    for _ in range(7):
        page.keyboard.press("Tab")
    expect(listed(page).first).to_be_focused()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#listing-1 tr.chosen .name")).to_have_text("Programming")
    expect(listed(page).nth(1)).to_be_focused()


@pytest.mark.parametrize(("width", "named"), [(1200, 6), (860, 6), (375, 2)])
def test_names_do_not_overlap(open_report, run, width, named):
    page = open_report(run, width)
    assert_names_are_apart(page, named)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_lastfm(open_report, data, tmp_path):
    folder = data / "lastfm"
    result = og.peaks(folder / "user_artists.dat", labels=folder / "artists.dat", engine="driver")
    result.save(tmp_path / "run")
    page = open_report(tmp_path / "run")
    assert_names_are_apart(page, 10)
    assert page.inner_text(".opening") == (
        "Lady Gaga, The Beatles and Muse lead their corners. None of the 49 artists most like The "
        "Beatles has more users. The nearest that has more users is Lady Gaga."
    )
    assert look_up(page, "metallica").endswith(
        "None of the 6 artists most like it has more users. The nearest that has more users is Pink "
        "Floyd. It is leader number 6. It is a peak, 43 above its key col System of a Down, which "
        "leads on to Muse."
    )
    for typed, name in {"acdc": "AC/DC", "jay z": "Jay-Z", "royksopp": "Röyksopp"}.items():
        assert look_up(page, typed).startswith(f"{name} has")

    look_up(page, "Scarlett Johansson")
    own = page.locator(".tree li:has(> .chosen)")
    parent = own.locator("xpath=../../button[contains(@class, 'name')]")
    expect(parent).to_have_text("Feist")
    expect(page.locator("#figure-1")).to_contain_text("Scarlett Johansson via Feist")
    page.locator("#listing-1 .limit input").fill("3")  # A prominence of 4, which hides Feist.
    expect(parent).to_have_text("Death Cab for Cutie")
    expect(own.locator("> .steps")).to_have_text("by way of Feist, hidden")
