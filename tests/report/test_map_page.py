"""The map, used in a browser."""

from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import orograph as og
from tests.commands import HOSTILE

pytestmark = pytest.mark.slow

SCENE = "document.getElementById('map').scene"


@pytest.fixture(scope="module")
def run(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("map") / "run"
    follows = pd.read_csv(sample / "forum.csv.gz", comment="#").replace({"Sourdough": HOSTILE})
    og.peaks(follows, resamples=10, map=True, engine="driver").save(folder)
    return folder


def at_rest(page):
    page.wait_for_selector("#map[aria-busy=false]")
    return page


def names(page):
    """The box of each name that is drawn, which must be apart from all others."""
    drawn = page.evaluate(
        f"s = {SCENE}; s.draw(); s.names.map(n => [s.atlas.name[n.place], n.box])"
    )
    for (_, a), (_, b) in combinations(drawn, 2):
        assert any(p["right"] <= q["left"] or p["bottom"] <= q["top"] for p, q in ((a, b), (b, a)))
    return dict(drawn)


def named_share(page):
    return len(names(page)) / page.evaluate(f"{SCENE}.visible.length")


def zoom(page):
    return at_rest(page).evaluate(f"{SCENE}.view.zoom")


def click(page, name):
    box = names(page)[name]
    page.mouse.click((box["left"] + box["right"]) / 2, (box["top"] + box["bottom"]) / 2)


def search(page, text):
    page.fill("#map input", text)
    page.keyboard.press("Enter")
    at_rest(page)


@pytest.mark.parametrize("width", [1200, 375])
def test_names_keep_apart_and_multiply(open_report, run, width):
    page = at_rest(open_report(run, width))
    assert page.locator("#map canvas").bounding_box()["y"] == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert {"Cooking", "Hiking", "Programming"} <= set(names(page))
    shares = [named_share(page)]
    page.evaluate(
        f"s = {SCENE}; s.view.set({{x: s.atlas.x[0], y: s.atlas.y[0], scale: s.view.scale}})"
    )
    for _ in range(2):
        page.get_by_label("Zoom in").click()
        shares.append(named_share(at_rest(page)))
    assert shares[0] < shares[1] < shares[2]


def test_the_map_and_the_rows_select_together(open_report, run):
    page = at_rest(open_report(run))
    click(page, "Hiking")
    peak = pd.read_parquet(run / "peaks").set_index("id").loc["Hiking"]
    similar = pd.read_parquet(run / "neighbours").query("id == 'Hiking' and rank <= 10")
    lines = [page.locator(f"#map .{part} button").all_inner_texts() for part in ("way", "similar")]
    way, listed = ([line.split("\n")[0] for line in part] for part in lines)
    assert (way, listed) == ([peak.key_col, peak.parent], list(similar.other))
    assert page.evaluate(f"s = {SCENE}; s.draw(); s.way.map(p => s.atlas.name[p])") == [
        "Hiking",
        *way,
    ]
    assert page.inner_text(".tree .chosen") == "Hiking"
    assert page.inner_text(".story .sentence") == page.inner_text("#map .told")
    ring = page.evaluate("document.querySelector('.skyline').data[3].y")
    assert ring == [peak.height]

    page.locator("tbody").get_by_role("button", name="Gardening", exact=True).click()
    assert page.inner_text("#map h2") == "Gardening"
    assert "Gardening" in names(at_rest(page))


def test_by_keyboard_alone(open_report, run):
    page = at_rest(open_report(run))
    page.keyboard.press("Tab")
    for key in ("+", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    assert zoom(page) == pytest.approx(1.5)
    assert page.inner_text("#map h2") in names(page)
    page.keyboard.press("Escape")
    assert page.locator("#map .card").is_hidden()
    page.keyboard.press("Tab")
    page.keyboard.type("BIKE")
    second = page.locator("#map [role=option]").nth(1).inner_text().split("\n")[0]
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert page.inner_text("#map h2") == second
    assert second in names(at_rest(page))


def test_two_fingers_zoom(open_report, run):
    page = at_rest(open_report(run, 375))
    fingers = page.context.new_cdp_session(page)
    for kind, gap in (("touchStart", 30), ("touchMove", 60), ("touchMove", 90), ("touchEnd", 0)):
        points = [{"x": 180 + side * gap, "y": 350} for side in (-1, 1) if gap]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert zoom(page) == pytest.approx(3, rel=0.05)
    assert page.locator("#map .card").is_hidden()


def test_labels_are_text_and_the_view_can_be_saved(open_report, run):
    page = at_rest(open_report(run))
    search(page, "onerror")
    assert page.inner_text("#map h2") == HOSTILE
    page.get_by_label("List the regions").click()
    assert page.locator("#map .card li").count() == len(pd.read_parquet(run / "regions"))
    assert page.locator("body img, body a").count() == 0
    with page.expect_download() as saved:
        page.get_by_label("Save this view").click()
    assert saved.value.path().read_bytes().startswith(b"\x89PNG")


def test_fifty_thousand_places(open_report, tmp_path):
    """The positions are drawn at random, since a layout of this size takes minutes."""
    count, dice = 50_000, np.random.default_rng(0)
    account = (count * dice.random(4 * count) ** 2).astype(int)
    follows = pd.DataFrame(
        {"follower": np.arange(5 * count) // 3, "account": np.r_[account, :count]}
    )
    letters = dice.integers(97, 123, (count, 20), np.uint8).view("S20").ravel().astype(str)
    plain = og.peaks(
        follows, labels=pd.DataFrame({"id": range(count), "label": letters}), engine="driver"
    )
    ids, region = np.arange(count), np.arange(count) % 200
    x, y = (dice.uniform(-450, 450, (200, 2))[region] + dice.normal(0, 14, (count, 2))).T
    tables = {
        "places": {"id": ids, "label": letters, "x": x, "y": y, "region": region + 1},
        "regions": {
            "region": ids[1:201],
            "size": [250] * 200,
            "summit": ids[:200],
            "name": letters[:200],
        },
        "neighbours": {
            "id": ids.repeat(15),
            "rank": np.tile(np.arange(1, 16), count),
            "other": (ids.repeat(15) + 200 * dice.integers(1, 250, 15 * count)) % count,
            "similarity": dice.random(15 * count),
        },
    }
    tables = {name: pa.table(columns) for name, columns in tables.items()}
    og.PeaksResult(plain.run, plain._tables | tables).save(tmp_path / "run")
    assert (tmp_path / "run/report.html").stat().st_size < 15_000_000

    page = at_rest(open_report(tmp_path / "run"))
    before = named_share(page)
    page.mouse.move(600, 400)
    page.mouse.wheel(0, -300)
    page.wait_for_function(f"{SCENE}.view.zoom > 2")
    search(page, letters[-1])
    assert page.inner_text("#map h2") == letters[-1]
    assert named_share(page) > 5 * before
    first, *_, last = names(page)
    click(page, last)
    assert (first, page.inner_text("#map h2")) == (letters[-1], last)
