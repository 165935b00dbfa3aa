"""Each follower's accounts as a DataFrame: after the filters, and with one entry for twins.

The driver learns only numbers by account, and a few totals.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from orograph.errors import counted
from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.csr import Csr, distinct_pairs, owners, positions
from orograph.ids import one_array
from orograph.io.inputs.outcome import warn_of_lone_counts
from orograph.io.inputs.pairs import Input
from orograph.io.table import Table
from orograph.io.values.id_warnings import warn_of_odd_ids
from orograph.io.values.ids import with_ids
from orograph.journal import stage, tell
from orograph.methods.landscape.index.build import Filters
from orograph.methods.landscape.limits import Limits, Pairs, large_enough
from orograph.spark.arrow import gather
from orograph.spark.ids import distinct_ids, encode
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.session import slots
from orograph.tasks.shared import Shared
from orograph.tasks.sharing import sharing

Keep: TypeAlias = Callable[[DataFrame], DataFrame]  # Computes a DataFrame that is used many times.

_ROWS_PER_TASK = 3_000_000
_FOLLOWERS_CHECKED = 20_000  # For odd ids. They are the busiest, as a placeholder would be.


class _Sums(NamedTuple):
    """Sums over each account's followers. The arrays are by account."""

    followers: Longs
    steps: Longs  # The sum of their follows, and so the steps that its row of the projection takes.
    fingerprint: Longs  # The same for twins, and almost surely for no others.


@dataclass(frozen=True)
class FollowerLists:
    """Each follower's accounts on Spark, with counts by account and by class on the driver.

    The DataFrames have the columns `follower`, an id, and `accounts`, an array of numbers.
    """

    ids: pa.Array  # Of the accounts that `min_followers` keeps, in order.
    height: Longs  # By account: its followers, the busy ones too.
    of_all: DataFrame  # The accounts of every follower.
    of_counted: DataFrame  # Without the followers whom `max_follows` leaves out.
    classes: DataFrame  # The same, with a class of twins in place of its members. Sorted.
    class_of: Ints  # By account. Classes are numbered by rising `size`.
    members: Csr  # By class.
    size: Ints  # By class: its counted followers.
    steps: Longs  # By class: at least the steps that its row of the projection takes.
    followers: int
    pairs: Pairs

    def require_pairs(self, limits: Limits, twins: str) -> None:
        """Stop if there are too many pairs to compare, and otherwise say how many there are."""
        lists = self.of_counted if twins == "pairs" else self.classes
        limits.require_follow_pairs(self.pairs, twins, lambda: _named(_busiest(lists, 5)))
        follows = counted(int(self.size[self.class_of].sum()), "follow")
        pairs = counted(self.pairs.compared(twins), "pair")
        tell(f"{follows} of {counted(len(self.ids), 'account')}: {pairs} to compare.")


def list_follows(source: Input, filters: Filters, limits: Limits, keep: Keep) -> FollowerLists:
    """Group the follows by follower, apply the filters, and find the twins."""
    with stage("read"):
        table = with_ids(source.table, "follower", "account")
        lists, ids, rows, followers = _group_by_follower(source, table, keep)
        sums = _sums(lists, len(ids), salt=0)
        source.record["duplicate"] = rows - int(sums.followers.sum())
        _warn_of_odd_follows(source, table, lists, ids, followers, sums.followers)
    with stage("twins"):
        is_kept = large_enough(sums.followers, filters.min_followers)
        limits.require_accounts(int(is_kept.sum()))
        source.leave_out("min_followers", int(sums.followers[~is_kept].sum()))
        ids, height, of_counted = ids.filter(is_kept), sums.followers[is_kept], lists
        if not is_kept.all():
            number = np.where(is_kept, np.cumsum(is_kept) - 1, NONE).astype(np.int32)
            lists = of_counted = _renumbered(lists, number, keep)
        if filters.max_follows:
            of_counted = lists.where(F.size("accounts") <= filters.max_follows)
        for salt in itertools.count():  # A second try is as rare as a collision of 64-bit hashes.
            if salt or filters.max_follows or not is_kept.all():
                sums = _sums(of_counted, len(ids), salt)
            class_of, first = _classes(sums)
            classes, size = _renumbered(of_counted, class_of, keep), sums.followers[first]
            follows, class_pairs = _follows_and_pairs(classes)
            # If a class held accounts that are not twins, it would have more followers than each.
            if follows == size.sum():
                break
        source.leave_out("max_follows", int(height.sum() - sums.followers.sum()))
    return FollowerLists(
        ids=ids,
        height=height,
        of_all=lists,
        of_counted=of_counted,
        classes=classes,
        class_of=class_of,
        members=positions(class_of, len(size)),
        size=size.astype(np.int32),
        steps=np.minimum(sums.steps[first], size * len(size)),
        followers=followers,
        pairs=Pairs(int((sums.steps - sums.followers).sum()) // 2, class_pairs),
    )


def lists_in(batch: pa.RecordBatch) -> Csr:
    """Return the column `accounts` of a batch of followers."""
    start = np.array(batch["accounts"].offsets, np.int64)
    return Csr(start - start[0], np.array(batch["accounts"].flatten(), np.int32))


def _group_by_follower(
    source: Input, table: Table, keep: Keep
) -> tuple[DataFrame, pa.Array, int, int]:
    """Return the lists, the accounts' ids, and how many rows and followers the lists stand for."""
    rows = table.to_spark().dropna()
    if not len(ids := distinct_ids(rows, "account")):
        source.leave_out_empty_ids(source.rows)
    tasks = max(slots(), -(-source.rows // _ROWS_PER_TASK))
    grouped = encode(rows, ids, "account").repartition(tasks, "follower").groupBy("follower")
    lists = keep(grouped.agg(F.collect_set("account").alias("accounts"), F.count("*").alias("n")))
    ((whole_rows, followers),) = lists.select(F.sum("n"), F.count("*")).collect()
    source.leave_out_empty_ids(source.rows - whole_rows)
    return lists.drop("n"), ids, whole_rows, followers


def _warn_of_odd_follows(
    source: Input, table: Table, lists: DataFrame, ids: pa.Array, followers: int, height: Longs
) -> None:
    """Warn of stray text among the ids, and of counts that suggest the wrong columns."""

    def first_row() -> tuple[object, object]:
        ((follower, accounts),) = lists.orderBy("follower").head(1)
        return follower, ids[min(accounts)].as_py()

    warn_of_odd_ids(table, "follower", _sorted(_busiest(lists, _FOLLOWERS_CHECKED)["follower"]))
    warn_of_odd_ids(table, "account", ids)
    warn_of_lone_counts(table.name, source.record, followers, height, first_row)


def _sorted(ids: pa.ChunkedArray) -> pa.Array:
    return one_array(ids.take(pc.sort_indices(ids)))


def _busiest(lists: DataFrame, count: int) -> pa.Table:
    """Return the `count` followers with the most follows, as `follower` and `follows`."""
    follows = lists.select("follower", F.size("accounts").alias("follows"))
    return gather(follows.orderBy(F.desc("follows"), "follower").limit(count))


def _named(busiest: pa.Table) -> list[tuple[object, int]]:
    """Return the (id, follows) pairs of those of the busiest who have more than one follow."""
    return [(row["follower"], row["follows"]) for row in busiest.to_pylist() if row["follows"] > 1]


def _sums(lists: DataFrame, accounts: int, salt: int) -> _Sums:
    """Return each account's sums over its followers. Another `salt` gives other fingerprints."""
    # Apart from the explode, which would otherwise carry the whole array along with each item.
    followers = lists.select(
        "accounts", F.size("accounts").alias("follows"), _hash_of_follower(salt).alias("hash")
    )
    follows = followers.select(F.explode("accounts").alias("account"), "follows", "hash")
    found = gather(
        follows.groupBy("account").agg(F.count("*"), F.sum("follows"), F.bit_xor("hash"))
    )
    sums = np.zeros((len(_Sums._fields), accounts), np.int64)
    sums[:, found["account"].to_numpy()] = [column.to_numpy() for column in found.columns[1:]]
    return _Sums(*sums)


def _hash_of_follower(salt: int) -> Column:
    return F.xxhash64(F.lit(salt), "follower")


def _classes(sums: _Sums) -> tuple[Ints, Longs]:
    """Return each account's class of twins, and one account of each class.

    An account without followers has no twin.
    """
    order = np.lexsort((sums.fingerprint, sums.followers))
    size, fingerprint = sums.followers[order], sums.fingerprint[order]
    is_first = (np.diff(size, prepend=-1) != 0) | (size == 0)
    is_first[1:] |= fingerprint[1:] != fingerprint[:-1]
    class_of = np.empty(len(order), np.int32)
    class_of[order] = np.cumsum(is_first) - 1
    return class_of, order[is_first]


def _follows_and_pairs(lists: DataFrame) -> tuple[int, int]:
    """Return the number of items in the lists, and of pairs of items that are in one list."""
    degree = F.size("accounts").cast("long")
    ((follows, twice),) = lists.select(F.sum(degree), F.sum(degree * (degree - 1))).collect()
    return follows or 0, (twice or 0) // 2


def _renumbered(lists: DataFrame, number: Ints, keep: Keep) -> DataFrame:
    """Return the lists with each item's new `number`: sorted, and without repeats and NONE."""
    kind = lists.schema["follower"].dataType.simpleString()
    with sharing(number, with_rows=True) as shared:
        schema = f"follower {kind}, accounts array<int>"
        return keep(map_in_arrow(lists, partial(_renumber, shared), schema))


def _renumber(shared: Shared[Ints], batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Do the work of `_renumbered` on one task's batches."""
    number = shared.value
    for batch in batches:
        lists = lists_in(batch)
        item = number[lists.indices]
        follower, item = distinct_pairs(owners(lists)[item != NONE], item[item != NONE])
        start = np.searchsorted(follower, np.arange(len(batch) + 1)).astype(np.int32)
        yield pa.record_batch(
            {"follower": batch["follower"], "accounts": pa.ListArray.from_arrays(start, item)}
        )
