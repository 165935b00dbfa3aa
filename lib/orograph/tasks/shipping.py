"""Getting arrays to workers that have nowhere to fetch them from: through Spark itself."""

import itertools
import os
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from operator import itemgetter
from pathlib import Path

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.types import StructType

from orograph.spark.arrow import in_one_task, scatter
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.session import client, session, slots
from orograph.tasks.engine import Range, Rows
from orograph.tasks.shared import SLICE_BYTES, StoredArray, machine_folder, read_in_slices

RANGES_PER_DELIVERY = 8  # Fewer would not be worth another executor's copy of the arrays.

_ROW_BYTES = 1 << 14  # So that a batch of 10,000 rows stays small.


@dataclass
class Shipment:
    """An array on the driver's disk that travels with the tasks."""

    array: StoredArray

    @cached_property
    def rows(self) -> DataFrame:
        """Return the array's bytes as a DataFrame of `array`, its name, and `content`, in order."""
        path = self.array.path
        parts = [
            pa.table({"array": pa.repeat(path.name, len(rows)), "content": rows})
            for rows in map(_as_rows, read_in_slices(path, self.array.nbytes))
        ]
        return scatter(pa.concat_tables(parts))


def ship(
    shipped: tuple[Shipment, ...], task: Rows, ranges: list[Range], schema: StructType
) -> DataFrame:
    """Return the tasks' rows. Each slot gets all the arrays, and then its share of the ranges."""
    wanted = min(len(ranges) // RANGES_PER_DELIVERY, client().most_slots())
    count = min(max(slots(), wanted), len(ranges))
    distinct = {each.array.path: each for each in shipped}.values()
    contents = reduce(lambda a, b: a.union(b), (each.rows for each in distinct))
    numbers = session().range(0, count, 1, max(count, 1))
    deliveries = contents.coalesce(1).hint("shuffle_replicate_nl").crossJoin(numbers)
    arrays = {each.array.path.name: each.array for each in distinct}
    shares = [ranges[n::count] for n in range(count)]
    return map_in_arrow(deliveries, partial(_after_delivery, arrays, task, shares), schema)


def install_on_server(array: StoredArray) -> None:
    """Send an array to a Connect server whose tasks all run on one machine, once for them all."""
    for number, content in enumerate(read_in_slices(array.path, array.nbytes)):
        in_one_task(partial(_receive, array, number * SLICE_BYTES, content))


def _receive(array: StoredArray, offset: int, content: bytes) -> None:
    """Write one slice of an array to a draft on this machine, and install it after the last one."""
    draft = Path(tempfile.gettempdir(), f"orograph-{array.path.name}")
    with open(draft, "ab", opener=partial(os.open, mode=0o600)) as file:
        file.truncate(offset)  # Spark may run a task twice.
        file.write(content)
    if offset + len(content) == array.nbytes:
        try:
            read = partial(read_in_slices, draft, array.nbytes)
            array.install(machine_folder() / array.path.name, read)
        finally:
            draft.unlink()


def _as_rows(content: bytes) -> pa.Array:
    """Cut bytes into a binary column of `_ROW_BYTES` a row."""
    return pa.array(
        [content[first : first + _ROW_BYTES] for first in range(0, len(content), _ROW_BYTES)]
    )


def _after_delivery(
    arrays: dict[str, StoredArray],
    task: Rows,
    shares: list[list[Range]],
    batches: Iterable[pa.RecordBatch],
) -> Iterator[pa.RecordBatch]:
    """Install the arrays that the rows carry, and then run this slot's share of the ranges."""
    rows = (row for batch in batches for row in batch.to_pylist())
    if (first := next(rows, None)) is None:
        return
    for name, own in itertools.groupby(itertools.chain([first], rows), itemgetter("array")):
        arrays[name].install(machine_folder() / name, partial(map, itemgetter("content"), own))
    for piece in shares[first["id"]]:
        yield from task(*piece)
