"""A run as tables of a catalogue: one partition of PREFIX_leaders and so on, and of PREFIX_runs.

No catalogue commits several tables at once. So the partition's row in PREFIX_runs is removed before
the first table changes, and the new one is written after the last: whenever the writer dies, that
table names only whole runs. Table properties mark the tables that we made, and no other is touched.
"""

import json
import re
import uuid
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, cast

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.errors import InputError, counted, listed, quoted
from orograph.io.stores.catalogue import CatalogueTable, Database
from orograph.io.table import Table
from orograph.journal import advance, stage, tell, warn
from orograph.options.out_tables import WritesTables
from orograph.spark.arrow import column
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import session

RUNS = "runs"

_RUN_ID = "run_id"
_RUNS_COLUMNS = (_RUN_ID, "command", "started", "saved", "record")
_PREFIX, _COMMAND, _KEYS = "orograph.prefix", "orograph.command", "orograph.partition"
# A column of one of these types takes the values of those before it, and a text column all of them.
_NUMBERS = ("tinyint", "smallint", "int", "bigint", "double")


@dataclass(frozen=True)
class OutTables:
    """Where in a catalogue a command's run goes."""

    command: str
    database: Database
    prefix: str
    partition: Mapping[str, str]  # Without keys, the run is all that its tables hold.
    picked: list[str] | None
    overwrite: bool

    @classmethod
    def of(cls, command: str, options: WritesTables) -> "OutTables":
        *database, prefix = cast(str, options.out_tables).split(".")
        return cls(
            command,
            Database(tuple(database or [session().catalog.currentDatabase()])),
            prefix.lower(),
            cast(dict[str, str], options.partition or {}),
            cast(list[str] | None, options.tables),
            options.overwrite,
        )

    def table(self, name: str) -> CatalogueTable:
        return CatalogueTable(self.database, f"{self.prefix}_{name}")

    def require_writable(self, known: Collection[str]) -> None:
        """Stop before the work if the run could not be saved, given the tables that it may have.

        A study does not say which tables it has, so for one `known` is empty.
        """
        self._existing(self._chosen(known) if known else self.picked or [])
        if self.database.ends_with_session():
            warn(
                f"This session has no metastore, so it forgets the tables in {self.database} when "
                "it ends. Set spark.sql.catalogImplementation=hive, or name another catalogue."
            )

    def write(self, record: Mapping[str, Any], tables: Mapping[str, Table]) -> str:
        """Replace the partition with this run, and return the id that its rows have."""
        # A study may have a table of its own that is named like that of the records.
        tables = {f"study_{n}" if n == RUNS else n: table for n, table in tables.items()}
        run_id, names = str(uuid.uuid4()), self._chosen(tables)
        with stage("write to the catalogue"):
            has_rows = self._existing(names)
            # Whatever can be refused is refused before any table changes.
            frames = {name: self._rows_of(name, tables[name], run_id) for name in names}
            counts = {name: tables[name].count() for name in names}
            frames[RUNS] = self._runs_row({**record, "tables": counts}, run_id)
            lacking = {
                name: self._lacking_columns(name, frame, exists=name in has_rows)
                for name, frame in frames.items()
            }
            # PREFIX_runs is made first, since it reserves the prefix for this command.
            for name in (RUNS, *names):
                self._make_room(name, lacking[name], exists=name in has_rows)
            self._clear([name for name in has_rows if has_rows[name] and name not in names])
            for done, name in enumerate(names, 1):
                self.table(name).replace_partition(self.partition, frames[name])
                advance(done, len(frames))
            for name in names:
                self._require_whole(name, run_id, counts[name])
            self.table(RUNS).replace_partition(self.partition, frames[RUNS])
        return run_id

    def _chosen(self, names: Collection[str]) -> list[str]:
        """Return the tables that --tables picks among `names`, by default all. Stop at another."""
        if unknown := [name for name in self.picked or () if name not in names]:
            raise InputError(
                f"--tables names {quoted(unknown[0])}. Choose among {', '.join(names)}."
            )
        return self.picked or list(names)

    def _existing(self, names: Collection[str]) -> dict[str, bool]:
        """Return, for each table of this prefix, whether the partition has rows there.

        It raises if the tables of these `names` may not be written.
        """
        if taken := [key for key in self.partition if key in _RUNS_COLUMNS]:
            raise self._key_is_a_column(taken[0], RUNS)
        if not self.database.exists():
            raise InputError(
                f"The catalogue has no database {self.database}. Create it, or check that this "
                "Spark session is connected to the metastore."
            )
        found = self.database.table_names(f"{self.prefix}_")
        has_rows = {
            name: not self.table(name).rows_in(self.partition).isEmpty()
            for name in (whole.lower().removeprefix(f"{self.prefix}_") for whole in found)
            if self._is_ours(name, is_needed=name in (*names, RUNS))
        }
        if not self.overwrite and (filled := [name for name in has_rows if has_rows[name]]):
            remedy = "choose another partition" if self.partition else "choose another prefix"
            raise InputError(
                f"{self.table(filled[0])} has rows{self._for_partition}. Add --overwrite to "
                f"replace them, or {remedy}."
            )
        return has_rows

    def _is_ours(self, name: str, is_needed: bool) -> bool:
        """Return whether we made this table for this prefix. Raise if it is in the run's way."""
        table = self.table(name)
        try:
            properties = table.properties()
        except SPARK_ERRORS:  # Someone else's table may be closed to us.
            if is_needed:
                raise
            return False
        if properties.get(_PREFIX) != self.prefix:
            if is_needed:
                raise InputError(
                    f"{table} was not made by orograph for this prefix, and is never overwritten. "
                    "Choose another prefix."
                )
            return False
        if properties[_COMMAND] != self.command:
            raise InputError(
                f"{table} holds runs of {properties[_COMMAND]}. Give {self.command} a prefix of "
                "its own."
            )
        keys = properties.get(_KEYS, "").split()
        if set(keys) != set(self.partition):
            remedy = "Give --partition exactly those keys" if keys else "Drop --partition"
            raise InputError(
                f"{table} is partitioned by {listed(keys) or 'no key'}. {remedy}, or choose "
                "another prefix."
            )
        return True

    def _rows_of(self, name: str, table: Table, run_id: str) -> DataFrame:
        """Return a table's rows with the run's id, under column names that any catalogue takes."""
        columns: dict[str, str] = {}  # The run's name for each of the catalogue's.
        for own in table.columns:
            plain = re.sub(r"\W", "_", own)
            if plain.lower() in self.partition:
                raise self._key_is_a_column(plain.lower(), name)
            if plain.lower() in (_RUN_ID, *map(str.lower, columns)):
                raise InputError(
                    f"{self.table(name)} would have two columns named {quoted(plain)}. Rename "
                    f"{quoted(own)}, or leave {name} out with --tables."
                )
            if plain != own:
                warn(f"The column {quoted(own)} is named {plain} in {self.table(name)}.")
            columns[plain] = own
        renamed = (column(own).alias(plain) for plain, own in columns.items())
        return table.to_spark().select(*renamed, F.lit(run_id).alias(_RUN_ID))

    def _runs_row(self, record: Mapping[str, Any], run_id: str) -> DataFrame:
        cells = (
            F.lit(run_id),
            F.lit(self.command),
            F.lit(record["started"]).cast("timestamp"),
            F.current_timestamp(),
            F.lit(json.dumps(record, allow_nan=False)),
        )
        return session().range(0, 1, 1, 1).select(*cells).toDF(*_RUNS_COLUMNS)

    def _lacking_columns(self, name: str, rows: DataFrame, exists: bool) -> dict[str, str]:
        """Return the types of the columns that the table lacks. Raise if another does not fit."""
        stored = self.table(name).types() if exists else {}
        stored = {own.lower(): kind for own, kind in stored.items()}
        lacking = {}
        for own, kind in rows.dtypes:
            if kind == "void":  # It has no value, so it waits for a run that gives it a type.
                continue
            if own.lower() not in stored:
                lacking[own] = kind
            elif not _fits(kind, stored[own.lower()]):
                raise InputError(
                    f"{self.table(name)} keeps {quoted(own)} as {stored[own.lower()]}, and this run "
                    f"has it as {kind}. Give the input the same types as before, or choose another "
                    "prefix."
                )
        return lacking

    def _make_room(self, name: str, lacking: Mapping[str, str], exists: bool) -> None:
        """Make the table if it does not exist, and otherwise add the columns that it lacks."""
        if not exists:
            marks = {_PREFIX: self.prefix, _COMMAND: self.command, _KEYS: " ".join(self.partition)}
            self.table(name).create(lacking, list(self.partition), marks)
        elif lacking:
            self.table(name).add_columns(lacking)

    def _clear(self, names: Collection[str]) -> None:
        """Remove the earlier run's record, and then its rows in tables that this run leaves out."""
        for name in sorted(names, key=lambda name: name != RUNS):
            self.table(name).clear_partition(self.partition)
            if name != RUNS:
                tell(
                    f"Removed the earlier run's rows{self._for_partition} from {self.table(name)}."
                )

    def _require_whole(self, name: str, run_id: str, expected: int) -> None:
        """Stop unless the partition holds just our rows. No lock keeps another writer out."""
        found = self.table(name).rows_in(self.partition)
        ((rows, ours),) = found.select(
            F.count("*"), F.count_if(column(_RUN_ID) == run_id)
        ).collect()
        if not rows == ours == expected:
            raise InputError(
                f"{self.table(name)} has {counted(rows, 'row')}{self._for_partition}, and {ours:,} "
                f"of this run's {expected:,}. Another run may be writing there: let it end, and "
                "run again with --overwrite."
            )

    def _key_is_a_column(self, key: str, name: str) -> InputError:
        return InputError(
            f"--partition has the key {quoted(key)}, which is a column of {self.table(name)}. "
            "Choose another key."
        )

    @property
    def _for_partition(self) -> str:
        values = " and ".join(f"{key} = {quoted(value)}" for key, value in self.partition.items())
        return f" for {values}" if values else ""


def _fits(kind: str, stored: str) -> bool:
    """Return whether a column of the `stored` type takes values of the type `kind`."""
    if kind in _NUMBERS and stored in _NUMBERS:
        return _NUMBERS.index(kind) <= _NUMBERS.index(stored)
    return kind == stored or (kind in _NUMBERS and stored == "string")
