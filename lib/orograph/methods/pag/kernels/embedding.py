"""Sampled spectral distance embedding: coordinates from the distances to a few landmarks.

C holds the squared distances between the artifacts and the landmarks, and P those among the
landmarks. P+ is the pseudo-inverse of P.
"""

import numpy as np
from scipy.sparse import csr_array

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.csr import Csr, Graph, owners
from orograph.graph.jaccard import Follows
from orograph.graph.union_find import components
from orograph.journal import advance
from orograph.methods.pag.kernels.artifact_graph import distances_from

# Graph distances are not Euclidean, so inverting P's small eigenvalues would only magnify noise.
_LEAST_EIGENVALUE = 1e-3


def incidence(lists: Csr, items: int) -> csr_array:
    """Return the lists as the rows of a sparse matrix of ones, with `items` columns."""
    shape = len(lists.indptr) - 1, items
    return csr_array((np.ones(len(lists.indices)), lists.indices, lists.indptr), shape=shape)


def artifact_components(authorships: Follows) -> Ints:
    """Return, for each artifact, the lowest-numbered artifact of its component."""
    by_actor = authorships.accounts
    first = by_actor.indices[by_actor.indptr[:-1]]
    return components(len(authorships.size), first[owners(by_actor)], by_actor.indices)


def squared_distances(
    graph: Graph, component: Ints, landmarks: int, rng: np.random.Generator
) -> tuple[Floats, Longs]:
    """Choose landmarks, and return their squared distances to each artifact, and the landmarks.

    The distances have a row for each landmark. Those without a path count as twice the longest.
    Components get landmarks in proportion to their size: farthest-first over all would spend every
    one on an isolated artifact. Within a component, the first is drawn and the rest are
    farthest-first.
    """
    artifacts = len(component)
    size = np.bincount(component)
    distance = np.empty((min(landmarks, artifacts), artifacts))
    chosen, given = np.empty(len(distance), np.int64), np.zeros(len(size))
    nearest = np.full(artifacts, np.inf)
    for row in range(len(distance)):
        home = np.argmax(size / (given + 1))
        is_home = component == home
        if given[home]:
            chosen[row] = np.argmax(np.where(is_home, nearest, -1))
        else:
            chosen[row] = rng.choice(np.flatnonzero(is_home))
        given[home] += 1
        distance[row] = distances_from(graph, chosen[row])[:artifacts]
        np.minimum(nearest, distance[row], out=nearest)
        advance(row + 1, len(distance))
    farthest = max(row[np.isfinite(row)].max() for row in distance)
    np.minimum(distance, 2 * max(farthest, 1), out=distance)
    return np.square(distance, out=distance), chosen


def classical_scaling(squared: Floats, landmarks: Longs, dimensions: int) -> Floats:
    """Return at most `dimensions` coordinates for each artifact, by classical scaling of C P+ C'.

    That matrix is never formed. `squared` is overwritten.
    """
    inverse = np.linalg.pinv(squared[:, landmarks], _LEAST_EIGENVALUE, hermitian=True)
    squared -= squared.mean(axis=1, keepdims=True)
    # With the centred C = U S V', the matrix to decompose is U (-S V' P+ V S / 2) U'.
    variance, axes = np.linalg.eigh(squared @ squared.T)
    is_real = variance > 1e-12 * variance[-1]
    axes, spread = axes[:, is_real], np.sqrt(variance[is_real])
    values, vectors = np.linalg.eigh(-0.5 * (axes * spread).T @ inverse @ (axes * spread))
    kept = np.flatnonzero(values > 1e-9 * values.max(initial=0))[::-1][:dimensions]
    points: Floats = squared.T @ ((axes / spread) @ vectors[:, kept] * np.sqrt(values[kept]))
    return points


def near_best(posterior: Floats, share: float) -> Flags:
    """Return a mask of the positive values that reach `share` of the best in their row."""
    is_near: Flags = (posterior >= share * posterior.max(axis=1, keepdims=True)) & (posterior > 0)
    return is_near


def neighbours_posterior(authorships: Follows, posterior: Floats) -> Floats:
    """Return, for each artifact, the summed posteriors of its actors.

    `posterior[artifact, cluster]` is the chance of that cluster. An actor's posterior is the mean
    over that actor's other artifacts, or 0 without any.
    """
    others = np.diff(authorships.accounts.indptr) - 1
    weight = np.divide(1, others, out=np.zeros(len(others)), where=others > 0)
    actors_of = incidence(authorships.followers, len(others))
    profile = actors_of.T @ posterior
    profile *= weight[:, None]
    around: Floats = actors_of @ profile
    around -= (actors_of @ weight)[:, None] * posterior
    return around
