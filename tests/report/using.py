"""What a reader does on a page."""

from playwright.sync_api import expect


def drawn(page):
    """Waits until every view has caught up with the state."""
    page.evaluate('async () => (await import("orograph/state.js")).state.drawn()')
    return page


def settled(page):
    """Waits until all parts of the page have started, are drawn, and have come to rest."""
    is_still = """() => !document.querySelector("[aria-busy=true]")
      && !document.getElementById("map")?.scene.view.flight"""
    page.wait_for_function(is_still)
    drawn(page).wait_for_function(is_still)
    return page


def look_up(page, typed):
    """Searches, takes the first match, and gives its card's sentences."""
    page.fill("#search", "")
    expect(page.locator("search ul")).to_be_hidden()
    page.fill("#search", typed)
    told = page.locator("search [aria-selected=true] small").text_content()
    page.keyboard.press("Enter")
    expect(page.locator(".story:not(.idle) .sentence")).to_have_text(told)
    return told
