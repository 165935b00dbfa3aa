"""The map, used in a browser."""

import shutil
import struct
import time

import numpy as np
import pandas as pd
import pytest

import orograph as og
from orograph.mapping.layout import weights
from tests.commands import HOSTILE
from tests.processes import ROOT
from tests.report.firefox import firefox
from tests.report.maps import SCENE, at_rest, dots, listed, middle, names, search, shows, zoom

pytestmark = pytest.mark.slow

RENAMED = {"Sourdough": HOSTILE, "Baking": "Smørre/Brød"}


@pytest.fixture(scope="module")
def result(sample):
    follows = pd.read_csv(sample / "forum.csv.gz", comment="#").replace(RENAMED)
    topics = pd.DataFrame({"id": follows.iloc[:, 1].unique()})
    layers = [
        topics.assign(initial=topics["id"].str[0]),
        topics.assign(letters=topics["id"].str.len())[1:],
    ]
    words = {"title": "A forum", "nouns": "member,topic", "name_regions": "summit"}
    return og.peaks(follows, resamples=4, map=True, attributes=layers, engine="driver", **words)


@pytest.fixture(scope="module")
def run(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("map") / "run"
    result.save(folder)
    return folder


@pytest.fixture
def open_map(open_report, run):
    def open_map(width=1000):
        page = open_report(run, width)
        page.emulate_media(reduced_motion="reduce")
        return at_rest(page)

    return open_map


def touch(page):
    """A function that sends one touch event, as a phone's screen does."""
    session = page.context.new_cdp_session(page)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    return lambda kind, *points: session.send(
        "Input.dispatchTouchEvent",
        {"type": f"touch{kind}", "touchPoints": [{"x": x, "y": y} for x, y in points]},
    )


def wait_until_uncovered(page):
    """Names are never put under the card, and the chosen place's comes first."""
    page.wait_for_function(f"s = {SCENE}; s.way.length && s.names.placed[0]?.place === s.way[0]")


def test_it_says_what_it_is_and_a_triangle_is_a_peak(open_map, result):
    page, nodes = open_map(), result.to_pandas("nodes")
    assert page.inner_text("#map .title") == "A forum"
    assert page.inner_text("#map .about").startswith(
        f"{len(nodes):,} topics, close together where they share members."
    )
    assert all(word in page.inner_text("#map .legend") for word in ("peak", "similar", "picture"))
    legend = page.locator("#map .legend").bounding_box()
    assert legend["y"] + legend["height"] <= 900
    assert {"Cooking", "Hiking", "Programming"} <= set(names(page))
    drawn = page.evaluate(
        f"async () => {{ const {{ atlas: a, own }} = {SCENE};"
        "return [await a.names(a.node.keys()), [...a.isPeak], [...own.weight]] }"
    )
    nodes = nodes.set_index("id").loc[drawn[0]]
    assert drawn[1] == list(nodes["is_peak"])
    assert drawn[2] == pytest.approx(weights(nodes["height"].to_numpy()), abs=0.003)
    for _ in range(2):
        share = len(names(page)) / len(dots(page))
        page.get_by_label("Zoom in").click()
        assert len(names(at_rest(page))) / len(dots(page)) > share


def test_cards_say_what_explain_says_and_all_views_agree(open_map, result):
    page, told = open_map(), result.explain("Hiking")
    page.mouse.click(*middle(names(page)["Hiking"]))
    shows(page, "Hiking")
    assert listed(page, "way") == [told["key_col"], told["parent"]]
    assert listed(page, "similar") == [other["id"] for other in told["similar"]][:10]
    assert told["region_name"] in listed(page, "areas")
    way = page.evaluate(f"{SCENE}.atlas.names({SCENE}.way)")
    assert way == ["Hiking", told["key_col"], told["parent"]]
    page.wait_for_selector(".story .sentence b:text-is('Hiking')")
    assert page.inner_text(".story .sentence").strip() == page.inner_text("#map .told")
    assert page.evaluate("scrollY") == 0

    told = result.explain(HOSTILE)
    search(page, "onerror", HOSTILE)
    assert page.inner_text("#map .why button") == told["higher_neighbour"]["id"]
    assert listed(page, "chain") == [stop["id"] for stop in told["chain"]]
    assert f"number {told['rank']:,} of" in page.inner_text("#map .told")
    assert page.locator("body img, body a[href=x]").count() == 0

    page.locator("tbody").get_by_role("button", name="Gardening", exact=True).first.click()
    shows(page, "Gardening")
    wait_until_uncovered(page)
    search(page, "smorrebrod", RENAMED["Baking"])


def test_a_region_opens(open_map, result):
    page, regions = open_map(), result.to_pandas("regions").sort_values("size")
    region = regions.iloc[-1]
    members = result.to_pandas("places").query(f"region == {region.region}")
    members = members.merge(result.to_pandas("nodes")[["id", "height"]])
    page.get_by_label("List the regions").click()
    shows(page, "Regions").locator("#map .card .regions").get_by_text(region["name"]).click()
    shows(page, region["name"])
    while (more := page.locator("#map .members + .more:not([hidden])")).count():
        before = len(listed(page, "members"))
        more.click()
        page.locator("#map .members li").nth(before).wait_for()
    by_height = members.sort_values(["height", "id"], ascending=[False, True])["id"]
    assert listed(page, "members") == list(by_height)
    assert set(by_height[:3]) <= dots(page) <= set(by_height)
    assert f"region={region.region}" in page.url
    page.reload()
    shows(page, region["name"])


def test_the_address_keeps_the_view_the_choice_and_the_layer(open_map, result):
    def state():
        view = at_rest(page).evaluate(f"[{SCENE}.view.x, {SCENE}.view.y, {SCENE}.view.scale]")
        return view, page.input_value("#map select"), dots(page)

    page, topics = open_map(), result.to_pandas("places")["id"]
    search(page, "hiking", "Hiking")
    wait_until_uncovered(page)
    page.get_by_label("Show the whole map").click()
    page.get_by_label("Zoom in").click()
    view, _, everything = state()
    page.select_option("#map select", "initial")
    initial = topics.str[0].value_counts().sort_index().idxmax()
    page.wait_for_selector("#map .classes button")
    kept = {name for name in dots(page) if name[0] == initial}
    page.locator("#map .classes button").first.click()
    page.wait_for_selector("#map .classes [aria-pressed=true]")
    assert kept
    assert state() == (view, "initial", kept)

    page.reload()
    shows(page, "Hiking")
    assert state() == (pytest.approx(view, rel=0.002), "initial", kept)
    for _ in range(2):
        page.go_back()
    page.wait_for_selector("#map .classes", state="hidden")
    assert state() == (pytest.approx(view, rel=0.002), "region", everything)
    page.go_back()
    page.wait_for_selector("#map .card", state="hidden")
    assert zoom(page) == 1

    page.goto(
        f"{page.url.split('#')[0]}#place=cooking&row=7&view=1,NaN&layer=letters&only=99&region=x"
    )
    shows(page, "Cooking")
    assert listed(page, "values") == ["C", "7"]
    assert "pale: 1 without a value" in page.inner_text("#map .classes")


def test_fingers_on_a_phone(open_map):
    page = open_map(375)
    finger = touch(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    for kind, gap in (("Start", 30), ("Move", 60), ("Move", 90)):
        finger(kind, (180 - gap, 450), (180 + gap, 450))
    finger("End")
    assert zoom(page) == pytest.approx(3, rel=0.05)
    assert page.locator("#map .card").is_hidden()

    # Drag a name to where the card will open, and tap it there.
    name, box = next(iter(names(page).items()))
    stage = page.locator("#map .stage").bounding_box()
    low = 150, stage["y"] + stage["height"] - 70
    for kind, point in (("Start", middle(box)), ("Move", (20, 200)), ("Move", low)):
        finger(kind, point)
    finger("End")
    point = middle(names(at_rest(page))[name])
    assert page.locator("#map .card").is_hidden()
    finger("Start", point)
    finger("End")
    card = shows(page, name).locator("#map .card").bounding_box()
    assert point[1] > card["y"]
    wait_until_uncovered(page)
    assert names(at_rest(page))[name][3] < card["y"]
    assert page.inner_text("#map h2") == name


def test_a_double_click_where_the_card_opens(open_map):
    page = open_map()
    name, box = next(iter(names(page).items()))
    page.mouse.move(*middle(box))
    page.mouse.down()
    page.mouse.move(150, 450, steps=2)
    page.mouse.up()
    x, y = middle(names(at_rest(page))[name])
    session, began = page.context.new_cdp_session(page), time.time()
    # The clicks are 0.2 s apart by their stamps, and the wait for a second one stands still.
    page.evaluate(
        """() => { const own = setTimeout;
        setTimeout = (go, wait) => (wait > 400 && wait < 500 ? (window.goOn = go) : own(go, wait)) }"""
    )
    for count in (1, 2):
        click = {
            "x": x,
            "y": y,
            "button": "left",
            "clickCount": count,
            "timestamp": began + count / 5,
        }
        for kind in ("mousePressed", "mouseReleased"):
            session.send("Input.dispatchMouseEvent", {"type": kind, **click})
        shows(page, name)
    page.evaluate("goOn()")
    wait_until_uncovered(page)
    assert zoom(page) == pytest.approx(2.5)
    assert page.inner_text("#map h2") == name


def test_by_keyboard_alone_and_a_picture(open_map):
    page = open_map()
    page.focus("#map input")
    page.keyboard.type("BIKE")
    second = page.locator("#map [role=option]").nth(1).inner_text().split("\n")[0]
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    shows(page, second)
    wait_until_uncovered(page)
    for key in ("Escape", "Tab", "Tab", "Home", "+", "ArrowLeft"):
        page.keyboard.press(key)
    assert zoom(page) == pytest.approx(1.5)
    page.wait_for_selector("#map .card", state="hidden")
    drawn = names(page)
    page.keyboard.press("Enter")
    assert page.inner_text("#map .card:not([hidden]) h2") in drawn

    page.evaluate(
        """() => { window.written = [];
        const { prototype } = CanvasRenderingContext2D, { fillText } = prototype;
        prototype.fillText = function (text, ...rest) {
          if (!this.canvas.isConnected) written.push(text);
          fillText.call(this, text, ...rest);
        } }"""
    )
    with page.expect_download() as saved:
        page.get_by_label("Save this view").click()
    assert struct.unpack(">4s12xI", saved.value.path().read_bytes()[:20]) == (b"\x89PNG", 2000)
    written = "".join(page.evaluate("written"))
    assert all(part in written for part in ("A forum", "share members", "peak: higher", "picture"))


def test_other_heights_lower_the_land_and_hide_the_absent(open_map):
    page = open_map()
    land = f"""async (row) => {{ const {{ atlas: a, heights }} = {SCENE}, place = a.placeOf(row);
      return heights.land[Math.floor(a.y[place]) * a.columns + Math.floor(a.x[place])] }}"""
    before, everything = page.evaluate(land, 0), dots(page)
    page.evaluate(
        """async () => { const { page } = await import("orograph/page.js");
        const heights = Float32Array.from(await page.store("nodes").numbers("height"));
        const lower = heights.map((height, row) => row && height / 4);
        const given = { heights: lower, counts: lower, top: heights[0], noun: "", period: "2014" };
        await (await page.map).setHeights(given) }"""
    )
    assert everything - dots(page) == {"Cooking"}
    assert page.inner_text("#map .period") == "2014"
    assert 0 < page.evaluate(land, 0) < 0.6 * before
    page.evaluate(
        'async () => (await (await import("orograph/page.js")).page.map).setHeights(null)'
    )
    assert (dots(page), page.evaluate(land, 0)) == (everything, before)


def test_in_firefox(run, result, tmp_path):
    program = shutil.which("firefox-esr") or pytest.skip("no firefox-esr on the PATH")

    def when(condition, value="true"):
        script = f"""return (async () => {{
          const root = document.getElementById("map"), title = () => root.querySelector("h2")?.textContent;
          while (root.ariaBusy !== "false" || !({condition})) await new Promise((go) => setTimeout(go, 50));
          const {{ view, names, canvas, atlas }} = root.scene;
          return {value};
        }})()"""
        return send("ExecuteScript", script=script, args=[], sandbox=None)

    def fingers(*paths):
        sources = []
        for number, path in enumerate(paths):
            first, *rest = ({"type": "pointerMove", "x": int(x), "y": int(y)} for x, y in path)
            down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
            kind = {
                "type": "pointer",
                "id": f"finger {number}",
                "parameters": {"pointerType": "touch"},
            }
            sources.append({**kind, "actions": [first, down, *rest, up]})
        send("PerformActions", actions=sources)

    with firefox(program, tmp_path) as send:
        send("Navigate", url=f"{(run / 'report.html').as_uri()}#place=hiking")
        told = when("title() === 'Hiking'", "root.querySelector('.told').textContent")
        assert f"its key col {result.explain('Hiking')['key_col']}" in told
        before = when("root.scene.way.length", "view.zoom")
        fingers([(670, 300), (640, 300)], [(730, 300), (760, 300)])
        assert when("true", "view.zoom") == pytest.approx(2 * before, rel=0.05)
        box, top, (name,) = when(
            "true",
            "[names.placed.at(-1).box, canvas.getBoundingClientRect().top,"
            "await atlas.names([names.placed.at(-1).place])]",
        )
        fingers([((box["left"] + box["right"]) / 2, top + (box["top"] + box["bottom"]) / 2)])
        assert when("title() !== 'Hiking'", "title()") == name
        send("Back")
        assert when("title() === 'Hiking'", "location.hash").startswith("#place=hiking")


def test_a_map_of_an_earlier_release(open_report, tmp_path):
    saved = shutil.copytree(ROOT / "tests/promises/runs/format-1/peaks-a0b177c", tmp_path / "old")
    old = og.load(saved)
    assert "continent" not in old.to_pandas("places")
    assert old.plot("map").data[0].type == "contour"
    old.save(tmp_path / "new")
    assert len(dots(open_report(tmp_path / "new", 700))) == len(old.to_pandas("places"))


def test_fifty_thousand_places(open_report, tmp_path):
    """Hamlets of fifty in a chain, which are quick to lay out."""
    count, dice = 50_000, np.random.default_rng(0)
    src = np.arange(count).repeat(2)
    dst = src // 50 * 50 + (50 * dice.random(2 * count) ** 2).astype(int)
    chain = np.arange(50, count, 50)
    edges = pd.DataFrame({"src": np.r_[src, chain], "dst": np.r_[dst, chain - 50]})
    letters = dice.integers(97, 123, (count, 20), np.uint8).view("S20").ravel().astype(str)
    labels = pd.DataFrame({"id": range(count), "label": letters})
    og.peaks(edges, edges=True, labels=labels, map=True, engine="driver").save(tmp_path / "run")
    assert (tmp_path / "run/report.html").stat().st_size < 8_000_000

    page = open_report(tmp_path / "run", 1000)
    page.emulate_media(reduced_motion="reduce")
    assert 1000 < len(dots(page)) < 6000
    page.mouse.move(600, 400)
    page.mouse.wheel(0, -300)
    page.wait_for_function(f"{SCENE}.view.zoom > 2")
    search(page, letters[-1], letters[-1])
    wait_until_uncovered(page)

    # Close in, the index gives every place in view, by the table's own positions.
    places, seen = pd.read_parquet(tmp_path / "run/places"), dots(page)
    box, units = page.evaluate(f"[{SCENE}.view.box, {SCENE}.atlas.units]")
    x, y = (places.x - units["left"]) / units["step"], (units["top"] - places.y) / units["step"]
    inside = np.min([x - box["left"], box["right"] - x, y - box["top"], box["bottom"] - y], axis=0)
    assert len(seen) > 20
    assert set(places.label[inside > 0.02]) <= seen <= set(places.label[inside > -0.02])
    *_, (last, box) = names(page).items()
    page.mouse.click(*middle(box))
    shows(page, last)
