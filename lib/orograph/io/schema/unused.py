"""The columns that no role took, and whether leaving them out may be a mistake."""

from collections.abc import Mapping

from orograph.errors import quoted
from orograph.io import column_names
from orograph.io.formats.networks.network import DIRECTED
from orograph.io.schema.sample import Sample
from orograph.io.table import ArrowTable
from orograph.journal import warn

_MEMBERSHIP = ("member", "ismember", "follows", "active", "present", "linked", "connected", "edge")


def unused_columns(sample: Sample, columns: Mapping[str, str]) -> list[str]:
    table = sample.table
    unused = [column for column in table.columns if column not in columns.values()]
    if table.nodes is None or not isinstance(table, ArrowTable):
        return unused
    # A network has these two columns whether or not its file said anything about them.
    is_unweighted = set(map(str, table.data["weight"].unique()[:2])) <= {"1", "1.0"}
    return [c for c in unused if c != DIRECTED and not (c == "weight" and is_unweighted)]


def warn_of_unused(sample: Sample, columns: Mapping[str, str], unused: list[str]) -> None:
    """Warn if unused columns suggest baskets, adjacency lists, or a yes/no column to filter on."""
    table = sample.table
    if not unused or table.details.get("layout") or "convention" in table.details:
        return
    if len(columns) == 2 and _may_be_baskets(sample, unused):
        warn(
            f"{table.name}: only two of its columns are read, but all seem to hold the same items. "
            "If each line is a follower, such as a basket, set --format baskets. If it is a node and "
            "its neighbours, set --format adjlist, and otherwise --format table."
        )
        return
    if len(columns) == 2 and _may_list_neighbours(sample, unused):
        warn(
            f"{table.name}: only its first two columns are read, but the others seem to hold ids "
            "too. If each line lists a node and its neighbours, set --format adjlist, and otherwise "
            "--format table."
        )
        return
    tested = table.details.get("where", {}).get("columns", [])
    for column in (column for column in unused[:50] if column not in tested):
        is_flag = column_names.spelt(column) in _MEMBERSHIP
        if not (is_flag or (len(columns) == 2 and len(unused) == 1)):
            continue
        values = {str(value).casefold().removesuffix(".0") for value in sample.values(column)}
        if values in ({"0", "1"}, {"false", "true"}, {"no", "yes"}):
            warn(
                f"{table.name}: the column {quoted(column)} is {min(values)} in some rows, and they "
                "count like the others. If it says that there is no tie, leave them out with --where."
            )


def warn_of_size_line(sample: Sample) -> None:
    """Warn if the first row may be the counts of nodes and edges that start many graph files."""
    table = sample.table
    if table.details.get("header") is not False or table.details.get("layout"):
        return
    if not isinstance(table, ArrowTable) or len(table.columns) < 2 or table.count() < 4:
        return
    (nodes, *firsts), (edges, *seconds) = map(sample.cells, table.columns[:2])
    if edges == table.count() - 1 and all(
        type(id_) is type(nodes) is int and id_ <= nodes for id_ in (*firsts, *seconds)
    ):
        warn(
            f"{table.name}: its first row may count {nodes:,} nodes and {edges:,} edges, and is "
            "read as an edge. If it is none, skip it with --header, or else set --format table."
        )


def _may_be_baskets(sample: Sample, unused: list[str]) -> bool:
    """Whether the columns draw on one stock of items, and rows end early or hold words."""
    first, second, third = sample.table.columns[:3]
    if third not in unused or len(sample.cells(first)) < 3 or column_names.is_usual(second):
        return False
    front, middle, back = ([*map(str, sample.values(name))] for name in (first, second, third))
    if not back or (sample.is_numeric(third) and len(back) == len(front)):
        return False
    return all(
        2 * sum(item in known for item in items) >= len(items)
        for items, known in ((middle, {*front, *back}), (back, {*front, *middle}))
    )


def _may_list_neighbours(sample: Sample, unused: list[str]) -> bool:
    """Return whether a headerless table has distinct ids first, and ids in its unused columns."""
    table = sample.table
    if table.details.get("header") is not False or table.columns[2:] != unused:
        return False
    first, second = table.columns[:2]
    if len(sample.cells(first)) < 3 or not sample.is_distinct(first):
        return False
    ids = {*map(str, sample.values(first)), *map(str, sample.values(second))}
    others = [str(value) for column in unused[:50] for value in sample.values(column)]
    return len(set(others)) > 2 and all(value in ids for value in others)
