"""The HTML page, and its short form for notebooks."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import jinja2

from orograph.report.content import Cell, Content, Listing, describe_inputs, printable, shown
from orograph.report.map.figure import MapFigure
from orograph.report.terminal import SUMMARY_ROWS

_MOST_BYTES = 9_500_000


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
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates


def page_html(content: Content, record: Mapping[str, Any]) -> str:
    """One file that needs no network: Plotly's script is inside it."""
    from plotly.offline import get_plotlyjs

    template, plotly = (
        _templates().get_template("page.html"),
        get_plotlyjs() if content.figures else "",
    )
    atlas = next((figure for figure in content.figures if isinstance(figure, MapFigure)), None)
    figures = [figure for figure in content.figures if figure is not atlas]
    room = _MOST_BYTES + (sum(map(len, atlas.packed.values())) if atlas else 0)
    most = max((len(listing.rows) for listing in content.listings), default=0)
    while True:
        data = {
            "figures": [figure.plotly for figure in figures],
            "map": atlas and atlas.packed,
            "listings": [_listing_data(listing, most) for listing in content.listings],
        }
        inputs = describe_inputs(content, record)
        page = template.render(
            content=content,
            map=atlas,
            figures=figures,
            record=record,
            inputs=inputs,
            plotly=plotly,
            data=data,
            most=most,
        )
        if len(page.encode()) <= room or most == 0:
            return page
        most //= 2  # Very long names make rows heavy.


def _listing_data(listing: Listing, most: int) -> dict[str, Any]:
    """What the script needs besides the text of the cells."""
    stories = [
        [printable(story.sentence), story.members_title, list(map(printable, story.members))]
        for story in (listing.stories or ())[:most]
    ]
    return {
        "numbers": [[_number(cell) for cell in row] for row in listing.rows[:most]],
        "stories": stories,
        "tree": listing.tree and vars(listing.tree),
        "nameColumn": listing.name_column,
        "sliderColumn": listing.slider_column,
    }


def _number(cell: Cell) -> float | None:
    return cell if isinstance(cell, int | float) and math.isfinite(cell) else None


def summary_html(content: Content, record: Mapping[str, Any]) -> str:
    template = _templates().get_template("summary.html")
    return template.render(
        content=content, inputs=describe_inputs(content, record), most=SUMMARY_ROWS
    )
