"""What a `noderank` run shows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.graph.arrays import Longs
from orograph.io.table import Table
from orograph.report.cards import Card
from orograph.report.cells import in_plotly, shown
from orograph.report.content import ACCENT, FAINT, MUTED, Content, Figure, Listing
from orograph.report.convergence import convergence_figure, describe_rounds
from orograph.report.figures import WARM, axis, layout
from orograph.report.listings import listing_of, ranks_in
from orograph.report.names import name_in, named
from orograph.report.ranking_bars import ranking_bars
from orograph.report.store import MOST_ROWS, Store
from orograph.report.ties import Ties, tie_field, ties_caption

Row = dict[str, Any]

_MOVERS = 1000  # So many of those that move most are on the page, however low they rank.
_BARS = 25
_DOTS = 500
_WORDS = {
    "informer": "The account whose message another retweeted, answered or mentioned.",
    "score": "The votes that an account collects over its time slots. It passes them on only to "
    "those who had informed it by then.",
    "rise and fall": "By the ratio of the two ranks, so 200th to 2nd outdoes 9,000th to 5,000th.",
    "shift": "How many places lie between an account's two ranks, on average.",
}
_FIELDS = (
    ("rank", "rank"),
    ("account", "name"),
    ("score", "score"),
    ("PageRank's rank", "pagerank_rank"),
    ("PageRank", "pagerank"),
)
_CARD = Card(
    (
        "{tie:!}{name} is number {rank} in spreading the message, with a score of {score}.",
        f"{{name}} is {tie_field('tie')} in spreading the message, with a score of {{score}}.",
        "{rising:?}That is {moved:place|places} higher than by PageRank.",
        "{falling:?}That is {moved:place|places} lower than by PageRank.",
        "{tie:!}{pagerank_tie:!}{moved:!}PageRank gives it the same place.",
        "{tie:?}{pagerank_tie:!}By PageRank it is number {pagerank_rank}.",
        f"By PageRank it is {tie_field('pagerank_tie')}.",
    )
)


def describe_noderank(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of the page, from a run's record and tables."""
    ranks = tables["ranks"].to_arrow().sort_by("rank")
    rank, baseline = ranks["rank"].to_numpy(), ranks["pagerank_rank"].to_numpy()
    ties, baseline_ties = (Ties.of(ranks[score].to_numpy()) for score in ("score", "pagerank"))
    risers, fallers = _ahead(ties, baseline_ties), _ahead(baseline_ties, ties)
    is_held = (rank <= MOST_ROWS) | (baseline <= _DOTS)
    is_held[risers[:_MOVERS]] = is_held[fallers[:_MOVERS]] = True
    columns = {
        **named(ranks),
        **{column: ranks[column] for _, column in _FIELDS if column != "name"},
        **ties.columns("tie"),
        **baseline_ties.columns("pagerank_tie"),
        "moved": pa.array(np.abs(rank - baseline), mask=ties.is_tied | baseline_ties.is_tied),
        "rising": ranks_in(risers, len(ranks)),
        "falling": ranks_in(fallers, len(ranks)),
    }
    held = pa.table(columns).filter(is_held)
    stores = {"nodes": Store(held, card=_CARD, noun="accounts", lacks=len(ranks) - len(held))}
    ranks, is_dot = ranks.filter(is_held), (np.minimum(rank, baseline) <= _DOTS)[is_held]
    listings = [
        listing_of(title, stores, "nodes", _FIELDS, order=order, total=total, slider_column=2)
        for title, order, total in (
            ("The top accounts", None, len(rank)),
            ("Rising most against PageRank", "rising", len(risers)),
            ("Falling most", "falling", len(fallers)),
        )
    ]
    listings[0] = replace(listings[0], caption=ties_caption(held["tie"]))
    extra_factors = _what_counts(record)
    rounds = {"NodeRank": record["convergence"], "PageRank": record["pagerank_convergence"]}
    return Content(
        title="NodeRank",
        facts=_facts(record),
        words=_WORDS
        | {"PageRank": f"The baseline, on the same arcs with no regard to {extra_factors}."},
        figures=[
            _top_figure(_rows(ranks, np.arange(min(len(ranks), _BARS)))),
            _movers_figure(_rows(ranks, np.flatnonzero(is_dot)), extra_factors),
            convergence_figure(rounds, record["options"]["tolerance"]),
        ],
        listings=[
            *listings,
            Listing(
                "The kinds of action",
                ("kind", "rows", "weight"),
                [(kind["kind"], kind["rows"], kind["weight"]) for kind in record["kinds"]],
                len(record["kinds"]),
            ),
        ],
        stores=stores,
    )


def _ahead(one: Ties, other: Ties) -> Longs:
    """Return the rows that one ranking puts ahead of the other, by the ratio of their ranks.

    A tied row counts at the end of its tie that makes the move least, so no move is due to its id.
    """
    rows = np.flatnonzero(one.last < other.first)
    return rows[np.argsort((one.last / other.first)[rows], kind="stable")]


def _what_counts(record: Mapping[str, Any]) -> str:
    """Return what this run weighs and PageRank does not: 'time', 'time and kind', and so on."""
    has_kinds = len({kind["weight"] for kind in record["kinds"]}) > 1
    *others, last = ["time", *["kind"] * has_kinds, *["intimacy"] * record["options"]["intimacy"]]
    return f"{', '.join(others)} and {last}" if others else last


def _facts(record: Mapping[str, Any]) -> list[str]:
    counts = record["counts"]
    facts = [
        counted(counts["nodes"], "account"),
        counted(counts["arcs"], "arc"),
        f"{counted(counts['slots'], 'slot')} of {_span(record['options']['slot'])}",
        describe_rounds(record["convergence"], record["engine"]),
        f"shift {record['shift']:,.1f}",
    ]
    if unknown := [shown(kind["kind"], 30) for kind in record["kinds"] if kind["unknown"]]:
        more = f" and {len(unknown) - 10} more" if len(unknown) > 10 else ""
        weight = record["options"]["weights"]["other"]
        facts.append(f"unknown kinds at weight {weight:g}: {', '.join(unknown[:10])}{more}")
    return facts


def _span(slot: str) -> str:
    """Return a length in seconds in its largest whole unit: '21600s' becomes '6 h'."""
    seconds = float(slot.removesuffix("s"))
    for unit, length in (("d", 86_400), ("h", 3600), ("min", 60)):
        if seconds % length == 0:
            return f"{seconds / length:g} {unit}"
    return f"{seconds:g} s"


def _rows(ranks: pa.Table, places: Any) -> list[Row]:
    """Return the rows at these places as dicts, each with its `name` and its place as `row`."""
    rows = ranks.take(places).to_pylist()
    return [
        row | {"name": name_in(row), "row": place}
        for row, place in zip(rows, places.tolist(), strict=True)
    ]


def _sentence(row: Row) -> str:
    """Return an account's hover text, with its two ranks."""
    return (
        f"<b>{in_plotly(row['name'], 60)}</b><br>rank {row['rank']:,}, and "
        f"{row['pagerank_rank']:,} by PageRank"
    )


def _top_figure(rows: list[Row]) -> Figure:
    bars = ranking_bars(
        rows,
        customdata=list(range(len(rows))),
        text=[f"{row['pagerank_rank']:,}" for row in rows],
        textposition="outside",
        textfont={"color": MUTED},
        cliponaxis=False,
        hovertext=list(map(_sentence, rows)),
        hoverinfo="text",
    )
    caption = "Each bar is a score. The number after it is the account's rank by PageRank."
    return Figure("The top accounts", caption, bars, store="nodes")


def _movers_figure(rows: list[Row], extra_factors: str) -> Figure:
    """Return the scatter plot of the two ranks. `extra_factors` is from `_what_counts`."""
    last = max(max(row["rank"], row["pagerank_rank"]) for row in rows)
    diagonal = {"x": [1, last], "y": [1, last], "mode": "lines", "line": {"color": FAINT}}
    moves = [np.sign(row["pagerank_rank"] - row["rank"]) for row in rows]
    dots = {
        "x": [row["pagerank_rank"] for row in rows],
        "y": [row["rank"] for row in rows],
        "customdata": [row["row"] for row in rows],
        "mode": "markers",
        "marker": {"color": [(MUTED, ACCENT, WARM)[move] for move in moves], "opacity": 0.65},
        "hovertext": list(map(_sentence, rows)),
        "hoverinfo": "text",
    }
    scale = {"type": "log", "autorange": "reversed", "dtick": 1 if last > 100 else "D2"}
    look = layout(
        480,
        showlegend=False,
        xaxis=axis("rank by PageRank", **scale),
        yaxis=axis("rank by NodeRank", **scale),
    )
    caption = (
        f"The best {_DOTS} of either ranking. Those above the line rise with regard to "
        f"{extra_factors}, and those below it fall."
    )
    data = [diagonal | {"hoverinfo": "skip"}, dots]
    return Figure("Against PageRank", caption, {"data": data, "layout": look}, store="nodes")
