"""From an edge table to what the sweep needs: the ids, the forest and the vertices' values."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark.sql import functions as F

from orograph.errors import InputError, counted
from orograph.graph.arrays import Floats
from orograph.graph.csr import distinct_pairs
from orograph.ids import find_ids
from orograph.io.inputs.edges import clean_edges
from orograph.io.inputs.pairs import Input
from orograph.io.inputs.side_tables import SideTable
from orograph.io.table import SparkTable
from orograph.io.values.id_warnings import warn_of_odd_ids
from orograph.io.values.ids import with_ids
from orograph.io.values.numbers import with_numbers
from orograph.journal import stage
from orograph.methods.islands import measures
from orograph.methods.islands.kernels.forest import Lines, simple_lines, spanning_forest
from orograph.methods.islands.measures import IslandLimits
from orograph.methods.islands.spark_forest import reduce_to_forest
from orograph.options.memory import require_memory
from orograph.tasks.sharing import sharing

# The driver's peak bytes, measured on tests/benchmarks/make_citations.py and rounded up.
BYTES_PER_VERTEX = 400
BYTES_PER_GATHERED_LINE = 150


@dataclass(frozen=True)
class Measure:
    """The source of the weights or values. Exactly one of the first three fields is set."""

    column: str | None = None  # The role of the lines' numbers: weight, or distance.
    values: SideTable | None = None
    computed: str | None = None
    is_undirected: bool = False
    decimal: str | None = None

    @property
    def is_of_vertices(self) -> bool:
        return self.values is not None or self.computed in measures.VALUES


@dataclass(frozen=True)
class ValuedNetwork:
    """A network reduced to its ids and its maximum spanning forest, with any vertex values."""

    ids: pa.Array
    forest: Lines
    plan: str  # Where the forest was found.
    lines: Lines | None = None  # All of them, if they are kept.
    value: NDArray[Any] | None = None  # For vertex islands.
    share: Floats | None = None  # What each weight stands for, if weights are ranks.
    findings: dict[str, Any] = field(default_factory=dict)


def reduce_network(source: Input, measure: Measure, limits: IslandLimits) -> ValuedNetwork:
    """Return the network with its spanning forest.

    Spark reduces a table of over `limits.kept_lines` rows, if the measure is given or is the
    degree. The driver does the rest.
    """
    is_large = isinstance(source.table, SparkTable) and source.rows > limits.kept_lines
    if is_large and measure.column:
        network = _lines_on_spark(source, measure, limits)
    elif is_large and measure.computed in (None, "degree"):
        network = _vertices_on_spark(source, measure, limits)
    else:
        network = _on_driver(source, measure, limits)
    if network.plan == "spark":
        source.record["duplicate"] = None  # Counting them would shuffle the table.
    return network


def _require_lines(source: Input) -> None:
    """Stop the run if every row was dropped."""
    if sum(source.record["dropped"].values()) == source.record["rows"]:
        raise InputError(
            f"{source.table.name} has no line between two different vertices. Check --src and --dst."
        )


def _require_room(limits: IslandLimits, vertices: int) -> None:
    """Stop the run if so many vertices do not fit the driver's memory."""
    what = f"The islands of about {vertices:,} vertices"
    require_memory(what, vertices * BYTES_PER_VERTEX, limits.memory, "Leave out weak lines")


def _lines_on_spark(source: Input, measure: Measure, limits: IslandLimits) -> ValuedNetwork:
    """Return the network for line islands, reduced on Spark.

    Rows are cleaned as `clean_edges` would, but the forest brings the ids, which saves a shuffle.
    """
    role = measure.column or ""
    with stage("read"):
        table = with_ids(cast(SparkTable, source.table), "src", "dst", one_space=True)
        is_line = F.col("src") != F.col("dst")
        counts = table.data.select(F.count_if(is_line.isNull()), F.count_if(~is_line))
        ((empty, loops),) = counts.collect()
        source.leave_out_empty_ids(empty)
        source.leave_out("loop", loops, "from a node to itself")
        _require_lines(source)
        lines = with_numbers(replace(table, data=table.data.where(is_line)), role, measure.decimal)
        weight = F.col(role) if role == "weight" else 0 - F.col(role)
        edges = lines.data.select("src", "dst", weight.alias("weight"))
        if loops:  # They declare their vertices.
            edges = edges.union(table.data.where(~is_line).select("src", "dst", F.lit(0)))
    with stage("spanning forest"):
        ids, forest = reduce_to_forest(edges, source.rows, None, partial(_require_room, limits))
    warn_of_odd_ids(table, "node", ids)
    return ValuedNetwork(ids, forest, "spark")


def _vertices_on_spark(source: Input, measure: Measure, limits: IslandLimits) -> ValuedNetwork:
    """Return the network for vertex islands, by given values or by degree, reduced on Spark."""
    with stage("read"):
        edges = clean_edges(source)
        _require_lines(source)
        _require_room(limits, len(edges.ids))
    with stage("values"):
        ids, frame = edges.ids, edges.table.to_spark()
        given = measure.values
        value = given.numbers(ids) if given else measures.degrees_on_spark(frame, ids)
    with stage("spanning forest"), sharing((ids, value), with_rows=True) as shipped:

        def values_of(some: pa.Array) -> NDArray[Any]:
            every_id, every_value = shipped.value
            return every_value[find_ids(pa.chunked_array([some]), every_id)]

        linked, forest = reduce_to_forest(frame, source.rows, values_of, lambda _: None)
    node = find_ids(pa.chunked_array([linked]), ids)
    return ValuedNetwork(
        ids, Lines(node[forest.src], node[forest.dst], forest.weight), "spark", value=value
    )


def _on_driver(source: Input, measure: Measure, limits: IslandLimits) -> ValuedNetwork:
    """Gather the edges, compute any weights or values, and return the network with its forest."""
    require_memory(
        f"{counted(source.rows, 'line')} for {measure.computed or 'these islands'}",
        source.rows * BYTES_PER_GATHERED_LINE,
        limits.memory,
        "Give weights or values in a Parquet table, which Spark reduces if it has over "
        "--keep-lines rows",
    )
    with stage("read"):
        edges = clean_edges(source.gathered(), measure.column, measure.decimal)
        _require_lines(source)
        _require_room(limits, len(edges.ids))
        ids, (src, dst, given) = edges.ids, edges.arrays()
        del edges
        arcs = distinct_pairs(src, dst)
        source.record["duplicate"] = len(src) - len(arcs[0])
    if measure.is_undirected and measure.computed in measures.DIRECTED:
        arcs = distinct_pairs(np.append(src, dst), np.append(dst, src))
    value = share = None
    findings: dict[str, Any] = {}
    with stage("values" if measure.is_of_vertices else "weights"):
        kind = measure.computed or ""
        if given is not None:
            lines = Lines(src, dst, given if measure.column == "weight" else 0 - given)
        elif measure.is_of_vertices:
            table = measure.values
            value = table.numbers(ids) if table else measures.vertex_values(len(ids), *arcs, kind)
            lines = Lines(*arcs, np.minimum(value[arcs[0]], value[arcs[1]]))
        elif kind == "spc":
            lines, share, findings = measures.spc_weights(len(ids), *arcs, limits)
        else:
            lines = measures.ring_weights(ids, *arcs, kind, limits)
    with stage("spanning forest"):
        kept = simple_lines(lines) if source.rows <= limits.kept_lines else None
        forest = spanning_forest(len(ids), lines)
    return ValuedNetwork(ids, forest, "driver", kept, value, share, findings)
