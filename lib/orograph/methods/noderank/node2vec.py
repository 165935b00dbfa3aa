"""Training node2vec vectors on the driver's threads.

The walks are made in batches and never held together. Each batch has its own random numbers, and
threads never share a vector, so the result does not depend on how many there are.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from functools import partial
from typing import TypeVar

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import Csr
from orograph.graph.parallel import in_order, threads
from orograph.journal import advance, stage
from orograph.methods.noderank.kernels.skipgram import (
    Singles,
    TrainingPairs,
    learn,
    training_pairs,
    vocabulary_of,
)
from orograph.methods.noderank.kernels.walks import walks_from
from orograph.methods.noderank.vectors import Vectors
from orograph.options.memory import require_memory

Made = TypeVar("Made")

_FIRST_RATE, _LAST_RATE = 0.025, 0.0001
_MOST_PARTS = 8
_LEAST_PART = 2_000  # A smaller one would offer too few negatives.
_PAIRS_PER_BATCH = 1_000_000
_LEAST_BATCHES = 50  # So that the rate falls smoothly, and the parts take turns often.
_BYTES_PER_NODE = 100
_BYTES_PER_COORDINATE = 8  # Two layers. The copy that is saved takes the place of one.
_CACHE_LINE = 64


@dataclass(frozen=True)
class Training:
    """node2vec's settings."""

    dimensions: int
    walks: int
    walk_length: int
    window: int
    p: float
    q: float
    seed: int

    def require_room(self, nodes: int, for_edges: int, memory: int) -> None:
        """Stop the run if the vectors, and `for_edges` bytes more, do not fit the memory."""
        needed = nodes * (_BYTES_PER_NODE + self.dimensions * _BYTES_PER_COORDINATE) + for_edges
        remedy = "Lower --dimensions, give --embeddings, use --no-intimacy"
        require_memory("Training node2vec", needed, memory, remedy)


def train(ids: pa.Array, graph: Csr, training: Training) -> Vectors:
    """Return a vector for each node that has a neighbour. Neighbours must be sorted and mutual."""
    walkers = np.flatnonzero(np.diff(graph.indptr)).astype(np.int32)
    parts = min(max(len(walkers) // _LEAST_PART, 1), _MOST_PARTS)
    with stage("node2vec"), ThreadPoolExecutor(threads()) as pool:
        visits = np.zeros(len(ids), np.int64)
        for _, walks in _batches(graph, walkers, training, lambda walks, _: walks):
            np.add.at(visits, walks.ravel(), 1)
        vocabulary = vocabulary_of(visits, parts)
        vectors, contexts = _initial_weights(len(walkers), training)

        def pairs_in(walks: Ints, random: np.random.Generator) -> TrainingPairs:
            return training_pairs(walks, vocabulary, training.window, random)

        turns, total = _turns(parts), len(walkers) * training.walks
        for done, pairs in _batches(graph, walkers, training, pairs_in):
            advance(done, total)
            rate = _FIRST_RATE + (_LAST_RATE - _FIRST_RATE) * done / total
            for shares in turns:
                list(pool.map(partial(learn, vectors, contexts, pairs, rate), shares))
        del contexts
    return Vectors(ids.take(walkers), vectors[vocabulary.row[walkers]], asdict(training))


def _turns(parts: int) -> list[list[Longs]]:
    """Return, for each turn, the groups of training pairs that each thread learns from.

    No two groups of a turn share their learners' part or their contexts' part, so threads never
    write the same vector.
    """
    part = np.arange(parts)
    groups = (part * parts + (part + turn) % parts for turn in range(parts))
    return [np.array_split(turn, min(threads(), parts)) for turn in groups]


def _initial_weights(rows: int, training: Training) -> tuple[Singles, Singles]:
    """Return the starting weights: small random vectors, and context vectors of zeros."""

    def zeros() -> Singles:  # Aligned, so that a vector lies in as few cache lines as it can.
        room = np.zeros(rows * training.dimensions + _CACHE_LINE, np.float32)
        first = -room.ctypes.data % _CACHE_LINE // room.itemsize
        return room[first : first + rows * training.dimensions].reshape(rows, -1)

    vectors = np.random.default_rng([training.seed, 1]).random(dtype=np.float32, out=zeros())
    vectors -= 0.5
    vectors *= 2 / training.dimensions
    return vectors, zeros()


def _batches(
    graph: Csr,
    walkers: Ints,
    training: Training,
    use: Callable[[Ints, np.random.Generator], Made],
) -> Iterator[tuple[int, Made]]:
    """Yield, for each batch of walks, the number of earlier walks and `use(walks, random)`.

    Every call makes the same walks.
    """
    length, count = training.walk_length, len(walkers)
    size = _PAIRS_PER_BATCH // (length * min(training.window + 1, length))
    size = max(min(size, count * training.walks // _LEAST_BATCHES), 1)

    def starts() -> Iterator[tuple[int, Ints]]:
        random = np.random.default_rng(training.seed)
        for lap in range(training.walks):
            order = random.permutation(walkers)
            for first in range(0, count, size):
                yield lap * count + first, order[first : first + size]

    def walk(batch: tuple[int, Ints]) -> tuple[int, Made]:
        done, nodes = batch
        random = np.random.default_rng([training.seed, 2, done])
        return done, use(walks_from(graph, nodes, length, training.p, training.q, random), random)

    return in_order(walk, starts(), threads())
