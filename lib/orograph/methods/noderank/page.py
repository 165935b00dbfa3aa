"""What a `noderank` run shows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.io.table import Table
from orograph.report.content import (
    ACCENT,
    FAINT,
    MUTED,
    Content,
    Figure,
    Listing,
    Story,
    in_plotly,
    shown,
)
from orograph.report.convergence import convergence_figure, describe_rounds
from orograph.report.figures import WARM, axis, layout
from orograph.report.names import name_in
from orograph.report.ranking_bars import ranking_bars

Row = dict[str, Any]

_LISTED = 500
_MOVERS = 50
_BARS = 25
_DOTS = 500
_WORDS = {
    "informer": "The account whose message another retweeted, answered or mentioned.",
    "score": "The votes that an account collects over its time slots. It passes them on only to "
    "those who had informed it by then.",
    "PageRank": "The baseline, on the same arcs without their times, kinds or intimacy.",
    "rise and fall": "By the ratio of the two ranks, so 200th to 2nd outdoes 9,000th to 5,000th.",
    "shift": "How many places lie between an account's two ranks, on average.",
}


def describe_noderank(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    ranks = tables["ranks"].to_arrow().sort_by("rank")
    rank, baseline = ranks["rank"].to_numpy(), ranks["pagerank_rank"].to_numpy()
    by_rise = np.argsort(rank / baseline, kind="stable")
    risers = by_rise[: (rank < baseline).sum()]
    fallers = by_rise[::-1][: (rank > baseline).sum()]
    top = _rows(ranks, np.arange(min(len(rank), _LISTED)))
    leaders = _rows(ranks, np.flatnonzero((rank <= _DOTS) | (baseline <= _DOTS)))
    rounds = {"NodeRank": record["convergence"], "PageRank": record["pagerank_convergence"]}
    return Content(
        title="NodeRank",
        facts=_facts(record),
        words=_WORDS,
        figures=[
            _top_figure(top[:_BARS]),
            _movers_figure(leaders),
            convergence_figure(rounds, record["options"]["tolerance"]),
        ],
        listings=[
            _listing("The top accounts", top, len(rank)),
            _listing("Rising most against PageRank", _rows(ranks, risers[:_MOVERS]), len(risers)),
            _listing("Falling most", _rows(ranks, fallers[:_MOVERS]), len(fallers)),
            Listing(
                "The kinds of action",
                ("kind", "rows", "weight"),
                [(kind["kind"], kind["rows"], kind["weight"]) for kind in record["kinds"]],
                len(record["kinds"]),
            ),
        ],
    )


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
    seconds = float(slot.removesuffix("s"))
    for unit, length in (("d", 86_400), ("h", 3600), ("min", 60)):
        if seconds % length == 0:
            return f"{seconds / length:g} {unit}"
    return f"{seconds:g} s"


def _rows(ranks: pa.Table, places: Any) -> list[Row]:
    rows = ranks.take(places).to_pylist()
    return [row | {"name": name_in(row)} for row in rows]


def _listing(title: str, rows: list[Row], total: int) -> Listing:
    cells = ("rank", "name", "score", "pagerank_rank", "pagerank")
    return Listing(
        title,
        ("rank", "account", "score", "PageRank's rank", "PageRank"),
        [tuple(row[cell] for cell in cells) for row in rows],
        total,
        stories=list(map(_story, rows)),
        name_column=1,
        slider_column=2,
    )


def _story(row: Row) -> Story:
    rise = row["pagerank_rank"] - row["rank"]
    beside = (
        f"{counted(abs(rise), 'place')} {'higher' if rise > 0 else 'lower'} than" if rise else "as"
    )
    return Story(
        f"{shown(row['name'], 60)} is number {row['rank']:,} in spreading the message, {beside} by PageRank."
    )


def _sentence(row: Row) -> str:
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
    return Figure("The top accounts", caption, bars)


def _movers_figure(rows: list[Row]) -> Figure:
    last = max(max(row["rank"], row["pagerank_rank"]) for row in rows)
    diagonal = {"x": [1, last], "y": [1, last], "mode": "lines", "line": {"color": FAINT}}
    moves = [np.sign(row["pagerank_rank"] - row["rank"]) for row in rows]
    dots = {
        "x": [row["pagerank_rank"] for row in rows],
        "y": [row["rank"] for row in rows],
        "customdata": [row["rank"] - 1 for row in rows],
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
        f"The best {_DOTS} of either ranking. Those above the line rise when time, kind and "
        "intimacy count, and those below it fall."
    )
    data = [diagonal | {"hoverinfo": "skip"}, dots]
    return Figure("Against PageRank", caption, {"data": data, "layout": look})
