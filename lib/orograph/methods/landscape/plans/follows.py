"""Follows as a network under the broadcast plan: their index, which every machine maps."""

import contextlib
from dataclasses import replace

import numpy as np
import pyarrow as pa

from orograph.errors import counted
from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.jaccard import new_row
from orograph.io.inputs.side_tables import SideTable
from orograph.io.table import Table
from orograph.journal import stage, tell
from orograph.methods.landscape.index.build import Index
from orograph.methods.landscape.index.h_index import h_indices_of_accounts
from orograph.methods.landscape.kernels.jaccard.class_graph import class_graph, jaccard_distances
from orograph.methods.landscape.kernels.jaccard.components import account_components
from orograph.methods.landscape.kernels.jaccard.projection import degrees
from orograph.methods.landscape.kernels.jaccard.reach import by_account, class_levels
from orograph.methods.landscape.leaders import Reach
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.plans.broadcast.follows import nearest_accounts, rng_edges
from orograph.methods.landscape.plans.broadcast.projection import (
    Keep,
    keep_in_a_file,
    whole_projection,
)
from orograph.methods.landscape.plans.h_index_joins import h_indices_on_spark, stored_lists
from orograph.methods.landscape.plans.network import Network, Reduced
from orograph.methods.landscape.plans.reduced_follows import ReducedFollows
from orograph.tasks.engine import engine
from orograph.tasks.runner import run_once, run_tasks, task_ranges
from orograph.tasks.sharing import sharing


class FollowsNetwork(Network):
    """The Jaccard projection of indexed follows, whose rows tasks compute as they need them."""

    def __init__(
        self,
        index: Index,
        limits: Limits,
        twins: str,
        findings: dict[str, object],
        keep: Keep = keep_in_a_file,
    ) -> None:
        """What the work learns is added to `findings`, for run.json. `keep` stores a projection."""
        tally = index.tally
        self.index, self.ids, self._keep = index, index.ids, keep
        self.counts = {"pairs": tally.pairs.of_accounts, "followers": tally.followers}
        self._limits, self._twins, self._findings = limits, twins, findings
        pairs = tally.pairs.compared(twins)
        follows, accounts = counted(tally.follows, "follow"), counted(len(self.ids), "account")
        tell(f"{follows} of {accounts}: {counted(pairs, 'pair')} to compare.")

    def default_height(self) -> Longs:
        return self.index.height

    def degree(self) -> Longs:
        classes, count = self.index.classes, len(self.index.members)
        with sharing(classes) as shared:
            found = run_tasks(
                lambda first, last: degrees(shared.value, new_row(count), first, last),
                task_ranges(classes.row_cost),
            )
            return np.concatenate(list(found))[classes.of]

    def h_index(self, citations: SideTable) -> Longs:
        tally = self.index.tally
        if self.index.followed.engine.prefers_workers(tally.follows + tally.busy_follows):
            return h_indices_on_spark(stored_lists(self.index), len(self.ids), citations)
        return h_indices_of_accounts(self.index, citations)

    def components(self, rng: bool) -> Ints:
        classes = self.index.classes
        given = classes.follows.accounts, classes.of, len(classes.follows.size)
        return run_once(lambda own: account_components(*own), given)

    def reduce(self, rng: bool, measure_whole: bool, level: Ints) -> tuple[Reduced, Reach]:
        parts, edges, classes = [], 0, self.index.classes
        size, most = classes.follows.size, self._limits.most_rng_edges(len(self.ids))
        with stage("leaders"):
            levels = class_levels(classes.members, classes.of, level)
        with engine().scope():  # The nearest lists can be as large as the index.
            nearest = nearest_accounts(self.index, levels)
            self.counts["graph_edges"], answers = nearest.projection_edges, nearest.answers
            with contextlib.closing(rng_edges(self.index, nearest, most)) as found:
                for part in found:
                    parts.append(part)
                    edges += len(part.src)
                    self._limits.require_rng(len(self.ids), edges)
            del nearest
        with stage("list edges"):
            zeros, memory = engine().zeros, self._limits.memory
            graph = class_graph(parts, size, classes.members, classes.of, zeros)
            reduced = ReducedFollows(graph, classes.follows, self._twins, memory, zeros)
        self._findings["twins"] = "classes" if reduced.lists_classes else "pairs"
        with stage("leaders"):
            higher, shared, reach = by_account(levels, classes.of, level, size, answers).T
            own = size[classes.of].astype(np.int64)
            other = np.where(higher == NONE, 1, own[higher])
            distance = jaccard_distances(shared.astype(np.int64), own, other, reduced.twin_distance)
        return reduced, Reach(higher, distance, reach.astype(np.int64))

    def numbered_projection(self) -> Table:
        """Return the whole projection, with the accounts' numbers in place of their ids."""
        numbers = pa.array(np.arange(len(self.ids), dtype=np.int32))
        return whole_projection(replace(self.index, ids=numbers), {}, self._keep)

    def table(self, rng: bool) -> Table:
        """Return all edges of the projection, whatever `rng` is."""
        table = whole_projection(self.index, self._findings, self._keep)
        self.counts["graph_edges"] = table.count()
        return table
