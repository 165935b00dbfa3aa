"""RankClus (Sun and others, 2009): cluster groups by the rankings that each cluster gives."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from orograph.graph.arrays import Floats, Longs
from orograph.graph.jaccard import Follows
from orograph.journal import advance
from orograph.methods.pag.kernels.embedding import incidence
from orograph.methods.pag.kernels.rounds import Grouping

_FROM_GROUPS = 0.95  # The share of an actor's authority that comes from groups, not co-actors.
_RANKING_ROUNDS = 10
_EM_ROUNDS = 5
_MOST_MOVES = 20
_FINISHED_STARTS = 5
_MOST_STARTS = 20


class _Network(NamedTuple):
    actors_of: csr_array  # Artifacts by actors.
    members: csr_array  # Groups by artifacts.
    links: csr_array  # Groups by actors: how many artifacts the actor has there.


class _Outcome(NamedTuple):
    clusters: int  # That are not empty.
    likelihood: float
    cluster: Longs


def rankclus(authorships: Follows, grouping: Grouping, clusters: int, seed: int) -> Longs:
    """Return each group's cluster, from the likeliest of several random starts.

    A start in which a cluster empties does not count. If none keeps them all, the one that keeps
    most is taken.
    """
    actors_of = incidence(authorships.followers, len(authorships.accounts.indptr) - 1)
    members = csr_array(
        (np.ones(len(grouping.group)), (grouping.group, grouping.artifact)),
        shape=(grouping.groups, len(authorships.size)),
    )
    network = _Network(actors_of, members, members @ actors_of)
    rng = np.random.default_rng(seed)
    outcomes: list[_Outcome] = []
    while len(outcomes) < _MOST_STARTS:
        outcomes.append(_settle(network, rng.permutation(grouping.groups) % clusters))
        finished = sum(outcome.clusters == clusters for outcome in outcomes)
        advance(finished, _FINISHED_STARTS)
        if finished == _FINISHED_STARTS:
            break
    return max(outcomes, key=lambda outcome: (outcome.clusters, outcome.likelihood)).cluster


def _settle(network: _Network, cluster: Longs) -> _Outcome:
    """Return the outcome of one start: rank and move the groups, from `cluster`, until none moves.

    It stops after `_MOST_MOVES` rounds at the latest.
    """
    for _ in range(_MOST_MOVES):
        actor_rank = np.column_stack(
            [_authority(network, np.flatnonzero(cluster == k)) for k in range(cluster.max() + 1)]
        )
        group_rank = network.links @ actor_rank
        group_rank /= group_rank.sum(axis=0)
        prior, likelihood = _fit_priors(network.links, group_rank, actor_rank)
        moved = np.unique(_nearest_centre(group_rank * prior, cluster), return_inverse=True)[1]
        if (moved == cluster).all():
            break
        cluster = moved
    return _Outcome(int(cluster.max()) + 1, likelihood, cluster)


def _authority(network: _Network, groups: Longs) -> Floats:
    """Return each actor's authority within these groups alone, which sums to 1.

    The co-actor matrix is never formed.
    """
    links = network.links[groups]
    actors = np.flatnonzero(np.bincount(links.indices))
    links = links[:, actors]
    actors_of = network.actors_of[np.unique(network.members[groups].indices)][:, actors]
    by_actor, artifacts_of = links.T, actors_of.T
    own = actors_of.sum(axis=0)
    rank = np.full(len(actors), 1 / len(actors))
    for _ in range(_RANKING_ROUNDS):
        group_rank = links @ rank
        from_groups = by_actor @ (group_rank / group_rank.sum())
        from_actors = np.maximum(artifacts_of @ (actors_of @ rank) - own * rank, 0)
        rank = _FROM_GROUPS * from_groups + (1 - _FROM_GROUPS) * from_actors
        rank /= rank.sum()
    everyone = np.zeros(network.links.shape[1])
    everyone[actors] = rank
    return everyone


def _fit_priors(links: csr_array, group_rank: Floats, actor_rank: Floats) -> tuple[Floats, float]:
    """Return the clusters' priors by EM, and the log likelihood of the links.

    Both ranks have a column for each cluster.
    """
    chance = np.repeat(group_rank, np.diff(links.indptr), axis=0)
    chance *= actor_rank[links.indices]
    prior = np.full(chance.shape[1], 1 / chance.shape[1])
    for _ in range(_EM_ROUNDS):
        prior *= (links.data / (chance @ prior)) @ chance / links.data.sum()
    return prior, float(links.data @ np.log(chance @ prior))


def _nearest_centre(weight: Floats, cluster: Longs) -> Longs:
    """Return each group's nearest cluster centre by cosine, given its `weight` in each cluster."""
    mixture = weight / weight.sum(axis=1, keepdims=True)
    centre = np.zeros((mixture.shape[1], mixture.shape[1]))
    np.add.at(centre, cluster, mixture)
    nearest: Longs = np.argmax(mixture @ centre.T / np.linalg.norm(centre, axis=1), axis=1)
    return nearest
