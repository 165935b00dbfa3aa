"""Arrays that tasks send to each other through Spark's shuffle.

The classes are cut into *parts*, which are ranges of them. A message is any value, addressed to a
part. It travels as rows of a few kilobytes: Spark's cost is by the row, so this is far quicker than
a row for each number, and yet a batch of rows stays small.
"""

import itertools
import pickle
import secrets
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.spark.arrow import gather
from orograph.spark.python_tasks import map_in_arrow
from orograph.tasks.exchange import partition_keys

Value = TypeVar("Value")
Receiver: TypeAlias = Callable[[int, Iterator[Any]], Iterable[pa.RecordBatch]]

MESSAGES = "part int, is_header boolean, message long, piece int, content binary"
DRIVER = -1  # In place of a part, for a message that `collect` reads.
_PIECE_BYTES = 4096


def message(part: int, value: object, is_header: bool = False) -> pa.RecordBatch:
    """Return the rows that take a value to a part. A part gets its header before all else."""
    content = pickle.dumps(value, 5)
    offsets = np.append(np.arange(0, len(content), _PIECE_BYTES), len(content)).astype(np.int32)
    pieces, buffers = len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(content)]
    return pa.record_batch(
        {
            "part": np.full(pieces, part, np.int32),
            "is_header": np.full(pieces, is_header),
            "message": np.full(pieces, secrets.randbits(63), np.int64),
            "piece": np.arange(pieces, dtype=np.int32),
            "content": pa.Array.from_buffers(pa.binary(), pieces, buffers),
        }
    )


def deliver(messages: DataFrame, parts: int, receive: Receiver, schema: str) -> DataFrame:
    """Return the rows that `receive(part, values)` yields, for each part that has a message.

    The values are read one at a time, so a part may be sent more than a task can hold.
    """
    keys = F.expr(f"array({', '.join(map(str, partition_keys(parts)))})")  # A task for each part.
    placed = messages.where(F.col("part") != DRIVER).repartition(parts, keys[F.col("part")])
    in_order = placed.sortWithinPartitions("part", F.desc("is_header"), "message", "piece")
    return map_in_arrow(in_order, partial(_receive_all, receive), schema)


def collect(messages: DataFrame) -> Iterator[Any]:
    """Yield the values of the messages that are addressed to the `DRIVER`, in no order."""
    rows = gather(messages.where(F.col("part") == DRIVER))
    return _values(
        _pieces(rows.sort_by([("message", "ascending"), ("piece", "ascending")]).to_batches())
    )


def in_batches(
    values: Iterable[Value], length: Callable[[Value], int], enough: int
) -> Iterator[list[Value]]:
    """Yield the values in lists, each of which ends once its values' lengths reach `enough`."""
    batch, total = [], 0
    for value in values:
        batch.append(value)
        total += length(value)
        if total >= enough:
            yield batch
            batch, total = [], 0
    if batch:
        yield batch


def _receive_all(receive: Receiver, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Join the sorted pieces into messages, and yield the rows that `receive` makes of them."""
    for part, of_part in itertools.groupby(_pieces(batches), lambda piece: piece[0]):
        yield from receive(part, _values(of_part))


def _values(pieces: Iterable[tuple[int, int, pa.Buffer]]) -> Iterator[Any]:
    """Yield the value of each message, given their pieces in order."""
    for _, own in itertools.groupby(pieces, lambda piece: piece[1]):
        yield pickle.loads(b"".join(piece[2] for piece in own))


def _pieces(batches: Iterable[pa.RecordBatch]) -> Iterator[tuple[int, int, pa.Buffer]]:
    """Yield the part, the message number and the content of each row."""
    for batch in batches:
        contents = (content.as_buffer() for content in batch["content"])
        yield from zip(
            batch["part"].to_pylist(), batch["message"].to_pylist(), contents, strict=True
        )
