"""What a `peaks` run shows."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from orograph.errors import counted
from orograph.io.table import Table
from orograph.journal import listener
from orograph.methods.landscape.page import leaders, support
from orograph.methods.landscape.page.edges import DROPPED, graph_facts
from orograph.methods.landscape.page.nodes import node_store
from orograph.methods.landscape.page.peak_tree import tree_figure
from orograph.methods.landscape.page.skyline import skyline_figure
from orograph.methods.landscape.pruning import BY_PROMINENCE
from orograph.report.ancestors import shown_ancestors
from orograph.report.content import Content, Figure, RowTree
from orograph.report.listings import listing_of
from orograph.report.names import link_to, names_of
from orograph.report.nouns import Nouns, plural
from orograph.report.quantities import quantity_of

_IN_SKYLINE, _IN_OUTLINE = 32, 30
_FIELDS = (
    ("prominence", "prominence"),
    ("height", "height"),
    ("key col", "key_col"),
    ("line parent", "parent"),
)
_SKYLINE = (
    "Summits stand at their heights, and valleys at their key cols. Left and right mean nothing."
)
_OUTLINE = (
    "Each bar runs from a key col up to its summit. Where a peak's line parent is not drawn, the "
    "line is dotted and names it."
)
_LISTING = "Prominence is how far one must descend, to the key col, on the way to a higher peak."
_HEIGHTS = {
    "degree": "number of neighbours",
    "h-index": "h-index",
    "table": "value in the heights table",
}
_WORDS = {
    "peak": "A node that is higher than each of its closest neighbours.",
    "key col": "The lowest node on the best route from a peak to a higher one.",
    "prominence": "How far a peak stands above its key col.",
    "line parent": "The nearest higher peak beyond the key col. A root has none.",
}


def describe_peaks(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of the page and the summary of a `peaks` run."""
    peaks, nodes = tables["peaks"].to_arrow().sort_by(BY_PROMINENCE), tables["nodes"].gathered()
    is_resampled, ranked = "support" in peaks.column_names, peaks
    if is_resampled:
        ranked = support.supported_peaks(peaks, nodes.data, "all_peaks" in tables)
    store, ids = node_store(record, tables, nodes.data, ranked)
    stores = {"nodes": store}
    drawn, lasting = peaks[:_IN_SKYLINE].to_pylist(), ranked[: support.DRAWN].to_pylist()
    name = names_of(nodes, (p[k] for p in drawn + lasting for k in ("id", "key_col", "parent")))
    rows = link_to(ids, pa.chunked_array([list(name)], ids.type)).to_pylist()
    row = dict(zip(name, rows, strict=True))
    parent = dict(zip(peaks["id"].to_pylist(), peaks["parent"].to_pylist(), strict=True))

    def figure(title: str, caption: str, most: int, draw: Any) -> Figure:
        """Return a figure that `draw` makes of the `most` prominent peaks, linked to the store."""
        above = shown_ancestors((peak["id"] for peak in drawn[:most]), parent)
        if most < len(peaks):
            caption += f" These are the {most} most prominent of {len(peaks):,} peaks."
        plotly = draw(drawn[:most], {id_: found[0] for id_, found in above.items()}, name)
        for trace in (trace for trace in plotly["data"] if "customdata" in trace):
            trace["customdata"] = [row[drawn[place]["id"]] for place in trace["customdata"]]
        return Figure(title, caption, plotly, store="nodes")

    followers = f"number of {plural(Nouns.of(record).follower)}"
    quantity = quantity_of(record)
    height_is = quantity or (_HEIGHTS | {"followers": followers})[record["options"]["heights"]]
    fields = [(quantity if quantity and c == "height" else title, c) for title, c in _FIELDS]
    listing = listing_of(
        "Peaks by mean prominence" if is_resampled else "The most prominent peaks",
        stores,
        "nodes",
        [("peak", "name"), *(support.FIELDS if is_resampled else ()), *fields],
        order="peak_rank",
        tree=RowTree("The line-parent tree", "parent", "prominence"),
        total=len(ranked),
        slider_column=1,
        caption=_LISTING,
    )
    leading = [leaders.leaders_listing(record, stores)] if "leaders" in tables else []
    maps = []
    if "places" in tables:  # Its imports are slow.
        from orograph.methods.landscape.page.map import draw_map

        maps = [draw_map(record, tables, ids, height_is)]
    return Content(
        title="Leaders and peaks" if leading else "Peaks",
        facts=_facts(record),
        words={
            "height": f"A node's {height_is}.",
            **(leaders.WORDS if leading else {}),
            **_WORDS,
            **(support.WORDS if is_resampled else {}),
        },
        figures=[
            *maps,
            *([support.support_figure(lasting, name, row)] if is_resampled else []),
            figure("The skyline", _SKYLINE, _IN_SKYLINE, skyline_figure),
            figure("Prominence along the tree", _OUTLINE, _IN_OUTLINE, tree_figure),
        ],
        listings=[*leading, listing],
        dropped=DROPPED,
        stores=stores,
        opening=leaders.opening(record, leading[0]) if leading else "",
    )


def _facts(record: Mapping[str, Any]) -> list[str]:
    """Return the run's counts and chief options as phrases for the page's head."""
    counts, options = record["counts"], record["options"]
    facts = [
        *graph_facts(record),
        counted(counts["peaks"], "peak"),
        counted(counts["roots"], "root"),
    ]
    if options["min_prominence"] is not None:
        facts[-2] += (
            f" of prominence {options['min_prominence']:g} or more (of {counts['all_peaks']:,})"
        )
    if "mountain_graph" in counts:
        facts.append(counted(counts["mountain_graph"], "defining triple"))
    if options["metric"] == "rng":
        facts.append("distances measured along the RNG")
    if "places" in counts:
        facts.append(
            f"a map of {counted(counts['places'], 'place')} in {counted(counts['regions'], 'region')}"
        )
    if options.get("resamples"):
        facts.append(f"{options['resamples']:,} resamples")
    elif "follows" in record["inputs"]:
        facts.append(listener().spelt("small peaks may be chance: --resamples 20 shows which last"))
    return facts
