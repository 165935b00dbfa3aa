"""Fisher's exact test, two-sided, in logarithms: the p-values of large counts underflow."""

import math

import numpy as np

from orograph.graph.arrays import Floats, Longs
from orograph.graph.compiled import kernel

_TIE = 1e-9  # Tables whose log probabilities differ by less are equally likely.
_NEGLIGIBLE = -50.0


@kernel
def surprises(old: Longs, new: Longs, old_total: int, new_total: int) -> Floats:
    """Return, by node, -log10 of the p-value that its share of the two totals is the same."""
    found = np.empty(len(old))
    for node in range(len(old)):
        a, b = old[node], new[node]
        observed = (
            _log_choose(old_total, a)
            + _log_choose(new_total, b)
            - _log_choose(old_total + new_total, a + b)
        )
        others = _tail(a, b, old_total, new_total) + _tail(b, a, new_total, old_total)
        found[node] = max(-(observed + math.log1p(others)) / math.log(10), 0.0)
    return found


@kernel
def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


@kernel
def _tail(a: int, b: int, a_total: int, b_total: int) -> float:
    """Return the probability of the tables with a larger `a` that are no likelier than this one.

    It is given as a multiple of this table's probability.
    """
    total, log_ratio = 0.0, 0.0
    # The distribution has one mode, so what has become negligible stays so.
    while a < a_total and b > 0 and log_ratio > _NEGLIGIBLE:
        log_ratio += math.log((a_total - a) / (a + 1) * b / (b_total - b + 1))
        a, b = a + 1, b - 1
        if log_ratio <= _TIE:
            total += math.exp(log_ratio)
    return total
