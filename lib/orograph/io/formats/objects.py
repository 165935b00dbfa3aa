"""Tables and graphs that Python's other libraries hold. None of those is imported here."""

import sys
from dataclasses import replace
from typing import Any

import pyarrow as pa

from orograph.errors import InputError
from orograph.io.formats.columnar.plain_types import plain_types
from orograph.io.formats.lake import frame_table
from orograph.io.formats.networks.elements import Element, plain_attributes, table_of
from orograph.io.formats.networks.sparse import sparse_table
from orograph.io.formats.text.decoding import LineError
from orograph.io.table import ArrowTable, SparkTable, Table


def object_table(source: Any, what: str) -> Table:
    """Return a DataFrame, Arrow table, graph or sparse matrix as a table. `what` names it."""
    if _is(source, "graphframes", "GraphFrame"):
        return _described(_from_graphframe(source, f"the {what} GraphFrame"), "GraphFrame")
    if type(source).__module__.startswith("pyspark.sql") and hasattr(source, "sparkSession"):
        return frame_table(f"the {what} DataFrame", source)
    if _is(source, "pandas", "DataFrame"):
        details = {"layout": "matrix"} if _is_matrix(source) else {}
        table = ArrowTable(f"the {what} DataFrame", _from_pandas(source), details=details)
        return _described(table, "pandas DataFrame")
    if _is(source, "networkx", "Graph"):
        nodes, edges = source.nodes(data=True), source.edges(data=True)
        return _described(_graph(what, nodes, edges, source.is_directed()), "networkx graph")
    if _is(source, "igraph", "Graph"):
        ids = source.vs["name"] if "name" in source.vs.attributes() else range(source.vcount())
        nodes = ((ids[v.index], {**v.attributes(), "name": None}) for v in source.vs)
        edges = ((ids[e.source], ids[e.target], e.attributes()) for e in source.es)
        return _described(_graph(what, nodes, edges, source.is_directed()), "igraph graph")
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        return _described(sparse_table(f"the {what} matrix", source, first_id=0), "SciPy matrix")
    if _is(source, "polars", "LazyFrame"):
        source = source.collect()
    if hasattr(source, "__arrow_c_stream__") and not _is(source, "pandas", "Series"):
        try:
            data = plain_types(pa.table(source))
        except (pa.ArrowException, TypeError) as error:
            raise InputError(f"The {what} table is no table to Arrow: {error}.") from None
        library = type(source).__module__.partition(".")[0].lstrip("_")
        return _described(ArrowTable(f"the {what} table", data), f"{library} table")
    raise InputError(
        f"The {what} table is a {type(source).__name__}. Give a Spark or pandas DataFrame, an Arrow "
        "table, a graph, a sparse matrix, or a path."
    )


def _is(source: Any, module: str, kind: str) -> bool:
    """Return whether `source` is an instance of `module.kind`, without importing the module."""
    return isinstance(source, getattr(sys.modules.get(module), kind, ()))


def _described(table: Table, source: str) -> Table:
    """Return the table with `source` recorded in its details."""
    return replace(table, details={**table.details, "source": source})


def _is_matrix(frame: Any) -> bool:
    """Return whether a pandas frame of numbers is a cross table, or labels both axes alike."""
    index, columns = frame.index, frame.columns
    if not all(kind.kind in "biuf" for kind in frame.dtypes):
        return False
    is_pivot = columns.name is not None or (
        len(columns) > 2
        and not _is(columns, "pandas", "RangeIndex")
        and (all(str(name).isdecimal() for name in columns) or _is_mostly_gaps(frame))
    )
    return (index.name is not None and is_pivot) or (
        not _is(index, "pandas", "RangeIndex")
        and not _is(columns, "pandas", "RangeIndex")
        and len(index) == len(columns) > 1
        and set(index) == set(columns)
    )


def _is_mostly_gaps(frame: Any) -> bool:
    """Whether most columns have an empty cell, or all hold booleans."""
    head = frame.iloc[:1000, :50]
    gaps = sum(series.isna().any() for _, series in head.items())
    return 2 * gaps > head.shape[1] or all(kind.kind == "b" for kind in head.dtypes)


def _from_pandas(frame: Any) -> pa.Table:
    """Convert a pandas frame to Arrow.

    An index that means something becomes columns: a groupby's keys, or a matrix's labels.
    """
    index, named = frame.index, [(str(name), series) for name, series in frame.items()]
    if _is_matrix(frame):
        named.insert(0, ("", index.to_series()))
    elif all(name is not None and name not in frame.columns for name in index.names):
        keys = [(str(name), index.get_level_values(name).to_series()) for name in index.names]
        named = [*keys, *named] if len(keys) > 1 or len(named) < 2 else named
    columns = []
    for _, series in named:
        series = series.sparse.to_dense() if _is(series.dtype, "pandas", "SparseDtype") else series
        try:
            columns.append(pa.array(series, from_pandas=True))
        except (pa.ArrowException, OverflowError):  # Mixed types, or integers past 64 bits.
            columns.append(pa.array(series.map(str, na_action="ignore"), from_pandas=True))
    return plain_types(pa.table(columns, names=[name for name, _ in named]))


def _graph(what: str, nodes: Any, edges: Any, is_directed: bool) -> Table:
    """Return a network's table, given nodes as (id, attributes) and edges as (u, v, attributes)."""
    name = f"the {what} graph"
    try:
        table = table_of(
            name,
            [Element(0, (str(id_),), False, plain_attributes(data)) for id_, data in nodes],
            [Element(0, (str(u), str(v)), is_directed, plain_attributes(d)) for u, v, d in edges],
        )
    except LineError:
        raise InputError(
            f"In {name}, an id is empty or two nodes have the same as text. Rename them."
        ) from None
    return replace(table.gathered(), lines=None)


def _from_graphframe(graph: Any, name: str) -> Table:
    """Return a GraphFrame's edges as a table on Spark, with its vertices on the driver as `nodes`.

    The vertices are needed because some may have no edge.
    """
    from pyspark.sql import functions as F

    edges = frame_table(name, graph.edges)
    labels = [c for c in ("label", "name") if c in graph.vertices.columns][:1]
    chosen = [F.col("id"), *(F.col(column).cast("string").alias("label") for column in labels)]
    nodes = SparkTable(name, graph.vertices.select(*chosen)).to_arrow()
    return replace(edges, nodes=nodes, details={"vertices": len(nodes), "two_mode": False})
