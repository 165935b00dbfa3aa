"""The HTML page, and its short form for notebooks."""

import functools
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import jinja2

from orograph.report.cells import shown
from orograph.report.content import Content, Figure, Listing, Panel, describe_inputs
from orograph.report.listings import with_store
from orograph.report.modules import import_map, module_name
from orograph.report.store import compressed, pack
from orograph.report.terminal import SUMMARY_ROWS


@functools.cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("orograph.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["shown"] = shown
    templates.tests["listing"] = lambda part: isinstance(part, Listing)
    templates.tests["panel"] = lambda part: isinstance(part, Panel)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates


@functools.cache
def _plotly() -> str:
    """Return Plotly's script, compressed for the page."""
    from plotly.offline import get_plotlyjs

    return compressed(get_plotlyjs().encode(), level=2)  # A third of the size, in little time.


def page_html(content: Content, record: Mapping[str, Any]) -> str:
    """Return the whole page as one file that needs no network: Plotly's script is inside it."""
    figures = [figure for figure in content.figures if figure.is_on_page]
    panels = [figure for figure in figures if isinstance(figure, Panel)]
    plots = [figure for figure in figures if not isinstance(figure, Panel)]
    listings, stores = [], dict(content.stores)
    for place, given in enumerate(content.listings):
        listing, own = with_store(given, f"listing-{place}")
        listings.append(listing)
        stores |= own
    for panel in panels:
        stores |= panel.stores
    packed = {name: pack(store) for name, store in stores.items()}
    anchors = _anchors(plots, "figure") | _anchors(listings, "listing")
    inside = [figure for figure in figures if not (isinstance(figure, Panel) and figure.is_cover)]
    # The sheet comes last, so that it can let a map draw first.
    entries = [*(f"{panel.name}/{panel.name}.js" for panel in panels), "sheet.js"]
    return (
        _templates()
        .get_template("page.html")
        .render(
            content=content,
            title=record.get("map", {}).get("title") or content.title,
            record=record,
            inputs=describe_inputs(content, record),
            panels=panels,
            sections=[(part, anchors.get(id(part))) for part in _sections(inside, listings)],
            has_cards=any(store.card for store in stores.values()),
            chunks={name: chunks for name, (_, chunks) in packed.items()},
            entries=list(map(module_name, entries)),
            import_map=import_map(entries),
            plotly=_plotly() if inside else "",
            data={
                "stores": [[name, described] for name, (described, _) in packed.items()],
                "figures": [{"store": plot.store, **plot.plotly} for plot in plots],
                "listings": list(map(_listing_data, listings)),
                "panels": {panel.name: panel.data for panel in panels},
            },
        )
    )


def _sections(figures: list[Figure], listings: list[Listing]) -> list[Figure | Listing]:
    """Return the parts in page order: those marked first, a figure, a listing, and the others."""
    parts: list[Figure | Listing] = [*figures, *listings]
    figures = [figure for figure in figures if not figure.is_first]
    listings = [listing for listing in listings if not listing.is_first]
    first = [part for part in parts if part.is_first]
    return [*first, *figures[:1], *listings[:1], *figures[1:], *listings[1:]]


def _anchors(parts: list[Any], kind: str) -> dict[int, str]:
    """Return each part's HTML anchor, such as "figure-0", by the part's `id()`."""
    return {id(part): f"{kind}-{place}" for place, part in enumerate(parts)}


def _listing_data(listing: Listing) -> dict[str, Any]:
    return {
        **(asdict(listing.view) if listing.view else {}),
        "total": listing.total,
        "nameColumn": listing.name_column,
        "sliderColumn": listing.slider_column,
    }


def summary_html(content: Content, record: Mapping[str, Any]) -> str:
    """Return the short summary that a notebook shows for a result."""
    template = _templates().get_template("summary.html")
    return template.render(
        content=content, inputs=describe_inputs(content, record), most=SUMMARY_ROWS
    )
