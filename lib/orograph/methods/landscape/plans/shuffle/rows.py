"""The projection as a self-join: each part is sent the lists of its followers, and sums them.

A list goes to a part once, however many of the part's classes it holds.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import Csr, distinct_pairs, owners
from orograph.graph.parallel import balanced_ranges
from orograph.methods.landscape.kernels.jaccard.sorted_rows import (
    IS_SMALLEST,
    SortedRows,
    sort_rows,
)
from orograph.methods.landscape.plans.shuffle.lists import FollowerLists, lists_in
from orograph.methods.landscape.plans.shuffle.messages import MESSAGES, in_batches, message
from orograph.spark.python_tasks import map_in_arrow
from orograph.tasks.shared import Shared

# About how many entries a part's rows have. A task holds those, and takes in as many at a time.
ENTRIES_PER_PART = 2_000_000
_STEPS_PER_ENTRY = 16  # Beyond so many, a part is cut by its time and not by its memory.


class ClassParts(NamedTuple):
    """How the classes are cut into parts, each a range of them. Every task has a copy."""

    start: Longs  # The first class of each part, and then the number of classes.
    size: Ints  # By class: its followers.
    batch_size: int  # How many entries a task takes in at a time.

    def of(self, classes: Ints) -> Ints:
        """Return the part that each of these classes is in."""
        return (np.searchsorted(self.start, classes, side="right") - 1).astype(np.int32)


def cut_into_parts(lists: FollowerLists) -> ClassParts:
    """Return parts of about equal work. A row is never cut, so it alone may exceed its share."""
    entries = np.minimum(lists.steps, len(lists.size))
    cost = np.maximum(entries, lists.steps // _STEPS_PER_ENTRY) + 1
    ranges = balanced_ranges(cost, 1 + int(cost.sum()) // ENTRIES_PER_PART)
    return ClassParts(np.array([0, *(last for _, last in ranges)]), lists.size, ENTRIES_PER_PART)


def send_lists(lists: FollowerLists, parts: Shared[ClassParts]) -> DataFrame:
    """Return the messages from which `sum_rows` makes each part's rows."""
    with_pairs = lists.classes.select("accounts").where("size(accounts) > 1")
    return map_in_arrow(with_pairs, partial(_send_lists, parts), MESSAGES)


def sum_rows(parts: ClassParts, part: int, sent: Iterable[Csr]) -> tuple[Csr, Longs]:
    """Return a part's rows of the projection, and each entry's tally, from the lists sent to it.

    A row's entries are in no order, and include its own class. A tally is the number of shared
    followers, plus `IS_SMALLEST` each time that an end is among such a follower's smallest classes.
    """
    from scipy import sparse  # Only the workers need it, and it is slow to import.

    (first, last), size = parts.start[part : part + 2], parts.size
    total = sparse.csr_array((last - first, len(size)), dtype=np.uint64)
    for some in in_batches(sent, lambda lists: len(lists.indices), parts.batch_size):
        start, item = lists = _concatenated(some)
        is_smallest = size[item] == size[item[start[owners(lists)]]]
        # In a product of two weights, the square of IS_SMALLEST wraps around to 0.
        weight = np.where(is_smallest, np.uint64(1 + IS_SMALLEST), np.uint64(1))
        follows = sparse.csr_array((weight, item, start), (len(start) - 1, len(size)))
        more = follows[:, first:last].T.tocsr() @ follows
        total = total + more if total.nnz else more
    rows = Csr(total.indptr.astype(np.int64), total.indices.astype(np.int32))
    return rows, total.data.view(np.int64)


def sorted_rows(parts: ClassParts, part: int, sent: Iterable[Csr]) -> tuple[SortedRows, Ints]:
    """Return a part's rows and each entry's `closer`, as `sort_rows` does."""
    return sort_rows(parts.size, int(parts.start[part]), *sum_rows(parts, part, sent))


def slices_of(items: Ints, first: Longs, length: Longs) -> Csr:
    """Return the lists `items[first[k] : first[k] + length[k]]`."""
    start = np.append(0, np.cumsum(length, dtype=np.int64))
    return Csr(start, items[np.repeat(first - start[:-1], length) + np.arange(start[-1])])


def by_part(part: Ints) -> Iterator[tuple[int, Longs]]:
    """Yield each part that occurs, with the places where it does, in rising order."""
    order = np.argsort(part, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(part[order])) + 1):
        if len(places):
            yield int(part[places[0]]), places


def _send_lists(
    shared: Shared[ClassParts], batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Yield messages that take each follower's list to every part that has a class on it."""
    parts = shared.value
    for some in in_batches(
        map(lists_in, batches), lambda lists: len(lists.indices), parts.batch_size
    ):
        start, item = lists = _concatenated(some)
        follower, part = distinct_pairs(owners(lists), parts.of(item))
        for to, places in by_part(part):
            own = follower[places]
            yield message(to, slices_of(item, start[own], start[own + 1] - start[own]))


def _concatenated(some: list[Csr]) -> Csr:
    lengths = np.concatenate([np.diff(lists.indptr) for lists in some])
    return Csr(np.append(0, np.cumsum(lengths)), np.concatenate([lists.indices for lists in some]))
