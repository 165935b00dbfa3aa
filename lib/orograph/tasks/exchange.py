"""A shuffle of pickled pieces through Spark.

Spark moves a few large rows far faster than many small ones, and it sends a piece again if the
executor that held it is lost.
"""

import functools
import itertools
import pickle
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import Ints
from orograph.spark.arrow import gather
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.scratch import Scratch
from orograph.tasks.engine import Piece, Receive, Value

PIECES = pa.schema(
    {"key": pa.int32(), "destination": pa.int32(), "sender": pa.int64(), "piece": pa.binary()}
)


def packed_pieces(
    pieces: Iterable[tuple[int, Piece]], sender: int, destinations: int
) -> Iterator[pa.RecordBatch]:
    """Yield a row of the schema `PIECES` for each (destination, piece) pair."""
    keys = partition_keys(destinations)
    for to, piece in pieces:
        cells = [keys[to]], [to], [sender], [pickle.dumps(piece, 5)]
        yield pa.record_batch(list(cells), schema=PIECES)


def received(
    pieces: DataFrame, receive: Receive[Piece, Value], destinations: int, one_by_one: bool
) -> Iterator[bytes]:
    """Shuffle the pieces, and yield `receive`'s pickled result for each destination, in order.

    A destination that gets no piece is skipped. With `one_by_one`, the driver holds only one result
    at a time.
    """
    results = map_in_arrow(
        pieces.repartition(destinations, "key"),
        functools.partial(_receive, receive),
        "destination int, result binary",
    )
    if one_by_one:
        with Scratch() as scratch:
            yield from (row.result for row in scratch.cache(results).toLocalIterator())
    else:
        rows = gather(results)
        for row in np.argsort(rows["destination"].to_numpy()):
            yield rows["result"][row].as_buffer()


@functools.cache
def partition_keys(partitions: int) -> Ints:
    """Return, by partition, an integer that Spark's `repartition` sends there.

    Spark places a row by the Murmur3 hash of its key. With the destinations themselves as keys, a
    third of the tasks would get none, and some would get five.
    """

    def rotated(value: np.ndarray, bits: int) -> np.ndarray:
        return np.asarray(value << bits | value >> 32 - bits)

    key = np.arange(40 * partitions, dtype=np.uint32)  # Enough to hit every partition.
    mixed = rotated(key * np.uint32(0xCC9E2D51), 15) * np.uint32(0x1B873593)
    mixed = (rotated(mixed ^ 42, 13) * np.uint32(5) + np.uint32(0xE6546B64)) ^ 4
    for shift, factor in ((16, 0x85EBCA6B), (13, 0xC2B2AE35), (16, 1)):
        mixed = (mixed ^ mixed >> shift) * np.uint32(factor)
    keys = np.zeros(partitions, np.int32)
    keys[mixed.astype(np.int32) % partitions] = key
    return keys


def _receive(
    receive: Receive[Piece, Value], batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Call `receive` for each destination in these rows, and yield a row of its pickled result."""
    rows = [
        (to, sender, pickle.loads(piece.as_buffer()))
        for batch in batches
        for to, sender, piece in zip(
            batch["destination"].to_pylist(),
            batch["sender"].to_pylist(),
            batch["piece"],
            strict=True,
        )
    ]
    rows.sort(key=lambda row: row[:2])
    for to, own in itertools.groupby(rows, lambda row: row[0]):
        result = pickle.dumps(receive(to, [piece for *_, piece in own]), 5)
        yield pa.record_batch({"destination": pa.array([to], pa.int32()), "result": [result]})
