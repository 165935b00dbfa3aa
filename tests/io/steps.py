"""Running a command's first steps on either engine, on a file that it reads there."""

from contextlib import contextmanager

import pyarrow as pa

from orograph.io.inputs.pairs import read_input
from orograph.io.table import SparkTable
from orograph.journal import recording
from orograph.options.shared import TextOptions
from orograph.spark.arrow import scatter
from orograph.spark.session import is_remote
from orograph.tasks.engine import Engine
from orograph.tasks.spark_engine import SparkEngine


def stored(folder, name, frame):
    """A Parquet file. A client of Connect would read that itself, so it gets a DataFrame."""
    if is_remote():
        return scatter(pa.Table.from_pandas(frame, preserve_index=False))
    frame.to_parquet(folder / f"{name}.parquet", index=False)
    return str(folder / f"{name}.parquet")


@contextmanager
def opened(engine, source, roles, **options):
    """The input and the warnings. It fails unless the engine holds the table."""
    with (SparkEngine if engine == "spark" else Engine)().in_use(), recording() as journal:
        found = read_input(source, "input", roles, TextOptions(**options))
        assert isinstance(found.table, SparkTable) == (engine == "spark")
        yield found, journal.warnings


def sorted_rows(rows):
    """Tuples with None for every kind of gap, in an order that does not depend on the engine."""
    if hasattr(rows, "itertuples"):
        rows = rows.astype(object).where(rows.notna(), None).itertuples(index=False)
    else:
        rows = (row.values() for row in rows.to_arrow().to_pylist())
    return sorted(map(tuple, rows), key=repr)
