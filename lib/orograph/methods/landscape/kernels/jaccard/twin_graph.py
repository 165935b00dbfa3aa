"""A graph on the accounts with the RNG's peaks, cols and dominators, but without twins' cliques.

Twins have the same neighbours, though perhaps other heights. In each class:

- The highest member is a *hub*: a walk through any twin can pass through it instead. If it may be a
  peak, which blocks walks, the next highest is a hub too.
- The first member of each height is a *step*. A step is joined to the hubs of its own and of the
  neighbouring classes. It is also joined to their steps of its own height, because a walk along the
  level of a col must keep off the higher hubs, which are on the peak's own mountain.
- Any other member hangs from the highest as a dead end. It is a key col if its step is one.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.compiled import inlined, inner_kernel, kernel, prefetch
from orograph.graph.csr import Csr, group, positions
from orograph.graph.mapped import Allocate
from orograph.methods.landscape.kernels.jaccard.class_graph import ClassGraph
from orograph.methods.landscape.kernels.threads import over_lists


class _Steps(NamedTuple):
    """The hubs and steps of each class, as the module's docstring defines them."""

    members: Csr  # By class, highest first.
    representative: Ints  # By account: the step of its class and height.
    of_class: Csr  # The steps, highest first.
    hubs: Ints  # By class: how many of its first steps are hubs.
    only: Ints  # By class: its step if it has just one, as most do, or else NONE.
    level: Ints  # By account.


def twin_graph(graph: ClassGraph, level: Ints, allocate: Allocate = np.zeros) -> tuple[Csr, Ints]:
    """Return each account's neighbours in that graph, and the step that represents the account."""
    order = positions(level, int(level.max(initial=0)) + 1).indices
    members = group(graph.of[order], order, len(graph.size))
    hubs, representative = _choose_steps(graph.neighbours, members, level)
    is_step = representative[members.indices] == members.indices
    of_class = Csr(np.append(0, np.cumsum(is_step))[members.indptr], members.indices[is_step])
    only = np.where(
        np.diff(of_class.indptr) == 1, of_class.indices[of_class.indptr[:-1]], np.int32(NONE)
    )
    steps = _Steps(members, representative, of_class, hubs, only, level)
    start, nothing = np.zeros(len(level) + 1, np.int64), np.empty(0, np.int32)
    over_lists(graph.neighbours, partial(_join, graph.neighbours, steps, start[1:], nothing))
    np.cumsum(start, out=start)
    neighbours, free = Csr(start, allocate(int(start[-1]), np.int32)), start[:-1].copy()
    over_lists(graph.neighbours, partial(_join, graph.neighbours, steps, free, neighbours.indices))
    return neighbours, representative


@kernel
def _choose_steps(neighbours: Csr, members: Csr, level: Ints) -> tuple[Ints, Ints]:
    """Return each class's number of hubs, and each account's step. `members` go highest first."""
    top = level[members.indices[members.indptr[:-1]]]
    hubs, representative = np.ones(len(top), np.int32), np.arange(len(level), dtype=np.int32)
    for k in range(len(top)):
        own = members.indices[members.indptr[k] : members.indptr[k + 1]]
        if len(own) == 1:
            continue
        around = neighbours.indices[neighbours.indptr[k] : neighbours.indptr[k + 1]]
        hubs[k] = 1 if (top[around] < top[k]).any() else 2
        for i in range(hubs[k], len(own)):
            if level[own[i]] == level[own[i - 1]]:
                representative[own[i]] = representative[own[i - 1]]
    return hubs, representative


@inner_kernel
def _join(neighbours: Csr, steps: _Steps, free: Longs, item: Ints, first: int, last: int) -> None:
    """Write the neighbours of the members of a range of classes, each from its `free` place on.

    With no `item`, only count them.
    """
    (start, step_at), members = steps.of_class, steps.members
    for k in range(first, last):
        _prefetch_joins(neighbours, steps, free, item, k, last)
        highest, last_hub = step_at[start[k]], step_at[start[k] + steps.hubs[k] - 1]
        for u in members.indices[members.indptr[k] : members.indptr[k + 1]]:
            if steps.representative[u] != u:
                free[u] = _add(item, free[u], highest)
                free[highest] = _add(item, free[highest], u)
                continue
            is_hub = u in (highest, last_hub)
            place = _join_class(steps, u, is_hub, k, item, free[u])
            for other in neighbours.indices[neighbours.indptr[k] : neighbours.indptr[k + 1]]:
                if steps.only[other] != NONE:
                    place = _add(item, place, steps.only[other])
                else:
                    place = _join_class(steps, u, is_hub, np.int64(other), item, place)
            free[u] = place


@inlined
def _prefetch_joins(
    neighbours: Csr, steps: _Steps, free: Longs, item: Ints, k: int, last: int
) -> None:
    """Prefetch what the classes after k will read and write."""
    start, step_at = steps.of_class
    late, soon = step_at[start[min(k + 8, last - 1)]], step_at[start[min(k + 4, last - 1)]]
    prefetch(free, late)
    prefetch(steps.representative, late)
    prefetch(item, free[soon])
    prefetch(item, free[soon] + 12)
    first, end = neighbours.indptr[min(k + 4, last)], neighbours.indptr[min(k + 5, last)]
    for other in neighbours.indices[first:end]:
        prefetch(steps.only, other)


@inlined
def _join_class(
    steps: _Steps, u: int, is_hub: bool, k: int | np.int64, item: Ints, place: int
) -> int:
    """Write the step u's neighbours in class k from `place` on, and return the next place."""
    start, step_at = steps.of_class
    end = start[k + 1] if is_hub else start[k] + steps.hubs[k]
    for v in step_at[start[k] : end]:
        if v != u:
            place = _add(item, place, v)
    low, high = end, start[k + 1]
    while low < high:  # Seek the step of u's height among the rest.
        middle = (low + high) // 2
        low, high = (
            (middle + 1, high) if steps.level[step_at[middle]] < steps.level[u] else (low, middle)
        )
    if low < start[k + 1] and steps.level[step_at[low]] == steps.level[u] and step_at[low] != u:
        place = _add(item, place, step_at[low])
    return place


@inlined
def _add(item: Ints, place: int, v: int) -> int:
    """Write v to `item[place]`, unless `item` is empty, and return the next place."""
    if len(item):
        item[place] = v
    return place + 1
