"""`timeline`: the landscape of each period, and what rose and fell between them."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from orograph.errors import InputError
from orograph.graph.arrays import NONE, Flags
from orograph.ids import ids_at
from orograph.io.inputs.pairs import Input, read_input
from orograph.io.inputs.side_readers import read_labels
from orograph.io.inputs.side_tables import SideTable
from orograph.io.table import Table
from orograph.journal import stage, tell, warn
from orograph.methods.landscape.index.build import Filters, index_of
from orograph.methods.landscape.kernels.jaccard.twins import Classes
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.map.run import map_of, plan_map
from orograph.methods.landscape.over_time.dated_follows import Timeline
from orograph.methods.landscape.over_time.landscapes import TWINS, Periods, find_periods
from orograph.methods.landscape.over_time.movers import count_moves
from orograph.methods.landscape.over_time.options import TimelineOptions
from orograph.methods.landscape.over_time.period_heights import period_heights
from orograph.methods.landscape.over_time.period_sort import sort_by_period
from orograph.methods.landscape.over_time.periods import as_date
from orograph.methods.landscape.over_time.result import TimelineResult
from orograph.methods.landscape.over_time.timeline_tables import (
    history_table,
    movers_table,
    periods_table,
    region_history_table,
    trends_table,
)
from orograph.methods.landscape.tables import Nodes
from orograph.runs.public import public
from orograph.runs.running import running


@public(TimelineOptions)
def timeline(options: TimelineOptions) -> TimelineResult:
    """Find the heights, leaders and peaks of each period, and the nodes that rose and fell.

    The dated follows are read once. Each period's values are those of `peaks` on its rows.

    Returns:
        The `periods`, each node's `history`, the `movers` and the `trends`. With `map`, also the `places`,
        `regions` and `neighbours` of all periods together, and `region_history`.

    Raises:
        InputError: With the cause and the remedy.

    Example:
        >>> import orograph as og, pandas as pd
        >>> plays = [(fan, "vinyl", "1985-06-01") for fan in range(20)]
        >>> plays += [(fan, "cd", "1986-06-01") for fan in range(20)]
        >>> follows = pd.DataFrame(plays, columns=["follower", "account", "date"])
        >>> og.timeline(follows, every="year").movers.select("id", "change").collect()
        [Row(id='cd', change='entered'), Row(id='vinyl', change='left')]
    """
    roles = {role: getattr(options, role) for role in ("follower", "account", "time")}
    with running(options) as run:
        with stage("read"):
            source = read_input(options.table, "follows", roles, options.text)
            labels = read_labels(options.labels, source.table, options.text)
            run.read(follows=source, labels=labels)
            dated = sort_by_period(source, options)
        _announce(dated, source, options.every)
        rows = source.node_rows
        plan = plan_map(run, options, len(dated.account_ids), rows) if options.map else None
        with stage("read"):
            heights = period_heights(source, dated, options)
        run.options["heights"] = heights and str(heights.aggregate)
        periods = find_periods(run, dated, options, heights)
        run.findings["builder"], is_kept = dated.builder, periods.is_kept
        _record_filters(periods, source, options)
        names = _labels(labels, dated.account_ids, is_kept)
        with stage("movers"):
            tables = {
                "periods": periods_table(dated, periods.each, heights),
                "history": history_table(dated, periods, names),
                "movers": movers_table(dated, is_kept, options.min_change, names),
                "trends": trends_table(dated, is_kept, options.min_change, names),
            }
        if plan:
            nodes, classes = _all_periods(dated, is_kept, names, options)
            if rows and heights:
                height = rows.side_table(heights.aggregate, "height").numbers(nodes.ids)
                nodes = replace(nodes, height=height)
            tables |= map_of(plan, nodes, classes)
            tables["region_history"] = region_history_table(dated, periods, tables["places"])
        counts = {
            **{
                name: table.count() if isinstance(table, Table) else len(table)
                for name, table in tables.items()
            },
            **count_moves(tables["movers"]),
            "empty_periods": int((dated.sizes.followers == 0).sum()),
            "followers": dated.followers,
            "nodes": int(is_kept.sum()),
        }
        idle = dated.starts[:-1][dated.sizes.new_follows == 0]
        run.findings["periods_without_new_follows"] = [str(as_date(day)) for day in idle]
        return TimelineResult(run.record(counts), tables)


def _announce(dated: Timeline, source: Input, every: str) -> None:
    """Tell the user how many periods there are, or warn if there is only one."""
    span = f"from {source.record['first_date']} to {source.record['last_date']}"
    if (periods := len(dated.starts) - 1) > 1:
        tell(f"{periods:,} {every}s, {span}.")
    else:
        warn(
            f"All dates, {span}, fall in one {every}, so nothing can rise or fall. Choose a "
            "shorter --every, or check --time and --time-format."
        )


def _record_filters(periods: Periods, source: Input, options: TimelineOptions) -> None:
    """Record what the filters left out, and stop if that is every account."""
    counted = periods.each[-1:] if options.cumulative else periods.each  # The last has all follows.
    for reason in Filters._fields:
        source.leave_out(reason, sum(period.left_out.get(reason, 0) for period in counted))
    if not periods.is_kept.any():
        raise InputError(
            f"--min-followers {options.min_followers} leaves no account in any {options.every}. "
            "Lower it, or choose a longer --every."
        )


def _labels(labels: SideTable | None, ids: pa.Array, is_kept: Flags) -> pa.Array | None:
    """Return each account's label, or null if it is not kept. Without labels, return None."""
    place = np.where(is_kept, np.cumsum(is_kept) - 1, NONE).astype(np.int32)
    return ids_at(labels.labels(ids.filter(is_kept)), place) if labels else None


def _all_periods(
    dated: Timeline, is_kept: Flags, labels: pa.Array | None, options: TimelineOptions
) -> tuple[Nodes, Classes]:
    """Return the nodes and the indexed follows of all periods together, for the map."""
    everything, limits = (
        dated.followed(0, len(dated.starts) - 1),
        Limits(options.memory, options.max_pairs),
    )
    index = index_of(everything, options.part(Filters), limits, TWINS, lambda *_: None)
    number = index.ids.to_numpy()
    named = None if labels is None else labels.take(number)
    return Nodes(
        dated.account_ids.take(number), is_kept[number], index.height, named
    ), index.classes
