"""From the periods' landscapes to the tables of a timeline, under the user's ids."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Flags, Longs
from orograph.ids import find_ids
from orograph.io.table import Table
from orograph.methods.landscape.over_time.dated_follows import Timeline
from orograph.methods.landscape.over_time.landscapes import Period, Periods
from orograph.methods.landscape.over_time.movers import Side, find_movers
from orograph.methods.landscape.over_time.period_heights import PeriodHeights
from orograph.methods.landscape.over_time.trends import PeriodCounts, find_trends


def periods_table(
    timeline: Timeline, periods: list[Period], aggregated: PeriodHeights | None
) -> pa.Table:
    """Return `periods`: each one's first day and counts, and its total under --heights."""
    return pa.table(
        {
            "period": _dates(timeline.starts[:-1]),
            "followers": timeline.sizes.followers,
            "accounts": [period.accounts for period in periods],
            "follows": [period.follows for period in periods],
            **({"total": aggregated.totals} if aggregated else {}),
        }
    )


def history_table(timeline: Timeline, periods: Periods, labels: pa.Array | None) -> Table:
    """Return `history`, whose parts get their ids and dates only as they are read."""
    names = timeline.account_ids, labels, _dates(timeline.starts)
    return periods.history.table("history", periods.no_history, _named_history, names)


def _named_history(rows: pa.Table, names: tuple[pa.Array, pa.Array | None, pa.Array]) -> pa.Table:
    """Return a part of `history` with ids, labels and dates in place of its numbers."""
    ids, labels, dates = names
    rows = rows.set_column(1, "period", dates.take(rows["period"]))
    rows = rows.drop_columns("parent").append_column("parent", ids.take(rows["parent"]))
    return _named(rows, ids, labels)


def period_counts(timeline: Timeline) -> Iterator[PeriodCounts]:
    """Yield the counts of each period that has new follows, before any filter."""
    for period, height in timeline.new_heights():
        yield PeriodCounts(
            timeline.starts[period], height, int(timeline.sizes.new_followers[period])
        )


def movers_table(
    timeline: Timeline, is_kept: Flags, min_change: float, labels: pa.Array | None
) -> pa.Table:
    """Return `movers`, which tests each period against the last one before it that has follows.

    The heights are counted before any filter, so a node that falls below one has not "left".
    """

    def between(*counts: PeriodCounts) -> pa.Table:
        nodes = np.flatnonzero(is_kept & (counts[0].height + counts[1].height > 0))
        old, new = (Side(height[nodes], height[nodes] > 0, total) for _, height, total in counts)
        movers = _named(
            find_movers(pa.array(nodes), old, new, min_change), timeline.account_ids, labels
        )
        return movers.add_column(0, "period", _dates(np.full(len(movers), counts[1].start)))

    parts = [between(*counts) for counts in pairwise(period_counts(timeline))]
    # A single period has no movers, as against itself, but the table still has its columns.
    return pa.concat_tables(parts or [between(only, only) for only in period_counts(timeline)])


def trends_table(
    timeline: Timeline, is_kept: Flags, min_change: float, labels: pa.Array | None
) -> pa.Table:
    """Return the lasting shifts. As for movers, followers are counted before any filter."""
    trends = find_trends(lambda: period_counts(timeline), is_kept, min_change)
    return _named(trends, timeline.account_ids, labels)


def region_history_table(timeline: Timeline, periods: Periods, places: pa.Table) -> pa.Table:
    """Return each region's share of a period's heights, and its summit. Ties go to the smaller id."""
    numbers = find_ids(places["id"], timeline.account_ids).astype(np.int64)
    numbered = pa.table({"id": numbers, "region": places["region"]})
    found = pa.concat_tables(periods.history.each(_regions_of_period, numbered))
    found = found.set_column(1, "period", _dates(timeline.starts).take(found["period"]))
    found = found.set_column(3, "summit", timeline.account_ids.take(found["summit"]))
    return found.sort_by([("region", "ascending"), ("period", "ascending")])


def _regions_of_period(history: pa.Table, places: pa.Table) -> pa.Table:
    """Return each region's share of the heights, and its highest node, in a part of `history`."""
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
    )


def _dates(days: Longs) -> pa.Array:
    return pa.array(days.astype(np.int32), pa.date32())


def _named(table: pa.Table, ids: pa.Array, labels: pa.Array | None) -> pa.Table:
    """Return the table with ids in place of the numbers in its first column, and any labels."""
    named = table.set_column(0, "id", ids.take(table["id"]))
    return named if labels is None else named.add_column(1, "label", labels.take(table["id"]))
