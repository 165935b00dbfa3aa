"""Reducing an edge table to its maximum spanning forest, on Spark.

Each task takes the forest of its rows, and forests merge until one is left. All of it runs under the
user's own ids, so the table is read once, and never joined or shuffled. A node without lines stays
in a forest as a loop.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeAlias, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark import TaskContext
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.graph.arrays import Ints
from orograph.ids import number_ids
from orograph.methods.islands.kernels.forest import Lines, spanning_forest
from orograph.spark.arrow import gather
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.scratch import Scratch
from orograph.spark.session import slots
from orograph.spark.workers import prepare_workers

ValuesOf: TypeAlias = Callable[[pa.Array], NDArray[Any]]

ROWS_AT_ONCE = 9_000_000  # A task holds this many rows, or as many as its forest has.
MERGED_AT_ONCE = 8
ROWS_PER_TASK = 32_000_000  # The fewer the tasks, the more lines each one discards.
_ROWS_PER_PIECE = 100_000
# Forests travel as Arrow bytes, which Spark passes on without making a row of each line.
_PIECES = "forest int, lines long, piece binary"


def reduce_to_forest(
    edges: DataFrame, rows: int, values_of: ValuesOf | None, require_room: Callable[[int], None]
) -> tuple[pa.Array, Lines]:
    """Return the sorted ids, and the maximum spanning forest between their numbers.

    `edges` has src, dst and weight. With `values_of`, which maps ids to values, a line's weight is
    instead the lower of its ends' values. `require_room` is called with the number of the forest's
    lines before they are gathered.
    """
    prepare_workers()
    forests = max(slots(), rows // ROWS_PER_TASK)
    pieces = map_in_arrow(edges.coalesce(forests), partial(_reduce_rows, values_of), _PIECES)
    while forests > 1:
        forests = -(-forests // MERGED_AT_ONCE)
        pieces = pieces.repartition(forests, F.col("forest") % forests)
        pieces = map_in_arrow(pieces, _merge_pieces, _PIECES)
    with Scratch() as scratch:
        pieces = scratch.keep(pieces)
        require_room(sum(row.lines for row in pieces.select("lines").collect()))
        forest = pa.concat_tables(_unpacked(gather(pieces).to_batches()))
    ids, src, dst = _numbered(forest)
    # Nothing here rests on the order in which the pieces came.
    return ids, spanning_forest(len(ids), Lines(src, dst, forest["weight"].to_numpy()))


def _reduce_rows(
    values_of: ValuesOf | None, batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Return the forest of a partition's edges, as serialised pieces."""
    return _packed(_forest_of((pa.Table.from_batches([batch]) for batch in batches), values_of))


def _merge_pieces(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Return the forest of several serialised forests, as serialised pieces."""
    return _packed(_forest_of(_unpacked(batches), None))


def _forest_of(parts: Iterable[pa.Table], values_of: ValuesOf | None) -> pa.Table | None:
    """Return the forest of all the parts, or None without rows. Full buffers are reduced early."""
    held: list[pa.Table] = []
    room = ROWS_AT_ONCE
    for part in parts:
        if room <= 0:
            forest = _drain(held, values_of)
            held, room = [forest.select(part.column_names)], max(ROWS_AT_ONCE, forest.num_rows)
        held.append(part)
        room -= part.num_rows
    return _drain(held, values_of) if any(part.num_rows for part in held) else None


def _drain(held: list[pa.Table], values_of: ValuesOf | None) -> pa.Table:
    """Return the forest of the tables in `held`, with a loop for each node that has no line.

    It empties `held`, to free the tables before the sort.
    """
    rows = pa.concat_tables(held, promote_options="default")
    held.clear()
    ids, src, dst = _numbered(rows)
    if values_of:
        value = values_of(ids)
        weight = np.minimum(value[src], value[dst])
    else:
        weight = rows["weight"].to_numpy()
    del rows
    forest = spanning_forest(len(ids), Lines(src, dst, weight))
    is_alone = np.ones(len(ids), np.bool_)
    is_alone[forest.src] = is_alone[forest.dst] = False
    alone = np.flatnonzero(is_alone).astype(np.int32)
    return pa.table(
        {
            "src": ids.take(np.append(forest.src, alone)),
            "dst": ids.take(np.append(forest.dst, alone)),
            "weight": np.append(forest.weight, np.zeros(len(alone), weight.dtype)),
        }
    )


def _numbered(rows: pa.Table) -> tuple[pa.Array, Ints, Ints]:
    """Return the sorted ids, and each row's src and dst as places among them."""
    ends = pa.chunked_array(rows["src"].chunks + rows["dst"].chunks)
    ids, numbers = number_ids(ends)
    return ids, numbers[: rows.num_rows], numbers[rows.num_rows :]


def _packed(forest: pa.Table | None) -> Iterator[pa.RecordBatch]:
    """Yield the forest as rows of `_PIECES`, each with some of its lines as Arrow bytes."""
    task = cast(TaskContext, TaskContext.get())
    for batch in forest.to_batches(_ROWS_PER_PIECE) if forest else ():
        content = pa.BufferOutputStream()
        with pa.ipc.new_stream(content, batch.schema) as stream:
            stream.write_batch(batch)
        yield pa.record_batch(
            {
                "forest": pa.array([task.partitionId()], pa.int32()),
                "lines": [batch.num_rows],
                "piece": [content.getvalue().to_pybytes()],
            }
        )


def _unpacked(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    """Yield the table of lines in each row that `_packed` made."""
    for batch in batches:
        for piece in batch["piece"]:
            yield pa.ipc.open_stream(piece.as_buffer()).read_all()
