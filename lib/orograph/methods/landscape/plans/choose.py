"""Choosing a plan, and opening the input with it."""

import shutil
from typing import NamedTuple

from orograph.io.inputs.pairs import Input
from orograph.io.stores.workspace import workspace
from orograph.journal import stage, tell
from orograph.methods.landscape.counts import FollowCounts
from orograph.methods.landscape.index.build import Filters, Index, build_index
from orograph.methods.landscape.limits import BYTES_PER_EDGE, Limits
from orograph.methods.landscape.options import ReadsFollows, ReadsGraph
from orograph.methods.landscape.plans.broadcast.follows import BroadcastJoins
from orograph.methods.landscape.plans.broadcast.graph import BroadcastGraph
from orograph.methods.landscape.plans.broadcast.projection import keep_in_a_file, keep_on_spark
from orograph.methods.landscape.plans.follows import FollowsNetwork
from orograph.methods.landscape.plans.network import Network
from orograph.methods.landscape.plans.shuffle.follows import ShuffleJoins
from orograph.methods.landscape.plans.shuffle.graph import ShuffleGraph
from orograph.runs.running import Run
from orograph.spark.arrow import on_each_slot
from orograph.spark.memory import in_units, require_memory
from orograph.spark.session import client, is_local
from orograph.tasks.blocks import machine_folder

# What a task holds of its own, beside the mapped index.
_TASK_BYTES_PER_ACCOUNT = 24
_INDEX_BYTES_PER_FOLLOW = 16  # At most: 8 for the follow, and 8 for a follower who has no other.
_SURELY_FREE = 1 << 30  # A smaller index is not worth asking the workers about their disks.


class _Plan(NamedTuple):
    name: str
    reason: str


def open_follows(
    run: Run, source: Input, options: ReadsFollows, plan: str, twins: str
) -> FollowsNetwork:
    limits = Limits(options.memory, options.max_pairs)
    counts, filters = FollowCounts(source), options.part(Filters)
    best = _plan_for_counts(counts, filters.min_followers) if _is_open(run, plan) else None
    chosen = _record(run, plan, best)
    return _open(run, build_index(source, filters, limits), limits, chosen, twins)


def open_index(run: Run, index: Index, limits: Limits, plan: str, twins: str) -> FollowsNetwork:
    follows = int(index.classes.follows.size.sum())
    best = _plan_for_size(follows, len(index.ids)) if _is_open(run, plan) else None
    return _open(run, index, limits, _record(run, plan, best), twins)


def _open(run: Run, index: Index, limits: Limits, chosen: str, twins: str) -> FollowsNetwork:
    run.findings["builder"] = index.builder
    keep = keep_in_a_file if run.engine.name == "driver" else keep_on_spark
    joins = BroadcastJoins(keep) if chosen == "broadcast" else ShuffleJoins()
    return FollowsNetwork(index, joins, limits, twins, run.findings)


def open_graph(run: Run, source: Input, options: ReadsGraph, plan: str) -> Network:
    needed, limits = source.rows * BYTES_PER_EDGE, Limits(options.memory, 0)
    reason = (
        f"{source.rows:,} edges take {in_units(needed)} of the driver's {in_units(limits.memory)}"
    )
    best = _Plan("broadcast" if needed <= limits.memory else "shuffle", reason)
    with stage("read"):
        if _record(run, plan, best if _is_open(run, plan) else None) == "shuffle":
            return ShuffleGraph(source, options.decimal, limits, workspace())
        require_memory(f"The {source.rows:,} edges", needed, limits.memory, "Use --plan shuffle")
        return BroadcastGraph(source, options.decimal)


def _is_open(run: Run, plan: str) -> bool:
    return plan == "auto" and run.engine.name != "driver"


def _record(run: Run, asked: str, best: _Plan | None) -> str:
    if best:
        tell(f"Using the {best.name} plan: {best.reason}.")
    elif asked == "auto":
        best = _Plan("broadcast", "the driver engine has no other")
    name, reason = best or _Plan(asked, "asked for")
    run.findings |= {"plan": name, "plan_reason": reason}
    return name


def _plan_for_counts(counts: FollowCounts, min_followers: int) -> _Plan:
    """Return the best plan. It costs no pass if the index would fit with an account for each row."""
    rows = counts.source.rows
    if rows * _INDEX_BYTES_PER_FOLLOW <= _SURELY_FREE:
        plan = _plan_for_size(rows, rows)
        if plan.name == "broadcast":
            return plan
    with stage("read"):
        accounts = counts.accounts.that_may_stay(min_followers)
    return _plan_for_size(int(accounts.rows.sum()), len(accounts.ids))


def _plan_for_size(follows: int, accounts: int) -> _Plan:
    in_task, on_disk = accounts * _TASK_BYTES_PER_ACCOUNT, follows * _INDEX_BYTES_PER_FOLLOW
    task = f"{in_units(in_task)} of each task's {in_units(client().worker_memory())}"
    if in_task > client().worker_memory():
        return _Plan("shuffle", f"a row of the projection would take {task}")
    if on_disk + in_task > client().worker_address_space():
        return _Plan("shuffle", "spark.executor.pyspark.memory leaves no room to map the index")
    disk = f"{in_units(on_disk)} of each worker's disk"
    if (
        on_disk > _SURELY_FREE
        and not is_local()
        and not all(on_each_slot(lambda: _has_room(on_disk)))
    ):
        return _Plan("shuffle", f"the index would take {disk}, which one of them lacks")
    return _Plan("broadcast", f"the index takes at most {disk}, and a row {task}")


def _has_room(size: int) -> bool:
    return shutil.disk_usage(machine_folder().parent).free > size
