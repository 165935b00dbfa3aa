"""The graph that the layout and the regions both work on."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.csr import Csr, owners

NEIGHBOURS = 15


class Links(NamedTuple):
    """The links from each place to its most similar ones, sorted by place and then best first."""

    place: Ints
    other: Ints
    similarity: Floats

    def where(self, is_kept: Flags) -> "Links":
        return Links(self.place[is_kept], self.other[is_kept], self.similarity[is_kept])


def joined(parts: Iterable[Links]) -> Links:
    return Links(*map(np.concatenate, zip(*parts, strict=True)))


class Affinities(NamedTuple):
    """Two affinity matrices: the hosts' shapes the map, and all places' gives the fine detail."""

    hosts: Any
    places: Any


def affinities(links: Links, places: int) -> Any:
    """Return the links as a symmetric sparse matrix with `places` rows.

    Each place's similarities are scaled to sum to 1, and then the two directions are averaged.
    """
    total = np.bincount(links.place, links.similarity, places)
    shares = links.similarity / total[links.place]
    directed = sparse.csr_matrix((shares, (links.place, links.other)), (places, places))
    return (directed + directed.T) / 2


def rows_of(affinity: Any) -> tuple[Longs, Ints, Floats]:
    """Return a CSR matrix's indptr, indices and data, in the types that the kernels take."""
    start, other = affinity.indptr, affinity.indices
    return start.astype(np.int64), other.astype(np.int32, copy=False), affinity.data


def merged(affinity: Any, group: Ints) -> Any:
    """Return the matrix of total weights between groups, given each row's `group`, from 0.

    The weight inside a group is on the diagonal.
    """
    count = len(group)
    member = sparse.csr_matrix((np.ones(count), group, np.arange(count + 1)))
    return member.T.tocsr() @ affinity @ member


def without_loops(affinity: Any) -> Any:
    """Remove the diagonal of a CSR matrix, in place, and return the matrix."""
    affinity.data[owners(Csr(affinity.indptr, affinity.indices)) == affinity.indices] = 0
    affinity.eliminate_zeros()
    return affinity


def weakened(affinity: Any, group: Ints, factor: float) -> Any:
    """Return a copy in which the links between different groups are multiplied by `factor`."""
    copy = affinity.copy()
    copy.data[np.repeat(group, np.diff(copy.indptr)) != group[copy.indices]] *= factor
    return copy


def among(affinity: Any, places: Ints) -> Any:
    """Return the submatrix of these places, which must be sorted. Only their rows are read."""
    if len(places) == affinity.shape[0]:
        return affinity.copy()
    rows = affinity[places]
    column = np.searchsorted(places, rows.indices).clip(max=len(places) - 1)
    is_inside = places[column] == rows.indices
    start = np.append(0, np.cumsum(is_inside))[rows.indptr]
    return sparse.csr_matrix((rows.data[is_inside], column[is_inside], start), (len(places),) * 2)
