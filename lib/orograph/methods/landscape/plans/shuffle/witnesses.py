"""The RNG's test in a projection: an edge goes if its ends have a closer neighbour in common.

The closer neighbours of the smaller end are the start of its sorted row. A *question* takes them to
the part of the larger end, which looks them up in that end's row. A first round, with only the
nearest few, spares most edges the full one.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import NONE, Flags, Ints, Longs
from orograph.graph.csr import Csr, owners
from orograph.methods.landscape.kernels.jaccard.sorted_rows import (
    Candidates,
    Rows,
    have_a_witness,
    sort_rows,
)
from orograph.methods.landscape.plans.shuffle.messages import MESSAGES, deliver, in_batches, message
from orograph.methods.landscape.plans.shuffle.rows import Parts, by_part, slices_of, sum_rows
from orograph.tasks.blocks import Shared

_FIRST_ROUND = 16


class _Question(NamedTuple):
    edges: Candidates
    asked: Ints  # By edge: how many of its closer neighbours are to be looked up,
    start: Longs  # and where they start in `listed`. Edges with the same src share them.
    listed: Ints


def rows_and_questions(lists: DataFrame, parts: Shared[Parts], count: int) -> DataFrame:
    """Return messages: each part's `Rows` as its header, and the questions of the first round.

    `lists` is what `send_lists` returns, and `count` is the number of parts.
    """
    return deliver(lists, count, partial(_start, parts, _FIRST_ROUND), MESSAGES)


def without_witness(started: DataFrame, parts: Shared[Parts], count: int) -> DataFrame:
    """Return src, dst and shared of the RNG's edges, given the `rows_and_questions`."""
    rows = started.where("is_header")
    replies = deliver(started, count, partial(_reply, parts), MESSAGES)
    questions = deliver(rows.union(replies), count, partial(_ask_in_full, parts), MESSAGES)
    edges = "src int, dst int, shared int"
    return deliver(rows.union(questions), count, partial(_conclude, parts), edges)


def _start(
    shared: Shared[Parts], few: int, part: int, lists: Iterator[Csr]
) -> Iterator[pa.RecordBatch]:
    parts = shared.value
    rows, closer = sort_rows(parts.size, int(parts.start[part]), *sum_rows(parts, part, lists))
    yield message(part, rows, is_header=True)
    is_candidate = closer != NONE
    columns = owners(rows.others) + np.int32(rows.first), rows.others.item, rows.shared, closer
    yield from _questions(parts, rows, _taken(Candidates(*columns), is_candidate), few)


def _reply(shared: Shared[Parts], _: int, received: Iterator[Any]) -> Iterator[pa.RecordBatch]:
    """Send the edges that are left back to the parts of their smaller ends."""
    parts = shared.value
    for edges in _judged(parts, next(received), received):
        for to, places in by_part(parts.of(edges.src)):
            yield message(to, _taken(edges, places))


def _ask_in_full(
    shared: Shared[Parts], _: int, received: Iterator[Any]
) -> Iterator[pa.RecordBatch]:
    parts, rows = shared.value, next(received)
    if replies := list(received):  # They hold no more edges than the rows have entries.
        edges = _concatenated(replies)
        yield from _questions(parts, rows, _taken(edges, np.argsort(edges.src)), len(parts.size))


def _conclude(shared: Shared[Parts], _: int, received: Iterator[Any]) -> Iterator[pa.RecordBatch]:
    for edges in _judged(shared.value, next(received), received):
        yield pa.record_batch({"src": edges.src, "dst": edges.dst, "shared": edges.shared})


def _questions(parts: Parts, rows: Rows, edges: Candidates, most: int) -> Iterator[pa.RecordBatch]:
    """Ask about the nearest `most` of the closer neighbours of edges that are sorted by src."""
    for to, places in by_part(parts.of(edges.dst)):
        own = _taken(edges, places)
        asked, is_first = np.minimum(own.closer, most), np.diff(own.src, prepend=NONE) != 0
        longest = np.maximum.reduceat(asked, np.flatnonzero(is_first))
        row_start = rows.others.start[own.src[is_first] - rows.first]
        start, listed = slices_of(rows.others.item, row_start, longest)
        yield message(to, _Question(own, asked, start[np.cumsum(is_first) - 1], listed))


def _judged(parts: Parts, rows: Rows, questions: Iterable[_Question]) -> Iterator[Candidates]:
    """Yield the edges for which the questions list no witness.

    Many questions are taken together, since each batch of them has to spread out the rows anew.
    """
    for some in in_batches(questions, lambda q: len(q.listed) + 4 * len(q.asked), parts.batch_size):
        offsets = np.cumsum([0, *(len(question.listed) for question in some[:-1])])
        start = np.concatenate([q.start + offset for q, offset in zip(some, offsets, strict=True)])
        asked = np.concatenate([question.asked for question in some])
        listed = np.concatenate([question.listed for question in some])
        edges = _concatenated([question.edges for question in some])
        order = np.argsort(edges.dst)
        edges = _taken(edges, order)
        looked_up = edges._replace(closer=asked[order])
        yield _taken(edges, ~have_a_witness(parts.size, rows, looked_up, start[order], listed))


def _taken(edges: Candidates, which: Longs | Flags) -> Candidates:
    return Candidates(*(column[which] for column in edges))


def _concatenated(some: list[Candidates]) -> Candidates:
    return Candidates(*map(np.concatenate, zip(*some, strict=True)))
