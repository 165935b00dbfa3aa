"""What the tests of the map's page do in a browser."""

from itertools import combinations

from tests.report.using import drawn

SCENE = "document.getElementById('map').scene"


def at_rest(page):
    drawn(page).wait_for_function(f"{SCENE}?.root.ariaBusy === 'false' && !{SCENE}.view.flight")
    return page


def names(page):
    """The box on the screen of each name that is drawn, which must be apart from all others."""
    placed = page.evaluate(
        f"""async () => {{
          const s = {SCENE};
          await s.rename();
          const {{ placed }} = s.names, {{ x, y }} = s.canvas.getBoundingClientRect();
          const onPage = (box) => [box.left + x, box.top + y, box.right + x, box.bottom + y];
          return placed.map(({{ box, text }}) => [text, onPage(box)]);
        }}"""
    )
    for (_, a), (_, b) in combinations(placed, 2):
        assert any(p[2] <= q[0] or p[3] <= q[1] for p, q in ((a, b), (b, a)))
    return dict(placed)


def middle(box):
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def dots(page):
    """The names of the places that have a mark."""
    return set(at_rest(page).evaluate(f"{SCENE}.atlas.names({SCENE}.dots)"))


def zoom(page):
    return at_rest(page).evaluate(f"{SCENE}.view.zoom")


def shows(page, title):
    """Wait for this card, and for the map to follow."""
    page.wait_for_function(
        "(title) => document.querySelector('#map .card:not([hidden]) h2')?.textContent === title",
        arg=title,
    )
    return at_rest(page)


def search(page, text, title):
    page.fill("#map input", text)
    page.keyboard.press("Enter")
    return shows(page, title)


def listed(page, part):
    return page.locator(f"#map .card .{part} span").all_text_contents()
