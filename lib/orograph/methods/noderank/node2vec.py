"""Training node2vec vectors: compiled walks, and gensim's skip-gram.

The walks are made in batches and never held together. gensim gets one thread, because with more
its result depends on how they interleave.
"""

import contextvars
from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Ints
from orograph.graph.csr import Csr, distinct_pairs, group
from orograph.io.vectors import Vectors
from orograph.journal import advance, stage
from orograph.methods.noderank.kernels.walks import walks_from
from orograph.spark.memory import require_memory

_STEPS_PER_BATCH = 200_000
_BYTES_PER_EDGE = 72
_BYTES_PER_NODE = 400  # gensim's vocabulary.
_BYTES_PER_COORDINATE = 12  # Two layers, and the copy that is saved.


@dataclass(frozen=True)
class Training:
    dimensions: int
    walks: int
    walk_length: int
    window: int
    p: float
    q: float
    seed: int

    def memory(self, nodes: int, edges: int) -> int:
        per_node = _BYTES_PER_NODE + self.dimensions * _BYTES_PER_COORDINATE
        return nodes * per_node + edges * _BYTES_PER_EDGE

    def require_room(self, nodes: int, edges: int, memory: int) -> None:
        remedy = "Lower --dimensions, give --embeddings, use --no-intimacy"
        require_memory("Training node2vec", self.memory(nodes, edges), memory, remedy)


def train(ids: pa.Array, src: Ints, dst: Ints, training: Training) -> Vectors:
    """A vector for each node that has an edge. Direction and repeats are ignored."""
    from gensim.models import Word2Vec

    graph = group(*distinct_pairs(np.r_[src, dst], np.r_[dst, src]), len(ids))
    walkers = np.flatnonzero(np.diff(graph.start)).astype(np.int32)
    with stage("node2vec"):
        visits = np.zeros(len(ids), np.int64)
        for batch in _batches(graph, walkers, training):
            np.add.at(visits, batch.ravel(), 1)
        model = Word2Vec(
            vector_size=training.dimensions,
            window=training.window,
            min_count=1,
            sg=1,
            workers=1,
            seed=training.seed,
        )
        model.build_vocab_from_freq(dict(zip(walkers.tolist(), visits[walkers], strict=True)))
        corpus = _Corpus(_batches(graph, walkers, training), len(walkers) * training.walks)
        model.train(corpus, total_examples=corpus.total, epochs=1)
        corpus.require_finished()
    rows = [model.wv.key_to_index[node] for node in walkers.tolist()]
    return Vectors(ids.take(walkers), model.wv.vectors[rows], asdict(training))


def _batches(graph: Csr, walkers: Ints, training: Training) -> Iterator[Ints]:
    """The same walks at every call."""
    random = np.random.default_rng(training.seed)
    size = max(_STEPS_PER_BATCH // training.walk_length, 1)
    for _ in range(training.walks):
        starts = random.permutation(walkers)
        for first in range(0, len(starts), size):
            yield walks_from(
                graph,
                starts[first : first + size],
                training.walk_length,
                training.p,
                training.q,
                random,
            )


class _Corpus:
    """The walks as gensim reads them, on a thread that would hang it by raising an error."""

    def __init__(self, batches: Iterator[Ints], total: int) -> None:
        self._batches, self.total = batches, total
        self._context = contextvars.copy_context()
        self._error: Exception | None = None

    def __iter__(self) -> Iterator[list[int]]:
        done = 0
        try:
            for batch in self._batches:
                yield from batch.tolist()
                done += len(batch)
                self._context.run(advance, done, self.total)
        except Exception as error:
            self._error = error

    def require_finished(self) -> None:
        if self._error:
            raise self._error
