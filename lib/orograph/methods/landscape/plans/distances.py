"""Turning the distances or similarities on a user's edges into checked distances."""

from dataclasses import replace

import numpy as np
from pyspark.sql import functions as F

from orograph.io.inputs.edges import EdgeTable, clean_edges
from orograph.io.inputs.pairs import Input
from orograph.io.table import ArrowTable, SparkTable, Table

# Within these bounds no reciprocal, half or path sum leaves the range of a float.
_LEAST, _MOST = 1e-290, 1e290
_FAULTS = {
    "distance": (
        f"a distance must be 0, or from {_LEAST:g} to {_MOST:g}. Fix or remove the row; if larger "
        "numbers mean closer nodes, use --similarity."
    ),
    "similarity": (
        f"a similarity must be above 0 (from {_LEAST:g} to {_MOST:g}), since its distance is 1 "
        "divided by it. Remove the rows of nodes that are not alike at all."
    ),
}


def distance_edges(source: Input, decimal: str | None) -> EdgeTable:
    """Return the checked edges, with a column `distance` unless the graph is unweighted."""
    role = next((role for role in _FAULTS if role in source.table.columns), None)
    edges = clean_edges(source, role, decimal)
    if role is None:
        return edges
    return EdgeTable(edges.table.apply(_on_driver, _on_spark, role), edges.ids, "distance")


def _on_driver(table: ArrowTable, role: str) -> Table:
    """Return src, dst and distance (1 / a similarity), or stop at a value that is out of bounds."""
    values, is_distance = table.data[role].to_numpy().astype(np.float64), role == "distance"
    is_bad = ((values < _LEAST) | (values > _MOST)) & ~(is_distance & (values == 0))
    if is_bad.any():
        raise table.bad_row(int(is_bad.argmax()), _FAULTS[role])
    return table.select(src="src", dst="dst").with_column(
        "distance", values if is_distance else 1 / values
    )


def _on_spark(table: SparkTable, role: str) -> Table:
    """Return src, dst and distance (1 / a similarity), or stop at a value that is out of bounds."""
    value, is_distance = F.col(role).cast("double"), role == "distance"
    is_good = value.between(_LEAST, _MOST) | (F.lit(is_distance) & (value == 0))
    if error := table.first_error(~is_good, _FAULTS[role]):
        raise error
    distance = (value if is_distance else 1 / value).alias("distance")
    return replace(table, data=table.data.select("src", "dst", distance))
