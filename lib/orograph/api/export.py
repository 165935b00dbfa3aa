"""`export`: a run's tables as CSV, and its graphs as GraphML and Pajek."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import TypeAlias

import pyarrow as pa

from orograph.api.files import load
from orograph.api.options import ExportOptions
from orograph.errors import InputError, quoted
from orograph.io.formats.writers.csv import csv_file
from orograph.io.formats.writers.graphml import graphml_file
from orograph.io.formats.writers.pajek import net_file, values_file
from orograph.io.stores.locations import Location
from orograph.io.table import Table
from orograph.journal import stage
from orograph.options.memory import require_memory
from orograph.runs.graphs import ResultGraph
from orograph.runs.public import public
from orograph.runs.publish import replace_files
from orograph.runs.result import Result
from orograph.runs.saving import output_folder
from orograph.spark.failures import translating_errors
from orograph.spark.session import using

_Files: TypeAlias = Iterator[tuple[str, Callable[[], bytes]]]

_BYTES_PER_CELL = 120  # GraphML's peak, which is the highest.
_LINE_VALUES = ("weight", "distance")


@public(ExportOptions)
def export(options: ExportOptions) -> list[str]:
    """Write a run for other programs: its tables as CSV, and its graphs as GraphML and Pajek.

    Returns:
        The paths of the files.

    Example:
        >>> import orograph as og, pandas as pd, os
        >>> result = og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]}))
        >>> [os.path.basename(file) for file in og.export(result, "files", format="csv")]
        ['peaks.csv', 'nodes.csv', 'edges.csv', 'leaders.csv']
    """
    result = options.run if isinstance(options.run, Result) else load(None, options.run)
    with using(result._spark), translating_errors():
        folder = output_folder(options.out)
        tables, graphs = _wanted(result, options.format, options.only)
        needs = {name: (name,) for name in tables} | {n: g.made_from for n, g in graphs.items()}
        for name, parts in needs.items():
            cells = sum(t.count() * len(t.columns) for t in map(result._tables.__getitem__, parts))
            remedy = "Read its Parquet folder instead, choose others with --only"
            require_memory(f"Writing {name}", cells * _BYTES_PER_CELL, options.memory, remedy)
        files = dict(_csv_files(tables, not options.plain))
        for name, graph in graphs.items():
            files.update(_graph_files(name, graph, options.format))
        _require_free(folder, list(files), options.overwrite)
        with stage("export"):
            replace_files(folder, files, drafts=folder)
        return [str(folder / name) for name in files]


def _wanted(
    result: Result, format: str, only: str | Sequence[str] | None
) -> tuple[dict[str, Table], dict[str, ResultGraph]]:
    """Return the tables and the graphs to write, by name, as --format and --only choose them."""
    tables = result._tables if format in ("all", "csv") else {}
    graphs = {} if format == "csv" else result._graphs()
    known = list({**tables, **graphs})
    if not known:
        raise InputError(f"A {result._record['command']} run holds no graph. Use --format csv.")
    names = [name.strip() for name in (only.split(",") if isinstance(only, str) else only or known)]
    for name in names:
        if name not in known:
            raise InputError(f"--only names {quoted(name)}. Choose among {', '.join(known)}.")
    return (
        {name: table for name, table in tables.items() if name in names},
        {name: graph for name, graph in graphs.items() if name in names},
    )


def _csv_files(tables: dict[str, Table], is_guarded: bool) -> _Files:
    """Yield each table's file name, with a function that makes its bytes."""

    def content(name: str) -> bytes:
        return csv_file(f"{name}.csv", _in_order(tables[name].to_arrow()), is_guarded)

    for name in tables:
        yield f"{name}.csv", partial(content, name)


def _in_order(table: pa.Table) -> pa.Table:
    """Return a ranking sorted by rank and id, and any other table as it is.

    Spark may read a table's files in any order, and a ranking is expected best first.
    """
    is_ranking = "rank" in table.column_names and table.column_names[0] == "id"
    return table.sort_by([("rank", "ascending"), ("id", "ascending")]) if is_ranking else table


def _graph_files(name: str, graph: ResultGraph, format: str) -> _Files:
    """Yield the name of each of a graph's files in this format, with a function for its bytes."""
    nodes, edges = graph.tables()

    @cache
    def gathered() -> tuple[pa.Table, pa.Table]:
        by_ends = [("src", "ascending"), ("dst", "ascending")]
        return nodes.to_arrow().sort_by("id"), edges.to_arrow().sort_by(by_ends)

    def values(column: str) -> bytes:
        return values_file(gathered()[0][column])

    if format != "pajek":
        yield f"{name}.graphml", lambda: graphml_file(*gathered(), graph.is_directed)
    if format != "graphml":
        value = next((column for column in _LINE_VALUES if column in edges.columns), None)
        yield f"{name}.net", lambda: net_file(*gathered(), graph.is_directed, value)
        for column in nodes.columns:
            if column == graph.partition:
                yield f"{name}.clu", partial(values, column)
            elif column in graph.vectors:
                yield f"{name}-{column}.vec", partial(values, column)


def _require_free(folder: Location, names: list[str], overwrite: bool) -> None:
    """Stop if one of these files exists without `overwrite`, or cannot be a file there."""
    if folder.exists() and not folder.is_folder():
        raise InputError(f"{folder} is a file. Choose a folder.")
    for file in (folder / name for name in names):
        if file.exists() and file.is_folder():
            raise InputError(f"{file} is a folder. Move it away, or choose another folder.")
        if file.exists() and not overwrite:
            raise InputError(
                f"{file} exists. Add --overwrite to replace it, or choose another folder."
            )
