"""Choosing between the exact and the inductive form, and running either."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from orograph.errors import InputError, counted
from orograph.graph.arrays import Longs
from orograph.graph.parallel import balanced_ranges
from orograph.journal import stage, tell, warn
from orograph.methods.communities.kernels.exact import (
    FEWEST_NODES,
    most_noise_nodes,
    noise_nodes,
)
from orograph.methods.communities.kernels.f_graph import MOST_NODES
from orograph.methods.communities.kernels.inductive import (
    Growth,
    Settings,
    components_of,
    grow,
    grow_leaf,
    in_turn,
)
from orograph.methods.communities.kernels.tree import Tree, canonical
from orograph.methods.communities.network import Network
from orograph.methods.communities.options import DEFAULT_NOISE
from orograph.spark.memory import require_memory
from orograph.tasks.runner import cores_for_tasks, run_tasks
from orograph.tasks.sharing import sharing

MOST_EXACT, DEFAULT_SAMPLE = 2000, 500

_BYTES_PER_PAIR = 64
_TASKS_PER_CORE = 4


@dataclass(frozen=True)
class Plan:
    settings: Settings
    components: int
    largest: int  # The nodes of the largest component.

    @property
    def form(self) -> str:
        return "exact" if self.largest <= self.settings.sample else "inductive"

    @property
    def k(self) -> int:
        """The k of the largest component, or of a sample."""
        exact = noise_nodes(self.settings.noise, self.largest)
        return exact if self.form == "exact" else self.settings.sample_k


def make_plan(
    network: Network, lifting: str | None, noise: float, sample: int | None, seed: int, memory: int
) -> Plan:
    n = len(network.ids)
    if n < FEWEST_NODES:
        raise InputError(
            f"The input has {counted(n, 'node')}, too few for any merge: the first step compares "
            f"each node's 7 nearest, at any --noise. Give {FEWEST_NODES} nodes or more."
        )
    size = np.bincount(components_of(network.part)[1]) if lifting else np.array([n])
    largest = int(size.max())
    sample = sample or (MOST_EXACT if largest <= MOST_EXACT else DEFAULT_SAMPLE)
    plan = Plan(Settings(lifting, noise, sample, seed), len(size), largest)
    at_once = min(sample, largest)
    if at_once > MOST_NODES:
        raise InputError(f"--sample is {sample:,}. Give at most {MOST_NODES:,}.")
    what = f"The exact form on {at_once:,} nodes"
    require_memory(what, at_once**2 * _BYTES_PER_PAIR, memory, "Lower --sample")
    if largest < FEWEST_NODES:
        warn(
            f"No component has the {FEWEST_NODES} nodes that a merge needs, so the communities "
            "are just the components."
        )
    elif plan.k > most_noise_nodes(at_once):
        raise _too_noisy(plan, at_once)
    return plan


def _too_noisy(plan: Plan, nodes: int) -> InputError:
    is_exact = plan.form == "exact"
    factor = 1 if is_exact else 2
    highest = math.ceil(1000 * (most_noise_nodes(nodes) + 0.5) / nodes / factor - 1) / 1000
    whole = "the largest component's" if plan.components > 1 else "the"
    where = f"{whole} {nodes:,} nodes" if is_exact else f"a sample of {nodes:,}, which doubles it"
    return InputError(
        f"--noise {plan.settings.noise:g} is too high for {where}: the first step would compare "
        f"each node's {6 * plan.k + 1:,} nearest. Give --noise from 0 to {highest:g}; the default "
        f"is {DEFAULT_NOISE:g}."
    )


def find_tree(network: Network, plan: Plan) -> tuple[Tree, dict[str, int]]:
    """The canonical tree on the ids, and how many parts were divided in each way.

    The tasks share the work on the whole and on its largest parts. Any other part goes to one task.
    """
    settings = plan.settings
    if plan.form == "inductive":
        tell(f"{plan.largest:,} nodes: the inductive form, on samples of {settings.sample:,}.")
    with stage("largest communities" if plan.form == "inductive" else "merges"):
        growth = grow(
            network.part, settings, _as_tasks, max(len(network.ids) // 4, settings.sample)
        )
    if growth.left:
        with stage("communities inside them"):
            _finish(growth, settings)
    parent, home = growth.grafts.tree()
    tree = canonical(Tree(parent, home[network.row]))
    if growth.ways["long_walks"]:
        tell(f"Samples were too sparse for {settings.lifting} lifting, so long walks stood in.")
    if len(tree.parent) == 1:
        warn(
            "No community stands out, so the tree is only its root. Try another --noise"
            + (", or a larger --sample." if plan.form == "inductive" else ".")
        )
    return tree, dict(sorted(growth.ways.items()))


def _finish(growth: Growth, settings: Settings) -> None:
    size = np.array([len(leaf.nodes) for leaf in growth.left])
    shared = growth.left, settings
    if size.sum() <= MOST_EXACT:  # Not worth starting a worker.
        found = in_turn(grow_leaf, shared, len(size))
    else:
        found = _as_tasks(grow_leaf, shared, len(size), size)
    for leaf, inner in zip(growth.left, found, strict=True):
        growth.grafts.add(leaf.community, leaf.nodes, inner.grafts.tree())
        growth.ways += inner.ways


def _as_tasks(
    task: Callable[[Any, int], Any], shared: Any, blocks: int, cost: Longs | None = None
) -> list[Any]:
    tasks = cores_for_tasks() * _TASKS_PER_CORE
    ranges = balanced_ranges(np.ones(blocks, np.int64) if cost is None else cost, tasks)
    with sharing(shared) as shipped:

        def run(first: int, last: int) -> list[Any]:
            value = shipped.value
            return [task(value, block) for block in range(first, last)]

        return [result for results in run_tasks(run, ranges) for result in results]
