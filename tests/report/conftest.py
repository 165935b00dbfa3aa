import functools
import os
import shutil

import pandas as pd
import pyarrow as pa
import pytest

from orograph.report.cards import Card
from orograph.report.content import Content
from orograph.report.listings import listing_of
from orograph.report.page import page_html
from orograph.report.store import Store
from tests.commands import NODES, commands, run_here, write_inputs
from tests.report.using import settled

RECORD = {"command": "x", "started": "", "inputs": {}, "options": {}, "warnings": []}

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    program = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "no Chromium on the PATH or in CHROMIUM"
        )
    expect.set_options(timeout=30_000)  # Another test process may have the cores.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def open_report(browser):
    """Opens a run's page offline. The test fails if the page asks for anything or logs an error."""
    context, faults = browser.new_context(offline=True), []
    context.set_default_timeout(120_000)

    def open_report(folder, width=1200, keys="", is_still=False):
        page, address = context.new_page(), (folder / "report.html").as_uri()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on(
            "request",
            lambda request: (
                request.url.split("#")[0] == address
                or request.url.startswith("data:")
                or faults.append(request.url)
            ),
        )
        page.emulate_media(reduced_motion="reduce" if is_still else None)
        page.goto(address + keys)
        page.wait_for_selector(".sheet[aria-busy=false]")
        return page

    yield open_report
    context.close()
    assert faults == []


@pytest.fixture
def page_of(open_report, tmp_path):
    """Opens a page whose nodes have these columns."""

    def page_of(columns, **settings):
        stores = {"nodes": Store(pa.table(columns), card=Card(("{name}.",)), **settings)}
        listing = listing_of("Rows", stores, "nodes", [("name", "name")])
        content = Content("Title", [], {}, [], [listing], stores=stores)
        page = page_html(content, RECORD | {"versions": {"orograph": ""}})
        (tmp_path / "report.html").write_text(page, "utf-8")
        return open_report(tmp_path)

    return page_of


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    """Gives the folder of a small run of each kind, which is made on the driver when first asked for."""
    folder = tmp_path_factory.mktemp("small")
    inputs = write_inputs(folder / "inputs")
    # Three groups of twelve nodes. The first has a name of its own, and the shelves cut across them.
    nodes = pd.DataFrame({"id": range(NODES)})
    nodes.assign(aisle=["baby foods" if n < 12 else f"aisle {n}" for n in nodes.id]).to_csv(
        inputs / "aisles.csv", index=False
    )
    nodes.assign(shelf=[f"shelf {n % 14:02}" for n in nodes.id]).to_csv(
        inputs / "shelves.csv", index=False
    )
    lines = commands(inputs, folder)
    layers = [f"--attributes={inputs}/{name}.csv" for name in ("aisles", "shelves")]
    lines["map"] = [*lines["peaks"][:-1], folder / "map", "--map", *layers]
    lines["timeline-map"] = [*lines["timeline"][:-1], folder / "timeline-map", "--map"]

    @functools.cache
    def small_run(name):
        for needed in ("peaks", "peaks-edges") if name == "compare" else ():
            small_run(needed)
        run_here(*lines[name], "--quiet")
        return folder / name

    return small_run


@pytest.fixture
def open_small(open_report, small_run):
    """Opens the page of a small run, perhaps with keys in its address, without animations."""

    def open_small(name, keys="", width=1000):
        return settled(open_report(small_run(name), width, keys, is_still=True))

    return open_small
