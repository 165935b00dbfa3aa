"""In a browser: the page of a timeline, with and without its map, and that of a comparison."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import orograph as og
from tests.commands import HOSTILE
from tests.report.using import drawn

pytestmark = pytest.mark.slow

WIDTHS = pytest.mark.parametrize("width", [1200, 375])
ODD = f"{HOSTILE}, 100%2C"


@pytest.fixture(scope="module")
def runs(sample, tmp_path_factory):
    """The sample without 2019, and with a topic whose name tries to be markup."""
    folder = tmp_path_factory.mktemp("timelines")
    posts = pd.read_csv(sample / "forum_years.csv.gz", comment="#").replace({"Pottery": ODD})
    posts = posts[~posts.date.str.startswith("2019") & (posts.date < "2024-07")]
    for name in ("plain", "map"):
        result = og.timeline(posts, every="year", map=name == "map", engine="driver")
        result.save(folder / name)
    return folder


def ready(page):
    expect(page.locator("#timeline")).to_have_attribute("aria-busy", "false", timeout=60_000)
    return page


def look_up(page, name):
    page.fill("#search", name)
    page.press("#search", "Enter")
    expect(page.locator("#timeline .chips")).to_contain_text(name[:20])


def lines(page):
    return drawn(page).evaluate("document.querySelector('#timeline .chart').data.map(({ y }) => y)")


@WIDTHS
def test_the_slider_shows_each_periods_movers(open_report, runs, width):
    page = ready(open_report(runs / "plain", width))
    slider, about = page.locator("#timeline input[type=range]"), page.locator("#timeline .about")
    expect(about).to_contain_text("2023 has")  # The last whole year.
    slider.fill("3")
    expect(about).to_contain_text("compared with 2018")
    movers = pd.read_parquet(runs / "plain/movers")
    for side, changes in (("risers", ["rose", "entered"]), ("fallers", ["fell", "left"])):
        own = movers[(movers.period.astype(str) == "2020-01-01") & movers.change.isin(changes)]
        expect(page.locator(f"#timeline .{side} .name")).to_have_text(own.id[:8].tolist())
        first = own.iloc[0]
        expect(page.locator(f"#timeline .{side} tbody tr").first).to_contain_text(
            f"{first.old_height} → {first.new_height}"
        )
    slider.press("ArrowLeft")
    expect(about).to_have_text("2019 has no follows.")
    slider.press("End")
    expect(about).to_contain_text("covers only 2024-01-01 to 2024-06-30")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@WIDTHS
def test_searched_names_get_lines_that_the_address_keeps(open_report, runs, width):
    page = ready(open_report(runs / "plain", width))
    look_up(page, "Chess")
    look_up(page, ODD)
    expect(page.locator("#timeline .chart")).to_be_in_viewport(ratio=0.5)
    page.locator("#timeline select").select_option("height")
    page.locator("#timeline input[type=range]").fill("4")
    history = pd.read_parquet(runs / "plain/history")
    expected = [history[history.id == name].height.tolist() for name in ("Chess", ODD)]
    assert lines(page) == expected
    page.reload()
    assert lines(ready(page)) == expected
    expect(page.locator("#timeline output")).to_have_text("2021")
    page.locator("#timeline .chips button").first.click()
    expect(page.locator("#timeline .chips button")).to_have_count(1)
    assert lines(page) == expected[1:]
    assert page.locator("body img, main a").count() == 0


@WIDTHS
def test_playing_moves_the_hills_and_skips_an_empty_period(open_report, runs, width):
    page = ready(open_report(runs / "map", width))
    page.clock.install()
    page.clock.pause_at("2100-01-01")
    play, shown = page.locator("#map .play"), page.locator("#map .period")
    picture = "document.querySelector('#map canvas').toDataURL()"
    before = page.evaluate(picture)
    play.click()
    for year in ("2017", "2018", "2020"):
        expect(shown).to_have_text(year)
        page.clock.run_for(1200)
    play.click()
    page.clock.run_for(1200)
    expect(page.locator("#timeline output")).to_have_text("2021")
    expect(page.locator("#map .headline .risers .name").first).to_have_text("Chess")
    assert "period=2021" in page.url
    assert page.evaluate(picture) != before
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_map_tells_a_nodes_history_and_who_led_each_region(open_report, runs):
    page = ready(open_report(runs / "map"))
    page.locator("#map input[type=range]").fill("4")
    page.locator("#map .headline").get_by_role("button", name="Chess", exact=True).click()
    history = pd.read_parquet(runs / "map/history").astype({"period": str})
    height = history.set_index(["id", "period"]).height["Chess", "2021-01-01"]
    expect(page.locator("#map .card")).to_contain_text(f"In 2021: {height} of")
    expect(page.locator("#timeline .chips button")).to_have_text(["Chess"])
    expect(page.locator("#map canvas")).to_be_in_viewport()
    led = pd.read_parquet(runs / "map/region_history").summit
    assert set(page.locator("#timeline .band button").all_text_contents()) == set(led)


def test_the_page_of_a_comparison_knows_every_node(open_report, tmp_path):
    old = {"boot": range(40), "grub": range(5), "banned": range(40, 100), "rare": range(2)}
    new = {"boot": range(80), "grub": range(200), "rare": range(3)}
    follows = (pd.DataFrame([(f, n) for n in fans for f in fans[n]]) for fans in (old, new))
    og.compare(*(og.peaks(one, engine="driver") for one in follows)).save(tmp_path / "run")
    page = open_report(tmp_path / "run")
    for name, told in {
        "banned": "from 60% of all followers to 0%. Its height went from 60 to 0. banned is gone",
        "boot": "no longer a peak; its prominence was 40. Its height grew from 40 to 80.",
        "rare": "neither a mover nor a peak that changed. Its height was 2. Its height is now 3.",
    }.items():
        page.fill("#search", name)
        page.press("#search", "Enter")
        expect(page.locator(".story")).to_contain_text(told)
