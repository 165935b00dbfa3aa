"""The passes over the partitions that make the index. Each runs as tasks.

What comes back to the driver is by account or by partition, and never by follower.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.csr import Csr, transpose
from orograph.graph.parallel import balanced_ranges
from orograph.methods.landscape.index.partitions import Partition, PartitionedFollows, places_among
from orograph.methods.landscape.kernels.jaccard.twins import (
    Counted,
    append_lists,
    class_lists,
    fingerprints,
    sums_over,
)
from orograph.methods.landscape.limits import Pairs
from orograph.tasks.engine import Engine, engine
from orograph.tasks.parts import Part
from orograph.tasks.runner import (
    StoredLists,
    partition_ranges,
    put_lists,
    run_tasks,
    unit_ranges,
    unzip,
)

Value = TypeVar("Value")

Busiest: TypeAlias = list[tuple[object, int]]  # The followers with the most follows, and how many.

_BUSIEST = 5


class Selection(NamedTuple):
    """The filters that say which follows count towards distances."""

    ids: pa.Array  # Of all accounts, in order.
    number: Ints | None = (
        None  # By account: its place among the kept ones, or NONE. None keeps all.
    )
    max_follows: int | None = None


class Selected(NamedTuple):
    """A partition as the filters leave it."""

    follower_ids: pa.Array
    counted: Counted
    degree: Longs  # By follower: its kept accounts, also if it is too busy to count.


class Tally(NamedTuple):
    """The counts of some followers and their follows."""

    followers: int
    busy_followers: int
    follows: int  # Without those of the busy followers.
    busy_follows: int
    pairs: Pairs
    busiest: Busiest
    busiest_by_class: Busiest  # With each class of twins as one account.


def select(partition: Partition, selection: Selection) -> Selected:
    """Apply the filters to a partition: renumber its accounts, and mark its busy followers.

    A follower is busy if it follows more than `max_follows` kept accounts.
    """
    account, degree = (
        places_among(partition.account_ids, selection.ids),
        np.diff(partition.lists.indptr),
    )
    if selection.number is not None:
        account = selection.number[account]
        degree = sums_over(partition.lists, (account != NONE).astype(np.int64))
    is_counted = degree <= (selection.max_follows or len(selection.ids))
    return Selected(partition.follower_ids, Counted(partition.lists, is_counted, account), degree)


def for_each_partition(
    followed: PartitionedFollows, selection: Selection, given: object, work: Callable[..., Value]
) -> list[Value]:
    """Return `work(selected, given)` for each partition, from tasks that share `given`."""
    read = followed.read
    with followed.engine.share((selection, given)) as shared:

        def task(first: int, last: int) -> tuple[Value, ...]:
            chosen, own = shared.value
            return tuple(work(select(read(number), chosen), own) for number in range(first, last))

        ranges = partition_ranges(followed.partitions, followed.engine)
        return list(chain.from_iterable(run_tasks(task, ranges, followed.engine)))


def sum_fingerprints(
    followed: PartitionedFollows, selection: Selection, accounts: int, salt: int
) -> Longs:
    """Return, by kept account, its count of followers and the sum of their hashes.

    The shape is (`accounts`, 2). Twins get equal rows. Another `salt` gives other hashes.
    """
    read, count = followed.read, followed.partitions
    ranges = partition_ranges(count, followed.engine)
    bounds = np.arange(len(ranges) + 1) * accounts // len(ranges)
    with followed.engine.share(selection) as shared:

        def send(first: int, last: int) -> Iterator[tuple[int, tuple[Ints, Longs]]]:
            for number in range(first, last):
                lists, is_counted, account = select(read(number), shared.value).counted
                found = fingerprints(lists, is_counted, len(account), salt * count + number)
                rows = np.flatnonzero((account != NONE) & (found[:, 0] > 0))
                account, found = account[rows], found[rows]
                for to, (low, high) in enumerate(pairwise(np.searchsorted(account, bounds))):
                    yield to, (account[low:high], found[low:high])

        def add(to: int, pieces: list[tuple[Ints, Longs]]) -> Longs:
            total = np.zeros((bounds[to + 1] - bounds[to], 2), np.int64)
            for account, found in pieces:
                for column in range(2):  # Far faster than both at once.
                    total[:, column][account - bounds[to]] += found[:, column]
            return total

        return np.concatenate([*followed.engine.exchange(send, ranges, add, len(ranges))])


def tally(selected: Selected, is_first: Longs | None) -> Tally:
    """Return the counts of one partition's followers, follows and pairs of accounts.

    `is_first` is by kept account, and 1 for one account of each class. Without twins it is None.
    """
    (lists, is_counted, account), ids = selected.counted, selected.follower_ids
    degree = by_class = selected.degree * is_counted
    if is_first is not None:
        by_class = sums_over(lists, is_first[account] * (account != NONE)) * is_counted
    pairs = Pairs(*(int((each * (each - 1) // 2).sum()) for each in (degree, by_class)))
    busy, busiest = selected.degree[~is_counted], (_busiest(ids, d) for d in (degree, by_class))
    return Tally(len(ids), len(busy), int(degree.sum()), int(busy.sum()), pairs, *busiest)


def sum_tallies(tallies: Sequence[Tally]) -> Tally:
    """Add up the partitions' counts, and keep the busiest followers of them all."""
    *counts, pairs, busiest, busiest_by_class = zip(*tallies, strict=True)
    followers, busy_followers, follows, busy_follows = map(sum, counts)
    total = Pairs(*map(sum, zip(*pairs, strict=True)))
    merged = (
        sorted(chain(*lists), key=lambda row: (-row[1], row[0]))[:_BUSIEST]
        for lists in (busiest, busiest_by_class)
    )
    return Tally(followers, busy_followers, follows, busy_follows, total, *merged)


def _busiest(follower_ids: pa.Array, degree: Longs) -> Busiest:
    """Return the id and degree of the few followers with the most follows, if two or more."""
    least = np.partition(degree, -_BUSIEST)[-_BUSIEST] if len(degree) > _BUSIEST else 0
    busy = np.flatnonzero(degree >= max(least, 2))
    busy = busy[np.argsort(-degree[busy], kind="stable")[:_BUSIEST]]
    return list(zip(follower_ids.take(busy).to_pylist(), degree[busy].tolist(), strict=True))


def store_class_lists(
    followed: PartitionedFollows, selection: Selection, of: Ints
) -> list[StoredLists] | None:
    """Store each follower's classes, and return the stored lists by partition.

    `of` has each kept account's class. The result is None if a class proves to hold accounts that
    are not twins, as after a collision of hashes.
    """
    store = followed.engine.store()

    def write(selected: Selected, grouping: tuple[Ints, Ints]) -> StoredLists | None:
        lists = class_lists(selected.counted, *grouping)
        return None if lists is None else put_lists(store, lists)

    parts = for_each_partition(followed, selection, (of, np.bincount(of).astype(np.int32)), write)
    return None if None in parts else [part for part in parts if part]


class _Followers(NamedTuple):
    """What one partition has for a range of classes. The arrays but the last are by class."""

    classes: Ints  # Those that any of its followers follow.
    size: Ints  # How many of them follow each.
    steps: Ints  # What these followers add to the cost of the class's row.
    follower: Ints


def transpose_lists(tasks: Engine, parts: Sequence[StoredLists], size: Ints) -> tuple[Csr, Longs]:
    """Return each class's followers in rising order, and the steps that filling its row takes.

    `parts` has each follower's classes, by partition, and `size` each class's follower count.
    """
    store, classes = tasks.store(), len(size)
    followers_before = np.cumsum([0, *(ends.length for ends, _ in parts)]).tolist()
    bounds = np.array([0, *(last for _, last in balanced_ranges(size + np.int64(1), len(parts)))])

    def send(number: int, _: int) -> Iterator[tuple[int, _Followers]]:
        lists = Csr(np.append(0, parts[number][0].value), parts[number][1].value)
        start, follower = by_class = transpose(lists, classes)
        own = np.flatnonzero(np.diff(start)).astype(np.int32)
        count = (start[own + 1] - start[own]).astype(np.int32)
        steps = sums_over(by_class, np.diff(lists.indptr))[own].astype(np.int32)
        follower += followers_before[number]
        cuts = np.searchsorted(own, bounds)
        for to in range(len(bounds) - 1):
            some, items = slice(*cuts[to : to + 2]), slice(*start[bounds[to : to + 2]])
            yield to, _Followers(own[some], count[some], steps[some], follower[items])

    def merge(to: int, pieces: list[_Followers]) -> tuple[Part[Ints], Longs]:
        width = bounds[to + 1] - bounds[to]
        total, cost = np.zeros(width + 1, np.int64), np.ones(width, np.int64)
        for piece in pieces:
            total[piece.classes - bounds[to] + 1] += piece.size
            cost[piece.classes - bounds[to]] += piece.steps
        free = np.cumsum(total)
        item = np.empty(free[-1], np.int32)
        for piece in pieces:
            lists = Csr(np.append(0, np.cumsum(piece.size, dtype=np.int64)), piece.follower)
            append_lists(free, piece.classes - np.int32(bounds[to]), lists, item)
        return store.put(item), cost

    items, costs = unzip(tasks.exchange(send, unit_ranges(len(parts)), merge, len(bounds) - 1))
    start = np.append(0, np.cumsum(size, dtype=np.int64))
    return Csr(start, engine().join(items, np.empty(0, np.int32))), np.concatenate(costs)
