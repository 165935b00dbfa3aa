"""Each period's landscape. Periods are independent, so each is a task that runs the whole method.

A period that is too large for one task is spread over the run's engine, as a run of `peaks` is.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.errors import LimitError
from orograph.graph.arrays import Flags, Ints, Longs
from orograph.graph.parallel import one_thread
from orograph.io.inputs.pairs import Input
from orograph.io.table import ArrowTable
from orograph.journal import Listener, listening, recording, stage
from orograph.methods.landscape.index.build import Filters, Index, index_of
from orograph.methods.landscape.index.builders import Followed
from orograph.methods.landscape.limits import BYTES_PER_ACCOUNT, BYTES_PER_FOLLOW, Limits
from orograph.methods.landscape.over_time.dated_follows import DatedFollows, Timeline, by_follower
from orograph.methods.landscape.over_time.options import TimelineOptions
from orograph.methods.landscape.over_time.period_heights import PeriodHeights
from orograph.methods.landscape.over_time.periods import as_date, period_name
from orograph.methods.landscape.pipeline import Heights, Landscape, Rules, find_landscape
from orograph.methods.landscape.plans.broadcast.follows import BroadcastJoins
from orograph.methods.landscape.plans.broadcast.projection import keep_in_a_file
from orograph.methods.landscape.plans.choose import open_index
from orograph.methods.landscape.plans.follows import FollowsNetwork
from orograph.methods.landscape.plans.network import Network
from orograph.methods.landscape.tables import peaks_table
from orograph.runs.running import Run
from orograph.spark.ids import find_ids, ids_at
from orograph.tasks.engine import Engine, engine
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing

_STEPS_PER_FOLLOW, _STEPS_PER_PERIOD = 100, 1_000_000
_LEAST_TASKS_TO_SPREAD = 30  # A period with less work than so many tasks gains nothing by it.
_TWINS = "classes"  # No edges are written, so twins need not be spelt out.


class Period(NamedTuple):
    followers: int
    nodes: pa.Table | None  # Its part of `history`, under node numbers. None if it has no node.
    left_out: dict[str, int]  # The follows that each filter dropped.


class _Method(NamedTuple):
    filters: Filters
    rules: Rules
    limits: Limits
    heights: PeriodHeights | None = None  # By default they are the followers.


class _Silent(Listener):
    """The stages of hundreds of periods, several at a time, would only bury the run's progress."""

    def started(self, stage: str) -> None: ...

    def advanced(self, done: int, total: int) -> None: ...

    def finished(self, stage: str, seconds: float) -> None: ...

    def told(self, message: str) -> None: ...


def find_periods(
    run: Run, timeline: Timeline, options: TimelineOptions, heights: PeriodHeights | None
) -> list[Period]:
    follows = timeline.follows
    rules = Rules(options.plateaus == "merge", options.largest_component)
    method = _Method(options.part(Filters), rules, Limits(options.memory, options.max_pairs))
    room = min(engine().task_memory(options.memory), options.memory)
    steps, is_task = _plan_tasks(timeline, room, options.max_follows)
    tasks = np.flatnonzero(is_task & (options.plan != "shuffle")).tolist()
    in_task = method._replace(limits=Limits(room, options.max_pairs))
    found: dict[int, Period | None] = {}
    with stage("periods"), sharing((follows, in_task._replace(heights=heights))) as shared:

        def task(first: int, last: int) -> dict[int, Period | None]:
            return {period: _as_task(*shared.value, period) for period in tasks[first:last]}

        for part in run_tasks(task, task_ranges(steps[tasks])):
            found |= part
    run.findings["periods_as_tasks"] = sum(period is not None for period in found.values())
    return [
        found.get(period)
        or _spread(run, timeline, period, method._replace(heights=heights), options)
        for period in range(len(steps))
    ]


def index_follows(
    follows: tuple[Ints, Ints],
    accounts: int,
    filters: Filters,
    limits: Limits,
    left_out: dict[str, int],
    follower_ids: pa.Array | None = None,
) -> Index:
    """The index of some sorted follows, whose `ids` are the accounts' numbers in the timeline."""
    followers, lists = by_follower(*follows)
    named = pa.array(followers) if follower_ids is None else follower_ids.take(followers)
    followed = Followed(lists, named, pa.array(np.arange(accounts)))
    return index_of(followed, filters, limits, left_out.__setitem__, "arrow")


def network_of(index: Index, limits: Limits) -> FollowsNetwork:
    return FollowsNetwork(index, BroadcastJoins(keep_in_a_file), limits, _TWINS, {})


def _plan_tasks(timeline: Timeline, room: int, max_follows: int | None) -> tuple[Longs, Flags]:
    """Each period's steps, and whether it fits a task that would not keep the others waiting."""
    follows = timeline.follows
    size, pairs = follows.end - follows.begin, np.zeros(len(follows.end), np.int64)
    degree, most = np.zeros(len(timeline.follower_ids), np.int64), max_follows or follows.accounts
    for period in range(len(size)):
        who, lists = by_follower(*follows.new_in(period))
        before = degree[who] * follows.is_cumulative
        degree[who] = after = before + np.diff(lists.start)
        pairs[period] = (after[after <= most] ** 2).sum() - (before[before <= most] ** 2).sum()
    if follows.is_cumulative:
        size, pairs = np.cumsum(size), np.cumsum(pairs)
    steps = pairs + _STEPS_PER_FOLLOW * size + _STEPS_PER_PERIOD * (size > 0) + 1
    needed = size * BYTES_PER_FOLLOW + np.minimum(size, follows.accounts) * BYTES_PER_ACCOUNT
    longest = max(steps.sum() / engine().cores(), _LEAST_TASKS_TO_SPREAD * engine().steps_per_task)
    return steps, (needed <= room) & (steps <= longest)


def _as_task(follows: DatedFollows, method: _Method, period: int) -> Period | None:
    """None if the period proves to be too large."""
    network = partial(network_of, limits=method.limits)
    with listening(_Silent()), recording(), one_thread(), Engine().in_use():
        try:
            return _find_period(follows, period, method, network)
        except LimitError:
            return None


def _spread(
    run: Run, timeline: Timeline, period: int, method: _Method, options: TimelineOptions
) -> Period:
    def source() -> Input:
        follower, account = timeline.follows.during(period)
        table = ArrowTable("follows", pa.table({"follower": follower, "account": account}))
        return Input(table, len(account), {"dropped": {}, "is_sample": True})

    builder = run.findings["builder"]
    network = partial(
        open_index, run, source=source, options=options, plan=options.plan, twins=_TWINS
    )
    try:
        found = _find_period(timeline.follows, period, method, network, timeline.follower_ids)
    except LimitError as error:
        name = period_name(as_date(timeline.starts[period]), options.every)
        raise LimitError(f"In the {options.every} {name}: {error.message}") from None
    run.findings["builder"] = builder  # It says what read the input.
    return found


def _find_period(
    follows: DatedFollows,
    period: int,
    method: _Method,
    network: Callable[[Index], Network],
    follower_ids: pa.Array | None = None,
) -> Period:
    follower, account = follows.during(period)
    if np.bincount(account).max(initial=0) < method.filters.min_followers:
        return Period(len(np.unique(follower)), None, {"min_followers": len(account)})
    left_out: dict[str, int] = {}
    index = index_follows(
        (follower, account), follows.accounts, method.filters, method.limits, left_out, follower_ids
    )
    given = method.heights
    heights = Heights("table", given.of(period)) if given else Heights("followers")
    land = find_landscape(network(index), heights, None, method.rules)
    followers = len(index.follower_ids)
    nodes = _nodes_table(land, followers)
    if given:
        nodes = given.with_shares(period, nodes, index.height[land.nodes.is_kept])
    return Period(followers, nodes, left_out)


def _nodes_table(land: Landscape, followers: int) -> pa.Table:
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
