"""Counts of the follows, taken before any index: the plan is chosen by them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import Longs
from orograph.io.inputs.pairs import Input
from orograph.io.table import Table
from orograph.io.values.ids import warn_of_stray_text, with_ids
from orograph.spark.arrow import gather
from orograph.spark.ids import number_ids


class Accounts(NamedTuple):
    ids: pa.Array  # In order.
    rows: Longs  # By account. Repeated rows count, so this is at least its follower count.

    def that_may_stay(self, min_followers: int) -> "Accounts":
        """Return all accounts that `min_followers` will keep, and perhaps more, but never none."""
        may_stay = self.rows >= min(min_followers, self.rows.max())
        return Accounts(self.ids.filter(may_stay), self.rows[may_stay])


@dataclass(frozen=True)
class FollowCounts:
    """The follows on Spark. Each pass over them is made when it is first needed, and only once."""

    source: Input

    @cached_property
    def table(self) -> Table:
        """The input with clean ids, which are null where they are empty."""
        return with_ids(self.source.table, "follower", "account")

    @cached_property
    def rows(self) -> DataFrame:
        """The columns follower and account, without the rows that have an empty id."""
        return self.table.to_spark().dropna()

    @cached_property
    def accounts(self) -> Accounts:
        """Every account. This pass also records the empty ids, and warns of odd account ids."""
        found = gather(self.rows.groupBy("account").count())
        ids, number = number_ids(found["account"])
        rows = np.empty(len(ids), np.int64)
        rows[number] = found["count"].to_numpy()
        self.source.leave_out_empty_ids(self.source.rows - int(rows.sum()))
        warn_of_stray_text(self.table, "account", ids)
        return Accounts(ids, rows)
