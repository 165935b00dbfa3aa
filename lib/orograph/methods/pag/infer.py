"""Groups for artifacts that have none, or better ones: the paper's fc, de and rc."""

import math

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import Ints
from orograph.graph.csr import distinct_pairs
from orograph.graph.jaccard import Follows
from orograph.journal import stage, warn
from orograph.methods.pag.distance_embedding import by_embedding
from orograph.methods.pag.inference import Inference, Members, overlaps
from orograph.methods.pag.kernels.rankclus import rankclus
from orograph.methods.pag.kernels.rounds import Grouping
from orograph.options.memory import require_memory

_BYTES_PER_FC_EDGE = 250


def infer(authorships: Follows, actor_ids: pa.Array, given: Grouping, how: Inference) -> Grouping:
    """Return the inferred groups, numbered from the largest. Only rc uses the `given` ones."""
    if how.method == "rc":
        members = _by_rankclus(authorships, given, how)
    else:
        _require_pairs(authorships, actor_ids, how)
        members = (_by_modularity if how.method == "fc" else by_embedding)(authorships, how)
    grouping = _largest_first(*members)
    if not grouping.groups:
        raise InputError(
            "No two artifacts share an actor, so there are no groups to infer. Check --actor and "
            "--actor-separator, or run without inferred groups."
        )
    if grouping.groups < (wanted := math.prod(how.clusters)):
        warn(
            f"{how.method} found {counted(grouping.groups, 'group')}, not the {wanted:,} asked for."
        )
    return grouping


def _largest_first(artifact: Ints, cluster: Ints) -> Grouping:
    """Return the distinct memberships, with the clusters renumbered by falling size."""
    artifact, cluster = distinct_pairs(artifact, cluster)
    _, first, cluster_of, size = np.unique(
        cluster, return_index=True, return_inverse=True, return_counts=True
    )
    number = np.argsort(np.lexsort((first, -size))).astype(np.int32)
    return Grouping(*distinct_pairs(artifact, number[cluster_of]), len(size))


def _require_pairs(authorships: Follows, actor_ids: pa.Array, how: Inference) -> None:
    """Stop the run if too many pairs of artifacts share an actor, and name the busiest actors."""
    degree = np.diff(authorships.accounts.indptr)
    made = degree * (degree - 1) // 2
    pairs, limit = int(made.sum()), how.most_pairs
    if limit is None or pairs <= limit:
        return
    busiest = np.argsort(-degree, kind="stable")[:5]
    named = ", ".join(f"{quoted(actor_ids[a].as_py())} ({degree[a]:,})" for a in busiest)
    faster = "infer groups by de, " if how.method == "fc" else ""
    raise InputError(
        f"{how.method} would compare {pairs:,} pairs of artifacts, and the limit is {limit:,}. The "
        f"actors with most artifacts make {made[busiest].sum() / pairs:.0%} of them: {named}. Remove "
        f"any that stand for many people, {faster}or raise --max-pairs."
    )


def _by_modularity(authorships: Follows, how: Inference) -> Members:
    """Return fc's memberships, by greedy modularity. An artifact alone in its cluster gets none."""
    import igraph

    with stage("artifact graph"):
        edges = overlaps(authorships, 1, _BYTES_PER_FC_EDGE, how)
    with stage("greedy modularity"):
        graph = igraph.Graph(len(authorships.size), np.column_stack((edges.src, edges.dst)))
        merges = graph.community_fastgreedy(edges.similarity)
        cluster = np.array(merges.as_clustering().membership, np.int32)
    grouped = np.flatnonzero(np.bincount(cluster)[cluster] > 1).astype(np.int32)
    return grouped, cluster[grouped]


def _by_rankclus(authorships: Follows, given: Grouping, how: Inference) -> Members:
    """Return rc's memberships: each artifact is in the RankClus clusters of its `given` groups."""
    (clusters,) = how.clusters
    if clusters >= given.groups:
        raise InputError(
            f"rc cannot make {counted(clusters, 'cluster')} by merging "
            f"{counted(given.groups, 'group')}. Ask for fewer clusters, or give finer groups."
        )
    require_memory(
        f"rc with {counted(clusters, 'cluster')}",
        int(authorships.size[given.artifact].sum()) * (clusters * 16 + 48),
        how.max_memory,
        "Ask for fewer clusters",
    )
    with stage("RankClus"):
        cluster = rankclus(authorships, given, clusters, how.seed)
    return given.artifact, cluster[given.group].astype(np.int32)
