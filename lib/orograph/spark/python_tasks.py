"""Running Python over a DataFrame's batches. Workers import this module, so it is light."""

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TypeAlias
from zipimport import zipimporter

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.types import StructType

BatchMap: TypeAlias = Callable[[Iterable[pa.RecordBatch]], Iterable[pa.RecordBatch]]


def map_in_arrow(frame: DataFrame, work: BatchMap, schema: StructType | str) -> DataFrame:
    """Return `frame.mapInArrow(work, schema)`, with tasks that let the next one start sooner."""
    return frame.mapInArrow(partial(_run_task, work), schema)


def _run_task(work: BatchMap, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Yield what `work` makes of the batches, and then drop the cached importers of zip files.

    Before every task PySpark invalidates Python's import caches, and each such importer then reads
    its archive's whole directory again. For Spark's own archives that is two thirds of a task's
    start. Python makes a new importer when it needs one.
    """
    yield from work(batches)
    for path, importer in list(sys.path_importer_cache.items()):
        if isinstance(importer, zipimporter):
            sys.path_importer_cache.pop(path, None)
