"""A page has one state, which its address holds: a reload, a link and Back show what the reader saw."""

import html
import random

import pandas as pd
import pytest
from playwright.sync_api import expect

import orograph as og
from orograph.runs.result import _FRAME
from tests.report.maps import SCENE, listed, names, search, zoom
from tests.report.using import drawn, look_up, settled

pytestmark = pytest.mark.slow

SHOWN = """() => {
  const all = (selector, read) =>
    [...document.querySelectorAll(selector)].filter((one) => one.checkVisibility()).map(read);
  const { view, way, similar, area, dots } = document.getElementById("map")?.scene ?? {};
  return {
    texts: all(
      "table, .count, .story, .tree .chosen, output, #notices, .annotation-text, .chips, .moves," +
        "#island h2, #island text, #map .card, #map .classes, #map .period, #map .headline",
      (one) => one.textContent,
    ),
    marked: all(".chosen, [aria-sort], [aria-pressed=true], .spark .now", (one) => one.textContent),
    colours: all("#map i", (one) => one.style.background),
    controls: all("select, input[type=range]", (one) => one.value),
    charts: all(".js-plotly-plot", (chart) => [chart.data.map(({ y }) => y), chart.layout.shapes?.[0]?.x0]),
    map: [way, similar, area?.number, dots && [...dots].sort()],
    view: view ? [view.x, view.y, view.scale] : [],
  };
}"""
# Each kind of move is as likely as any other that the page has.
CONTROLS = [
    "tbody .name",
    "th .sort",
    ".listing .note .more",
    ".story:not(.idle) :is(.link, .close)",
    ".tree .name",
    "#island g",
    "input[type=range]",
    "select",
    "#map .tools :is(.in, .whole, .regions)",
    "#map .card li button, #map .card .close",
    "#map .classes button",
    "#timeline :is(.chips button, .band button, .leaders button)",
]
OPERATE = """(control, chance) => {
  if (control.matches("select")) control.selectedIndex = (control.selectedIndex + 1) % control.length;
  if (control.matches("input")) control.value = Math.round(chance * control.max);
  const kind = control.matches("select") ? "change" : control.matches("input") ? "input" : "click";
  control.dispatchEvent(new Event(kind, { bubbles: true }));
}"""
MOVERS = ".listing:has(h2:text-is('The most significant movers'))"
KINDS = ["peaks", "similar", "compare", "islands", "noderank", "pag", "communities", "timeline"]


def make_a_move(page, dice):
    controls = {selector: page.locator(selector).filter(visible=True) for selector in CONTROLS}
    move = dice.choice(["search", "back", *(name for name in CONTROLS if controls[name].count())])
    if move == "back" and "#" in page.url:
        page.go_back()
    elif move in ("search", "back"):
        page.fill("#search", f"café {dice.randrange(1, 12)}")
        page.press("#search", "Enter")
        expect(page.locator("search ul")).to_be_hidden()
    else:
        controls[move].nth(dice.randrange(controls[move].count())).evaluate(OPERATE, dice.random())
    return move


@pytest.mark.parametrize(
    ("kind", "moves"), [("map", 12), ("timeline-map", 10), *((kind, 4) for kind in KINDS)]
)
def test_after_each_random_move_a_reload_shows_the_same(open_small, kind, moves):
    """The reload is made in a second tab, so that the first keeps whatever it has gathered."""
    page, twin, dice = open_small(kind), open_small(kind), random.Random(kind)
    made, addresses = [], set()
    for _ in range(moves):
        page.bring_to_front()
        made.append(make_a_move(page, dice))
        seen = settled(page).evaluate(SHOWN)
        entry = page.evaluate("[history.state, '', location.href]")
        addresses.add(entry[2])
        twin.bring_to_front()
        twin.evaluate("(entry) => history.replaceState(...entry)", entry)
        twin.reload()
        seen["view"] = pytest.approx(seen["view"], rel=0.005)
        assert settled(twin).evaluate(SHOWN) == seen, (made, entry)
    assert len(addresses) > 1


def go_to(page, address):
    """Follows a link from elsewhere, in the page that is open."""
    page.evaluate(
        """(address) => new Promise((done) => {
          addEventListener("popstate", done, { once: true });
          location.hash = address;
        })""",
        address,
    )
    return settled(page)


def has_focus(page, selector):
    return drawn(page).evaluate(
        "(selector) => !!document.activeElement.closest(selector)", selector
    )


def test_a_place_chosen_on_the_whole_map_comes_back_on_the_whole_map(open_small):
    page = open_small("map")
    name, (left, top, right, bottom) = max(
        ((name, box) for name, box in names(page).items() if "Café" in name),
        key=lambda one: one[1][0],
    )
    page.mouse.click((left + right) / 2, (top + bottom) / 2)
    expect(page.locator("#map .card h2")).to_have_text(name)
    settled(page).reload()
    assert settled(page).inner_text("#map .card h2") == name
    assert zoom(page) == 1


def test_a_link_from_a_desktop_keeps_its_place_clear_of_a_phones_card(open_small):
    desktop = open_small("map", width=1400)
    search(desktop, "café 5", "Café 5")
    desktop.evaluate(f"s = {SCENE}; s.view.pan(0, s.view.height - 40 - s.view.at(s.way[0])[1])")
    phone = open_small("map", "#" + settled(desktop).url.split("#")[1], width=375)
    assert names(phone)["Café 5"][3] < phone.locator("#map .card").bounding_box()["y"]


def test_an_address_that_the_page_cannot_show_says_so(open_small):
    page = open_small("timeline-map", "#place=Atlantis&period=1999-01&region=99&layer=age&lines=x")
    notices = page.locator("#notices p")
    expect(notices).to_contain_text(
        ["“age”", "line for x", "2024-01 to 2024-03", "“Atlantis”", "99"]
    )
    notices.filter(has_text="Atlantis").get_by_label("Dismiss").click()
    expect(notices).to_have_count(4)
    assert "Atlantis" not in page.url
    go_to(page, "#period=2024-01-15")
    assert (notices.count(), page.inner_text("#map .period")) == (0, "2024-01")


def test_a_timelines_cards_tell_of_the_addressed_period(open_small, small_run):
    page, run = (
        open_small("timeline-map", "#place=Café 1&period=2024-02"),
        small_run("timeline-map"),
    )
    history = pd.read_parquet(run / "history").astype({"period": str})
    height = history.set_index(["period", "label"]).height
    assert page.locator("#map .card .spark span").count() == 3
    assert f"In 2024-02: {height['2024-02-01', 'Café 1']} of" in page.inner_text("#map .card")

    places = pd.read_parquet(run / "places")
    region = places.region[places.label == "Café 1"].item()
    go_to(page, f"#region={region}&period=2024-03")
    assert page.text_content("#map h2") in page.locator(".bands > span").all_text_contents()
    in_march = height["2024-03-01"]
    in_march = in_march[in_march.index.isin(places.label[places.region == region])]
    counts = list(map(int, page.locator("#map .members small").all_text_contents()))
    assert counts == sorted(in_march, reverse=True)
    assert dict(zip(listed(page, "members"), counts, strict=True)) == in_march.to_dict()


def test_back_takes_a_line_away_and_rows_go_to_their_period(open_small):
    page = open_small("timeline")
    chips, period = page.locator("#timeline .chips button"), page.locator("#timeline output")
    page.locator("#timeline input[type=range]").fill("0")
    look_up(page, "café 1")
    look_up(page, "café 2")
    expect(chips).to_have_text(["Café 1", "Café 2"])
    page.go_back()
    expect(chips).to_have_text(["Café 1"])
    expect(period).to_have_text("2024-01")

    page.locator(f"{MOVERS} tbody tr", has_text="2024-03").first.locator("td").nth(1).click()
    expect(period).to_contain_text("2024-03")
    periods = page.locator(".listing:has(h2:text-is('Periods'))")
    periods.get_by_role("button", name="2024-02").press("Enter")
    expect(period).to_have_text("2024-02")


def test_an_open_region_follows_the_layer(open_small, small_run):
    places = pd.read_parquet(small_run("map") / "places")
    region = places.region[places.id == 1].item()
    shelves = places[places.region == region].id.mod(14).value_counts()
    page = open_small("map", f"#region={region}&layer=shelf")
    assert page.inner_text("#map .card h2") == "baby foods"
    assert "baby foods" in names(page)
    chips = page.locator("#map .classes button")
    for shelf, count in (
        text.split()[1:] for text in map(" ".join, map(str.split, chips.all_inner_texts()))
    ):
        assert int(count) == shelves[int(shelf)]

    chip = chips.filter(has_text="shelf 01")
    chip.click()
    assert "Café 1" in listed(settled(page), "members")
    assert len(listed(page, "members")) == shelves[1]
    assert f"{shelves[1]} of its {shelves.sum()} " in page.inner_text("#map .card")
    dot = page.locator("#map .members i").first
    assert dot.get_attribute("style") == chip.locator("i").get_attribute("style")

    page.get_by_role("button", name="Show all").press("Enter")
    assert has_focus(page, "#map .classes")


def test_no_island_is_drawn_for_a_vertex_in_none(open_small, small_run):
    nodes = pd.read_parquet(small_run("islands-vertices") / "nodes")
    page = open_small("islands-vertices")
    assert page.locator("#island circle").count() > 0
    assert "is in none" in look_up(page, nodes.label[nodes.island.isna()].iloc[-1])
    assert drawn(page).locator("#island circle").count() == 0


def test_a_slider_filters_the_table_under_it(open_small):
    page = open_small("noderank")
    rows = [page.locator(f"#listing-{number} tbody tr") for number in (0, 1)]
    before = [one.count() for one in rows]
    page.locator("#listing-1 .limit input").press("End")
    expect(rows[1]).to_have_count(1)
    assert rows[0].count() == before[0] > 1 < before[1]


def test_the_skyline_names_the_chosen_peak(open_report, sample, tmp_path):
    result = og.peaks(sample / "forum.csv.gz", engine="driver")
    result.save(tmp_path / "run")
    page = open_report(tmp_path / "run", 375)
    tags = page.locator("#figure-0 .annotation-text")
    peak = next(
        name for name in result.to_pandas("peaks").id if name not in tags.all_text_contents()
    )
    look_up(page, peak)
    assert peak in drawn(page).locator("#figure-0 .annotation-text").all_text_contents()


def test_the_focus_is_never_lost(open_small):
    page = open_small("timeline", "#lines=1")
    page.locator("#timeline .chips button").press("Enter")
    assert has_focus(page, "#timeline .chips")
    for table in ("#timeline .risers", "#listing-0"):
        page.locator("#timeline input[type=range]").fill("2")
        mover = drawn(page).locator(f"{table} tbody .name").last
        name = mover.text_content()
        mover.press("Enter")
        assert has_focus(page, table)
        expect(page.locator(":focus")).to_have_text(name)
        expect(page.locator(":focus")).to_be_in_viewport()

    page = open_small("noderank")
    page.locator("#listing-0 .more").press("Enter")
    expect(page.locator("#listing-0 tbody .name").nth(20)).to_be_focused()


def test_a_chart_is_read_by_keys(open_small, small_run):
    second = pd.read_parquet(small_run("pag") / "actors").sort_values("rank").iloc[1]
    page = open_small("pag")
    for key in ("ArrowRight", "ArrowDown", "Enter"):
        page.press("#figure-0", key)
    expect(page.locator("#figure-0 + .readout")).to_have_text(
        f"{second.label}; score {second.score:.6g}"
    )
    expect(page.locator(".story:not(.idle) b").first).to_have_text(second.label)


def test_a_notebooks_frame_has_no_address_and_still_keeps_a_state(browser, small_run):
    report = html.escape((small_run("pag") / "report.html").read_text("utf-8"))
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_content(_FRAME.format(page=report, height=600))
        frame = page.frame_locator("iframe")
        name = frame.locator("#listing-0 tbody .name").nth(2)
        name.click()
        expect(frame.locator(".story:not(.idle) b").first).to_have_text(name.text_content())
