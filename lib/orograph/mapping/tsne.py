"""A multilevel t-SNE: pair similar nodes until few are left, lay those out, and unfold them.

It is serial, and so gives the same positions wherever it runs.
"""

from typing import Any

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints, Longs
from orograph.graph.compiled import kernel
from orograph.mapping.links import merged, rows_of, without_loops
from orograph.mapping.repulsion import repel

_COARSEST = 30
_FIRST_STEPS, _STEPS = 200, 30
_EXAGGERATION = 1.2  # Above 1, groups draw together and leave straits between them.
_MOMENTUM, _LONGEST_STEP = 0.8, 2.0
_ACROSS_GROUPS = 0.01  # What a link between two groups counts for, when nodes are paired.
_LEAST_OF_BEST = 0.1  # A node does not settle for a partner that is much worse than its best.


def tsne(affinity: Any, group: Ints, steps: int, dice: np.random.Generator) -> Floats:
    """Return a row (x, y) for each node, with `steps` of descent on the finest level.

    Nodes of one `group` are paired first, which keeps it together. A graph that is too small to
    coarsen gets `_FIRST_STEPS` instead.
    """
    levels, size = [], np.ones(affinity.shape[0])
    while len(size) > _COARSEST and affinity.nnz:
        order = np.lexsort((dice.random(len(size)), size))
        pair = _pair(*rows_of(affinity), size, group, order)
        if pair.max() + 1 == len(size):
            break
        levels.append((affinity, pair))
        affinity, size = without_loops(merged(affinity, pair)), np.bincount(pair, size)
        group = group[np.unique(pair, return_index=True)[1]]
    position = dice.normal(0, 0.1, (len(size), 2))
    position = descend(affinity, position, _FIRST_STEPS)
    for level, (affinity, pair) in reversed(list(enumerate(levels))):
        position = position[pair] * np.sqrt(len(pair) / len(position))
        position += dice.normal(0, 0.1, position.shape)
        position = descend(affinity, position, _STEPS if level else steps)
    return position


def descend(
    affinity: Any,
    start: Floats,
    steps: int,
    tether: Floats | None = None,
    exaggeration: float = _EXAGGERATION,
) -> Floats:
    """Return the positions after `steps` of t-SNE's gradient descent from `start`.

    `tether` is how strongly each node is drawn back to its start.
    """
    tether = np.zeros(len(start)) if tether is None else tether
    first, other, weight = rows_of(affinity)
    share = exaggeration * _shares(first, other, weight)
    return _descend(first, other, share, np.ascontiguousarray(start), tether, steps)


@kernel
def _pair(
    start: Longs, other: Ints, weight: Floats, size: Floats, group: Ints, order: Longs
) -> Ints:
    """Return each node's number on the next coarser level, which at most two nodes share.

    In the given `order`, each node takes the free neighbour with the heaviest link for its size.
    """
    pair, pairs = np.full(len(size), NONE, np.int32), 0
    waiting = np.full(len(size), NONE, np.int32)
    for u in order:
        if pair[u] != NONE:
            continue
        best, best_score, partner, partner_score = NONE, 0.0, NONE, 0.0
        for arc in range(start[u], start[u + 1]):
            v = other[arc]
            score = weight[arc] / size[v] * (1.0 if group[u] == group[v] else _ACROSS_GROUPS)
            if score > best_score:
                best, best_score = v, score
            if score > partner_score and pair[v] == NONE:
                partner, partner_score = v, score
        if partner != NONE and partner_score >= _LEAST_OF_BEST * best_score:
            pair[partner] = pairs
        elif best != NONE:
            # Two that wanted the same node pair up. Otherwise a star would lose one leaf a level.
            if waiting[best] != NONE:
                pair[u], waiting[best] = waiting[best], NONE
                continue
            waiting[best] = pairs
        pair[u] = pairs
        pairs += 1
    return pair


@kernel
def _descend(
    start: Longs, other: Ints, share: Floats, home: Floats, tether: Floats, steps: int
) -> Floats:
    """Return the positions after gradient descent from `home`. `share` is each arc's attraction."""
    count = len(home)
    position, force = home.copy(), np.zeros((count, 2))
    velocity, gain = np.zeros((count, 2)), np.ones((count, 2))
    rate = np.empty(count)
    for u in range(count):  # A hub would overshoot at the rate of the others.
        rate[u] = 1 / max(share[start[u] : start[u + 1]].sum() + tether[u], 1.0)
    for _ in range(steps):
        scale = count / max(repel(position, force), 1e-12)
        for u in range(count):
            x, y = position[u, 0], position[u, 1]
            fx = scale * force[u, 0] + tether[u] * (home[u, 0] - x)
            fy = scale * force[u, 1] + tether[u] * (home[u, 1] - y)
            for arc in range(np.uint64(start[u]), np.uint64(start[u + 1])):
                v = np.uint32(other[arc])  # Unsigned, so that numba checks for no negative index.
                dx, dy = position[v, 0] - x, position[v, 1] - y
                pull = share[arc] / (1 + dx * dx + dy * dy)
                fx += pull * dx
                fy += pull * dy
            force[u, 0], force[u, 1] = fx, fy
        for u in range(count):
            for axis in range(2):
                is_steady = force[u, axis] * velocity[u, axis] > 0
                gain[u, axis] = gain[u, axis] + 0.2 if is_steady else max(gain[u, axis] * 0.8, 0.01)
                step = _MOMENTUM * velocity[u, axis] + rate[u] * gain[u, axis] * force[u, axis]
                velocity[u, axis] = min(max(step, -_LONGEST_STEP), _LONGEST_STEP)
                position[u, axis] += velocity[u, axis]
    return position


@kernel
def _shares(start: Longs, other: Ints, weight: Floats) -> Floats:
    """Return each arc's weight, scaled so that every node pulls about equally.

    A node with weak links would otherwise drift away.
    """
    total, share = np.empty(len(start) - 1), np.empty(len(weight))
    for u in range(len(total)):
        total[u] = weight[start[u] : start[u + 1]].sum()
    for u in range(len(total)):
        for arc in range(start[u], start[u + 1]):
            share[arc] = weight[arc] * (1 / total[u] + 1 / total[other[arc]]) / 2
    return share
