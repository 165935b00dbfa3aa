"""What a `timeline` run shows."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.io.table import ArrowTable, Table
from orograph.methods.landscape.over_time.mover_words import (
    MOVER_COLUMNS,
    independence,
    mover_cells,
    mover_facts,
    mover_words,
    strongest_first,
)
from orograph.methods.landscape.over_time.periods import period_name
from orograph.methods.landscape.over_time.timeline_data import (
    PageNodes,
    describe_periods,
    describe_regions,
    page_history,
    page_nodes,
)
from orograph.methods.landscape.over_time.trend_words import (
    TREND_WORDS,
    strongest_trends,
    trend_sentence,
    trends_listing,
)
from orograph.methods.landscape.page.map import draw_map
from orograph.report.cards import Card
from orograph.report.cells import in_plotly, shown
from orograph.report.content import ACCENT, FAINT, Content, Figure, Listing, Panel
from orograph.report.figures import axis, layout
from orograph.report.names import name_in, named
from orograph.report.nouns import Nouns, count_field, count_of, plural
from orograph.report.quantities import quantity_of
from orograph.report.store import Store

_LISTED, _FIRST_LINES = 5000, 5
_CUMULATIVE = {
    "cumulative": "A follow lasts from its first date on. Movers compare each period's new "
    "follows: one that left has no new ones, and one that entered had none the period before."
}


def describe_timeline(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of the page and the summary of a `timeline` run."""
    options, counts, nouns = record["options"], record["counts"], Nouns.of(record)
    rows = tables["periods"].to_arrow().sort_by("period")
    history, movers = page_history(tables, options), strongest_first(tables["movers"].to_arrow())
    nodes = page_nodes(history, rows, options)
    periods = describe_periods(record, rows, history, movers, nodes)
    regions = describe_regions(tables, rows, nodes) if "regions" in tables else []
    # A run of an earlier release has no trends.
    trends = strongest_trends(tables["trends"].to_arrow()) if counts.get("trends") else movers[:0]
    quantity = quantity_of(record)
    panel = _panel(record, nodes, movers if len(movers) else trends, periods, regions)
    figures = [panel, _sizes(periods, nouns)]
    if "places" in tables:
        so_far = "total" if quantity else "number of"
        height_is = so_far if options["cumulative"] else "share of the"
        with_nodes = {**tables, "nodes": ArrowTable("nodes", nodes.table)}
        atlas = draw_map(
            record, with_nodes, nodes.ids, f"{height_is} {quantity or plural(nouns.follower)}"
        )
        figures.insert(0, atlas)
    span = f"{periods[0]['name']} to {periods[-1]['name']}" if periods[1:] else periods[0]["name"]
    return Content(
        title="Timeline",
        opening=_opening(movers, trends, periods, options, nouns),
        facts=[
            f"{counted(counts['periods'], options['every'])} ({span})",
            *([f"{counts['empty_periods']:,} empty"] if counts["empty_periods"] else []),
            count_of(counts["nodes"], nouns.account),
            *mover_facts(counts),
            *([counted(counts["trends"], "trend")] if len(trends) else []),
        ],
        words={
            **mover_words(plural(nouns.follower), options["min_change"]),
            "leader": f"One that has at least as many {plural(nouns.follower)} as many of those "
            "most like it.",
            **(TREND_WORDS if len(trends) else {}),
            **(_aggregate_words(quantity, options["every"], nouns) if quantity else {}),
            **(_CUMULATIVE if options["cumulative"] else {}),
        },
        figures=figures,
        listings=[
            _movers_listing(movers, options, nodes, nouns, quantity),
            *([trends_listing(record, trends, nodes.numbers(trends["id"]))] if len(trends) else []),
            _periods_listing(periods, nodes, nouns),
        ],
        dropped={
            "no_date": "without a date",
            "min_followers": "follows of accounts with too few followers in a period",
            "max_follows": "follows of busy followers, from the distances only",
        },
        stores={"nodes": _store(nodes, record, nouns)},
    )


def _opening(
    movers: pa.Table,
    trends: pa.Table,
    periods: list[dict[str, Any]],
    options: Mapping[str, Any],
    nouns: Nouns,
) -> str:
    """Return the sentences on the strongest move and trend that rest on fully covered periods."""
    every, sentences = options["every"], []
    place = {period["name"]: number for number, period in enumerate(periods)}
    is_whole = [period["isNew"] and not period["covers"] for period in periods]
    for row in () if options["cumulative"] else movers[:_LISTED].to_pylist():
        later = place[period_name(row["period"], every)]
        if is_whole[later] and is_whole[periods[later]["before"]]:
            counts = f"from {row['old_height']:,} to {count_of(row['new_height'], nouns.follower)}"
            name = shown(name_in(row), 60)
            when = periods[later]["name"]
            sentences.append(f"The most significant change: in {when}, {name} went {counts}.")
            break
    # With two periods, the trends are the movers.
    for row in trends.to_pylist() if len(periods) > 2 else ():
        cut = place[period_name(row["since"], every)]
        if any(is_whole[:cut]) and any(is_whole[cut:]):
            sentences.append(f"The strongest trend: {trend_sentence(row, every, nouns)}")
            break
    return " ".join(sentences)


def _aggregate_words(quantity: str, every: str, nouns: Nouns) -> dict[str, str]:
    """Return the glossary's entries that differ when heights are an aggregate."""
    return {
        "share": f"A node's {quantity} over that of the whole {every}. Movers and trends are tested "
        f"on counts of {plural(nouns.follower)}, so their shares are of those.",
        "leader": f"One whose {quantity} is at least as high as that of many of those most like it.",
    }


def _store(nodes: PageNodes, record: Mapping[str, Any], nouns: Nouns) -> Store:
    """Return the nodes that the page can search, with their histories and cards."""
    own = ("height", "best", "best_share", "present", "periods", "heights")
    every, periods = record["options"]["every"], record["counts"]["periods"]
    quantity = quantity_of(record)
    height = f"{quantity} {{height}}" if quantity else count_field("height", nouns.follower)
    out_of = quantity or plural(nouns.follower)
    sentences = (
        f"{{name}} reached {height} in {{best}}."
        if record["options"]["cumulative"]
        else f"{{name}} had its greatest share in {{best}}: {{best_share:%}} of the {out_of}.",
        f"It is in {{present}} of {counted(periods, every)}.",
    )
    return Store(
        pa.table(named(nodes.table) | {name: nodes.table[name] for name in own}),
        card=Card(sentences),
        noun=plural(nouns.account),
        lacks=record["counts"]["nodes"] - len(nodes),
    )


def _panel(
    record: Mapping[str, Any],
    nodes: PageNodes,
    movers: pa.Table,
    periods: list[dict[str, Any]],
    regions: list[dict[str, Any]],
) -> Figure:
    """Return the interactive panel of shares over time, which opens with the first movers."""
    options, nouns = record["options"], Nouns.of(record)
    top_movers = nodes.numbers(movers["id"].unique()[:_FIRST_LINES])
    first = top_movers or list(range(min(_FIRST_LINES, len(nodes))))
    quantity = quantity_of(record) or plural(nouns.follower)
    lines = _lines(nodes, first, periods, quantity)
    is_filtered = options["min_followers"] > 1 or options["largest_component"]
    return Panel(
        "Shares over time",
        "Search for a name, or choose one anywhere on the page, to draw its line. Choose several "
        f"to compare them. A ring marks a {options['every']} that the data covers only in part.",
        lines,
        name="timeline",
        template="timeline/timeline.html",
        styles=("timeline/timeline.css",),
        data={
            "every": options["every"],
            "isCumulative": options["cumulative"],
            "account": nouns.account,
            "followers": plural(nouns.follower),
            "quantity": quantity,
            "absent": "none, or left out by a filter" if is_filtered else None,
            "periods": periods,
            "lines": first,
            "layout": lines["layout"],
            "regions": regions,
            "regionsLeftOut": record["counts"].get("regions", 0) - len(regions),
        },
    )


def _sizes(periods: list[dict[str, Any]], nouns: Nouns) -> Figure:
    """Return a bar chart of each period's followers."""
    bars = {
        "type": "bar",
        "x": [period["name"] for period in periods],
        "y": [period["followers"] for period in periods],
        "marker": {"color": [FAINT if period["covers"] else ACCENT for period in periods]},
    }
    followers = plural(nouns.follower)
    return Figure(
        "The size of each period",
        f"Movers' shares are out of these {followers}. The data covers a pale period only in part.",
        {
            "data": [bars],
            "layout": layout(
                220, xaxis=axis("", type="category", nticks=12), yaxis=axis(in_plotly(followers))
            ),
        },
    )


def _movers_listing(
    movers: pa.Table,
    options: Mapping[str, Any],
    nodes: PageNodes,
    nouns: Nouns,
    quantity: str | None,
) -> Listing:
    top = movers.slice(0, _LISTED)
    cells = [
        (name_in(row), period_name(row["period"], options["every"]), *mover_cells(row))
        for row in top.to_pylist()
    ]
    columns = (nouns.account, "period", *MOVER_COLUMNS)
    numbers = nodes.numbers(top["id"])
    title = "The most significant movers" + (
        ", by their new follows" if options["cumulative"] else ""
    )
    followers = plural(nouns.follower)
    counting = f"Movers are found by their {followers}, not by {quantity}. " if quantity else ""
    caption = counting + independence(followers)
    return Listing(title, columns, list(cells), len(movers), nodes=numbers, caption=caption)


def _periods_listing(periods: list[dict[str, Any]], nodes: PageNodes, nouns: Nouns) -> Listing:
    """Return the listing of periods, latest first, since a summary shows only the first rows."""

    def first(numbers: Iterable[int]) -> str | None:
        return next(map(nodes.name, numbers), None)

    cells = [
        (
            period["name"] + (" (part)" if period["covers"] else ""),
            period["followers"],
            first(period["leaders"]),
            *(first(move[0] for move in period[side]) for side in ("risers", "fallers")),
        )
        for period in reversed(periods)
    ]
    columns = ("period", plural(nouns.follower), "leader", "top riser", "top faller")
    return Listing("Periods", columns, list(cells), len(cells))


def _lines(
    nodes: PageNodes, chosen: list[int], periods: list[dict[str, Any]], quantity: str
) -> dict[str, Any]:
    """Return a Plotly figure of the chosen nodes' shares by period.

    The page's script draws its own lines, in this layout.
    """
    totals = np.array([period["total"] for period in periods])
    filled = np.flatnonzero(totals)
    data = []
    for node in nodes.table.take(chosen).to_pylist():
        height = np.zeros(len(periods))
        height[node["periods"]] = node["heights"]
        data.append(
            {
                "name": in_plotly(name_in(node), 40),
                "x": [periods[period]["name"] for period in filled],
                "y": (100 * height[filled] / totals[filled]).tolist(),
                "mode": "lines+markers",
            }
        )
    share = axis(in_plotly(f"share of the {quantity}"), ticksuffix="%", rangemode="tozero")
    return {"data": data, "layout": layout(340, xaxis=axis("", type="category"), yaxis=share)}
