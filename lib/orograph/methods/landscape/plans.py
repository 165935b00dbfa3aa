"""Choosing a plan, and opening the input with it."""

from dataclasses import dataclass

from orograph.io.pairs import Input
from orograph.io.workspace import Workspace, workspace
from orograph.journal import stage, tell
from orograph.methods.landscape.broadcast.follows import BroadcastFollows
from orograph.methods.landscape.broadcast.graph import BroadcastGraph
from orograph.methods.landscape.filters import Filters
from orograph.methods.landscape.limits import BYTES_PER_EDGE, BYTES_PER_FOLLOW, Limits
from orograph.methods.landscape.network import Network
from orograph.methods.landscape.options import ReadsFollows, ReadsGraph
from orograph.methods.landscape.shuffle.follows import ShuffleFollows
from orograph.methods.landscape.shuffle.graph import ShuffleGraph
from orograph.runs.running import Run
from orograph.spark.memory import in_units, require_memory, worker_memory
from orograph.spark.session import is_on_driver

# What one task holds for each row of the input, scratch included.
_SHIPPED_PER_FOLLOW, _SHIPPED_PER_EDGE = 24, 36


@dataclass(frozen=True)
class Plan:
    name: str
    reason: str


def choose_plan(asked: str, source: Input, limits: Limits) -> Plan:
    is_follows = "follower" in source.record["columns"]
    rows = f"{source.rows:,} {'follows' if is_follows else 'edges'}"
    on_driver = source.rows * (BYTES_PER_FOLLOW if is_follows else BYTES_PER_EDGE)
    if asked == "broadcast" or is_on_driver():
        require_memory(f"The {rows}", on_driver, limits.memory, "Use --plan shuffle")
        return Plan(
            "broadcast", "asked for" if asked == "broadcast" else "the driver engine has no other"
        )
    if asked != "auto":
        return Plan(asked, "asked for")
    in_task = source.rows * (_SHIPPED_PER_FOLLOW if is_follows else _SHIPPED_PER_EDGE)
    driver = f"{in_units(on_driver)} of the driver's {in_units(limits.memory)}"
    task = f"{in_units(in_task)} of each task's {in_units(worker_memory())}"
    if on_driver > limits.memory:
        plan = Plan("shuffle", f"to broadcast {rows} would take {driver}")
    elif in_task > worker_memory():
        plan = Plan("shuffle", f"to broadcast {rows} would take {task}")
    else:
        plan = Plan("broadcast", f"{rows} take {driver}, and {task}")
    tell(f"Using the {plan.name} plan: {plan.reason}.")
    return plan


def open_follows(
    plan: Plan, source: Input, filters: Filters, limits: Limits, space: Workspace
) -> Network:
    if plan.name == "broadcast":
        return BroadcastFollows(source, filters, limits)
    return ShuffleFollows(source, filters, limits, space)


def open_graph(
    plan: Plan, source: Input, decimal: str | None, limits: Limits, space: Workspace
) -> Network:
    if plan.name == "broadcast":
        return BroadcastGraph(source, decimal)
    return ShuffleGraph(source, decimal, limits, space)


def open_network(run: Run, source: Input, options: ReadsFollows | ReadsGraph, plan: str) -> Network:
    limits = Limits(options.memory, options.max_pairs if isinstance(options, ReadsFollows) else 0)
    chosen = choose_plan(plan, source, limits)
    run.findings |= {"plan": chosen.name, "plan_reason": chosen.reason}
    with stage("read"):
        if "follower" in source.table.columns:
            return open_follows(chosen, source, options.part(Filters), limits, workspace())
        return open_graph(chosen, source, options.text.decimal, limits, workspace())
