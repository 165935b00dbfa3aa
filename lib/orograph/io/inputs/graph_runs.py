"""Runs as inputs: that of `project`, `rng` or `similar` is a graph, with its weights and labels."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Protocol, runtime_checkable

from orograph.errors import InputError, redact
from orograph.io.formats.read import read_table
from orograph.io.lazy_tables import lazily
from orograph.io.stores.locations import locate
from orograph.io.stores.saved_runs import whole_run
from orograph.io.table import SparkTable, Table
from orograph.options.shared import Source, TextOptions

_EDGES_IN = {"project": "edges", "rng": "edges", "similar": "similar"}  # By command.


@runtime_checkable
class HeldRun(Protocol):
    """A result in Python. Its class is in a layer above this one."""

    _record: dict[str, Any]
    _tables: dict[str, Table]


def command_of_run(source: Source) -> str | None:
    """Return the command that made a result or a saved run, or None for any other source."""
    if isinstance(source, HeldRun):
        return str(source._record["command"])
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    if not path.strip() or path.startswith("table:") or not locate(path).is_folder():
        return None
    run = whole_run(locate(path))
    return run[0]["command"] if run else None


def is_graph_run(source: Source) -> bool:
    return command_of_run(source) in _EDGES_IN


def run_name(source: Any) -> str:
    """Return what messages and run.json call a result or a saved run."""
    if isinstance(source, HeldRun):
        return f"the result of {source._record['command']}"
    return redact(str(locate(source)))


def graph_of_run(source: Source, options: TextOptions) -> Table | None:
    """Return a run's graph as undirected edges, with its nodes, or None if `source` is no run."""
    if (command := command_of_run(source)) is None:
        return None
    name = run_name(source)
    if command not in _EDGES_IN:
        owner = "result." if isinstance(source, HeldRun) else f"{name}/"
        raise InputError(
            f"{name} is a run of {command}, and only one of project, rng or similar is a graph. "
            f"Give one of its tables instead: {', '.join(owner + t for t in _table_names(source))}."
        )
    tables = _tables(source, (_EDGES_IN[command], "nodes"))
    edges, nodes = tables[_EDGES_IN[command]], tables["nodes"]
    edges = _each_pair_once(edges) if command == "similar" else edges
    details = {"source": name, "format": "run", "run_of": command, "two_mode": False}
    details |= {"undirected": True, "missing": options.missing, "fold_ids": options.fold_ids}
    return replace(
        edges if isinstance(edges, SparkTable) else lazily(edges),
        name=name,
        details={key: value for key, value in details.items() if value or key == "two_mode"},
        nodes=nodes.keep(*(c for c in ("id", "label") if c in nodes.columns)).to_arrow(),
    )


def _table_names(source: Any) -> list[str]:
    run = None if isinstance(source, HeldRun) else whole_run(locate(source))
    return sorted(run[1] if run else source._tables)


def _tables(source: Any, names: tuple[str, ...]) -> Mapping[str, Table]:
    """Return a result's or a saved run's tables by name: at least those in `names`."""
    if isinstance(source, HeldRun):
        return source._tables
    run = whole_run(locate(source))
    assert run is not None
    return {name: read_table(str(run[1][name]), name, TextOptions()) for name in names}


def _each_pair_once(lists: Table) -> Table:
    """Return an edge for each pair of which one lists the other, at the better of the two values."""
    values = ("similarity", "shared", "rank")
    arcs = lists.keep(*values, src="id", dst="other")
    both_ways = arcs.union(lists.keep(*values, src="other", dst="id"))
    return both_ways.filter(lambda column: column("src") < column("dst")).group(
        ["src", "dst"],
        similarity=("max", "similarity"),
        shared=("max", "shared"),
        rank=("min", "rank"),
    )
