"""Choosing a plan, and opening the input with it."""

import contextlib
from collections.abc import Callable

from orograph.errors import LimitError
from orograph.io.inputs.pairs import Input
from orograph.io.stores.workspace import workspace
from orograph.journal import stage, tell
from orograph.methods.landscape.index.build import Filters, Index, build_index
from orograph.methods.landscape.limits import BYTES_PER_EDGE, BYTES_PER_FOLLOW, Limits, Size
from orograph.methods.landscape.options import PeaksOptions, ReadsFollows, ReadsGraph
from orograph.methods.landscape.plans.broadcast.graph import BroadcastGraph
from orograph.methods.landscape.plans.broadcast.projection import keep_in_a_file, keep_on_spark
from orograph.methods.landscape.plans.follows import FollowsNetwork
from orograph.methods.landscape.plans.network import Network
from orograph.methods.landscape.plans.room import Room, room_for, room_for_follows
from orograph.methods.landscape.plans.shuffle.follows import JoinedFollows
from orograph.methods.landscape.plans.shuffle.graph import ShuffleGraph
from orograph.methods.landscape.plans.shuffle.lists import list_follows
from orograph.options.memory import in_units, require_memory
from orograph.runs.running import Run
from orograph.tasks.engine import Engine


def open_follows(
    run: Run, source: Input, options: ReadsFollows, plan: str, twins: str
) -> FollowsNetwork | JoinedFollows:
    """Return the follows as a network, under the plan that is asked for or that their counts allow."""
    limits, filters = Limits(options.memory, options.max_pairs), options.part(Filters)
    chosen, room = plan_follows(run, source, options, plan)
    if chosen == "broadcast":
        return _indexed(run, build_index(source, filters, limits, twins), limits, twins)
    run.findings["builder"] = "spark"
    lists = list_follows(source, filters, limits, workspace().store)
    lists.require_pairs(limits, twins)
    index = None
    if uses_of_index(options):
        with contextlib.nullcontext() if room.is_enough else Engine().in_use():
            index = build_index(source, filters, limits, twins)
    return JoinedFollows(lists, limits, twins, run.findings, index, room.is_enough)


def open_index(
    run: Run,
    index: Index,
    source: Callable[[], Input],
    options: ReadsFollows,
    plan: str,
    twins: str,
) -> FollowsNetwork | JoinedFollows:
    """Return follows that have an index already as a network. The join plan reads their `source`."""
    limits = Limits(options.memory, options.max_pairs)
    follows = int(index.classes.follows.size.sum())
    room = _room(run, plan, lambda: room_for(Size(follows, follows, len(index.ids))))
    chosen, network = _choose(run, plan, room), _indexed(run, index, limits, twins)
    if chosen == "broadcast":
        return network
    lists = list_follows(source(), options.part(Filters), limits, workspace().store)
    return JoinedFollows(lists, limits, twins, run.findings, index, room.is_enough)


def open_graph(run: Run, source: Input, options: ReadsGraph, plan: str) -> Network:
    """Return a graph as a network, under the plan that is asked for or that its size allows."""
    with stage("read"):
        if plan_graph(run, source, options, plan) == "shuffle":
            return ShuffleGraph(source, options.decimal, Limits(options.memory, 0), workspace())
        return BroadcastGraph(source, options.decimal)


def plan_follows(run: Run, source: Input, options: ReadsFollows, plan: str) -> tuple[str, Room]:
    """Return the plan, and the workers' room. Stop if an index is needed and fits no machine."""
    room = _room(run, plan, lambda: room_for_follows(source, options.min_followers, options.memory))
    chosen, on_driver = _choose(run, plan, room), source.rows * BYTES_PER_FOLLOW
    if (uses := uses_of_index(options)) and not room.is_enough and on_driver > options.memory:
        raise LimitError(
            f"The run needs an index of the follows for {' and for '.join(uses)}, and no machine "
            f"has room. For the workers, {room.reason}. The driver would take about "
            f"{in_units(on_driver)} to build it, and its limit is {in_units(options.memory)}. "
            f"Give the workers more room, raise --max-memory, or {' and '.join(uses.values())}."
        )
    return chosen, room


def plan_graph(run: Run, source: Input, options: ReadsGraph, plan: str) -> str:
    """Return the plan. Stop if it is to gather the graph, and that does not fit the driver."""
    needed, memory = source.rows * BYTES_PER_EDGE, options.memory
    reason = f"{source.rows:,} edges take {in_units(needed)} of the driver's {in_units(memory)}"
    chosen = _choose(run, plan, Room(needed <= memory, reason))
    if chosen == "broadcast":
        require_memory(f"The {source.rows:,} edges", needed, memory, "Use --plan shuffle")
    return chosen


def uses_of_index(options: ReadsFollows) -> dict[str, str]:
    """Return what needs an index even under the join plan, and for each how to do without it."""
    if not isinstance(options, PeaksOptions):
        return {}
    by_rng = "measure along the RNG with --metric rng, which changes some line parents"
    uses = [
        (options.metric == "whole", "exact line parents", by_rng),
        (options.map, "the map", "drop --map"),
        (options.resamples, "the resamples", "drop --resamples"),
    ]
    return {use: remedy for is_wanted, use, remedy in uses if is_wanted}


def has_workers(run: Run) -> bool:
    """Return whether the run is on Spark, and so has a choice of plans."""
    return run.engine.name != "driver"


def _indexed(run: Run, index: Index, limits: Limits, twins: str) -> FollowsNetwork:
    """Return an index as a network of the broadcast plan, and record what built it."""
    run.findings["builder"] = index.builder
    keep = keep_in_a_file if not has_workers(run) else keep_on_spark
    return FollowsNetwork(index, limits, twins, run.findings, keep)


def _room(run: Run, plan: str, ask_the_workers: Callable[[], Room]) -> Room:
    """Return the workers' room for the index. They are asked only if the plan may be `shuffle`."""
    is_settled = plan == "broadcast" or not has_workers(run)
    return Room(True, "") if is_settled else ask_the_workers()


def _choose(run: Run, asked: str, room: Room) -> str:
    """Return the plan, given whether there is room for `broadcast`, and record it with the reason."""
    if asked != "auto":
        name, reason = asked, "asked for"
    elif not has_workers(run):
        name, reason = "broadcast", "the driver engine has no other"
    else:
        name, reason = "broadcast" if room.is_enough else "shuffle", room.reason
        tell(f"Using the {name} plan: {reason}.")
    run.findings |= {"plan": name, "plan_reason": reason}
    return name
