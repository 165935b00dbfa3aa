"""From a table of follows to partitions, each of which has all the follows of some followers.

Arrow cuts them from rows that are on the driver. Otherwise Spark shuffles the rows by follower, and
each task numbers and stores its own partition. The driver then learns only the accounts' ids.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import NONE, Ints
from orograph.graph.csr import Csr, distinct_pairs, owners, positions
from orograph.graph.parallel import balanced_ranges, threads
from orograph.ids import find_ids, number_ids, one_array
from orograph.io.inputs.pairs import Input, gather_pairs
from orograph.io.table import Table
from orograph.io.values.id_warnings import placeholders_among, warn_of_odd_ids
from orograph.io.values.ids import with_ids
from orograph.methods.landscape.kernels.jaccard.samples import Hashes, text_hashes
from orograph.spark.internals import from_arrow_schema
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.session import client, slots
from orograph.tasks.engine import Engine, engine
from orograph.tasks.exchange import PIECES, packed_pieces
from orograph.tasks.parts import Part
from orograph.tasks.runner import partition_ranges, unit_ranges
from orograph.tasks.spark_engine import SparkEngine

Value = TypeVar("Value")

ROWS_PER_PARTITION = 4_000_000
_LEAST_ROWS_PER_THREAD = 100_000
_MOST_CHECKED_FOLLOWERS = 500_000  # The driver looks at so many of their ids for odd ones.


class Partition(NamedTuple):
    """All the follows of some followers."""

    follower_ids: pa.Array  # In order.
    account_ids: pa.Array  # In order: at least those that these followers follow.
    lists: Csr  # By follower: its distinct accounts, as places in `account_ids`.

    def first_follow(self) -> tuple[Any, Any]:
        """Return the least follower id, and the least id of the accounts that it follows."""
        return self.follower_ids[0].as_py(), self.account_ids[self.lists.indices[0]].as_py()


class PartitionedFollows(NamedTuple):
    """All follows, as partitions that tasks read by their number."""

    read: Callable[[int], Partition]  # By its number. Only tasks of `engine` may call it.
    partitions: int
    account_ids: pa.Array  # In order.
    engine: Engine
    builder: str  # For run.json: "arrow" or "spark".


class Summary(NamedTuple):
    """What the driver hears of a partition that a task has made."""

    rows: int
    follows: int  # Distinct ones.
    followers: int
    example: tuple[object, object]  # The least follower id, and the least account that it follows.


def partitions_in_arrow(source: Input) -> PartitionedFollows:
    """Gather the follows on the driver, and return them as partitions for its threads."""
    pairs = gather_pairs(source, "follower", "account")
    lists = lists_of(pairs.left, pairs.right, len(pairs.left_ids))
    return cut_into_partitions(Partition(pairs.left_ids, pairs.right_ids, lists))


def cut_into_partitions(whole: Partition) -> PartitionedFollows:
    """Divide follows that are in memory among the driver's threads."""
    (start, item), follows = whole.lists, len(whole.lists.indices)
    count = max(follows // ROWS_PER_PARTITION, min(threads(), follows // _LEAST_ROWS_PER_THREAD))
    ranges = balanced_ranges(np.diff(start), max(count, 1))

    def read(number: int) -> Partition:
        first, last = ranges[number]
        lists = Csr(start[first : last + 1] - start[first], item[start[first] : start[last]])
        return Partition(whole.follower_ids[first:last], whole.account_ids, lists)

    return PartitionedFollows(read, len(ranges), whole.account_ids, Engine(), "arrow")


def partitions_on_spark(source: Input) -> tuple[PartitionedFollows, Summary]:
    """Shuffle the follows into stored partitions, and return those with a summary of them all.

    Rows with an empty id, and duplicates, are counted in `source.record`.
    """
    table = with_ids(source.table, "follower", "account")
    store, count = engine().store(), partition_count(source.rows)

    def make(rows: pa.Table) -> tuple[Part[Partition], Summary, pa.Array]:
        (follower_ids, follower), (account_ids, account) = map(number_ids, rows.columns)
        lists = lists_of(*distinct_pairs(follower, account), len(follower_ids))
        own = Partition(follower_ids, account_ids, lists)
        summary = Summary(len(rows), len(lists.indices), len(follower_ids), own.first_follow())
        return store.put(own), summary, sample_of(follower_ids, count)

    made = shuffle_by_follower(table.to_spark().select("follower", "account"), count, make)
    source.leave_out_empty_ids(source.rows - sum(summary.rows for _, summary, _ in made))
    parts, summaries, samples = zip(*made, strict=True)
    rows, follows, followers, examples = zip(*summaries, strict=True)
    whole = Summary(sum(rows), sum(follows), sum(followers), min(examples))
    source.record["duplicate"], tasks = whole.rows - whole.follows, engine().engine_for_parts()
    ids = distinct_accounts(tasks, lambda number: parts[number].value.account_ids, len(parts))
    warn_of_odd_sampled_ids(table, samples, whole.followers, ids)
    return PartitionedFollows(
        lambda number: parts[number].value, len(parts), ids, tasks, "spark"
    ), whole


def table_of(
    followed: PartitionedFollows, name: str, rows: Callable[[Partition], pa.RecordBatch]
) -> Table:
    """Return the `rows` of all partitions as a table, on Spark if Spark's tasks can read them."""
    read, numbers = followed.read, unit_ranges(followed.partitions)
    [schema] = followed.engine.run(lambda n, _: rows(read(n)).schema, numbers[:1])
    return followed.engine.table(name, lambda n, _: [rows(read(n))], numbers, schema)


def rows_of(followed: PartitionedFollows) -> Table:
    """Return the follows as a table of ids."""

    def rows(partition: Partition) -> pa.RecordBatch:
        follower_ids, account_ids, lists = partition
        ids = follower_ids.take(owners(lists)), account_ids.take(lists.indices)
        return pa.record_batch(list(ids), ["follower", "account"])

    return table_of(followed, "follows", rows)


def partition_count(rows: int) -> int:
    """Return how many partitions the rows need, rounded up so that they divide among the cores."""
    return -(-rows // (ROWS_PER_PARTITION * slots())) * slots()


def shuffle_by_follower(
    rows: DataFrame, count: int, make: Callable[[pa.Table], Value]
) -> list[Value]:
    """Return what `make` gives for each of `count` partitions of the rows that have no null.

    A follower's rows are all in one partition, and an empty partition gives nothing.
    """
    send = partial(_send_rows, count, ROWS_PER_PARTITION)
    with client().reading_in(count):
        pieces = map_in_arrow(rows, send, from_arrow_schema(PIECES))
        spark = cast(SparkEngine, engine())
        return list(spark.receive(pieces, lambda _, own: make(pa.concat_tables(own)), count))


def _send_rows(
    count: int, most: int, batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Yield a task's rows as pieces for `count` partitions, about `most` rows at a time."""
    held, size = list[pa.RecordBatch](), 0
    for batch in batches:
        held.append(batch)
        if (size := size + len(batch)) >= most:
            yield from packed_pieces(_by_partition(held, count), 0, count)
            held, size = [], 0
    if size:
        yield from packed_pieces(_by_partition(held, count), 0, count)


def _by_partition(batches: list[pa.RecordBatch], count: int) -> Iterator[tuple[int, pa.Table]]:
    """Divide the rows by a hash of the follower, and yield each partition's number and rows.

    Rows with a null are dropped.
    """
    rows = pa.Table.from_batches(batches).drop_null().combine_chunks()
    if len(rows):
        yield from _by_hash(rows, rows["follower"].chunk(0), count)


def _by_hash(rows: Any, ids: pa.Array, count: int) -> Iterator[tuple[int, Any]]:
    """Divide an Arrow table or array among destinations, so that equal ids go to the same one."""
    hashes = ids.to_numpy().view(np.uint64) if ids.type == pa.int64() else id_hashes(ids)
    mixed = hashes * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)
    start, order = positions((mixed * np.uint64(count) >> np.uint64(32)).astype(np.int32), count)
    for to in np.flatnonzero(np.diff(start)).tolist():
        yield to, rows.take(order[start[to] : start[to + 1]])


def distinct_accounts(tasks: Engine, read_ids: Callable[[int], pa.Array], count: int) -> pa.Array:
    """Return the account ids of all partitions, in order. Each id reaches the driver once."""
    ranges = partition_ranges(count, tasks)

    def send(first: int, last: int) -> Iterator[tuple[int, pa.Array]]:
        ids = _sorted_distinct([read_ids(number) for number in range(first, last)])
        return _by_hash(ids, ids, len(ranges))

    found = tasks.exchange(send, ranges, lambda _, own: _sorted_distinct(own), len(ranges))
    return _sorted_distinct(list(found))


def _sorted_distinct(ids: Sequence[pa.Array]) -> pa.Array:
    return number_ids(pa.chunked_array([one_array(_chunked(ids))]))[0]


def _chunked(ids: Sequence[pa.Array]) -> pa.ChunkedArray:
    """Return the arrays of ids as one chunked array, of `large_string` if any of them is."""
    is_wide = any(each.type == pa.large_string() for each in ids)
    return pa.chunked_array([each.cast(pa.large_string()) for each in ids] if is_wide else ids)


def sample_of(follower_ids: pa.Array, partitions: int) -> pa.Array:
    """Return an even sample of a partition's ids, plus any placeholders such as "unknown".

    The driver checks the samples of all `partitions` for odd ids.
    """
    step = -(-len(follower_ids) * partitions // _MOST_CHECKED_FOLLOWERS)
    is_taken = np.array(placeholders_among(follower_ids))
    is_taken[::step] = True
    return follower_ids.filter(is_taken)


def warn_of_odd_sampled_ids(
    table: Table, samples: Sequence[pa.Array], followers: int, account_ids: pa.Array
) -> None:
    """Warn of stray text among the account ids, and among the partitions' samples of followers.

    `followers` is the number of all followers, of which `samples` may be only a part.
    """
    checked, follower_ids = table, _sorted_distinct(samples)
    if len(follower_ids) < followers:  # A sample cannot tell what holds of all ids.
        details = {name: value for name, value in table.details.items() if name != "format"}
        checked = replace(table, name=f"{table.name} (a sample of its followers)", details=details)
    warn_of_odd_ids(checked, "follower", follower_ids)
    warn_of_odd_ids(table, "account", account_ids)


def id_hashes(ids: pa.Array) -> Hashes:
    """Return a hash of each id as text, so that 7 and '7' get the same."""
    texts = ids.cast(pa.large_string())
    _, offsets, content = texts.buffers()
    start = np.frombuffer(offsets, np.int64)[texts.offset : texts.offset + len(texts) + 1]
    return text_hashes(start.copy(), np.frombuffer(content or b"", np.uint8).copy())


def places_among(some: pa.Array, ids: pa.Array) -> Ints:
    """Return the position in `ids` of each of `some`, which is a subset. Both are sorted."""
    if len(some) == len(ids):
        return np.arange(len(ids), dtype=np.int32)
    if ids.type == pa.int64():
        return np.asarray(np.searchsorted(ids.to_numpy(), some.to_numpy()), np.int32)
    found = find_ids(pa.chunked_array([ids]), some)  # This way round, only the few are hashed.
    return np.flatnonzero(found != NONE).astype(np.int32)


def lists_of(follower: Ints, account: Ints, followers: int) -> Csr:
    """Return each follower's accounts, given distinct pairs that are sorted by follower."""
    return Csr(np.searchsorted(follower, np.arange(followers + 1, dtype=np.int32)), account)
