"""Whether a set of nodes fits Balcan and Liang's model of a community."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import NONE, Flags, Floats
from orograph.ids import find_ids
from orograph.methods.communities.kernels import model
from orograph.methods.communities.kernels.exact import exact_tree, nearest_first, noise_nodes
from orograph.methods.communities.kernels.inductive import lifted
from orograph.methods.communities.kernels.tree import member_flags
from orograph.methods.communities.network import SimilarityGraph
from orograph.methods.communities.options import BlobOptions, StableCommunityOptions
from orograph.methods.communities.reading import read_network
from orograph.options.memory import require_memory
from orograph.runs.public import public
from orograph.runs.running import running

_BYTES_PER_PAIR = 64
_SLACK = 1e-9  # So that an alpha of 3 / n allows 3, however it rounds.


@public(BlobOptions)
def is_compact_blob(options: BlobOptions) -> bool:
    """Whether these nodes, C, are a compact blob.

    Of its |C| nearest, a node inside may have at most alpha * n outside, and a node outside at most
    alpha * n inside.

    Returns:
        Whether they are.

    Example:
        >>> import orograph as og, pandas as pd
        >>> cliques = pd.DataFrame([(n, n // 8 * 8 + m) for n in range(16) for m in range(n % 8)])
        >>> [og.is_compact_blob(cliques, c, alpha=0) for c in (range(8), range(4, 12))]
        [True, False]
    """
    network, similarity = _similarity(options)
    few = options.alpha * len(similarity) + _SLACK
    return model.is_compact(nearest_first(similarity), _flags(network, options.nodes, "nodes"), few)


@public(StableCommunityOptions)
def is_stable_community(options: StableCommunityOptions) -> bool:
    """Whether these nodes, C, are a stable community once at most nu * n bad nodes are removed.

    Each node of C must lie in a compact blob inside C, of more than 6 (alpha + nu) n nodes. In that
    blob, a majority must have at most alpha * n outside C among their |C| nearest. No node outside
    may have more than alpha * n inside C among its own.

    Returns:
        True is a proof. False is one only for the bad nodes and blobs that were given or tried.

    Example:
        >>> import orograph as og, pandas as pd
        >>> cliques = pd.DataFrame([(n, n // 8 * 8 + m) for n in range(16) for m in range(n % 8)])
        >>> [og.is_stable_community(cliques, c, alpha=0) for c in (range(8), range(4, 12))]
        [True, False]
    """
    network, similarity = _similarity(options)
    n, noise = len(similarity), options.alpha + options.nu
    is_inside, is_bad = _flags(network, options.nodes, "nodes"), _flags(network, options.bad, "bad")
    most_bad = int(options.nu * n + _SLACK)
    if is_bad.sum() > most_bad:
        raise InputError(
            f"bad has {counted(int(is_bad.sum()), 'node')}, and nu allows {most_bad:,} of {n:,}. "
            "Name fewer, or raise nu."
        )
    if options.blobs is None:
        tree = exact_tree(similarity, noise_nodes(noise, n))
        tried = list(np.unique(member_flags(tree) & is_inside, axis=0))
    else:
        tried = [_flags(network, blob, "a blob") for blob in options.blobs]
    bounds = model.Bounds(
        options.alpha * n + _SLACK, most_bad, 6 * noise * n + _SLACK, options.majority
    )
    return model.is_stable(nearest_first(similarity), is_inside, tried, is_bad, bounds)


def _similarity(options: BlobOptions) -> tuple[SimilarityGraph, Floats]:
    """Read the input, and return it with the dense matrix of similarities between its nodes."""
    with running(options):
        network = read_network(options)[0]
    n = len(network.ids)
    what = f"Ranking all neighbours of {n:,} nodes"
    require_memory(what, n * n * _BYTES_PER_PAIR, options.memory, "Check a part of the graph")
    return network, lifted(network.part, None if options.matrix else options.lifting)


def _flags(network: SimilarityGraph, nodes: Iterable[Any], what: str) -> Flags:
    """Return a mask over the network's rows that marks these ids. Errors call the ids `what`."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise InputError(f"Give {what} as a list or set of ids, not as {quoted(nodes)}.")
    names = [str(node) for node in nodes]
    found = find_ids(pa.chunked_array([names], pa.string()), network.ids)
    if (found == NONE).any():
        name = quoted(names[int(np.argmax(found == NONE))])
        raise InputError(f"The id {name} in {what} is not in the input. Remove it.")
    flags = np.zeros(len(network.ids), np.bool_)
    flags[network.row[found]] = True
    return flags
