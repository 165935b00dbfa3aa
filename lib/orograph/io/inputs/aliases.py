"""--aliases: reading one id as another, as a thesaurus does, or dropping it."""

import csv
import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, quoted, redact
from orograph.graph.arrays import NONE, Ints
from orograph.ids import find_ids, one_array
from orograph.io.inputs.side_sources import open_side_table
from orograph.io.schema.columns import list_columns
from orograph.io.stores.locations import locate
from orograph.io.table import ArrowTable, Table
from orograph.io.values.ids import with_ids
from orograph.journal import warn
from orograph.options.shared import Source, TextOptions

_HEADERS = ("label", "replace by", "id", "alias", "old", "new", "from", "to")
_INTEGER = "^(0|-?[1-9][0-9]{0,17})$"
_NEW = "_new"
_SHOWN_STEPS = 6


@dataclass(frozen=True)
class Aliases:
    """Ids and what to read them as, with every chain followed to its end."""

    name: str
    pairs: pa.Table  # `old`, which is distinct, and `new`, which is null to drop it. Both are text.
    record: dict[str, Any]  # For run.json.

    def replace_ids(self, table: Table, *roles: str) -> Table:
        """Return the table with the ids in these columns replaced, and without the dropped rows."""
        table, pairs = self._aligned(table, roles)
        dropped = pairs.filter(pairs["new"].is_null())
        for role in roles:
            if len(dropped):
                table = table.join(self._lookup(dropped, role), role, "anti")
            joined = table.join(self._lookup(pairs, role), role)
            table = joined.coalesce(role, _NEW, role).keep(*table.columns)
        return table

    def apply_to_input(self, table: Table, *roles: str) -> Table:
        """Do the same to a main table, with its declared nodes, and count what changes."""
        table, pairs = self._aligned(table, roles)
        found = (table.keep(role).join(self._lookup(pairs, role), role) for role in roles)
        counts = (rows.group([], cells=("count", _NEW)).to_arrow()["cells"] for rows in found)
        self.record["ids_replaced"] = replaced = sum(count[0].as_py() for count in counts)
        changed = self.replace_ids(table, *roles)
        rows = changed.count()
        self.record["rows_dropped"] = table.count() - rows
        is_idle = not (replaced or self.record["rows_dropped"])
        if is_idle and len(self.pairs) and not table.details.get("is_sample"):
            warn(
                f"{table.name} has none of the ids in {self.name}, such as "
                f"{quoted(self.pairs['old'][0].as_py())}. If they differ in case, add --fold-ids."
            )
        nodes = None if table.nodes is None else self._declared_nodes(table)
        return replace(changed, known_rows=rows, nodes=nodes)

    def apply_to_side_table(self, table: Table) -> Table:
        """Replace the ids in the column `id`. An id's own row wins over those of its aliases."""
        table, pairs = self._aligned(table, ["id"])
        own = table.join(self._lookup(pairs, "id"), "id", "anti")
        return own.union(
            self.replace_ids(table, "id").join(own.keep("id").distinct(), "id", "anti")
        )

    def _declared_nodes(self, network: Table) -> pa.Table:
        """Return a network file's nodes with the aliases applied, and one row for each id."""
        nodes = ArrowTable(network.name, network.nodes, details=network.details)
        found = self.apply_to_side_table(nodes).drop_null("id").with_row_numbers("_row")
        first = found.group(["id"], first=("min", "_row")).to_arrow()["first"]
        return found.keep(*nodes.columns).to_arrow().take(np.sort(first.to_numpy()))

    def _aligned(self, table: Table, roles: Sequence[str]) -> tuple[Table, pa.Table]:
        """Return the table and the pairs with ids of one type: integers, if they can stay so."""
        table = with_ids(table, *roles, one_space=True)
        if table.type_of(roles[0]) != pa.int64():
            return table, self.pairs
        pairs = self.pairs.filter(pc.match_substring_regex(self.pairs["old"], _INTEGER))
        if pc.all(pc.match_substring_regex(pairs["new"], _INTEGER), min_count=0).as_py():
            return table, pairs.cast(pa.schema({"old": pa.int64(), "new": pa.int64()}))
        for role in roles:
            table = table.cast(role, pa.string())
        return table, pairs

    def _lookup(self, pairs: pa.Table, role: str) -> Table:
        """Return the pairs as a table to join on the column `role`, with the new id in `_NEW`."""
        return ArrowTable(self.name, pairs.rename_columns([role, _NEW]))


def read_aliases(options: TextOptions) -> Aliases | None:
    """Return the table that --aliases names, checked, or None without that option."""
    if options.aliases is None:
        return None
    table = _open(options.aliases, options)
    if len(table.columns) != 2:
        raise InputError(
            f"--aliases needs two columns, an id and what to read it as, and {table.name} has "
            f"{list_columns(table)}. Give it just those."
        )
    pairs: Table = table.select(old=table.columns[0], new=table.columns[1]).gathered()
    pairs = with_ids(pairs, "old", "new").cast("old", pa.string()).cast("new", pa.string())
    rows = pairs.drop_null("old").distinct().to_arrow().sort_by("old")
    # An id may stand for itself, above all once --fold-ids has joined two spellings.
    rows = rows.filter(pc.not_equal(rows["old"], rows["new"]).fill_null(True))
    old, new = one_array(rows["old"]), one_array(rows["new"])
    _require_one_reading(table.name, old, new)
    last = _last_in_chain(table.name, old, find_ids(rows["new"], old))
    record = {"source": table.details.get("source", table.name), "rows": len(old)}
    return Aliases(table.name, pa.table({"old": old, "new": new.take(last)}), record)


def _open(source: Source, options: TextOptions) -> Table:
    """Open the table of aliases, and if that fails, try it as VOSviewer's thesaurus."""
    try:
        return open_side_table(source, "aliases", options, _HEADERS)
    except InputError:
        if (rows := _ragged_thesaurus(source)) is None:
            raise
    table = open_side_table(rows, "aliases", options)
    name = redact(str(source))
    return replace(table, name=name, details=table.details | {"source": name})


def _ragged_thesaurus(source: Source) -> pa.Table | None:
    """Return VOSviewer's thesaurus, in which a line that drops a label may end without its tab."""
    file = locate(source) if isinstance(source, str | os.PathLike) else None
    if file is None or not file.exists() or file.is_folder():
        return None
    try:
        header, *lines = unicodedata.normalize("NFC", file.read().decode("utf-8-sig")).splitlines()
    except ValueError:
        return None
    if not (found := re.fullmatch(r"(?i)\w+([\t,;])replace by\s*", header)):
        return None
    rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=found[1]) if row]
    if any(any(row[2:]) for row in rows):
        return None
    return pa.table({"old": [row[0] for row in rows], "new": ["".join(row[1:]) for row in rows]})


def _require_one_reading(name: str, old: pa.Array, new: pa.Array) -> None:
    """Stop if an id has two rows. The rows are distinct, and sorted by `old`."""
    if (row := pc.index(pc.equal(old[1:], old[:-1]), True).as_py()) >= 0:
        one, other = sorted(quoted(id_ or "") for id_ in new[row : row + 2].to_pylist())
        raise InputError(
            f"{name} reads {quoted(old[row].as_py())} both as {one} and as {other}. Keep one of "
            "those rows."
        )


def _last_in_chain(name: str, old: pa.Array, following: Ints) -> Ints:
    """Return the row at which each row's chain ends, given the row that follows each, or NONE."""
    last = np.where(following == NONE, np.arange(len(old)), following).astype(np.int32)
    for _ in range(len(old).bit_length()):
        last = last[last]  # Each round doubles the steps taken.
    if len(in_cycle := last[following[last] != NONE]):
        cycle = [int(in_cycle.min())]
        while len(cycle) == 1 or (cycle[-1] != cycle[0] and len(cycle) < _SHOWN_STEPS):
            cycle.append(int(following[cycle[-1]]))
        steps = " -> ".join(map(quoted, old.take(cycle).to_pylist()))
        raise InputError(
            f"The aliases in {name} form a cycle: {steps}{'' if cycle[-1] == cycle[0] else ' -> ...'}"
            ". Remove the row of the id that should stay."
        )
    return last
