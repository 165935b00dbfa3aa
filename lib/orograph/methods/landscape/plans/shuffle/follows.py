"""Follows as a network, by joins: the projection and its RNG with no index on any machine.

Both are found between classes of twins. A task holds a few rows of the projection, and a few
numbers for each class.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.graph.arrays import NONE, Ints, Longs
from orograph.graph.csr import Csr, owners
from orograph.graph.jaccard import Follows
from orograph.graph.union_find import components
from orograph.io.inputs.side_tables import SideTable
from orograph.io.stores.workspace import workspace
from orograph.io.table import SparkTable, Table
from orograph.journal import stage
from orograph.methods.landscape.index.build import Index
from orograph.methods.landscape.kernels.jaccard.class_graph import (
    SharedEdges,
    class_graph,
    jaccard_distances,
)
from orograph.methods.landscape.kernels.jaccard.reach import (
    ClassLevels,
    by_account,
    class_levels,
)
from orograph.methods.landscape.kernels.jaccard.sorted_rows import IS_SMALLEST
from orograph.methods.landscape.leaders import Reach
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.plans.h_index_joins import h_indices_on_spark
from orograph.methods.landscape.plans.network import (
    Network,
    Reduced,
    least_positive_distance,
    positive_distance,
)
from orograph.methods.landscape.plans.reduced_follows import EDGE_COLUMNS, ReducedFollows
from orograph.methods.landscape.plans.shuffle.lists import FollowerLists
from orograph.methods.landscape.plans.shuffle.messages import DRIVER, MESSAGES, deliver, message
from orograph.methods.landscape.plans.shuffle.rows import (
    ClassParts,
    cut_into_parts,
    send_lists,
    sorted_rows,
    sum_rows,
)
from orograph.methods.landscape.plans.shuffle.survey import (
    ClassFacts,
    Survey,
    survey_rows,
    whole_survey,
)
from orograph.methods.landscape.plans.shuffle.triangles import PAIR
from orograph.methods.landscape.plans.shuffle.witnesses import rows_and_questions, without_witness
from orograph.spark.arrow import gather, scatter
from orograph.spark.scratch import keep_while_used
from orograph.tasks.engine import Engine, engine
from orograph.tasks.shared import Shared
from orograph.tasks.sharing import sharing


class JoinedFollows(Network):
    """The Jaccard projection of follows under the shuffle plan.

    `index` is given only for what comes after the RNG: exact line parents, a map or resamples.
    """

    def __init__(
        self,
        lists: FollowerLists,
        limits: Limits,
        twins: str,
        findings: dict[str, object],
        index: Index | None,
        workers_have_room: bool,
    ) -> None:
        self.ids = lists.ids
        self.counts = {"pairs": lists.pairs.of_accounts, "followers": lists.followers}
        self._lists, self._limits, self._twins, self._findings = lists, limits, twins, findings
        self._index, self._workers_have_room = index, workers_have_room
        self._parts = cut_into_parts(lists)
        self._part_count = len(self._parts.start) - 1
        self._members = np.diff(lists.members.indptr)  # By class: how many accounts it has.
        self._early_rng: SharedEdges | None = None  # If `components` has needed it.

    @property
    def index(self) -> Index:
        assert self._index is not None, "open_follows builds it for the options that need it"
        return self._index

    def engine_with_room(self) -> AbstractContextManager[None]:
        return nullcontext() if self._workers_have_room else Engine().in_use()

    def default_height(self) -> Longs:
        return self._lists.height

    def degree(self) -> Longs:
        return self._survey(self._equal_levels()).degree[self._lists.class_of]

    def h_index(self, citations: SideTable) -> Longs:
        return h_indices_on_spark(self._lists.of_all, len(self.ids), citations)

    def components(self, rng: bool) -> Ints:
        """Return, by account, the smallest account of its component.

        They are found in the RNG, which has the components of the projection.
        """
        edges, _ = self._find_rng(self._equal_levels())
        members, self._early_rng = self._lists.members, edges
        smallest = members.indices[members.indptr[:-1]]
        joined = components(len(self.ids), smallest[edges.src], smallest[edges.dst])
        return joined[smallest[self._lists.class_of]]

    def reduce(self, rng: bool, measure_whole: bool, level: Ints) -> tuple[Reduced, Reach]:
        lists, edges = self._lists, self._early_rng
        levels = class_levels(lists.members, lists.class_of, level)
        if edges is None:
            edges, (_, degree, answers) = self._find_rng(levels)
        else:
            self._early_rng = None  # So that the edges are not held twice.
            with stage("leaders"):
                _, degree, answers = self._survey(levels)
        with stage("index edges"):
            reduced = self._reduced(edges, measure_whole)
        self._findings["twins"] = "classes" if reduced.lists_classes else "pairs"
        with stage("leaders"):
            self.counts["graph_edges"] = int(degree[lists.class_of].sum()) // 2
            higher, shared, reach = by_account(levels, lists.class_of, level, lists.size, answers).T
            own = lists.size[lists.class_of].astype(np.int64)
            other = np.where(higher == NONE, 1, own[higher])
            distance = jaccard_distances(shared.astype(np.int64), own, other, reduced.twin_distance)
        return reduced, Reach(higher, distance, reach.astype(np.int64))

    def table(self, rng: bool) -> Table:
        """Return all edges of the projection, whatever `rng` is."""
        with stage("projection"), sharing(self._parts, with_rows=True) as parts:
            schema = "src int, dst int, distance double, shared int"
            sent = send_lists(self._lists, parts)
            edges = workspace().store(
                deliver(sent, self._part_count, partial(_edges, parts), schema)
            )
            # The workspace ends with the run, and the result lives on.
            kept = keep_while_used(_between_accounts(edges, self._lists))
        self.counts["graph_edges"] = count = kept.count()
        return SparkTable("edges", kept, known_rows=count)

    def _find_rng(self, levels: ClassLevels) -> tuple[SharedEdges, Survey]:
        """Find the RNG between the classes on Spark, and return it with a survey at these levels."""
        with (
            stage("RNG"),
            sharing(self._parts, with_rows=True) as parts,
            sharing(self._facts(levels), with_rows=True) as facts,
        ):
            sent, count = send_lists(self._lists, parts), self._part_count
            with stage("projection"):
                started = rows_and_questions(sent, parts, count, partial(survey_rows, facts))
                started = workspace().store(started)
            edges = workspace().store(without_witness(sent, started, parts, count))
            self._limits.require_rng(len(self.ids), edges.count())
            found = gather(edges)
            survey = whole_survey(started, self._members)
        return SharedEdges(*(found[name].to_numpy().copy() for name in SharedEdges._fields)), survey

    def _reduced(self, edges: SharedEdges, measure_whole: bool) -> ReducedFollows:
        """Return the RNG as the driver keeps it. With `measure_whole`, `edges` is renumbered."""
        lists = self._lists
        if measure_whole:  # Distances then come from the index, which numbers its own classes.
            classes, number = self.index.classes, np.empty(len(lists.size), np.int32)
            number[lists.class_of] = classes.of
            edges.src[:], edges.dst[:] = number[edges.src], number[edges.dst]
            follows, members, class_of = classes.follows, classes.members, classes.of
        else:
            nobody = Csr(np.zeros(1, np.int64), np.zeros(0, np.int32))
            follows, members, class_of = (
                Follows(nobody, nobody, lists.size),
                lists.members,
                lists.class_of,
            )
        graph = class_graph([edges], follows.size, members, class_of, engine().zeros)
        return ReducedFollows(graph, follows, self._twins, self._limits.memory, engine().zeros)

    def _survey(self, levels: ClassLevels) -> Survey:
        """Return what the rows say of each class, when the accounts have these levels."""
        with (
            sharing(self._parts, with_rows=True) as parts,
            sharing(self._facts(levels), with_rows=True) as facts,
        ):
            sent, survey = send_lists(self._lists, parts), partial(_send_survey, parts, facts)
            return whole_survey(deliver(sent, self._part_count, survey, MESSAGES), self._members)

    def _facts(self, levels: ClassLevels) -> ClassFacts:
        return ClassFacts(self._lists.size, self._members, levels)

    def _equal_levels(self) -> ClassLevels:
        """Return the levels to use before the heights are known."""
        lists = self._lists
        return class_levels(lists.members, lists.class_of, np.zeros(len(self.ids), np.int32))


def _send_survey(
    parts: Shared[ClassParts], facts: Shared[ClassFacts], part: int, lists: Iterator[Csr]
) -> Iterator[pa.RecordBatch]:
    """Sum a part's rows, and yield their survey as a message to the driver."""
    rows, _ = sorted_rows(parts.value, part, lists)
    yield message(DRIVER, survey_rows(facts, rows))


def _edges(shared: Shared[ClassParts], part: int, lists: Iterator[Csr]) -> Iterator[pa.RecordBatch]:
    """Yield a part's edges to later classes, with their distances and shared followers."""
    parts = shared.value
    others, tally = sum_rows(parts, part, lists)
    src, dst = owners(others) + np.int32(parts.start[part]), others.indices
    both = (tally % IS_SMALLEST).astype(np.int32)
    distance = 1 - both / (parts.size[src].astype(np.int64) + parts.size[dst] - both)
    edges = {"src": src, "dst": dst, "distance": distance, "shared": both}
    yield pa.record_batch(edges).filter(src < dst)


def _between_accounts(edges: DataFrame, lists: FollowerLists) -> DataFrame:
    """Return the table `edges`: all pairs across two joined classes, and within each class."""
    size, class_of = lists.size, lists.class_of
    k = np.flatnonzero(np.diff(lists.members.indptr) > 1).astype(np.int32)
    within = pa.table({"src": k, "dst": k, "distance": np.zeros(len(k)), "shared": size[k]})
    ((least,),) = edges.select(least_positive_distance()).collect()
    pairs = edges.union(scatter(within))
    accounts = pa.table({"k": class_of, "id": lists.ids, "size": size[class_of].astype(np.int64)})
    members = scatter(accounts).select("k", F.struct("id", "size"))
    for end in PAIR:
        pairs = pairs.join(members.toDF(end, f"{end}_account"), end, "inner")
    low, high = (pick("src_account", "dst_account") for pick in (F.least, F.greatest))
    found = pairs.where("src < dst OR src_account.id < dst_account.id").select(
        low["id"],
        high["id"],
        positive_distance(least),
        F.col("shared").cast("long"),
        low["size"],
        high["size"],
    )
    return found.toDF(*EDGE_COLUMNS)
