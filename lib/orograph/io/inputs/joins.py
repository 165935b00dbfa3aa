"""--join: a left join that adds another table's columns to the main one, and never a row."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa

from orograph.errors import InputError, counted, listed, quoted
from orograph.io.inputs.side_sources import open_side_table, source_and_column
from orograph.io.lazy_tables import lazily
from orograph.io.schema.columns import find_column, list_columns
from orograph.io.schema.sample import Sample
from orograph.io.table import SparkTable, Table
from orograph.io.values.ids import with_ids
from orograph.journal import warn
from orograph.options.shared import SideSource, Source, TextOptions

_KEY = "_key"  # A copy of either table's key, cleaned as ids are.


@dataclass(frozen=True)
class Join:
    """A table that is ready to be joined to the main one."""

    table: Table  # _KEY, which is distinct, and the columns to add under their final names.
    main_key: str
    record: dict[str, Any]  # For run.json.

    @property
    def added(self) -> list[str]:
        return self.table.columns[1:]

    def to(self, main: Table) -> Table:
        """Return the main table with the added columns, and count its rows without a match."""
        is_lazy = not isinstance(main, SparkTable) and main.nodes is None
        keyed, other = self._with_keys(lazily(main) if is_lazy else main)
        rows, unmatched = keyed.keep(_KEY).count(), _count_unmatched(keyed, other)
        self.record["rows_without_match"] = unmatched
        if 2 * unmatched > rows:
            self._report_misfit(keyed, other, rows, unmatched)
        joined = keyed.join(other, _KEY).keep(*main.columns, *self.added)
        # As a query it is stored once its columns are chosen, and later passes need no join.
        return replace(joined, is_query=True) if isinstance(joined, SparkTable) else joined

    def count_among(self, kept: Table) -> None:
        """Count the rows without a match again, among those that --where has kept."""
        if self.record["rows_without_match"]:
            keys = self._with_keys(kept.keep(self.main_key))
            self.record["kept_rows_without_match"] = _count_unmatched(*keys)

    def _with_keys(self, main: Table) -> tuple[Table, Table]:
        """Return both tables with keys of one type: the integer 7 matches the text '7'."""
        main, other = _with_key(main, self.main_key), self.table
        if main.type_of(_KEY) == other.type_of(_KEY):
            return main, other
        return main.derive(_KEY, _KEY, _as_text), other.derive(_KEY, _KEY, _as_text)

    def _report_misfit(self, main: Table, other: Table, rows: int, unmatched: int) -> None:
        """Warn that `unmatched` of the `rows` found no partner, or stop the run if all found none."""
        lone = _least_key(main.keep(_KEY).join(other.keep(_KEY), _KEY, "anti"))
        ours = f"{quoted(self.main_key)} of {main.name}"
        theirs = f"{quoted(self.record['key'])} of {other.name}"
        if unmatched == rows:
            raise InputError(
                f"--join matches no row: {ours} holds {_such_as(lone)}, and {theirs} holds "
                f"{_such_as(_least_key(other))}. Name the columns that match, as in "
                "TABLE:MAIN=KEY. If they differ only in case, add --fold-ids."
            )
        warn(
            f"--join finds no match for {unmatched:,} of {counted(rows, 'row')}, so their new cells "
            f"are empty: {ours} holds {_such_as(lone)}, which {theirs} lacks."
        )


def read_join(given: SideSource, main: Table, options: TextOptions) -> Join:
    """Read `TABLE`, `TABLE:KEY`, `TABLE:MAIN=KEY` or `(table, key)`, and check its key."""
    source, keys = source_and_column(given)
    expected = (*main.columns, *(keys or "").split("="))
    table = Sample(open_side_table(source, "joined", options, expected)).table
    main_key, key = _key_columns(main, table, keys)
    names = _final_names([c for c in table.columns if c != key], main.columns, _short_name(source))
    keyed = _with_key(table, key).keep(_KEY, **names)
    record = {"source": table.details.get("source", table.name), "on": main_key, "key": key}
    record |= {"rows": keyed.keep(_KEY).count(), "columns_added": list(names)}
    return Join(_without_repeats(keyed, key), main_key, record)


def _key_columns(main: Table, other: Table, keys: str | None) -> tuple[str, str]:
    """Return the key's name in the main table and in the other."""
    if keys is None:
        theirs = {name.strip().casefold() for name in other.columns}
        shared = [name for name in main.columns if name.strip().casefold() in theirs]
        if not shared:
            raise InputError(
                f"--join finds no column that both tables have: {main.name} has "
                f"{list_columns(main)}, and {other.name} has {list_columns(other)}. Pair two of "
                'them as TABLE:MAIN=KEY, or in Python as (table, "MAIN=KEY").'
            )
        if len(shared) > 1:
            raise InputError(
                f"--join could match {main.name} and {other.name} on any of {listed(shared)}. "
                f'Choose one, as in TABLE:{shared[0]}, or in Python (table, "{shared[0]}").'
            )
        return shared[0], find_column(other, shared[0], "--join")
    ours, _, key = keys.partition("=")
    return find_column(main, ours, "--join"), find_column(other, key or ours, "--join")


def _short_name(source: Source) -> str:
    """Return `products` for data/products.csv.gz and for table:shop.products."""
    if not isinstance(source, str | os.PathLike):
        return "joined"
    path = os.fspath(source)
    if path.startswith("table:"):
        return re.split("[:.]", path)[-1]
    parts = [part.partition(".")[0] for part in re.split(r"[/\\#]", path)]
    return next((part for part in reversed(parts) if part and "*" not in part), "joined")


def _final_names(columns: Sequence[str], taken: Sequence[str], prefix: str) -> dict[str, str]:
    """Return the columns by their names after the join. Spark tells no names apart by case."""
    names, used = {}, {name.casefold() for name in taken}
    for column in columns:
        name = column
        while name.casefold() in used:
            name = f"{prefix}.{name}"
        names[name] = column
        used.add(name.casefold())
    return names


def _with_key(table: Table, column: str) -> Table:
    """Return the table with `_KEY` added: a copy of this column, cleaned as ids are."""
    try:
        return table.derive(_KEY, column, _as_ids)
    except InputError as error:
        raise InputError(f"--join cannot match on {quoted(column)}. {error.message}") from None


def _as_ids(table: Table, name: str) -> Table:
    """Clean a column as ids, and turn dates into text first."""
    return with_ids(_as_text(table, name) if pa.types.is_date(table.type_of(name)) else table, name)


def _as_text(table: Table, name: str) -> Table:
    return table.cast(name, pa.string())


def _without_repeats(table: Table, key: str) -> Table:
    """Return the table with one row for each key. Only rows that are wholly equal may repeat."""
    if _least_key(_repeated_keys(table)) is None:
        return table
    table = table.drop_null(_KEY).distinct()
    if (example := _least_key(_repeated_keys(table))) is None:
        return table
    first, second = sorted(
        table.filter(lambda column: column(_KEY) == example).head(2).to_pylist(), key=repr
    )
    name = next(name for name in first if repr(first[name]) != repr(second[name]))
    raise InputError(
        f"--join needs one row for each key, and in {table.name} the {quoted(key)} "
        f"{quoted(example)} repeats with different values: {quoted(name)} is {quoted(first[name])} "
        f"in one row and {quoted(second[name])} in another. Keep one of them, or choose another key."
    )


def _repeated_keys(table: Table) -> Table:
    counts = table.keep(_KEY).group([_KEY], rows=("count", "*"))
    return counts.filter(lambda column: column("rows") > 1)


def _least_key(table: Table) -> Any:
    """Return an example that is the same on both engines, or None if there is no key."""
    return table.keep(_KEY).group([], least=("min", _KEY)).to_arrow()["least"][0].as_py()


def _count_unmatched(main: Table, other: Table) -> int:
    return main.keep(_KEY).join(other.keep(_KEY), _KEY, "anti").count()


def _such_as(key: Any) -> str:
    return "empty cells" if key is None else f"keys such as {quoted(key)}"
