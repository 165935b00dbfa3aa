"""Tables of pairs from two name spaces, such as followers and accounts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import Ints
from orograph.graph.csr import distinct_pairs
from orograph.graph.parallel import in_order, threads
from orograph.ids import number_ids
from orograph.io.formats.networks.network import as_arcs
from orograph.io.inputs.aggregates import NodeRows, asked_aggregates, value_roles
from orograph.io.inputs.aliases import Aliases, read_aliases
from orograph.io.inputs.fills import warn_of_first_rows
from orograph.io.inputs.opening import MainTable, open_input
from orograph.io.inputs.outcome import (
    warn_of_lone_counts,
    warn_of_odd_values,
    warn_of_parallel_lists,
)
from orograph.io.schema.columns import find_column, label_column
from orograph.io.schema.conventions import KIND, LABEL, both_ways, gephi_column, modes_apart
from orograph.io.schema.roles import Flags, match_roles
from orograph.io.schema.sample import Sample
from orograph.io.schema.unused import unused_columns, warn_of_size_line, warn_of_unused
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.id_warnings import warn_of_odd_ids
from orograph.io.values.ids import with_ids
from orograph.io.values.lists import explode_ids, with_lists
from orograph.journal import warn
from orograph.options.shared import Source, TextOptions


@dataclass(frozen=True)
class Input:
    """A command's main table, with its columns named for their roles."""

    table: Table
    rows: int
    record: dict[str, Any]  # For run.json. Later steps add what they leave out.
    node_rows: NodeRows | None = None  # If an option asks for an aggregate.

    def gathered(self) -> "Input":
        """Return the same input with its table in the driver's memory."""
        return replace(self, table=self.table.gathered())

    def leave_out(self, reason: str, rows: int, why: str | None = None) -> None:
        """Record rows that take no part, and warn if `why` is given: the user did not ask for it."""
        self.record["dropped"][reason] = rows
        if rows and why:
            warn(f"{self.table.name}: left out {counted(rows, 'row')} {why}.")

    def with_aliases(self, aliases: Aliases | None, *roles: str) -> "Input":
        """Return the input with --aliases applied to the ids in these columns."""
        if aliases is None or not roles:
            return self
        table = aliases.apply_to_input(self.table, *roles)
        self.record["aliases"] = aliases.record
        self.leave_out("aliases", self.rows - table.count())
        if table.count() == 0:
            raise InputError(f"{aliases.name} drops every row of {table.name}. Check --aliases.")
        return replace(self, table=table, rows=table.count())

    def leave_out_empty_ids(self, rows: int) -> None:
        """Record and warn that so many rows have an empty id, or stop the run if all have."""
        if rows == self.rows:
            raise InputError(
                f"Every row of {self.table.name} has an empty id. Check the columns: "
                + ", ".join(
                    f"--{role} is {name!r}" for role, name in self.record["columns"].items()
                )
                + "."
            )
        why = "with an empty id"
        if self.node_rows:
            asked = ", ".join(dict.fromkeys(map(str, self.node_rows.aggregates.values())))
            why += f". Any that name a node still count towards {asked}, unless --where drops them"
        self.leave_out("empty_id", rows, why)


@dataclass(frozen=True)
class NumberedPairs:
    """Distinct pairs on the driver, sorted.

    `left` and `right` have an entry for each pair, which indexes the sorted ids of that side.
    """

    left: Ints
    right: Ints
    left_ids: pa.Array
    right_ids: pa.Array


def read_input(
    source: Source,
    what: str,
    flags: Flags,
    options: TextOptions,
    is_directed: bool = False,
) -> Input:
    """Read a main table and match its columns to the roles in `flags`, of which two hold ids.

    Undirected lines run both ways if the caller `is_directed`. So they do for roles such as
    follower and account, unless the network's two modes tell those apart.
    """
    return as_input(open_input(source, what, flags, options), flags, is_directed)


def as_input(
    sample: MainTable,
    flags: Flags,
    is_directed: bool = False,
    columns: Mapping[str, str] | None = None,
) -> Input:
    """Do `read_input` for an open table. `columns` gives each role's column, if already matched."""
    columns = dict(columns or match_roles(sample, flags))
    first, second, *_ = columns
    options, labels = sample.options, _label_roles(sample.table)
    aggregates = asked_aggregates(sample.table, options)
    chosen = columns | labels | value_roles(aggregates)
    _require_graph_roles(sample.table, first)
    if labels:
        _require_one_id(sample.table, columns[_labelled_role(columns)])
    unused = unused_columns(sample, chosen)
    sample.unnest(list(chosen.values()), least=2)
    is_one_space = first == "src" or second == "informer"
    has_direction = is_directed or not (first == "src" or sample.table.details.get("two_mode"))
    if isinstance(sample.table, ArrowTable) and sample.table.nodes is not None:
        table = as_arcs(sample.table) if has_direction else sample.table
        table = table.select(**chosen)
    else:
        is_told = flags[first] is not None and flags[second] is not None
        table = _by_convention(sample, chosen, unused, has_direction, is_one_space, is_told)
        warn_of_size_line(sample)
        warn_of_unused(sample, columns, unused)
    # On Spark the stored columns are judged, which spares the user's query.
    is_stored = isinstance(table, SparkTable)
    judged, names = (Sample(table), {r: r for r in columns}) if is_stored else (sample, columns)
    warn_of_first_rows(judged, [names[first], names[second]])
    warn_of_parallel_lists(judged, names[first], names[second])
    for role in (first, second):
        separator = table.details.get("account_separator") if role == "account" else None
        table = with_lists(table, role, judged.texts(names[role]), separator)
    node_roles = _node_roles(first, second, options)
    aliases, node_rows = read_aliases(options) if node_roles else None, None
    if aggregates:
        table = table if is_stored else table.gathered()  # So that the files are read only once.
        node_rows = NodeRows(table, node_roles, aggregates, aliases, options.decimal)
        table = table.keep(*columns, *labels)
    for role in (first, second):
        if (role, second) != ("actor", "artifact"):  # PAG also needs each list whole.
            table = explode_ids(table, role, sample.lazy_type(columns[role]))
    rows = table.count()
    if rows == 0:
        raise InputError(f"{table.name} has no rows. Check the export or the filter that made it.")
    record = {**table.details, "columns": columns, "rows": rows, "duplicate": 0, "dropped": {}}
    if where := record.pop("where", None):
        record |= {"rows": rows + where["left_out"], "dropped": {"where": where["left_out"]}}
    record |= {"unused_columns": unused} if unused else {}
    warn_of_odd_values(judged, names, record, flags)
    source = Input(replace(table, known_rows=rows), rows, record, node_rows)
    source = source.with_aliases(aliases, *node_roles)
    return replace(source, table=_with_labels_apart(source.table, columns, list(labels)))


def id_columns(columns: Mapping[str, str]) -> list[str]:
    """Return the names of the columns that hold the nodes, given the column of each role."""
    roles = ("account", "src", "dst", "actor", "informer")
    return [columns[role] for role in roles if columns.get(role)]


def _node_roles(first: str, second: str, options: TextOptions) -> Sequence[str]:
    """Return the roles that hold nodes. PAG finds its actors later, in lists that it splits."""
    if second == "artifact":
        return ()
    # Follows beside a main table are between its nodes.
    return (second,) if second == "account" and options.is_binding else (first, second)


def _require_graph_roles(table: Table, first: str) -> None:
    """Stop the run if the table is a run's graph, and the command's first role is not src."""
    if "run_of" in table.details and first != "src":
        raise InputError(
            f"{table.name} is a graph, and this command needs a column of {first}s. Give it the "
            "table that the graph was made from."
        )


def _label_roles(table: Table) -> dict[str, str]:
    """Return a role for each column that --label-column names."""
    if (first := label_column(table)) is None:
        return {}
    others = enumerate(table.details.get("other_label_columns", ()), 2)
    return {LABEL: first} | {
        f"{LABEL}_{number}": find_column(table, name, "--label-column") for number, name in others
    }


def _labelled_role(columns: Mapping[str, str]) -> str:
    """Return the role that --label-column labels: the account, or else the first."""
    return "account" if "account" in columns else next(iter(columns))


def _require_one_id(table: Table, column: str) -> None:
    """Stop the run if --split makes lists of the column that --label-column labels."""
    if any(split["column"] == column for split in table.details.get("splits", ())):
        raise InputError(
            f"--label-column gives a row one label, and --split gives it several ids in "
            f"{quoted(column)}. Use --labels, as in TABLE:KEY=COLUMN."
        )


def _with_labels_apart(table: Table, columns: Mapping[str, str], labels: list[str]) -> Table:
    """Return the roles' columns, with what side tables need to know: the ids' names and labels."""
    table = replace(table, details={**table.details, "id_columns": id_columns(columns)})
    if not labels:
        return table
    return replace(table.keep(*columns), labels=table.keep(*labels, id=_labelled_role(columns)))


def _by_convention(
    sample: Sample,
    columns: dict[str, str],
    unused: list[str],
    has_direction: bool,
    is_one_space: bool,
    is_told: bool,
) -> Table:
    """Return the chosen columns, with undirected rows doubled or two modes' ids told apart.

    That follows what the file says of itself. If flags name both ids (`is_told`), the rows stay as
    they are, with a warning. Gephi's Type column, if it is used, is removed from `unused`.
    """
    table, details = sample.table, sample.table.details
    if details.get("layout") == "table":
        return table.select(**columns)
    kinds = gephi_column(sample, unused) if has_direction else None
    is_undirected = has_direction and bool(details.get("undirected") or kinds)
    shares_ids = is_one_space and details.get("modes_share_ids")
    if is_told and (is_undirected or shares_ids):
        if not kinds or {text.casefold() for text in sample.texts(kinds)} != {"directed"}:
            flags = " and ".join(f"--{role}" for role in list(columns)[:2])
            warn(
                f"{table.name} says that it {'has two modes' if shares_ids else 'is undirected'}, "
                f"but with {flags} its rows are taken as they stand. Leave those out to follow the "
                "file, or confirm with --format table."
            )
        return table.select(**columns)
    if kinds:
        unused.remove(kinds)
    table = table.select(**columns, **({KIND: kinds} if kinds else {}))
    return modes_apart(table) if shares_ids else both_ways(table) if is_undirected else table


def gather_pairs(source: Input, left: str, right: str) -> NumberedPairs:
    """Return the distinct pairs of two id columns, numbered, on the driver.

    Rows with an empty id and duplicates are dropped, and counted in `source.record`.
    """
    table = with_ids(source.table.select(**{left: left, right: right}).gathered(), left, right)
    whole = table.data.drop_null()
    source.leave_out_empty_ids(table.data.num_rows - whole.num_rows)
    numbered = in_order(number_ids, (whole[left], whole[right]), threads())
    (left_ids, lefts), (right_ids, rights) = numbered
    warn_of_odd_ids(table, left, left_ids)
    warn_of_odd_ids(table, right, right_ids)
    pairs = NumberedPairs(*distinct_pairs(lefts, rights), left_ids, right_ids)
    source.record["duplicate"] = whole.num_rows - len(pairs.left)
    if left == "follower":
        first = left_ids[0].as_py(), right_ids[pairs.right[0]].as_py()
        height = np.bincount(pairs.right)
        warn_of_lone_counts(table.name, source.record, len(left_ids), height, lambda: first)
    return pairs
