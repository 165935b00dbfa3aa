"""The paper's de: overlapping groups from a mixture, fitted to an embedding of the artifacts."""

import warnings

import numpy as np

from orograph.errors import counted
from orograph.graph.arrays import Floats, Ints
from orograph.graph.jaccard import Follows
from orograph.journal import stage, tell, warn
from orograph.methods.pag.inference import Inference, Members, overlaps
from orograph.methods.pag.kernels import artifact_graph
from orograph.methods.pag.kernels import embedding as kernels
from orograph.options.memory import require_memory

_BYTES_PER_DE_EDGE = 100
_DIMENSIONS = 10
_VARIANCE_FLOOR = 1e-4  # Of the total. Many artifacts share a point, and a cluster must not be one.


def by_embedding(authorships: Follows, how: Inference) -> Members:
    """Return the artifacts' memberships in de's clusters. A second level splits each again."""
    artifacts, actors = len(authorships.size), len(authorships.accounts.indptr) - 1
    require_memory(
        f"de on {counted(artifacts, 'artifact')}",
        8 * max(artifacts * how.landmarks, (5 * artifacts + actors) * max(how.clusters)),
        how.max_memory,
        "Ask for fewer clusters or --landmarks",
    )
    if artifacts > how.sample:
        tell(f"de fits its mixture to {how.sample:,} of the {artifacts:,} artifacts (--sample).")
    rng = np.random.default_rng(how.seed)
    parts = _split(authorships, how.clusters[0], how, rng)
    for clusters in how.clusters[1:]:
        parts = [
            part[inner]
            for part in parts
            for inner in _split(artifact_graph.restricted(authorships, part), clusters, how, rng)
        ]
    cluster = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part) for part in parts])
    return np.concatenate(parts), cluster


def _split(
    authorships: Follows, clusters: int, how: Inference, rng: np.random.Generator
) -> list[Ints]:
    """Return the artifacts of each of at most `clusters` clusters, which may overlap."""
    posterior = _posterior(_embed(authorships, how, rng), clusters, how.sample, rng)
    with stage("memberships"):
        is_member = kernels.near_best(posterior, how.overlap)
        if how.overlap < 1:
            # A mixture is sure of itself even midway between two clusters, so ask the graph too.
            around = kernels.neighbours_posterior(authorships, posterior)
            is_member |= kernels.near_best(around, how.overlap) & (around >= 0.5)
        return [np.flatnonzero(inside).astype(np.int32) for inside in is_member.T if inside.any()]


def _embed(authorships: Follows, how: Inference, rng: np.random.Generator) -> Floats:
    """Return a row of coordinates for each artifact, from its distances in the artifact graph."""
    with stage("artifact graph"):
        several = overlaps(authorships, 2, _BYTES_PER_DE_EDGE, how)
        graph = artifact_graph.distance_graph(authorships, several)
        component = kernels.artifact_components(authorships)
    with stage("embedding"):
        squared, landmarks = kernels.squared_distances(graph, component, how.landmarks, rng)
        return kernels.classical_scaling(squared, landmarks, _DIMENSIONS)


def _posterior(points: Floats, clusters: int, sample: int, rng: np.random.Generator) -> Floats:
    """Return each point's probability of each cluster, by a Gaussian mixture fitted to a sample.

    There are no more clusters than the sample has distinct points.
    """
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.mixture import GaussianMixture

    fitted = points[rng.permutation(len(points))[:sample]]
    clusters = min(clusters, len(np.unique(fitted.round(6), axis=0))) if points.size else 1
    if clusters == 1:
        return np.ones((len(points), 1))
    mixture = GaussianMixture(
        clusters,
        reg_covar=_VARIANCE_FLOOR * fitted.var(axis=0).sum(),
        tol=1e-2,
        random_state=int(rng.integers(2**31)),
    )
    with stage("fit mixture"), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # Said below, in our own terms.
        mixture.fit(fitted)
    if not mixture.converged_:
        warn(f"The mixture of de had not converged after {mixture.n_iter_} rounds.")
    with stage("memberships"):
        pieces = np.array_split(points, 1 + len(points) // 10_000)  # To fit the CPU's cache.
        return np.concatenate([mixture.predict_proba(piece) for piece in pieces])
