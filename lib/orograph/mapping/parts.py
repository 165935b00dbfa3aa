"""Laying out parts of the graph each on its own, as tasks on the run's engine."""

from collections.abc import Callable
from typing import Any

import numpy as np

from orograph.graph.arrays import Floats, Ints
from orograph.graph.csr import positions
from orograph.mapping.links import among
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing

_STEPS_PER_PLACE = 10_000


def lay_out_parts(
    lay_out: Callable[..., Floats],
    affinity: Any,
    part: Ints,
    wanted: Ints,
    columns: tuple[Any, ...],
    seed: int,
) -> Floats:
    """Return a position for each row, from `lay_out(affinity, dice, *columns)` on each part.

    `part` and `columns` are by row. Rows outside the `wanted` parts are 0. A part's random numbers
    depend only on the seed and its number, so the cut into tasks changes nothing.
    """
    position = np.zeros((len(part), 2))
    if not len(wanted):
        return position
    start, members = positions(part, int(part.max()) + 1)
    inputs = affinity, members, start, wanted, columns
    ranges = task_ranges(np.diff(start)[wanted] * _STEPS_PER_PLACE)
    with sharing(inputs) as shared:

        def task(first: int, last: int) -> list[Floats]:
            return _lay_out_range(lay_out, shared.value, first, last, seed)

        found = (one for several in run_tasks(task, ranges) for one in several)
        for one, placed in zip(wanted, found, strict=True):
            position[members[start[one] : start[one + 1]]] = placed
    return position


def _lay_out_range(
    lay_out: Callable[..., Floats], inputs: tuple[Any, ...], first: int, last: int, seed: int
) -> list[Floats]:
    """Return the positions of each part in `wanted[first:last]`. This is one task's work."""
    affinity, members, start, wanted, columns = inputs
    found = []
    for one in wanted[first:last]:
        places = members[start[one] : start[one + 1]]
        own = (column[places] for column in columns)
        dice = np.random.default_rng((seed, one))
        found.append(lay_out(among(affinity, places), dice, *own))
    return found
