"""Each period's landscape. Periods are independent, so each is a task that runs the whole method.

A period that is too large for one task is spread over the run's engine, as a run of `peaks` is.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from orograph.errors import LimitError
from orograph.graph.arrays import Flags, Ints, Longs
from orograph.graph.parallel import one_thread
from orograph.ids import find_ids, ids_at
from orograph.io.inputs.pairs import Input
from orograph.journal import Listener, listening, recording, stage, warn
from orograph.methods.landscape.index.build import Filters, Index, index_of
from orograph.methods.landscape.index.partitions import (
    PartitionedFollows,
    cut_into_partitions,
    rows_of,
)
from orograph.methods.landscape.limits import BYTES_PER_ACCOUNT, BYTES_PER_FOLLOW, Limits
from orograph.methods.landscape.over_time.dated_follows import DatedFollows, Timeline, as_partition
from orograph.methods.landscape.over_time.options import TimelineOptions
from orograph.methods.landscape.over_time.period_heights import PeriodHeights
from orograph.methods.landscape.over_time.periods import as_date, period_name
from orograph.methods.landscape.pipeline import Heights, Landscape, Rules, find_landscape
from orograph.methods.landscape.plans.choose import open_index
from orograph.methods.landscape.plans.follows import FollowsNetwork
from orograph.methods.landscape.plans.network import Network
from orograph.methods.landscape.tables import peaks_table
from orograph.runs.running import Run
from orograph.tasks.engine import Engine, engine
from orograph.tasks.parts import Part, PartStore
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing
from orograph.tasks.tables import TableParts

_Put: TypeAlias = Callable[[pa.Table], Part[pa.Table]]

_STEPS_PER_FOLLOW, _STEPS_PER_PERIOD = 100, 1_000_000
_LEAST_TASKS_TO_SPREAD = 30  # A period with less work than so many tasks gains nothing by it.
TWINS = "classes"  # No edges are written, so twins need not be spelt out.


class Period(NamedTuple):
    """The counts of one period's landscape."""

    accounts: int  # Those that the filters keep.
    follows: int  # The sum of their follower counts.
    left_out: Mapping[str, int]  # The follows that each filter dropped.


class Periods(NamedTuple):
    """What `find_periods` finds for all periods."""

    each: list[Period]
    history: TableParts  # One part for each period that has a node, under account numbers.
    no_history: pa.Table | None  # Such a part without rows, unless there is none.
    is_kept: Flags  # By account: whether the filters keep it in some period.


class _PeriodResult(NamedTuple):
    """A period's landscape, as it reaches the driver."""

    period: Period
    part: Part[pa.Table] | None = None
    schema: pa.Schema | None = None
    accounts: Ints | None = None
    warnings: Sequence[str] = ()  # A task's own, which only the driver can record.


class _NoAccountError(Exception):
    """No account of a period has enough followers."""


class _PeriodOptions(NamedTuple):
    """The options that each period's landscape is found with."""

    filters: Filters
    rules: Rules
    limits: Limits
    heights: PeriodHeights | None = None  # By default they are the followers.


class _Silent(Listener):
    """A listener that shows no progress.

    The stages of hundreds of periods, several at a time, would only bury the run's progress.
    """

    def started(self, stage: str) -> None: ...

    def advanced(self, done: int, total: int) -> None: ...

    def finished(self, stage: str, seconds: float) -> None: ...

    def told(self, message: str) -> None: ...

    def warned(self, message: str) -> None: ...


def find_periods(
    run: Run, timeline: Timeline, options: TimelineOptions, heights: PeriodHeights | None
) -> Periods:
    """Find each period's landscape. The driver keeps none: their rows wait in `history`."""
    rules, sizes = Rules(options.plateaus == "merge", options.largest_component), timeline.sizes
    method = _PeriodOptions(
        options.part(Filters), rules, Limits(options.memory, options.max_pairs), heights
    )
    history = TableParts(int(np.minimum(sizes.follows, len(timeline.account_ids)).sum()))
    periods, is_kept, schema = (
        dict[int, Period](),
        np.zeros(len(timeline.account_ids), np.bool_),
        None,
    )

    def keep(number: int, found: _PeriodResult) -> None:
        nonlocal schema
        periods[number] = found.period
        for warning in found.warnings:
            warn(warning)
        if found.part:
            history.add(found.part, number)
            is_kept[found.accounts], schema = True, found.schema

    for number, found in _as_tasks(timeline, method, options, history.store):
        keep(number, found)
    run.findings["periods_as_tasks"] = len(periods)
    for number in sorted(set(range(len(sizes.follows))) - set(periods)):
        keep(number, _on_all_cores(run, timeline, number, method, options, history.put))
    each = [periods[number] for number in sorted(periods)]
    return Periods(each, history, schema and schema.empty_table(), is_kept)


def _as_tasks(
    timeline: Timeline, method: _PeriodOptions, options: TimelineOptions, store: PartStore
) -> Iterator[tuple[int, _PeriodResult]]:
    """Run the small periods as tasks, and yield the number and landscape of each that finishes."""
    room = min(engine().task_memory(options.memory), options.memory)
    steps, is_task = _plan_tasks(timeline, room)
    periods = np.flatnonzero(is_task & (options.plan != "shuffle")).tolist()
    in_task = method._replace(limits=Limits(room, options.max_pairs))
    with stage("periods"), sharing((timeline.follows, in_task)) as shared:

        def task(first: int, last: int) -> tuple[tuple[int, _PeriodResult | None], ...]:
            return tuple((n, _as_task(*shared.value, n, store)) for n in periods[first:last])

        for results in run_tasks(task, task_ranges(steps[periods])):
            yield from ((number, found) for number, found in results if found)


def _plan_tasks(timeline: Timeline, room: int) -> tuple[Longs, Flags]:
    """Return, by period, its steps of work and whether to run it as one task.

    It must fit `room` bytes, and not take so long that the other cores would wait for it.
    """
    size, accounts = timeline.sizes.follows, len(timeline.account_ids)
    steps = timeline.sizes.steps + _STEPS_PER_FOLLOW * size + _STEPS_PER_PERIOD * (size > 0) + 1
    needed = size * BYTES_PER_FOLLOW + np.minimum(size, accounts) * BYTES_PER_ACCOUNT
    longest = max(steps.sum() / engine().cores(), _LEAST_TASKS_TO_SPREAD * engine().steps_per_task)
    return steps, (needed <= room) & (steps <= longest)


def _as_task(
    follows: DatedFollows, method: _PeriodOptions, period: int, store: PartStore
) -> _PeriodResult | None:
    """Return a period's landscape, or None if the period proves to be too large for a task."""
    with listening(_Silent()), recording() as journal, one_thread(), Engine().in_use():
        whole = as_partition(follows.between(*follows.periods_behind(period)), follows.accounts)
        if len(whole.lists.indices) == 0:
            return _PeriodResult(Period(0, 0, {}))
        network = partial(FollowsNetwork, limits=method.limits, twins=TWINS, findings={})
        try:
            found = _find_period(cut_into_partitions(whole), period, method, network, store.put)
        except LimitError:
            return None
    return found._replace(warnings=journal.warnings)


def _on_all_cores(
    run: Run,
    timeline: Timeline,
    period: int,
    method: _PeriodOptions,
    options: TimelineOptions,
    put: _Put,
) -> _PeriodResult:
    """Return a period's landscape, found with all the cores of the run's engine."""
    if not (rows := int(timeline.sizes.follows[period])):
        return _PeriodResult(Period(0, 0, {}))

    def source() -> Input:
        return Input(rows_of(followed), rows, {"dropped": {}, "is_sample": True})

    network = partial(
        open_index, run, source=source, options=options, plan=options.plan, twins=TWINS
    )
    try:
        with engine().scope():
            followed = timeline.followed(*timeline.follows.periods_behind(period))
            return _find_period(followed, period, method, network, put)
    except LimitError as error:
        name = period_name(as_date(timeline.starts[period]), options.every)
        raise LimitError(f"In the {options.every} {name}: {error.message}") from None


def _find_period(
    followed: PartitionedFollows,
    period: int,
    method: _PeriodOptions,
    network: Callable[[Index], Network],
    put: _Put,
) -> _PeriodResult:
    """Index one period's follows, find their landscape, and store its rows of `history` by `put`.

    `network` makes the network of an index, and so decides the plan.
    """
    left_out: dict[str, int] = {}

    def check(height: Longs) -> None:
        if height.max() < method.filters.min_followers:
            left_out["min_followers"] = int(height.sum())
            raise _NoAccountError

    try:
        index = index_of(
            followed, method.filters, method.limits, TWINS, left_out.__setitem__, check
        )
    except _NoAccountError:
        return _PeriodResult(Period(0, 0, left_out))
    given = method.heights
    heights = Heights("table", given.of(period)) if given else Heights("followers")
    land = find_landscape(network(index), heights, None, method.rules)
    nodes, followers = _nodes_table(land, index.tally.followers), index.height[land.nodes.is_kept]
    if given:
        nodes = given.with_shares(period, nodes, followers)
    nodes = nodes.add_column(1, "period", pa.array(np.full(len(nodes), period, np.int32)))
    counts, accounts = Period(len(nodes), int(followers.sum()), left_out), nodes["id"].to_numpy()
    return _PeriodResult(counts, put(nodes), nodes.schema, accounts.astype(np.int32))


def _nodes_table(land: Landscape, followers: int) -> pa.Table:
    """Return a period's rows of `history`, one a kept node. Shares are out of `followers`."""
    nodes, peaks = land.nodes, peaks_table(land.nodes, land.hierarchy)
    peak = find_ids(pa.chunked_array([nodes.ids]), peaks["id"].combine_chunks())
    prominence, parent = (ids_at(peaks[name], peak) for name in ("prominence", "parent"))
    return pa.table(
        {
            "id": nodes.ids,
            "height": nodes.height,
            "share": nodes.height / followers,
            "reach": land.leaders.reach,
            "lead": land.leaders.lead,
            "is_peak": prominence.is_valid(),
            "prominence": prominence,
            "parent": parent,
        }
    ).filter(nodes.is_kept)
