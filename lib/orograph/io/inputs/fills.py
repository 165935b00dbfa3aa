"""--fill: columns that a shop's export writes only on the first row of each order."""

from collections.abc import Sequence
from itertools import pairwise

import pyarrow as pa

from orograph.errors import InputError, quoted
from orograph.io.schema.sample import Sample
from orograph.io.table import Table
from orograph.journal import warn


def filled(table: Table, column: str, key: str) -> Table:
    """Give each empty cell of a column the value that the other rows with its key have."""
    known = table.keep(_key=key, _value=column).drop_null("_key", "_value")
    if known.type_of("_value") in (pa.string(), pa.large_string()):
        known = known.filter(lambda cells: cells("_value") != "")
    known = known.group(["_key"], _value=("min", "_value"), _other=("max", "_value"))
    for row in known.filter(lambda cells: cells("_value") != cells("_other")).head(1).to_pylist():
        raise InputError(
            f"--fill needs one {quoted(column)} for each {quoted(key)}, and in {table.name} "
            f"{quoted(row['_key'])} has {quoted(row['_value'])} and {quoted(row['_other'])}. Choose "
            "another key."
        )
    joined = table.join(known.keep("_value", **{key: "_key"}), key)
    return joined.coalesce(column, "_value", column).keep(*table.columns)


def warn_of_first_rows(sample: Sample, columns: Sequence[str]) -> None:
    """Warn of each of these columns that has a value just where another column's value changes."""
    for column in columns:
        has_value = [cell is not None and cell != "" for cell in sample.cells(column)]
        if all(has_value) or sum(has_value) < 2:
            continue
        for key in (key for key in sample.table.columns[:20] if key != column):
            keys = sample.cells(key)
            if None not in keys and has_value == [True, *(a != b for a, b in pairwise(keys))]:
                warn(
                    f"{sample.table.name}: {quoted(column)} is filled only on the first row of each "
                    f"{quoted(key)}, and the other rows count as empty. If it speaks of them too, "
                    f"add --fill {quoted(f'{column}={key}', 200)}."
                )
                break
