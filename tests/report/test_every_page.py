"""Each kind of report in a browser, with labels that try to be markup."""

import pytest
from playwright.sync_api import expect

from tests.commands import HOSTILE, NAMES
from tests.report.using import look_up

pytestmark = pytest.mark.slow

WITH_STORIES = [name for name in NAMES if name not in ("project", "rng", "study", "timeline")]


@pytest.mark.parametrize("name", NAMES)
def test_it_opens_offline_and_fits_a_phone(open_report, every_run, name):
    page = open_report(every_run / name, 375)
    assert page.locator(".figure .main-svg").count() >= page.locator(".figure").count() > 0
    assert page.locator("body img, main a").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    for chart in page.locator(".figure .main-svg").all():
        assert chart.bounding_box()["width"] <= 375


@pytest.mark.parametrize("name", WITH_STORIES)
def test_search_choose_and_slide(open_report, every_run, name):
    page = open_report(every_run / name)
    story = page.locator(".story")
    first = story.inner_text()
    page.locator("#listing-0 tbody .name").nth(1).press("Enter")
    expect(page.locator("#listing-0 tbody tr").nth(1)).to_have_class("chosen")
    expect(story).not_to_have_text(first, use_inner_text=True)
    look_up(page, "onerror")
    expect(story).to_contain_text(HOSTILE[:28])
    page.fill("#search", "no such name")
    expect(page.locator("search ul")).to_contain_text("Not found.")
    expect(story).to_contain_text(HOSTILE[:28])
    listing = page.locator(".listing:has(.limit)").first
    rows = listing.locator("tbody tr:not(.gap, .chosen)")
    before = rows.count()
    listing.locator(".limit input").press("End")
    expect(rows).not_to_have_count(before)
    assert rows.count() < before
    assert listing.locator("tbody tr").count() > 0
    assert page.locator("body img, main a").count() == 0
