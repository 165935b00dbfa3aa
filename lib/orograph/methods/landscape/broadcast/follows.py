"""A follower table on the driver: gathered, filtered, counted and indexed."""

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Longs
from orograph.graph.csr import owners
from orograph.graph.jaccard import follows_of, new_row, row_sizes
from orograph.graph.parallel import over_ranges
from orograph.io.pairs import Input, gather_pairs
from orograph.io.side_tables import SideTable
from orograph.io.table import ArrowTable, Table
from orograph.methods.landscape.broadcast.projection import (
    jaccard_edges,
    projection_rng,
    whole_projection,
)
from orograph.methods.landscape.filters import Filters, tell_estimate
from orograph.methods.landscape.h_index import h_indices
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.network import Edges, MetricOf, metric_of_follows


class BroadcastFollows:
    def __init__(self, source: Input, filters: Filters, limits: Limits) -> None:
        pairs = gather_pairs(source, "follower", "account")
        follower, account = pairs.left, pairs.right

        followers = np.bincount(account)
        filters.require_accounts(int(followers.max()))
        is_kept = followers >= filters.min_followers
        source.leave_out("min_followers", int(followers[~is_kept].sum()))
        if not is_kept.all():
            renumbered, rows = np.cumsum(is_kept, dtype=np.int32) - 1, is_kept[account]
            follower, account = follower[rows], renumbered[account[rows]]

        degree = np.bincount(follower)
        is_busy = degree > (filters.max_follows or len(account))
        source.leave_out("max_follows", int(degree[is_busy].sum()))
        rows, degree[is_busy] = is_busy[follower], 0
        self._busy_follows = follower[rows], account[rows]
        follower, account = follower[~rows], account[~rows]

        def busiest() -> list[tuple[object, int]]:
            top = np.argsort(-degree, kind="stable")[:5]
            return [(pairs.left_ids[f].as_py(), int(degree[f])) for f in top if degree[f]]

        self.ids = pairs.right_ids.filter(is_kept)
        self.counts = {"pairs": int((degree * (degree - 1) // 2).sum())}
        limits.require_pairs(self.counts["pairs"], busiest)
        tell_estimate(len(account), len(self.ids), self.counts["pairs"])
        self.follows = follows_of(follower, account, len(degree), len(self.ids))
        self._followers: Longs = followers[is_kept]
        self._follower_ids, self._limits = pairs.left_ids, limits

    def default_height(self) -> Longs:
        return self._followers

    def degree(self) -> Longs:
        return np.concatenate(
            over_ranges(
                len(self.ids),
                lambda: new_row(len(self.ids)),
                lambda row, first, last: row_sizes(self.follows, row, first, last),
            )
        )

    def h_index(self, citations: SideTable) -> Longs:
        follower = np.concatenate((self.follows.followers.item, self._busy_follows[0]))
        account = np.concatenate((owners(self.follows.followers), self._busy_follows[1]))
        papers, paper = np.unique(follower, return_inverse=True)
        cited = citations.numbers(self._follower_ids.take(papers))
        return h_indices(len(self.ids), account, cited[paper])

    def metric(self) -> MetricOf:
        return metric_of_follows(self.follows)

    def gather(self, rng: bool) -> Edges:
        if not rng:
            return self._whole_projection()
        edges, self.counts["graph_edges"] = projection_rng(self.follows, self._limits)
        return jaccard_edges(self.follows, edges)

    def table(self, rng: bool) -> Table:
        if rng:
            return ArrowTable("edges", self.gather(rng).under(self.ids))
        table = whole_projection(self.follows, self.ids)
        self.counts["graph_edges"] = table.count()
        return table

    def _whole_projection(self) -> Edges:
        table = whole_projection(self.follows, pa.array(np.arange(len(self.ids), dtype=np.int32)))
        self.counts["graph_edges"] = table.count()
        self._limits.require_edges(table.count())
        return Edges.of(table.to_arrow())
