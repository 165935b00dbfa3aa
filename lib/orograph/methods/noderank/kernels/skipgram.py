"""Skip-gram with negative sampling, after Mikolov and others, without a race between threads.

Two accounts that are near each other in a walk make a training pair: the first one's vector is drawn to
the second one's context vector, and pushed from five of random accounts. The accounts are dealt
into *parts*, and pairs are grouped by the parts of their two accounts. Groups that share neither
part touch no common vector, so they give the same result in any order, or at once.
"""

from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import inner_kernel, kernel, prefetch

Singles = NDArray[np.float32]

_NEGATIVES = 5
_FREQUENT = 1e-3  # Accounts with more than about this share of the visits are thinned out.
_NOISE_POWER = 0.75
_NOISE_PER_ROW = 8
_AHEAD = 6
_SINGLES_A_LINE = 16  # Of the cache.
_SURE, _STEPS_A_UNIT = 6, 128  # The logistic function is looked up, and is 0 or 1 past ±_SURE.
_LOGISTIC = np.r_[
    0, 1 / (1 + np.exp(-np.linspace(-_SURE, _SURE, 2 * _SURE * _STEPS_A_UNIT - 1))), 1
].astype(np.float32)


class Vocabulary(NamedTuple):
    row: Ints  # By node: where its vectors are. A part's rows are adjacent.
    part: Ints  # By node.
    kept_share: Floats  # By node: of its visits.
    noise: Ints  # For each part, rows to draw the negatives from.


class TrainingPairs(NamedTuple):
    """Pairs of vector rows, in groups that begin at `start`.

    Group `a * parts + b` has learners from part a, and contexts and negatives from part b.
    """

    start: Longs
    learner: Ints
    context: Ints
    negative: Ints  # A pair uses its own and those of the next four, which spares the cache.


def vocabulary_of(visits: Longs, parts: int) -> Vocabulary:
    """Return the vocabulary of the visited nodes, given how often the walks visit each node.

    Nodes are dealt into `parts` by falling visits, so that the parts are equally busy.
    """
    order = np.argsort(-visits, kind="stable")[: np.count_nonzero(visits)]
    row, part = np.zeros((2, len(visits)), np.int32)
    noise = np.empty((parts, _NOISE_PER_ROW * len(order) // parts + 1024), np.int32)
    quantiles, first = (np.arange(noise.shape[1]) + 0.5) / noise.shape[1], 0
    for number in range(parts):
        members = order[number::parts]
        row[members], part[members] = first + np.arange(len(members)), number
        weight = np.cumsum(visits[members] ** _NOISE_POWER)
        noise[number] = first + np.searchsorted(weight, quantiles * weight[-1])
        first += len(members)
    rarity = _FREQUENT * visits.sum() / np.maximum(visits, 1)
    return Vocabulary(row, part, np.sqrt(rarity) + rarity, noise)


@kernel
def training_pairs(
    walks: Ints, vocabulary: Vocabulary, window: int, random: np.random.Generator
) -> TrainingPairs:
    """Return the walks' training pairs with their negatives, grouped by parts.

    Each visit is the context of those within a random reach, of at most `window` steps.
    """
    parts, choices = vocabulary.noise.shape
    row, part, reach, ends = _thinned(walks, vocabulary, window, random)
    size = np.zeros(parts * parts + 1, np.int64)
    for w in range(len(walks)):
        for here in range(ends[w], ends[w + 1]):
            for near in _around(here, reach[here], ends[w], ends[w + 1]):
                size[1 + part[near] * parts + part[here]] += near != here
    size[1:] += _NEGATIVES  # Room for the last pairs' negatives.
    start = np.cumsum(size)
    free, cells = start[:-1].copy(), np.zeros((3, start[-1] + _AHEAD + _NEGATIVES), np.int32)
    pairs = TrainingPairs(start, cells[0], cells[1], cells[2])
    for w in range(len(walks)):
        for here in range(ends[w], ends[w + 1]):
            for near in _around(here, reach[here], ends[w], ends[w + 1]):
                if near != here:
                    group = part[near] * parts + part[here]
                    cells[0, free[group]], cells[1, free[group]] = row[near], row[here]
                    free[group] += 1
    for group in range(parts * parts):
        for k in range(start[group], start[group + 1]):
            cells[2, k] = vocabulary.noise[group % parts, int(random.random() * choices)]
    return pairs


@inner_kernel
def _around(here: int, reach: int, first: int, last: int) -> range:
    """Return the places within `reach` of `here`, inside the walk `first:last`."""
    return range(max(here - reach, first), min(here + reach + 1, last))


@kernel
def _thinned(
    walks: Ints, vocabulary: Vocabulary, window: int, random: np.random.Generator
) -> tuple[Ints, Ints, Longs, Longs]:
    """Drop visits of frequent nodes at random, as word2vec's subsampling does.

    Return the row, part and reach of each visit that is kept, and where each walk's visits begin.
    """
    row, part = np.empty(walks.size, np.int32), np.empty(walks.size, np.int32)
    reach, ends, kept = np.empty(walks.size, np.int64), np.zeros(len(walks) + 1, np.int64), 0
    for w in range(len(walks)):
        for node in walks[w]:
            if random.random() < vocabulary.kept_share[node]:
                row[kept], part[kept] = vocabulary.row[node], vocabulary.part[node]
                reach[kept] = 1 + int(random.random() * window)
                kept += 1
        ends[w + 1] = kept
    return row, part, reach, ends


@inner_kernel
def learn(
    vectors: Singles, contexts: Singles, pairs: TrainingPairs, rate: float, groups: Longs
) -> None:
    """Update `vectors` and `contexts` by one step of descent for each pair of these groups."""
    _, learner, context, negative = pairs
    for group in groups:
        for k in range(pairs.start[group], pairs.start[group + 1] - _NEGATIVES):
            _fetch(vectors, learner[k + _AHEAD])
            _fetch(contexts, context[k + _AHEAD])
            _fetch(contexts, negative[k + _AHEAD + _NEGATIVES - 1])
            rows = (
                context[k],
                negative[k],
                negative[k + 1],
                negative[k + 2],
                negative[k + 3],
                negative[k + 4],
            )
            _descend(vectors[learner[k]], contexts, rows, np.float32(rate))


@inner_kernel
def _fetch(matrix: Singles, row: int) -> None:
    """Prefetch a row of the matrix into the cache."""
    for column in range(0, matrix.shape[1], _SINGLES_A_LINE):
        prefetch(matrix, row * matrix.shape[1] + column)


@inner_kernel
def _logistic(x: np.float32) -> np.float32:
    place = np.int32((x + np.float32(_SURE)) * np.float32(_STEPS_A_UNIT) + np.float32(0.5))
    value: np.float32 = _LOGISTIC[min(max(place, 0), len(_LOGISTIC) - 1)]
    return value


# Summing in any order lets this use vector instructions. One machine always takes the same order.
@numba.njit(fastmath={"reassoc", "contract"}, forceinline=True)  # type: ignore[untyped-decorator]
def _plus_product(total: np.float32, a: np.float32, b: np.float32) -> np.float32:
    return total + a * b


@inner_kernel
def _descend(
    x: Singles, contexts: Singles, rows: tuple[int, int, int, int, int, int], rate: np.float32
) -> None:
    """Move x towards the first of these `rows` of `contexts`, and away from the other five.

    Those rows are updated too. The code is unrolled, so that x is read only twice.
    """
    a, b, c = contexts[rows[0]], contexts[rows[1]], contexts[rows[2]]
    d, e, f = contexts[rows[3]], contexts[rows[4]], contexts[rows[5]]
    xa = xb = xc = xd = xe = xf = zero = np.float32(0)
    for i in range(len(x)):
        xa, xb = _plus_product(xa, x[i], a[i]), _plus_product(xb, x[i], b[i])
        xc, xd = _plus_product(xc, x[i], c[i]), _plus_product(xd, x[i], d[i])
        xe, xf = _plus_product(xe, x[i], e[i]), _plus_product(xf, x[i], f[i])
    ga = rate * _logistic(-xa)
    gb = -rate * _logistic(xb) if rows[1] != rows[0] else zero
    gc = -rate * _logistic(xc) if rows[2] != rows[0] else zero
    gd = -rate * _logistic(xd) if rows[3] != rows[0] else zero
    ge = -rate * _logistic(xe) if rows[4] != rows[0] else zero
    gf = -rate * _logistic(xf) if rows[5] != rows[0] else zero
    for i in range(len(x)):
        old = x[i]
        x[i] = old + ((ga * a[i] + gb * b[i]) + (gc * c[i] + gd * d[i]) + (ge * e[i] + gf * f[i]))
        a[i] += ga * old
        b[i] += gb * old
        c[i] += gc * old
        d[i] += gd * old
        e[i] += ge * old
        f[i] += gf * old
