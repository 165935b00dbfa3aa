"""The RNG's test in a projection: an edge goes if its ends have a closer neighbour in common.

The closer neighbours of the smaller end are the start of its sorted row. A *question* takes them to
the part of the larger end, which looks them up in that end's row. A first round, with only the
nearest few, spares most edges the full one.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import NONE, Flags, Ints, Longs
from orograph.graph.csr import Csr, owners
from orograph.methods.landscape.kernels.jaccard.sorted_rows import (
    CandidateEdges,
    SortedRows,
    have_a_witness,
)
from orograph.methods.landscape.plans.shuffle.messages import (
    DRIVER,
    MESSAGES,
    deliver,
    in_batches,
    message,
)
from orograph.methods.landscape.plans.shuffle.rows import (
    ClassParts,
    by_part,
    slices_of,
    sorted_rows,
)
from orograph.tasks.shared import Shared

_FIRST_ROUND = 16


class _Question(NamedTuple):
    """A message with candidate edges, and the possible witnesses to look up for each."""

    edges: CandidateEdges
    asked: Ints  # By edge: how many of its closer neighbours are to be looked up,
    start: Longs  # and where they start in `listed`. Edges with the same src share them.
    listed: Ints


def rows_and_questions(
    lists: DataFrame, parts: Shared[ClassParts], count: int, survey: Callable[[SortedRows], object]
) -> DataFrame:
    """Return messages: the first round's questions, and as headers the `SortedRows` that can witness.

    `lists` is what `send_lists` returns, and `count` is the number of parts. What `survey` makes of
    each part's whole rows is a message to the driver, which spares summing them once more.
    """
    return deliver(lists, count, partial(_start, parts, _FIRST_ROUND, survey), MESSAGES)


def without_witness(
    lists: DataFrame, started: DataFrame, parts: Shared[ClassParts], count: int
) -> DataFrame:
    """Return src, dst and shared of the RNG's edges, given the `rows_and_questions` of the lists."""
    replies = deliver(started, count, partial(_reply, parts), MESSAGES)
    questions = deliver(lists.union(replies), count, partial(_ask_in_full, parts), MESSAGES)
    last_round, edges = started.where("is_header").union(questions), "src int, dst int, shared int"
    return deliver(last_round, count, partial(_conclude, parts), edges)


def _start(
    shared: Shared[ClassParts],
    few: int,
    survey: Callable[[SortedRows], object],
    part: int,
    lists: Iterator[Csr],
) -> Iterator[pa.RecordBatch]:
    """Sum a part's rows, and yield their survey, its header and its questions on the nearest `few`."""
    parts = shared.value
    rows, closer = sorted_rows(parts, part, lists)
    yield message(DRIVER, survey(rows))
    entry = np.flatnonzero(closer != NONE)
    row = owners(rows.others)[entry]
    edges = CandidateEdges(
        row + rows.first, rows.others.indices[entry], rows.shared[entry], closer[entry]
    )
    # A row is kept to judge edges to smaller classes. Only what is closer than the last of those
    # can witness one, and that is little of a sparse row.
    length, is_judged_here = np.zeros(len(rows.others.indptr) - 1, np.int64), edges.src > edges.dst
    np.maximum.at(length, row[is_judged_here], edges.closer[is_judged_here])
    others, counts = (
        slices_of(column, rows.others.indptr[:-1], length)
        for column in (rows.others.indices, rows.shared)
    )
    yield message(part, SortedRows(rows.first, others, counts.indices), is_header=True)
    yield from _questions(parts, rows, _taken(edges, ~is_judged_here), few)


def _reply(shared: Shared[ClassParts], _: int, received: Iterator[Any]) -> Iterator[pa.RecordBatch]:
    """Answer the first round, and send each edge that is left to the part of its smaller end."""
    parts = shared.value
    for edges in _judged(parts, next(received), received):
        for to, places in by_part(parts.of(edges.src)):
            yield message(to, _taken(edges, places))


def _ask_in_full(
    shared: Shared[ClassParts], part: int, received: Iterator[Csr | CandidateEdges]
) -> Iterator[pa.RecordBatch]:
    """Yield questions with all the closer neighbours of the edges that the first round left.

    The part's whole rows are summed anew, which is quicker than storing them.
    """
    parts, replies = shared.value, []

    def lists() -> Iterator[Csr]:
        for value in received:
            if isinstance(value, CandidateEdges):
                replies.append(value)  # They hold no more edges than the rows have entries.
            else:
                yield value

    rows, _ = sorted_rows(parts, part, lists())
    if replies:
        edges = _concatenated(replies)
        yield from _questions(parts, rows, _taken(edges, np.argsort(edges.src)), len(parts.size))


def _conclude(
    shared: Shared[ClassParts], _: int, received: Iterator[Any]
) -> Iterator[pa.RecordBatch]:
    """Answer the full questions, and yield the edges that have no witness: those of the RNG."""
    for edges in _judged(shared.value, next(received), received):
        yield pa.record_batch({"src": edges.src, "dst": edges.dst, "shared": edges.shared})


def _questions(
    parts: ClassParts, rows: SortedRows, edges: CandidateEdges, most: int
) -> Iterator[pa.RecordBatch]:
    """Yield messages that list the nearest `most` closer neighbours of each edge, for dst's part.

    The edges must be sorted by src.
    """
    for to, places in by_part(parts.of(edges.dst)):
        own = _taken(edges, places)
        asked, is_first = np.minimum(own.closer, most), np.diff(own.src, prepend=NONE) != 0
        longest = np.maximum.reduceat(asked, np.flatnonzero(is_first))
        row_start = rows.others.indptr[own.src[is_first] - rows.first]
        start, listed = slices_of(rows.others.indices, row_start, longest)
        yield message(to, _Question(own, asked, start[np.cumsum(is_first) - 1], listed))


def _judged(
    parts: ClassParts, rows: SortedRows, questions: Iterable[_Question]
) -> Iterator[CandidateEdges]:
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


def _taken(edges: CandidateEdges, which: Longs | Flags) -> CandidateEdges:
    return CandidateEdges(*(column[which] for column in edges))


def _concatenated(some: list[CandidateEdges]) -> CandidateEdges:
    return CandidateEdges(*map(np.concatenate, zip(*some, strict=True)))
