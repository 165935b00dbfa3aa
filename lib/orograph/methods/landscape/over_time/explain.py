"""What `explain` says of a node in a `compare` or `timeline` run."""

from orograph.io.table import ArrowTable
from orograph.methods.landscape.over_time.change_words import change_sentences, shares_of, with_gone
from orograph.methods.landscape.over_time.mover_words import mover_sentence, percent
from orograph.methods.landscape.over_time.periods import period_name
from orograph.methods.landscape.over_time.trend_words import trend_sentence
from orograph.report.cells import shown
from orograph.report.names import names_of
from orograph.report.nouns import Nouns
from orograph.report.quantities import quantity_of
from orograph.runs.explain_names import NodeNames, find_node
from orograph.runs.explanation import Explanation, Record, Tables


def explain_compare(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Explain the node with this id or label: its heights, its move and its change as a peak."""
    explanation = Explanation(find_node(name, NodeNames(tables["nodes"], None)))
    for key, when in (("old_height", "earlier"), ("new_height", "later")):
        if key in explanation:
            height = explanation[key]
            explanation.say(
                f"The {when} run lacks it."
                if height is None
                else f"Its height in the {when} run is {shown(height)}."
            )
    if "movers" in tables:
        moves = tables["movers"].rows_with("id", [explanation["id"]]).to_pylist()
        explanation["mover"] = next(iter(moves), None)
        out_of = shares_of(record)
        explanation.say(
            mover_sentence(moves[0], out_of) if moves else "It is not among the movers."
        )
    changes = tables["changes"].rows_with("id", [explanation["id"]])
    explanation["changed_peak"] = next(iter(changes.to_pylist()), None)
    for row in with_gone(changes, tables).to_pylist():
        named = (row[key] for key in ("id", "old_parent", "new_parent"))
        explanation.say(change_sentences(row, names_of(tables["nodes"], named)))
    if not len(changes):
        explanation.say("It is not among the peaks that changed.")
    return explanation


def explain_timeline(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Explain the node with this id or label: its best period, its trend and its history."""
    every, history = record["options"]["every"], tables["history"]
    nodes = _nodes(tables)
    explanation = Explanation(
        find_node(name, NodeNames(nodes, "greatest_height")), quantity_of(record)
    )
    for key, table in (("history", history), ("moves", tables["movers"])):
        rows = table.rows_with("id", [explanation["id"]]).sort_by("period")
        explanation[key] = rows.drop_columns(
            [c for c in ("id", "label") if c in table.columns]
        ).to_pylist()
    best = max(explanation["history"], key=lambda row: row["share"] or 0)
    quantity = quantity_of(record)
    explanation.say(
        f"It is in {len(explanation['history']):,} of {tables['periods'].count():,} {every}s.",
        f"Its share of the {quantity or 'followers'} was greatest in "
        f"{period_name(best['period'], every)}: {percent(best['share'])}, with "
        f"{quantity or 'a height of'} {shown(best['height'])}.",
    )
    if "trends" in tables:
        explanation["trend"] = next(
            iter(tables["trends"].rows_with("id", [explanation["id"]]).to_pylist()), None
        )
        if explanation["trend"]:
            explanation.say(
                f"It has a trend: {trend_sentence(explanation['trend'], every, Nouns.of(record))}"
            )
    if record["options"]["cumulative"]:
        explanation.say("Heights count all follows so far, and changes compare the new ones.")
    moves = {move["period"]: move["change"] for move in explanation["moves"]}
    found = {row["period"]: row for row in explanation["history"]}
    parents = names_of(nodes, (row["parent"] for row in explanation["history"]))
    listed = [
        row
        | {"period": period_name(period, every), "change": moves.get(period)}
        | {"share": percent(row.get("share")), "parent": parents.get(row.get("parent"))}
        for period in sorted(found | moves)
        for row in [found.get(period, {})]
    ]
    columns = ("period", "height", "share", "change", "reach", "prominence", "parent")
    explanation.tabulate("Its history", listed, columns)
    return explanation


def _nodes(tables: Tables) -> ArrowTable:
    """Return each node of the history once, with its greatest height."""
    keys = [name for name in ("id", "label") if name in tables["history"].columns]
    return (
        tables["history"]
        .keep(*keys, "height")
        .group(keys, greatest_height=("max", "height"))
        .gathered()
    )
