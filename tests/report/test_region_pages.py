"""What a map's page says of its regions and layers."""

import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest
from playwright.sync_api import expect

import orograph as og
from orograph.io.table import ArrowTable
from orograph.methods.landscape.page.map_areas import described_areas
from tests.report.maps import at_rest, search, shows

RING = nx.ring_of_cliques(6, 8)
AISLES = pd.DataFrame(
    {"id": range(48), "aisle": ["baby foods"] * 5 + ["fruit"] * 3 + ["tea"] * 8 + ["misc"] * 32}
)


@pytest.fixture
def opened(open_report, tmp_path):
    def opened(graph, **options):
        edges = pd.DataFrame(list(graph.edges), columns=["src", "dst"])
        og.peaks(edges, edges=True, map=True, engine="driver", **options).save(tmp_path / "run")
        return at_rest(open_report(tmp_path / "run"))

    return opened


def test_a_name_has_as_many_terms_as_tell_it_from_larger_regions():
    terms = {1: ["go", "kit"], 2: ["go", "cli", "tui"], 3: ["go"], 5: ["vim"]}
    rows = [
        {"kind": "region", "number": number, "rank": n + 1, "term": term, "share": 0.5 / (n + 1)}
        for number in terms
        for n, term in enumerate(terms[number])
    ]
    about = [" · ".join(terms.get(number, ())) or None for number in range(1, 6)]
    tables = {
        "regions": pa.table({"region": range(1, 6), "size": range(9, 4, -1), "about": about}),
        "region_terms": pa.Table.from_pylist(rows),
    }
    areas = described_areas({name: ArrowTable(name, table) for name, table in tables.items()})
    assert areas["name"].to_pylist() == ["go", "go · cli", "go (2)", "vim"]
    assert areas["terms"][0].as_py() == "Typical of it: go 50% · kit 25%"


@pytest.mark.slow
def test_a_region_has_its_description_on_every_card(opened):
    page = opened(RING, attributes=AISLES)
    expect(page.locator("#map .legend")).to_contain_text("for their typical aisle")
    expect(page.locator("#map .legend")).not_to_contain_text("loose")
    search(page, "3", "3")
    page.locator("#map .card .areas button", has_text="region").first.click()
    shows(page, "baby foods")
    expect(page.locator("#map .card")).to_contain_text("baby foods 62% · fruit 38%")


@pytest.mark.slow
def test_the_page_says_where_borders_are_loose(opened):
    page = opened(nx.gnm_random_graph(300, 2400, seed=1))
    expect(page.locator("#map .legend")).to_contain_text("Borders are loose")
    search(page, "3", "3")
    page.locator("#map .card .areas button", has_text="region").first.click()
    expect(page.locator("#map .card")).to_contain_text("where 1 is the same regions")


@pytest.mark.slow
def test_a_layer_of_years_has_ranges_of_whole_years(opened):
    years = pd.DataFrame({"id": range(48), "year": [1990 + n * 0.29 for n in range(48)]})
    page = opened(RING, attributes=years)
    page.select_option("#map .layer select", index=1)
    chips = page.locator("#map .classes button")
    expect(chips.first).to_contain_text("1990")
    assert "," not in "".join(chips.all_text_contents())
    assert max(map(int, chips.locator("small").all_text_contents())) < 48 / 4


@pytest.mark.slow
def test_a_timeline_gives_a_region_the_name_that_its_map_does(open_report, tmp_path):
    rows = [
        (f"fan{item // 8}-{n}", item, f"{2020 + n % 2}-06-01")
        for item in range(48)
        for n in range(12)
        if n != item % 8
    ]
    follows = pd.DataFrame(rows, columns=["follower", "account", "date"])
    result = og.timeline(follows, every="year", map=True, attributes=AISLES, engine="driver")
    result.save(tmp_path / "run")
    page = open_report(tmp_path / "run")
    expect(page.locator("#timeline").get_by_text("baby foods", exact=True)).to_have_count(1)
