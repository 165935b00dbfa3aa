"""Choosing between the exact and the inductive form, and running either."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from orograph.errors import InputError, counted
from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import Csr
from orograph.graph.parallel import balanced_ranges
from orograph.io.stores.workspace import mapped_if_large
from orograph.journal import stage, tell, warn
from orograph.methods.communities.kernels.auto import auto_tree, noises_to_try
from orograph.methods.communities.kernels.chance import Verdict
from orograph.methods.communities.kernels.exact import (
    FEWEST_NODES,
    most_noise_nodes,
    noise_nodes,
)
from orograph.methods.communities.kernels.f_graph import MOST_NODES
from orograph.methods.communities.kernels.inductive import (
    Growth,
    Settings,
    grow,
    grow_leaf,
    in_turn,
)
from orograph.methods.communities.kernels.parts import Part, components_of
from orograph.methods.communities.kernels.tree import Tree, canonical
from orograph.methods.communities.network import SimilarityGraph
from orograph.methods.communities.options import DEFAULT_NOISE
from orograph.options.memory import require_memory
from orograph.tasks.engine import engine
from orograph.tasks.runner import run_tasks
from orograph.tasks.sharing import sharing

MOST_EXACT, DEFAULT_SAMPLE = 2000, 500

_BYTES_PER_PAIR = 64
_TASKS_PER_CORE = 4


@dataclass(frozen=True)
class Plan:
    """The settings for one network, and the sizes that decide between the two forms."""

    settings: Settings
    components: int
    largest: int  # The nodes of the largest component.

    @property
    def form(self) -> str:
        return "exact" if self.largest <= self.settings.sample else "inductive"

    @property
    def k(self) -> int:
        """Return how many nodes may be out of place in the largest component, or in a sample."""
        exact = noise_nodes(self.settings.noise, self.largest)
        return exact if self.form == "exact" else self.settings.sample_k

    @property
    def noises(self) -> list[float]:
        """Return the noises that `auto` tries: several only for the exact form's default noise."""
        noise = self.settings.noise
        is_open = self.form == "exact" and noise == DEFAULT_NOISE
        return noises_to_try(noise, self.largest) if is_open else [noise]


def make_plan(
    network: SimilarityGraph,
    lifting: str | None,
    noise: float,
    sample: int | None,
    seed: int,
    memory: int,
) -> Plan:
    """Return the plan for this network, or stop the run if it is too small, large or noisy."""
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
    """Return the error for a noise too high for so many nodes, naming the highest that works."""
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


class FoundTree(NamedTuple):
    """The tree of communities, and what run.json records of how it was found."""

    tree: Tree  # Canonical, on the ids.
    ways: dict[str, int]  # How many parts were divided each way.
    k: int
    # These three are only known with `auto`.
    cluster: Ints | None = None  # For each id.
    verdict: Verdict | None = None
    choices: dict[str, Any] | None = None


def find_tree(network: SimilarityGraph, plan: Plan) -> FoundTree:
    """Return the network's tree of communities, by the plan's form and lifting."""
    settings = plan.settings
    if plan.form == "inductive":
        tell(f"{plan.largest:,} nodes: the inductive form, on samples of {settings.sample:,}.")
    if settings.lifting == "auto":
        return _find_by_auto(network, plan)
    growth = _grown(network.part, plan, settings, None)
    if growth.ways["long_walks"]:
        tell(f"Samples were too sparse for {settings.lifting} lifting, so long walks stood in.")
    return FoundTree(
        _on_ids(growth.grafts.tree(), network), dict(sorted(growth.ways.items())), plan.k
    )


def _find_by_auto(network: SimilarityGraph, plan: Plan) -> FoundTree:
    """Return the tree and the refined cut of `--lifting auto`, and log what it chose."""
    graph, settings, noises = network.part, plan.settings, plan.noises
    is_exact = plan.form == "exact"
    with stage("refine and test the cut"):
        auto = auto_tree(graph, settings, noises, partial(_grown, graph, plan), mapped_if_large)
    choices: dict[str, Any] = {
        "similarity": "short walks" if is_exact else "long walks",
        "noises_tried": noises,
        "noise": auto.noise,
        "unrefined_modularity": auto.unrefined_modularity,
    }
    tell(
        f"The lifting auto chose {choices['similarity']} and a noise of {auto.noise:g}. Refining "
        f"took the cut's modularity from {auto.unrefined_modularity:.3f} to "
        f"{auto.verdict.modularity:.3f}."
    )
    tree, ways = _on_ids(auto.tree, network), dict(sorted(auto.ways.items()))
    k = noise_nodes(auto.noise, plan.largest) if is_exact else plan.k
    return FoundTree(tree, ways, k, auto.cluster[network.row], auto.verdict, choices)


def _on_ids(tree: Tree, network: SimilarityGraph) -> Tree:
    """Return the canonical form of a tree, with its nodes in the order of ids instead of rows."""
    return canonical(Tree(tree.parent, tree.home[network.row]))


def _grown(whole: Part, plan: Plan, settings: Settings, top: Tree | None) -> Growth:
    """Divide the whole graph, or the leaves of `top`, to the end, as tasks on the run's engine.

    The tasks share the work on the whole and on its largest parts. Any other part is one task's.
    """
    leave = max(whole.shape[0] // 4, settings.sample)
    with stage("largest communities" if plan.form == "inductive" else "merges"):
        growth = grow(whole, settings, _as_tasks, leave, mapped_if_large, top)
    if growth.left:
        with stage("communities inside them"):
            _finish(whole, growth, settings)
    return growth


def _finish(whole: Part, growth: Growth, settings: Settings) -> None:
    """Divide each leaf in `growth.left` to the end, and add the subtrees to `growth`."""
    size = np.array([len(leaf.nodes) for leaf in growth.left])
    nodes = np.concatenate([leaf.nodes for leaf in growth.left])
    shared = whole, Csr(np.concatenate(([0], np.cumsum(size))), nodes), settings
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
    """Return `task(shared, block)` for each block, run in tasks that are balanced by `cost`."""
    tasks = engine().most_cores() * _TASKS_PER_CORE
    ranges = balanced_ranges(np.ones(blocks, np.int64) if cost is None else cost, tasks)
    with sharing(shared) as shipped:

        def run(first: int, last: int) -> list[Any]:
            value = shipped.value
            return [task(value, block) for block in range(first, last)]

        return [result for results in run_tasks(run, ranges) for result in results]
