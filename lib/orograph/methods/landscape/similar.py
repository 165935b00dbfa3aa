"""Each account's most similar accounts, found as tasks over the index."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.csr import group
from orograph.io.table import Table
from orograph.methods.landscape.kernels.jaccard.most_similar import (
    Lists,
    empty_lists,
    members_of,
    most_similar,
)
from orograph.methods.landscape.kernels.jaccard.twins import Classes
from orograph.tasks.engine import Range
from orograph.tasks.parts import Part
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing
from orograph.tasks.tables import TableParts

_ROWS_PER_PART = 1_000_000


class SimilarityRule(NamedTuple):
    """How similarity is measured, and how many followers a listed pair must share."""

    measure: str = "jaccard"
    min_shared: int = 1
    followers: int = 0  # In all; lift needs it.

    def similarity(self, shared: Longs, size: Longs, other_size: Longs) -> Floats:
        """Return each pair's similarity, given its shared followers and both follower counts.

        It takes one division, so that equal fractions are equal floats.
        """
        if self.measure == "jaccard":
            return shared / (size + other_size - shared)
        if self.measure == "cosine":
            return np.sqrt(shared**2 / (size * other_size))
        if self.measure == "confidence":
            return shared / size
        return shared * self.followers / (size * other_size)


class SimilarPairs(NamedTuple):
    """The entries of some accounts' lists, in order of account and then of rank."""

    account: Ints
    rank: Ints
    other: Ints
    similarity: Floats
    shared: Longs


@dataclass(frozen=True)
class Similar:
    """The accounts' lists of their most similar accounts.

    Twins have one list between them, which is expanded only when it is read.
    """

    lists: Lists
    row: Ints  # By account.
    size: Longs  # By account.
    rule: SimilarityRule

    def pairs(self, accounts: Ints, top: int | None = None) -> SimilarPairs:
        """Return the first `top` entries of these accounts' lists, or all."""
        top = top or len(self.row)
        return _pairs(self.lists, self.row[accounts], accounts, top, self.size, self.rule)


class _Names(NamedTuple):
    """What turns pairs of numbers into rows of `similar`. The arrays are by account."""

    ids: pa.Array
    labels: pa.Array | None
    size: Longs
    rule: SimilarityRule


def similar_table(
    classes: Classes,
    ids: pa.Array,
    labels: pa.Array | None,
    top: int,
    rule: SimilarityRule,
    check: Callable[[int], None],
) -> tuple[Table, Floats]:
    """Return the table of all accounts' lists, and by account the similarity of its first entry.

    Tasks make the table for ranges of accounts. `check` hears its rows as they add up.
    """
    accounts, width = len(ids), min(top, len(ids) - 1) + 1
    size, parts = (
        classes.follows.size[classes.of].astype(np.int64),
        TableParts(accounts * (width - 1)),
    )
    cost = classes.row_cost[classes.of] // np.diff(classes.members.indptr)[classes.of] + 1
    ranges, store = _with_few_rows(task_ranges(cost), width), parts.store
    with sharing((classes.follows, members_of(classes.members), classes.of, size)) as shared:

        def task(first: int, last: int) -> tuple[Part[pa.Table], Floats]:
            follows, members, of, own_size = shared.value
            wanted, row = np.unique(of[first:last], return_inverse=True)
            lists = most_similar(follows, members, wanted, width, rule.measure, rule.min_shared)
            account = np.arange(first, last, dtype=np.int32)
            found, best = _pairs(lists, row, account, top, own_size, rule), np.zeros(len(account))
            best[found.account[found.rank == 1] - first] = found.similarity[found.rank == 1]
            return store.put(_numbered(found)), best

        bests = []
        for part, best in run_tasks(task, ranges):
            parts.add(part)
            bests.append(best)
            check(parts.rows)
    empty = _numbered(SimilarPairs(*np.empty((5, 0), np.int32)))
    return parts.table("similar", empty, _named, _Names(ids, labels, size, rule)), np.concatenate(
        bests
    )


def _with_few_rows(ranges: list[Range], width: int) -> list[Range]:
    """Cut further the ranges whose lists would be too many rows for one part."""
    step = max(_ROWS_PER_PART // width, 1)
    return [(at, min(at + step, last)) for first, last in ranges for at in range(first, last, step)]


def _numbered(pairs: SimilarPairs) -> pa.Table:
    """Return the pairs as a compact table: account numbers, rank and shared followers."""
    shared = pairs.shared.astype(np.int32)
    return pa.table(
        {"id": pairs.account, "rank": pairs.rank, "other": pairs.other, "shared": shared}
    )


def _named(pairs: pa.Table, names: _Names) -> pa.Table:
    """Return such a compact table as rows of `similar`, with ids, labels and similarities."""
    ids, labels, size, rule = names
    account, other, shared = (pairs[name].to_numpy() for name in ("id", "other", "shared"))
    shared = shared.astype(np.int64)
    columns = {
        "id": ids.take(account),
        "label": None if labels is None else labels.take(account),
        "rank": pairs["rank"],
        "other": ids.take(other),
        "other_label": None if labels is None else labels.take(other),
        "similarity": rule.similarity(shared, size[account], size[other]),
        "shared": shared,
    }
    return pa.table({name: cells for name, cells in columns.items() if cells is not None})


def _pairs(
    lists: Lists, row: Ints | Longs, accounts: Ints, top: int, size: Longs, rule: SimilarityRule
) -> SimilarPairs:
    """Return the first `top` entries of some accounts' lists, each without the account itself.

    `row` has each one's row in `lists`, and `size` the follower count of every account.
    """
    top = min(top, lists.account.shape[1] - 1)
    others, shared = (values[row, : top + 1] for values in lists)
    is_other = (others != accounts[:, None]) & (shared > 0)
    rank = np.cumsum(is_other, axis=1, dtype=np.int32)
    is_other &= rank <= top
    account, other = np.repeat(accounts, is_other.sum(axis=1)), others[is_other]
    both = shared[is_other].astype(np.int64)
    similarity = rule.similarity(both, size[account], size[other])
    return SimilarPairs(account, rank[is_other], other, similarity, both)


def find_similar(
    classes: Classes,
    among: Ints,
    top: int,
    rule: SimilarityRule | None = None,
    also_for: Ints | None = None,
) -> Similar:
    """Return, for each account in `among`, its `top` most similar of the others in it.

    `among` must be in rising order. The accounts in `also_for` get a list too, but are in none.
    """
    follows, width = classes.follows, min(top, len(among) - 1) + 1
    rule = rule or SimilarityRule()
    members = group(classes.of[among], among, len(follows.size))
    is_wanted = np.diff(members.indptr) > 0
    if also_for is not None:
        is_wanted[classes.of[also_for]] = True
    wanted = np.flatnonzero(is_wanted).astype(np.int32)
    ranges, lists = task_ranges(classes.row_cost[wanted]), empty_lists(len(wanted), width)
    with sharing((follows, members_of(members), wanted)) as shared:

        def task(first: int, last: int) -> Lists:
            index, listed, own = shared.value
            return most_similar(
                index, listed, own[first:last], width, rule.measure, rule.min_shared
            )

        for (first, last), found in zip(ranges, run_tasks(task, ranges), strict=True):
            lists.account[first:last], lists.shared[first:last] = found
    row = np.cumsum(is_wanted, dtype=np.int32) - np.int32(1)
    return Similar(lists, row[classes.of], follows.size[classes.of].astype(np.int64), rule)
