"""What `study landscape` shows."""

from collections.abc import Mapping
from typing import Any

from orograph.io.table import Table
from orograph.report.content import Content, Figure, Listing
from orograph.report.figures import axis, layout

_WORDS = {
    "ES, CNARW": "Samples of as many edges as the RNG has: by similarity, and by a random walk.",
    "RPN, RCMH": "Samples of as many nodes of the RNG as the mountain graph has: by PageRank, and by a walk.",
    "sizes": "A sampler's row is the mean over its runs, each cut to its largest component.",
    "distances": "From each other node to the nearest peak, or to the nearest of as many highest nodes.",
}


def describe(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    sizes, distances = (tables[name].to_arrow() for name in ("sizes", "distances"))
    bars = [
        {"type": "bar", "name": name, "x": sizes["graph"].to_pylist(), "y": sizes[name].to_pylist()}
        for name in ("nodes", "edges")
    ]
    figure = {"data": bars, "layout": layout(380, xaxis=axis(""), yaxis=axis("count", type="log"))}
    return Content(
        title="A landscape beside samples",
        facts=[f"{sizes['nodes'][0].as_py():,.0f} nodes in the largest component"],
        words=_WORDS,
        figures=[Figure("Sizes", "The method's graphs, and what the samplers keep.", figure)],
        listings=[
            Listing.of("Sizes (Table 1)", sizes),
            Listing.of("Distances (Table 2)", distances),
        ],
    )
