"""From the periods' landscapes to the tables of a timeline, under the user's ids."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Flags, Longs
from orograph.methods.landscape.over_time.dated_follows import Timeline, by_follower
from orograph.methods.landscape.over_time.landscapes import Period
from orograph.methods.landscape.over_time.movers import Side, find_movers
from orograph.methods.landscape.over_time.period_heights import PeriodHeights
from orograph.methods.landscape.over_time.trends import PeriodCounts, find_trends
from orograph.spark.ids import find_ids


def periods_table(
    timeline: Timeline, periods: list[Period], aggregated: PeriodHeights | None
) -> pa.Table:
    counts = "followers" if aggregated else "height"
    heights = [np.zeros(0) if p.nodes is None else p.nodes[counts].to_numpy() for p in periods]
    return pa.table(
        {
            "period": _dates(timeline.starts[:-1]),
            "followers": [period.followers for period in periods],
            "accounts": [len(height) for height in heights],
            "follows": [int(height.sum()) for height in heights],
            **({"total": aggregated.totals} if aggregated else {}),
        }
    )


def history_table(timeline: Timeline, periods: list[Period], labels: pa.Array | None) -> pa.Table:
    parts = []
    for start, period in zip(timeline.starts, periods, strict=False):
        if (nodes := period.nodes) is not None:
            parents = timeline.account_ids.take(nodes["parent"])
            nodes = nodes.drop_columns("parent").append_column("parent", parents)
            parts.append(_named(_with_period(nodes, 1, start), timeline.account_ids, labels))
    return pa.concat_tables(parts)


def movers_table(
    timeline: Timeline, is_kept: Flags, min_change: float, labels: pa.Array | None
) -> pa.Table:
    """Each period against the last one before it that has follows.

    The heights are counted before any filter, so a node that falls below one has not "left".
    """
    follows = timeline.follows

    def heights(period: int) -> tuple[Longs, int]:
        followers, lists = by_follower(*follows.new_in(period))
        return np.bincount(lists.item, minlength=follows.accounts), len(followers)

    def between(start: int, *counts: tuple[Longs, int]) -> pa.Table:
        nodes = np.flatnonzero(is_kept & (counts[0][0] + counts[1][0] > 0))
        old, new = (Side(height[nodes], height[nodes] > 0, total) for height, total in counts)
        movers = find_movers(pa.array(nodes), old, new, min_change)
        return _with_period(_named(movers, timeline.account_ids, labels), 0, start)

    filled = np.flatnonzero(follows.end > follows.begin).tolist()
    pairs = zip(timeline.starts[filled[1:]], pairwise(map(heights, filled)), strict=True)
    parts = [between(start, *counts) for start, counts in pairs]
    # A single period has no movers, as against itself, but the table still has its columns.
    return pa.concat_tables(parts or [between(0, *[heights(filled[0])] * 2)])


def trends_table(
    timeline: Timeline, is_kept: Flags, min_change: float, labels: pa.Array | None
) -> pa.Table:
    """Return the lasting shifts. As for movers, followers are counted before any filter."""
    follows = timeline.follows

    def counts() -> Iterator[PeriodCounts]:
        for period in np.flatnonzero(follows.end > follows.begin).tolist():
            followers, lists = by_follower(*follows.new_in(period))
            height = np.bincount(lists.item, minlength=follows.accounts)
            yield PeriodCounts(timeline.starts[period], height, len(followers))

    return _named(find_trends(counts, is_kept, min_change), timeline.account_ids, labels)


def region_history_table(history: pa.Table, places: pa.Table) -> pa.Table:
    """Return each region's share of a period's heights, and its summit. Ties go to the smaller id."""
    place = find_ids(history["id"], places["id"].combine_chunks())
    rows = history.select(["id", "period", "height"]).filter(place != NONE)
    rows = rows.append_column("region", places["region"].take(place[place != NONE]))
    rows = rows.sort_by([("height", "descending"), ("id", "ascending")])
    found = rows.group_by(["region", "period"], use_threads=False).aggregate(
        [("height", "sum"), ("id", "first")]
    )
    sums = history.group_by("period", use_threads=False).aggregate([("height", "sum")])
    whole = sums["height_sum"].take(pc.index_in(found["period"], sums["period"])).to_numpy()
    return pa.table(
        {
            "region": found["region"],
            "period": found["period"],
            "share": found["height_sum"].to_numpy() / np.where(whole == 0, 1, whole),
            "summit": found["id_first"],
        }
    ).sort_by([("region", "ascending"), ("period", "ascending")])


def in_history(periods: list[Period], accounts: int) -> Flags:
    """Which accounts the filters keep in some period."""
    is_kept = np.zeros(accounts, np.bool_)
    for period in periods:
        if period.nodes is not None:
            is_kept[period.nodes["id"].to_numpy()] = True
    return is_kept


def _dates(days: Longs) -> pa.Array:
    return pa.array(days.astype(np.int32), pa.date32())


def _with_period(table: pa.Table, place: int, start: int) -> pa.Table:
    return table.add_column(place, "period", _dates(np.full(len(table), start)))


def _named(table: pa.Table, ids: pa.Array, labels: pa.Array | None) -> pa.Table:
    """The first column holds node numbers."""
    named = table.set_column(0, "id", ids.take(table["id"]))
    return named if labels is None else named.add_column(1, "label", labels.take(table["id"]))
