"""How the page, the summary and `explain` speak of trends."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from orograph.methods.landscape.over_time.mover_words import in_percent, independence, percent
from orograph.methods.landscape.over_time.periods import period_name
from orograph.report.cells import Cell, shown
from orograph.report.content import Listing
from orograph.report.names import name_in
from orograph.report.nouns import Nouns, plural

TREND_WORDS = {
    "trend": "A lasting shift: a node's share in all periods before some cut differs from that in "
    "all after it, by as much and as surely as a mover's must."
}
_LISTED = 5000


def strongest_trends(trends: pa.Table) -> pa.Table:
    """Return the first `_LISTED` trends by falling surprise. Spark may have read any order."""
    return trends.sort_by([("surprise", "descending"), ("id", "ascending")])[:_LISTED]


def trend_sentence(row: Mapping[str, Any], every: str, nouns: Nouns) -> str:
    """Return a row of `trends` in words."""
    since = period_name(row["since"], every)
    return (
        f"{shown(name_in(row), 60)} went from {percent(row['old_share'])} of all "
        f"{plural(nouns.follower)} before {since} to {percent(row['new_share'])} since."
    )


def trends_listing(record: Mapping[str, Any], trends: pa.Table, nodes: list[int]) -> Listing:
    """Return the listing of the first `trends`, given their rows in the page's store of nodes."""
    every, nouns = record["options"]["every"], Nouns.of(record)
    cells: list[tuple[Cell, ...]] = [
        (
            name_in(row),
            period_name(row["since"], every),
            row["change"],
            in_percent(row["old_share"]),
            in_percent(row["new_share"]),
            round(row["surprise"]),
        )
        for row in trends.to_pylist()
    ]
    followers = plural(nouns.follower)
    return Listing(
        "Trends",
        (nouns.account, "since", "change", "share before, %", "after", "surprise"),
        cells,
        record["counts"]["trends"],
        nodes=nodes,
        caption=f"Lasting shifts in the share of {followers}. {independence(followers)}",
    )
