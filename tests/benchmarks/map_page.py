"""The map's page in headless Chromium without a GPU: GitHub's map beside 5,000 places and the demo."""

import os
import shutil
import statistics
import tempfile
import time
from pathlib import Path

import pyarrow.parquet as pq
from playwright.sync_api import sync_playwright

from tests.benchmarks.harness import DATA, SHARED, main, orograph, print_table
from tests.commands import run_here
from tests.processes import ROOT
from tests.report.conftest import FLAGS

FORUM = ROOT / "notebooks" / "sample" / "forum.csv.gz"
GITHUB = SHARED / "github" / "edges.parquet"
IS_DRAWN = "document.getElementById('map')?.scene?.firstPictureAt"  # Land, with names on it.

# Each frame moves the view and reads a pixel back, which makes the browser finish its drawing.
FRAMES = """async (zoom) => {
  const scene = document.getElementById("map").scene, { view, atlas } = scene, times = [];
  const first = scene.own.ranking.order[0];
  view.set({ x: atlas.x[first], y: atlas.y[first], scale: zoom ? zoom / atlas.spacing : view.home.scale });
  const began = performance.now();
  while (scene.root.ariaBusy === "true") await new Promise((done) => setTimeout(done, 5));
  const sharp = performance.now() - began;
  for (let frame = 0; frame < 40; frame++) {
    const before = performance.now();
    view.pan(4, 2);
    scene.draw();
    scene.context.getImageData(0, 0, 1, 1);
    await new Promise((done) => setTimeout(done));
    times.push(performance.now() - before);
  }
  return [times.reduce((a, b) => a + b) / times.length, sharp];
}"""
SEARCH = """async (name) => {
  const { page } = await import("orograph/page.js");
  const began = performance.now(), { matches } = await page.search.find(name);
  if (!matches.length) throw new Error(`${name} was not found`);
  return performance.now() - began;
}"""


def kept(name, *arguments):
    """A run that is kept for the next time. Delete it to measure a changed page."""
    if not (DATA / name / "report.html").exists():
        DATA.mkdir(parents=True, exist_ok=True)
        orograph(*arguments, keep=DATA / name)
    return DATA / name


def opened(browser, run):
    """The page, and the seconds to its first picture: the median of three."""
    page, seconds = None, []
    for _ in range(3):
        if page:
            page.close()
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        began = time.perf_counter()
        page.goto((run / "report.html").as_uri(), wait_until="commit")
        page.wait_for_function(IS_DRAWN, timeout=120_000)
        seconds.append(time.perf_counter() - began)
    return page, statistics.median(seconds)


def github():
    demo = kept("page-demo", "peaks", FORUM, "--resamples", 20, "--map")
    runs = {
        "5,000 places": kept("page-5000", "peaks", GITHUB, "--edges", "--map", "--map-size", 5000),
        "all of GitHub": kept("page-github", "peaks", GITHUB, "--edges", "--map"),
    }
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page, yardstick = opened(browser, demo)
        page.close()
        rows = [{"page": "demo", "first picture": f"{yardstick:.2f} s"}]
        for name, run in runs.items():
            page, seconds = opened(browser, run)
            row = {
                "page": name,
                "first picture": f"{seconds:.2f} s ({seconds / yardstick:.1f} times)",
                "size": f"{(run / 'report.html').stat().st_size / 1e6:.1f} MB",
            }
            page.wait_for_selector(".sheet[aria-busy=false]", timeout=120_000)  # Plotly has drawn.
            for where, pixels_per_place in (("whole", 0), ("close", 50)):
                frame, sharp = page.evaluate(FRAMES, pixels_per_place)
                row |= {f"frame, {where}": f"{frame:.1f} ms", f"sharp, {where}": f"{sharp:.0f} ms"}
            page.wait_for_selector("#map[aria-busy=false]")
            names = pq.read_table(run / "places", columns=["id"])["id"]
            first, *later = (
                page.evaluate(SEARCH, names[at].as_py())
                for at in range(0, len(names), len(names) // 20)
            )
            row |= {
                "first search": f"{first:.0f} ms",
                "search": f"{statistics.median(later):.1f} ms",
            }
            rows.append(row)
            page.close()
    print_table(rows)


def against_earlier():
    """The page of the run in the folder EARLIER_RUN, as its release drew it and as this one does."""
    if not (earlier := os.environ.get("EARLIER_RUN")):
        print("Set EARLIER_RUN to the folder of a map that an earlier release saved.")
        return
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        runs = {"earlier": Path(earlier).resolve(), "now": Path(scratch) / "run"}
        shutil.copytree(runs["earlier"], runs["now"])
        run_here("report", runs["now"], "--name-regions", "words", "--quiet")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        rows = []
        for name in (*runs, *runs):  # In turn and twice, so that the order decides nothing.
            page, seconds = opened(browser, runs[name])
            page.close()
            size = (runs[name] / "report.html").stat().st_size
            rows.append(
                {"page": name, "first picture": f"{seconds:.2f} s", "size": f"{size / 1e6:.2f} MB"}
            )
    print_table(rows)


if __name__ == "__main__":
    main(github, against_earlier)
