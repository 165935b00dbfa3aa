"""Which changes between two resampled runs are more than chance."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Floats
from orograph.ids import find_ids

_CONFIDENCE = 0.975


class Resampled(NamedTuple):
    """What `compare` needs of a run with resamples. `noise` is its table of that name."""

    noise: pa.Table
    resamples: int
    counts_followers: bool


def with_noise(changes: pa.Table, old: Resampled, new: Resampled) -> pa.Table:
    """Return the changes with the columns `mean_change`, `noise` and `exceeds_noise`.

    Halves of the followers vary about as much as fresh samples of them all would. So their
    deviation is the error of one run, and is not divided by the root of their number.
    """
    from scipy.special import stdtrit  # Late, since most runs have no resamples.

    (was, old_variance), (now, new_variance) = (_moments(changes, run) for run in (old, new))
    quantile = stdtrit(min(old.resamples, new.resamples) - 1, _CONFIDENCE)
    noise, moved = quantile * np.sqrt(old_variance + new_variance), now - was
    agrees = np.sign(moved) * np.sign(changes["prominence_change"].to_numpy()) > 0
    columns = {"mean_change": moved, "noise": noise, "exceeds_noise": agrees & (abs(moved) > noise)}
    for name, values in columns.items():
        changes = changes.append_column(name, pa.array(values))
    return changes


def _moments(changes: pa.Table, run: Resampled) -> tuple[Floats, Floats]:
    """Return the mean and variance of each changed peak's prominence over a run's resamples."""
    row = find_ids(changes["id"], run.noise["id"].combine_chunks())
    mean, deviation = (np.append(run.noise[c].to_numpy(), 0)[row] for c in ("mean", "deviation"))
    # A count is never surer than a Poisson count, however well a few resamples agree.
    least = np.abs(mean) + 1 if run.counts_followers else 0
    return mean, np.maximum(deviation**2, least)
