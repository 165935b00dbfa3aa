"""How many edges the RNG of some follows will have, from a sample and before the work."""

import math
from typing import NamedTuple

import numpy as np

from orograph.graph.jaccard import Follows
from orograph.journal import stage, warn
from orograph.methods.landscape.kernels.jaccard.rng_sample import count_edges
from orograph.methods.landscape.limits import BYTES_PER_ACCOUNT, BYTES_PER_CLASS_EDGE, Limits
from orograph.methods.landscape.plans.follows import FollowsNetwork
from orograph.options.memory import in_units
from orograph.tasks.runner import run_tasks
from orograph.tasks.sharing import sharing

_LEAST_SAMPLES, _MOST_SAMPLES = 32, 1000
_STEPS = 100_000_000  # For the whole sample: about a second.
# A run that would fit must not be stopped, so only what is far beyond chance counts as sure.
_STANDARD_ERRORS, _MARGIN = 4, 1.5


class RngSize(NamedTuple):
    """An estimate of the number of RNG edges between classes of twins."""

    expected: int
    sure: int  # There are all but certainly at least so many.
    may_be_low: bool  # Whether some of the sample took too long to be counted in full.


def estimate_rng(follows: Follows) -> RngSize:
    """Return the size of the RNG, by a sample of the classes that is the same in every run."""
    classes = len(follows.size)
    drawn = np.random.default_rng(0).choice(classes, min(classes, _MOST_SAMPLES), replace=False)
    sample = drawn.astype(np.int32)
    steps = _STEPS, _STEPS // _LEAST_SAMPLES
    with stage("sample the RNG"), sharing(follows) as shared:
        (found,) = run_tasks(lambda *_: count_edges(shared.value, sample, *steps), [(0, 1)])
    edges, is_cut_short = found.T
    if len(edges) == classes:
        return RngSize(int(edges.sum()), int(edges.sum()), bool(is_cut_short.any()))
    least = max(edges.mean() - _STANDARD_ERRORS * edges.std() / np.sqrt(len(edges)), 0) / _MARGIN
    return RngSize(int(edges.mean() * classes), int(least * classes), bool(is_cut_short.any()))


def require_room_for_rng(network: FollowsNetwork, limits: Limits) -> None:
    """Stop the run if a sample shows that the RNG cannot fit the driver.

    No sample is taken if even the largest possible RNG is within a margin of the limit.
    """
    follows, accounts = network.index.classes.follows, len(network.ids)
    most = min(network.counts["pairs"], math.comb(len(follows.size), 2))
    if most > _MARGIN * limits.most_rng_edges(accounts):
        check_rng(estimate_rng(follows), accounts, limits)


def check_rng(size: RngSize, accounts: int, limits: Limits) -> None:
    """Stop the run if an RNG of this size surely cannot fit the driver, and warn if it may not."""
    limits.require_rng(accounts, size.sure, is_sampled=True)
    if size.expected > limits.most_rng_edges(accounts):
        needed = accounts * BYTES_PER_ACCOUNT + size.expected * BYTES_PER_CLASS_EDGE
        warn(
            f"By a sample, the RNG has about {size.expected:,} edges, which would take "
            f"{in_units(needed)} on the driver. If so, the run will stop late in its work. To be "
            f"safe, start again with --max-memory above {in_units(_MARGIN * needed)}."
        )
