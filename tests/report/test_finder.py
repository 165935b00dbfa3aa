"""The search box: what it lists, in which order, and what Enter takes."""

import pytest
from playwright.sync_api import expect

import orograph as og
from tests.report.using import drawn, look_up

pytestmark = pytest.mark.slow


def offered(page, typed):
    """The lines of the list for this text, without their small print."""
    page.fill("#search", "")
    expect(page.locator("search ul")).to_be_hidden()
    page.fill("#search", typed)
    expect(page.locator("search ul")).to_be_visible()
    return page.locator("search li").evaluate_all(
        "(lines) => lines.map((line) => line.firstChild.textContent)"
    )


def assert_enter_takes_nothing(page):
    before = page.url
    page.keyboard.press("Enter")
    assert page.locator("search [aria-selected=true]").count() == 0
    assert drawn(page).url == before


def test_a_last_part_then_whole_words_then_the_rest_and_a_way_to_all(page_of):
    rest = ["acme/reactor", "acme/preact"]
    worded = [f"acme/react-{number}" for number in range(20)]
    named = ["facebook/react", "primer/React"]
    page = page_of({"name": [*rest[::-1], *worded, *named]})
    assert offered(page, "react") == [
        "24 matches, 2 of that name",
        *named,
        *worded[:6],
        "Show all 24",
    ]
    for key in ("ArrowUp", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("search [role=option] small")).to_have_text(
        [f"{name}." for name in (*named, *worded, *rest)]
    )
    for address in ("https://example.org/primer/react/issues?q=a", "example.org/primer/react.git"):
        assert look_up(page, address) == "primer/React."


def test_what_the_page_shows_wins_and_a_match_by_id_says_so(page_of):
    page = page_of({"name": ["Other", "311", "241540"], "id": [311, 5, 6]})
    assert offered(page, "311") == ["2 matches, 1 of that name", "311", "Other"]
    assert page.locator("search small").all_text_contents() == ["311.", "Its id is 311. Other."]
    assert look_up(page, "311") == "311."

    assert offered(page, "24154") == ["Not found.", "241540"]
    assert_enter_takes_nothing(page)


def test_near_spellings(page_of):
    names = ["Keshav", "Ke$ha", "Guns N' Roses", "PennState", "NorthCarolina", "パン", "C#"]
    page = page_of({"name": names})
    assert offered(page, "kesha") == ["Keshav", "Near spellings:", "Ke$ha"]
    assert offered(page, "guns and roses") == ["Near spellings:", "Guns N' Roses"]
    for typed, name in {"guns and roses": 2, "Penn St": 3, "Carolina": 4}.items():
        assert look_up(page, typed) == f"{names[name]}."
    for typed, other in {"バン": "パン", "C++": "C#"}.items():
        assert offered(page, typed) == ["Not found.", "Near spellings:", other]
        assert_enter_takes_nothing(page)


def test_nothing_changes_before_enter_and_a_second_name_replaces_the_first(page_of):
    page = page_of({"name": ["Metallica", "Muse"]})
    card = page.locator(".story:not(.idle) .sentence")
    look_up(page, "muse")
    page.keyboard.type("zzz")
    expect(page.locator("search li")).to_have_text(["Not found."])
    expect(page.locator("#search")).to_have_value("zzz")
    expect(drawn(page).locator(".story:not(.idle) .sentence")).to_have_text("Muse.")
    page.click("h1")
    page.click("#search")
    page.keyboard.type("metallica")
    page.keyboard.press("Enter")
    expect(card).to_have_text("Metallica.")


def test_a_region_is_found_by_its_name(open_small):
    page = open_small("map")
    page.fill("#map input", "baby foods")
    page.keyboard.press("Enter")
    expect(page.locator("#map .card h2")).to_have_text("baby foods")
    expect(page.locator("#map .terms")).to_contain_text("%")


def test_every_account_of_higgs_is_found(open_report, data, tmp_path):
    result = og.noderank(data / "higgs/higgs-activity_time.txt.gz", intimacy=False)
    result.save(tmp_path / "run")
    page, ranks = open_report(tmp_path / "run"), result.to_pandas("ranks").sort_values("rank")
    held = page.evaluate(
        'async () => (await (await import("orograph/page.js")).page.store("nodes").texts("name")).join()'
    )
    assert len(ranks) == 304_691
    assert held.split(",") == list(map(str, ranks.id))
    for account in (76570, 24154, ranks.id.iloc[-1]):
        assert look_up(page, str(account)).startswith(f"{account} ")
