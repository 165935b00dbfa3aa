"""Placing a small connected graph on the plane."""

import numpy as np

from orograph.graph.arrays import Floats, Ints

_ROUNDS = 200


def stress_layout(nodes: int, src: Ints, dst: Ints) -> Floats:
    """Return x and y for each node, shape (nodes, 2), by stress majorization on hop counts.

    Distances on the plane are close to those in the graph, and the long axis is horizontal.
    """
    hops = np.full((nodes, nodes), np.inf)
    hops[src, dst] = hops[dst, src] = 1
    np.fill_diagonal(hops, 0)
    for via in range(nodes):
        hops = np.minimum(hops, hops[:, via, None] + hops[via])
    pull = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    solve = np.linalg.pinv(np.diag(pull.sum(axis=1)) - pull, hermitian=True)
    # Twins start at one point, and only a nudge parts them.
    place = _principal_axes(hops) + np.random.default_rng(0).normal(0, 0.05, (nodes, 2))
    for _ in range(_ROUNDS):
        push = pull * hops / np.maximum(np.linalg.norm(place[:, None] - place, axis=2), 1e-9)
        place = solve @ (np.diag(push.sum(axis=1)) - push) @ place
    turned: Floats = place @ np.linalg.eigh(place.T @ place)[1][:, ::-1]
    return turned


def _principal_axes(hops: Floats) -> Floats:
    """Return starting points on the plane by classical scaling of a matrix of distances."""
    centring = np.eye(len(hops)) - 1 / len(hops)
    spread, axes = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    place = np.zeros((len(hops), 2))
    place[:, -min(len(hops), 2) :] = axes[:, -2:] * np.sqrt(np.abs(spread[-2:]))
    return place
