"""What a `pag` run shows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted
from orograph.io.table import Table
from orograph.methods.pag.explain import FADED, FADED_BELOW
from orograph.report.cards import Card
from orograph.report.cells import in_plotly
from orograph.report.content import Content, Figure, Listing
from orograph.report.convergence import convergence_figure, describe_rounds
from orograph.report.listings import listing_of, rounded
from orograph.report.names import link_to, name_in, named
from orograph.report.ranking_bars import ranking_bars
from orograph.report.store import MOST_ROWS, Store
from orograph.report.ties import Ties, tie_field, ties_caption

_STORES = {"actors": "nodes", "groups": "groups", "artifacts": "artifacts"}
_DRAWN = 20
_SMALL = 0.5  # A group is small below this share of the median size.
_WORDS = {
    "actor": "Who makes artifacts, such as an author.",
    "artifact": "What actors make together, such as a paper.",
    "group": "Artifacts of like standing, such as a venue.",
    "score": "Prominence. The scores of each kind sum to 1.",
}


def describe_pag(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of the page, from a run's record and tables."""
    counts, options = record["counts"], record["options"]
    top = {kind: _best(tables[kind]) for kind in _STORES if counts[kind]}
    functions = ", ".join(f"{step} = {options[step]}" for step in ("f1", "f2", "f3", "f4"))
    figures = [_bars("actors", top["actors"], f"With {functions}.")]
    groups = "no groups"
    if counts["groups"]:
        groups = counted(counts["groups"], "group")
        groups += f" by {options['infer_groups']}" if options["infer_groups"] else ""
        caption = "An artifact takes its score from its groups, so those of one group tie."
        figures.append(_bars("groups", top["groups"], caption))
        top["groups"] = _with_sizes(top["groups"], tables["members"])
    if "baseline" in tables:
        top["actors"] = _with_counts(top["actors"], tables["baseline"])
    stores = {_STORES[kind]: _store(kind, rows, tables[kind]) for kind, rows in top.items()}
    return Content(
        title="Prominence of actors and groups",
        opening=_caution(record, top.get("groups")),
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
        listings=[_listing(kind, stores) for kind in top],
        stores=stores,
    )


def _best(table: Table) -> pa.Table:
    """Return a ranking's first `MOST_ROWS` rows on the driver, best first."""
    return table.filter(lambda column: column("rank") <= MOST_ROWS).to_arrow().sort_by("rank")


def _with_sizes(groups: pa.Table, members: Table) -> pa.Table:
    """Return the groups with the column artifacts, their number of members."""
    sizes = members.keep("group").group(["group"], artifacts=("count", "*")).to_arrow()
    return groups.append_column("artifacts", sizes[1].take(link_to(sizes["group"], groups["id"])))


def _with_counts(actors: pa.Table, baseline: Table) -> pa.Table:
    """Add each actor's number of artifacts, by which alone the baseline ranks."""
    counts = baseline.select(id="id", artifacts="artifacts").to_arrow()
    row = link_to(counts["id"], actors["id"])
    return actors.append_column("artifacts", counts["artifacts"].take(row))


def _caution(record: Mapping[str, Any], groups: pa.Table | None) -> str:
    """Return what a reader must know before trusting the top of the rankings, if anything."""
    if groups is None or record["options"]["infer_groups"]:
        return (
            f"With {'no' if groups is None else 'inferred'} groups, one circle of actors who work "
            "together tends to take the top, and their number of artifacts is the better guide. "
            "Give real groups, such as venues, if you have them."
        )
    sizes = groups["artifacts"].to_numpy()
    if sizes[0] >= _SMALL * np.median(sizes):
        return ""
    return (
        f"The top group has only {counted(int(sizes[0]), 'artifact')}, where the median group has "
        f"{np.median(sizes):,.0f}. A few prominent actors can lift a small group, so read each "
        "rank with its size."
    )


def _store(kind: str, top: pa.Table, whole: Table) -> Store:
    """Return the store of the `top` rows of a ranking. A tie may reach beyond them."""
    scores = whole.select(score="score").to_arrow()["score"].to_numpy()
    ties, total = Ties.of(np.sort(scores)[::-1]), len(scores)
    columns = {
        name: top[name] for name in ("rank", "score", "artifacts") if name in top.column_names
    }
    columns |= {name: own[: len(top)] for name, own in ties.columns("tie").items()}
    times = rounded(pc.multiply(top["score"], total), 3)
    columns["times"] = pc.if_else(pc.less(times, FADED_BELOW), None, times)
    sentences = [
        f"{place} of {total:,} {kind}, with {score}."
        for place in ("{tie:!}{name} is number {rank}", f"{{name}} is {tie_field('tie')}")
        for score in ("{times} times their average score", f"{{times:!}}{FADED}")
    ]
    card = Card((*sentences, "It has {artifacts:artifact|artifacts}."))
    return Store(pa.table(named(top) | columns), {}, card, kind, total - len(top))


def _listing(kind: str, stores: Mapping[str, Store]) -> Listing:
    table = stores[_STORES[kind]].table
    fields = [("rank", "rank"), (kind.removesuffix("s"), "name"), ("score", "score")]
    fields += [("artifacts", "artifacts")] if "artifacts" in table.column_names else []
    caption = ties_caption(table["tie"])
    return listing_of(
        f"The top {kind}", stores, _STORES[kind], fields, slider_column=2, caption=caption
    )


def _bars(kind: str, top: pa.Table, caption: str) -> Figure:
    drawn = top[:_DRAWN].to_pylist()
    bars = ranking_bars(
        drawn,
        hovertext=[in_plotly(name_in(row)) for row in drawn],
        hovertemplate="%{y}. %{hovertext}: %{x:.4g}<extra></extra>",
        customdata=list(range(len(drawn))),
    )
    return Figure(f"The most prominent {kind}", caption, bars, store=_STORES[kind])
