"""What a page draws must not mislead: scales, colours, characters, and the width of a phone."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import orograph as og
from tests.report.maps import SCENE
from tests.report.using import drawn, look_up, settled

pytestmark = pytest.mark.slow


def test_bars_name_their_measure_and_show_where_they_are_cut(open_report, tmp_path):
    """Tea has all of January's four followers, and a fifth of the hundred in the other months."""
    rows = [(f, item, "2024-01-05") for f in range(4) for item in ("tea", "jam")]
    for month in (2, 3):
        items = [(f, f"item {(f + step) % 9}") for f in range(100) for step in (0, 1)]
        rows += [
            (*pair, f"2024-0{month}-05") for pair in (*items, *((f, "tea") for f in range(20)))
        ]
    follows = pd.DataFrame(rows, columns=["follower", "account", "date"])
    og.timeline(follows, map=True, engine="driver").save(tmp_path / "run")
    page = settled(open_report(tmp_path / "run", 1000, "#place=tea", is_still=True))
    assert page.inner_text("#map .measure") == (
        "Bars: its share of the followers, up to 20%. A striped bar, of a small month, goes higher."
    )
    expect(page.locator("#map .spark .clipped")).to_have_attribute("title", "2024-01: 100%")


def test_categories_after_the_twelfth_are_grey(open_small):
    page = open_small("map", "#layer=shelf")
    colours = page.evaluate(
        f"""async () => {{ const {{ atlas, colourOf }} = {SCENE};
        const names = await atlas.names(atlas.node.keys());
        return names.map((name, place) => [name.split(" ").at(-1) % 14, colourOf(place)]) }}"""
    )
    by_shelf = [colour for _, colour in sorted(dict(colours).items())]
    assert len(set(by_shelf)) == 13
    assert by_shelf[12:] == ["#7d7d7d"] * 2
    assert "grey: 2 more" in page.inner_text("#map .classes")


def test_character_references_are_characters_and_stay_text(page_of):
    names = ["Chi&#039;s Sweet Home", "&lt;img src=x&gt;&#10;", "R&B &copy=1 &notable;"]
    page = page_of({"name": names})
    shown = ["Chi's Sweet Home", "<img src=x>\ufffd", names[2]]
    assert page.locator("tbody .name").all_text_contents() == shown
    assert look_up(page, "chi's sweet home") == "Chi's Sweet Home."
    assert page.locator("body img").count() == 0


def test_a_phone_cuts_no_label_and_no_number(open_report, tmp_path):
    long = "real-analysis (not only of series)"
    authors = pd.DataFrame({"actor": [long, long, "Roe"], "artifact": [1, 2, 2]})
    og.pag(authors).save(tmp_path / "run")
    page = open_report(tmp_path / "run", 320)
    lines = page.locator("#figure-0 .ytick").first.locator("tspan").all_text_contents()
    assert " ".join(map(str.strip, lines)) == long
    cut = page.locator("td, td button").evaluate_all(
        "(cells) => cells.filter((cell) => cell.scrollWidth > cell.clientWidth + 1).length"
    )
    assert cut == 0
    assert page.locator(".scroll").first.evaluate(
        "(box) => getComputedStyle(box).backgroundAttachment"
    ) == ("local, local, scroll, scroll")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_a_swipe_over_a_chart_opens_no_card_and_a_tap_does(browser, small_run):
    phone = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
    with browser.new_context(offline=True, **phone) as context:
        page = context.new_page()
        page.goto((small_run("pag") / "report.html").as_uri())
        bar = settled(page).locator("#figure-0 .point").nth(3)
        screen = context.new_cdp_session(page)

        def touch(*shifts):
            bar.scroll_into_view_if_needed()
            box = bar.bounding_box()
            x, y = box["x"] + 5, box["y"] + box["height"] / 2
            for kind, shift in (
                ("Start", 0),
                *(("Move", shift) for shift in shifts),
                ("End", None),
            ):
                points = [] if shift is None else [{"x": x + shift, "y": y}]
                event = {"type": f"touch{kind}", "touchPoints": points}
                screen.send("Input.dispatchTouchEvent", event)

        touch(20, 40, 60)
        assert "place=" not in drawn(page).url
        touch()
        expect(page.locator(".story:not(.idle)")).to_be_visible()
