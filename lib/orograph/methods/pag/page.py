"""What a `pag` run shows."""

from collections.abc import Mapping
from typing import Any

import pyarrow.compute as pc

from orograph.errors import counted
from orograph.io.table import Table
from orograph.report.content import Cell, Content, Figure, Listing, Story, in_plotly, shown
from orograph.report.convergence import convergence_figure, describe_rounds
from orograph.report.names import name_in
from orograph.report.ranking_bars import ranking_bars

_LISTED = 200
_DRAWN = 20
_WORDS = {
    "actor": "Who makes artifacts, such as an author.",
    "artifact": "What actors make together, such as a paper.",
    "group": "Artifacts of like standing, such as a venue.",
    "score": "Prominence. The scores of each kind sum to 1.",
}

_Row = dict[str, Any]


def describe_pag(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    counts, options = record["counts"], record["options"]
    top = {kind: _best(tables[kind]) for kind in ("actors", "artifacts", "groups")}
    functions = ", ".join(f"{step} = {options[step]}" for step in ("f1", "f2", "f3", "f4"))
    figures = [_bars("actors", top["actors"], f"With {functions}.")]
    listings = [_listing(kind, top[kind], counts[kind]) for kind in ("actors", "artifacts")]
    groups = "no groups"
    if counts["groups"]:
        groups = counted(counts["groups"], "group")
        groups += f" by {options['infer_groups']}" if options["infer_groups"] else ""
        caption = "An artifact takes its score from its groups, so those of one group tie."
        figures.append(_bars("groups", top["groups"], caption))
        size = _sizes(tables["members"], [row["id"] for row in top["groups"]])
        listings.insert(1, _listing("groups", top["groups"], counts["groups"], size))
    return Content(
        title="Prominence of actors and groups",
        facts=[
            counted(counts["actors"], "actor"),
            counted(counts["artifacts"], "artifact"),
            groups,
            describe_rounds(record["convergence"], record["engine"]),
        ],
        words=_WORDS,
        figures=[
            *figures,
            convergence_figure({"PAG": record["convergence"]}, options["tolerance"]),
        ],
        listings=listings,
    )


def _best(table: Table) -> list[_Row]:
    best = table.rows_with("rank", range(1, _LISTED + 1))
    rows: list[_Row] = best.sort_by("rank").to_pylist()
    return rows


def _sizes(members: Table, groups: list[Any]) -> dict[Any, int]:
    counts = pc.value_counts(members.select(group="group").rows_with("group", groups)["group"])
    return {row["values"]: row["counts"] for row in counts.to_pylist()}


def _listing(kind: str, top: list[_Row], total: int, size: dict[Any, int] | None = None) -> Listing:
    columns = ("rank", kind.removesuffix("s"), "score", *(["artifacts"] if size else []))
    rows: list[tuple[Cell, ...]] = [
        (row["rank"], name_in(row), row["score"], *([size[row["id"]]] if size else []))
        for row in top
    ]
    stories = [
        Story(
            f"{shown(name_in(row), 100)} is number {row['rank']:,} of {total:,} {kind}, with "
            f"{row['score'] * total:,.1f} times their average score."
        )
        for row in top
    ]
    return Listing(f"The top {kind}", columns, rows, total, stories, name_column=1, slider_column=2)


def _bars(kind: str, top: list[_Row], caption: str) -> Figure:
    drawn = top[:_DRAWN]
    bars = ranking_bars(
        drawn,
        hovertext=[in_plotly(name_in(row)) for row in drawn],
        hovertemplate="%{y}. %{hovertext}: %{x:.4g}<extra></extra>",
        **({"customdata": list(range(len(drawn)))} if kind == "actors" else {}),
    )
    return Figure(f"The most prominent {kind}", caption, bars)
