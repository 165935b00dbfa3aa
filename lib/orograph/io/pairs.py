"""Tables of pairs from two name spaces, such as followers and accounts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa

from orograph.errors import InputError, counted
from orograph.graph.arrays import Ints
from orograph.graph.csr import distinct_pairs
from orograph.io.columns import expected_names, match_roles
from orograph.io.id_columns import warn_of_stray_text, with_ids
from orograph.io.networks.network import as_arcs
from orograph.io.read import read_table
from orograph.io.table import Table
from orograph.journal import warn
from orograph.options.shared import Source, TextOptions
from orograph.spark.ids import number_ids


@dataclass(frozen=True)
class Input:
    """A command's main table, with its columns named for their roles."""

    table: Table
    rows: int
    record: dict[str, Any]  # For run.json. Later steps add what they leave out.

    def gathered(self) -> "Input":
        """The same input, on the driver."""
        return replace(self, table=self.table.gathered())

    def leave_out(self, reason: str, rows: int, why: str | None = None) -> None:
        """Record rows that take no part, and warn if `why` is given: the user did not ask for it."""
        self.record["dropped"][reason] = rows
        if rows and why:
            warn(f"{self.table.name}: left out {counted(rows, 'row')} {why}.")

    def leave_out_empty_ids(self, rows: int) -> None:
        if rows == self.rows:
            raise InputError(
                f"Every row of {self.table.name} has an empty id. Check the columns: "
                + ", ".join(
                    f"--{role} is {name!r}" for role, name in self.record["columns"].items()
                )
                + "."
            )
        self.leave_out("empty_id", rows, "with an empty id")


@dataclass(frozen=True)
class Pairs:
    """Distinct pairs on the driver, sorted, as numbers into two sorted lists of ids."""

    left: Ints
    right: Ints
    left_ids: pa.Array
    right_ids: pa.Array


def read_input(
    source: Source,
    what: str,
    flags: Mapping[str, str | int | None],
    options: TextOptions,
    is_directed: bool = False,
) -> Input:
    """Read a main table and match its columns to the roles in `flags`.

    A network file's undirected lines run both ways if the caller `is_directed`. So they do for
    roles such as follower and account, unless the network's two modes tell those apart.
    """
    table = read_table(source, what, replace(options, names=expected_names(flags)))
    return as_input(table, flags, is_directed)


def as_input(
    table: Table, flags: Mapping[str, str | int | None], is_directed: bool = False
) -> Input:
    """The same, for a table that is already read."""
    if table.details.get("vertex_values"):
        raise InputError(
            f"{table.name} holds a value for each vertex, and no lines. Give the network here, and "
            "this file as a side table."
        )
    if table.nodes is not None and (
        is_directed or not ("src" in flags or table.details["two_mode"])
    ):
        table = as_arcs(table.gathered())
    columns = match_roles(table, flags)
    table = table.select(**columns)
    rows = table.count()
    if rows == 0:
        raise InputError(f"{table.name} has no rows. Check the export or the filter that made it.")
    record = {**table.details, "columns": columns, "rows": rows, "duplicate": 0, "dropped": {}}
    return Input(replace(table, known_rows=rows), rows, record)


def gather_pairs(source: Input, left: str, right: str) -> Pairs:
    """Bring two id columns to the driver."""
    table = with_ids(source.table.select(**{left: left, right: right}).gathered(), left, right)
    whole = table.data.drop_null()
    source.leave_out_empty_ids(table.data.num_rows - whole.num_rows)
    (left_ids, lefts), (right_ids, rights) = number_ids(whole[left]), number_ids(whole[right])
    warn_of_stray_text(table, left, left_ids)
    warn_of_stray_text(table, right, right_ids)
    pairs = Pairs(*distinct_pairs(lefts, rights), left_ids, right_ids)
    source.record["duplicate"] = whole.num_rows - len(pairs.left)
    return pairs
