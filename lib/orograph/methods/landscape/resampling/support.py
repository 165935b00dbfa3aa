"""How often, and how prominently, each node is a peak in the resamples."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from orograph.errors import InputError
from orograph.graph.arrays import Floats
from orograph.ids import find_ids
from orograph.journal import stage
from orograph.methods.landscape.kernels.hierarchy.terrain import Terrain
from orograph.methods.landscape.kernels.jaccard.samples import (
    Population,
    credits,
    summits_of,
)
from orograph.methods.landscape.resampling.draws import Coin, draw
from orograph.methods.landscape.tables import Nodes

_HIGHEST = 1e150  # The deviation squares it.


class Support(NamedTuple):
    """Statistics over the resamples, by node. `credits` says what a credit is."""

    support: Floats
    mean_prominence: Floats
    mean_credit: Floats
    credit_deviation: Floats


def require_squarable_heights(height: NDArray[Any]) -> None:
    """Stop the run if a height is so large that its square would overflow."""
    if (most := float(np.abs(height.astype(np.float64)).max())) > _HIGHEST:
        raise InputError(
            f"--resamples takes heights up to {_HIGHEST:g} in size, and one has {most:g}. Divide "
            "them by a constant, or take their logarithms."
        )


def resample(population: Population, whole: Terrain, resamples: int, seed: int) -> Support:
    """Find the peaks of so many random halves of the followers, and return their statistics."""
    scale = 2 if population.height is None else 1  # Half of the followers make half the heights.
    peaked, total, mean, squares = np.zeros((4, len(population.of)))
    with stage("resamples"):
        samples = [[Coin((seed, number))] for number in range(resamples)]
        for count, summits in enumerate(draw(summits_of, population, samples), 1):
            peaked[summits.peak] += 1
            total[summits.peak] += summits.prominence
            credit = scale * credits(whole, summits)
            change = credit - mean  # Welford's update.
            mean += change / count
            squares += change * (credit - mean)
    deviation = np.sqrt(squares / (resamples - 1))
    return Support(peaked / resamples, scale * total / resamples, mean, deviation)


def with_support(table: pa.Table, nodes: Nodes, resampled: Support) -> pa.Table:
    """Return a table of nodes with the columns `support` and `mean_prominence`."""
    node = find_ids(table["id"], nodes.ids)
    table = table.append_column("support", pa.array(resampled.support[node]))
    return table.append_column("mean_prominence", pa.array(resampled.mean_prominence[node]))


def noise_table(nodes: Nodes, resampled: Support) -> pa.Table:
    """Return `noise`: the mean and deviation of each node's credit, which `compare` needs.

    A node without a row has 0 for both.
    """
    mean, deviation = resampled.mean_credit, resampled.credit_deviation
    rows = np.flatnonzero(nodes.is_kept & ((mean != 0) | (deviation != 0)))
    return pa.table({"id": nodes.ids.take(rows), "mean": mean[rows], "deviation": deviation[rows]})
