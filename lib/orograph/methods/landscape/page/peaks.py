"""What a `peaks` run shows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.graph.arrays import NONE
from orograph.io.table import Table
from orograph.methods.landscape.page.edges import DROPPED, graph_facts
from orograph.methods.landscape.page.peak_tree import tree_figure
from orograph.methods.landscape.page.peak_words import Peak, sentence
from orograph.methods.landscape.page.skyline import skyline_figure
from orograph.methods.landscape.pruning import BY_PROMINENCE
from orograph.report.ancestors import shown_ancestors, tree_of
from orograph.report.content import Content, Figure, Listing, Story, shown
from orograph.report.names import name_in, names_of
from orograph.spark.ids import find_ids

_LISTED, _IN_SKYLINE, _IN_OUTLINE, _MEMBERS = 2000, 32, 30, 8
_HEIGHTS = {
    "followers": "number of followers",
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
    peaks, nodes = tables["peaks"].to_arrow().sort_by(BY_PROMINENCE), tables["nodes"].gathered()
    top = peaks.slice(0, _LISTED).to_pylist()
    name = names_of(nodes, (p[role] for p in top for role in ("id", "key_col", "parent")))
    parent = dict(zip(peaks["id"].to_pylist(), peaks["parent"].to_pylist(), strict=True))

    def figure(title: str, caption: str, most: int, draw: Any) -> Figure:
        above = shown_ancestors((peak["id"] for peak in top[:most]), parent)
        if most < len(peaks):
            caption += f" These are the {most} most prominent of {len(peaks):,} peaks."
        return Figure(
            title, caption, draw(top[:most], {id_: found[0] for id_, found in above.items()}, name)
        )

    skyline = "Summits stand at their heights, and valleys at their key cols. Left and right mean nothing."
    outline = (
        "Each bar runs from a key col up to its summit. A dotted line passes over other peaks."
    )
    listing = Listing(
        "The most prominent peaks",
        ("peak", "prominence", "height", "key col", "line parent"),
        [
            (
                name[p["id"]],
                p["prominence"],
                p["height"],
                name.get(p["key_col"]),
                name.get(p["parent"]),
            )
            for p in top
        ],
        len(peaks),
        stories=_stories(top, nodes.data, name),
        tree=tree_of("The line-parent tree", [peak["id"] for peak in top], parent),
        slider_column=1,
    )
    return Content(
        title="Peaks",
        facts=_facts(record),
        words={"height": f"A node's {_HEIGHTS[record['options']['heights']]}.", **_WORDS},
        figures=[
            figure("The skyline", skyline, _IN_SKYLINE, skyline_figure),
            figure("Prominence along the tree", outline, _IN_OUTLINE, tree_figure),
        ],
        listings=[listing],
        dropped=DROPPED,
    )


def _facts(record: Mapping[str, Any]) -> list[str]:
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
    return facts


def _stories(top: list[Peak], nodes: pa.Table, name: Mapping[Any, str]) -> list[Story]:
    """Each peak's sentence, and the highest nodes whose nearest peak it is."""
    row = find_ids(nodes["nearest_peak"], pa.array([peak["id"] for peak in top], nodes["id"].type))
    near = nodes.append_column("row", pa.array(row)).filter(
        (row != NONE) & ~np.array(nodes["is_peak"])
    )
    near = near.sort_by([("row", "ascending"), ("height", "descending"), ("id", "ascending")])
    start = np.searchsorted(near["row"].to_numpy(), np.arange(len(top) + 1)).tolist()
    stories = []
    for peak, first, last in zip(top, start, start[1:], strict=False):
        highest = near.slice(first, min(last - first, _MEMBERS)).to_pylist()
        members = tuple(f"{shown(name_in(n), 60)} ({shown(n['height'])})" for n in highest)
        title = f"The nearest peak of {counted(last - first, 'other node')}"
        stories.append(
            Story(sentence(peak, name), title + ("; the highest:" if members else "."), members)
        )
    return stories
