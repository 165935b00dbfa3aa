"""The whole projection, computed once and kept packed: in a file, or in Spark's own storage.

Twins' distance is half the least other one, which is known only at the end. So the edges get their
distances when they are unpacked.
"""

import pickle
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import Csr
from orograph.graph.jaccard import new_row
from orograph.graph.parallel import balanced_ranges
from orograph.io.lazy_tables import LazyTable
from orograph.io.stores.workspace import workspace
from orograph.io.table import SparkTable, Table
from orograph.journal import stage
from orograph.methods.landscape.index.build import Index
from orograph.methods.landscape.kernels.jaccard.class_graph import SharedEdges, jaccard_distances
from orograph.methods.landscape.kernels.jaccard.projection import project_rows
from orograph.methods.landscape.kernels.jaccard.twins import Classes, sums_over
from orograph.methods.landscape.plans.histogram import Histogram, histogram_of
from orograph.methods.landscape.plans.reduced_follows import (
    EDGE_COLUMNS,
    jaccard_edges,
)
from orograph.spark.internals import from_arrow_schema
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.scratch import keep_while_used
from orograph.tasks.engine import engine
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing

_STEPS_PER_PART = 3_000_000
_PACKED = pa.schema({"histogram": pa.binary(), "edges": pa.binary()})


class _Rows(NamedTuple):
    """What a task needs to compute rows of the projection between accounts."""

    classes: Classes
    ids: pa.Array
    size: Ints  # By account.
    cost: Longs  # By place in `members`: the steps of that account's row, which bound its edges.

    def part(self, first: int, last: int) -> tuple[SharedEdges, Histogram]:
        """Return the edges of this range of rows, and the histogram of their lengths."""
        row = new_row(len(self.classes.follows.size))
        edges = project_rows(self.classes, row, first, last, int(self.cost[first:last].sum()))
        return edges, histogram_of(edges, self.size)

    def ranges(self, first: int, last: int) -> list[tuple[int, int]]:
        """Cut a range of rows into smaller ones of about `_STEPS_PER_PART` steps."""
        cost = self.cost[first:last]
        pieces = balanced_ranges(cost, 1 + int(cost.sum()) // _STEPS_PER_PART)
        return [(first + low, first + high) for low, high in pieces]


Keep: TypeAlias = Callable[[_Rows], tuple[Table, Histogram]]


def whole_projection(index: Index, findings: dict[str, object], keep: Keep) -> Table:
    """Return every edge between accounts, and add the histogram of their lengths to `findings`."""
    classes = index.classes
    cost = np.repeat(_steps_with_twins(index), index.members)
    rows = _Rows(classes, index.ids, classes.follows.size[classes.of], cost)
    with stage("projection"):
        table, histogram = keep(rows)
    findings["distances"] = histogram.record()
    return table


def _steps_with_twins(index: Index) -> Longs:
    """Return, by class, the steps of one member's row of the projection if twins are not merged."""
    classes = index.classes
    if len(classes.of) == len(classes.row_cost):
        return classes.row_cost
    degree = index.by_follower(lambda selected: selected.degree, np.int64)
    with sharing((classes.follows.followers, degree)) as shared:

        def task(first: int, last: int) -> Longs:
            (start, follower), own = shared.value
            return 1 + sums_over(Csr(start[first : last + 1], follower), own)

        return np.concatenate([*run_tasks(task, task_ranges(classes.follows.size + np.int64(1)))])


def keep_in_a_file(rows: _Rows) -> tuple[Table, Histogram]:
    """Compute the projection into a temporary file, and return its table and its histogram.

    The file has no name, so it goes with the last table that reads it.
    """
    places, histogram, ids, size = [], Histogram(), rows.ids, rows.size
    file = tempfile.TemporaryFile(dir=workspace().driver_home())  # noqa: SIM115
    for edges, more in run_tasks(rows.part, rows.ranges(0, len(ids))):
        places.append((file.tell(), len(edges.src)))
        file.writelines(column.data for column in edges)
        histogram += more
    file.flush()

    def unpack(offset: int, count: int, _: list[str]) -> pa.Table:
        with lock:
            file.seek(offset)
            columns = np.frombuffer(file.read(12 * count), np.int32).reshape(3, count)
        return jaccard_edges(SharedEdges(*columns), size, histogram.twin_distance).under(ids)

    lock, parts = threading.Lock(), [partial(unpack, *place) for place in places]
    weakref.finalize(unpack, file.close)
    return LazyTable(
        "edges", parts, {c: c for c in EDGE_COLUMNS}, known_rows=histogram.edges
    ), histogram


def keep_on_spark(rows: _Rows) -> tuple[Table, Histogram]:
    """Compute the projection into Spark's storage, and return its table and its histogram."""
    with sharing(rows) as shared:
        computed = engine().table(
            "edges",
            lambda first, last: _packed(shared.value, first, last),
            task_ranges(rows.cost),
            _PACKED,
        )
        packed = keep_while_used(computed.to_spark())
    histogram = sum(
        (pickle.loads(row[0]) for row in packed.select("histogram").collect()), Histogram()
    )
    nobody = SharedEdges(*np.empty((3, 0), np.int32))
    schema = jaccard_edges(nobody, rows.size, 0.0).under(rows.ids).schema
    frame = map_in_arrow(
        packed, partial(_unpacked, histogram.twin_distance), from_arrow_schema(schema)
    )
    return SparkTable("edges", frame, known_rows=histogram.edges), histogram


def _packed(rows: _Rows, first: int, last: int) -> Iterator[pa.RecordBatch]:
    """Yield a row for each part of this range, with its pickled histogram and compressed edges.

    Spark stores one row for each part far faster than one for each edge.
    """
    for piece in rows.ranges(first, last):
        (src, dst, shared), histogram = rows.part(*piece)
        table = pa.table(
            [rows.ids.take(src), rows.ids.take(dst), shared, rows.size[src], rows.size[dst]],
            names=[c for c in EDGE_COLUMNS if c != "distance"],
        )
        content = pa.BufferOutputStream()
        with pa.ipc.new_stream(
            content, table.schema, options=pa.ipc.IpcWriteOptions(compression="lz4")
        ) as stream:
            stream.write_table(table)
        yield pa.record_batch(
            [[pickle.dumps(histogram)], [content.getvalue().to_pybytes()]], schema=_PACKED
        )


def _unpacked(twin_distance: float, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Yield the edges in rows that `_packed` made, with their distances added."""
    for content in (content for batch in batches for content in batch["edges"]):
        src, dst, *counts = pa.ipc.open_stream(content.as_buffer()).read_all().columns
        shared, *sizes = (column.to_numpy().astype(np.int64) for column in counts)
        distance = jaccard_distances(shared, sizes[0], sizes[1], twin_distance)
        yield from pa.table([src, dst, distance, shared, *sizes], names=EDGE_COLUMNS).to_batches()
