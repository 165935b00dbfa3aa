"""A table, which is in Arrow on the driver or a DataFrame on Spark, and moves only when it must.

`filter`, `join`, `group`, `explode`, `distinct` and their like give the same rows in both places,
though not in the same order. Write a step with them, and it runs on both engines.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, Literal, ParamSpec, Self, TypeAlias, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StructType

from orograph.errors import InputError, quoted
from orograph.graph.arrays import NONE, Longs
from orograph.ids import find_ids
from orograph.spark.arrow import column, gather, scatter
from orograph.spark.ids import encode
from orograph.spark.internals import from_arrow_schema, to_arrow_schema
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.scratch import Scratch, keep_for_run
from orograph.spark.workers import prepare_workers

Others = ParamSpec("Others")
Outcome = TypeVar("Outcome")
AnyTable = TypeVar("AnyTable", "ArrowTable", "SparkTable", "Table")
# Gets a function from a column's name to the column, as in `lambda column: column("n") > 0`. It may
# use what Arrow's and Spark's expressions share: comparisons, `isin`, `&`, `|` and `~`.
RowTest: TypeAlias = Callable[[Callable[[str], Any]], Any]
# A function and its column. As in SQL it skips nulls, and a count of "*" counts the rows.
Reduction: TypeAlias = tuple[Literal["sum", "min", "max", "count", "count_distinct"], str]
SortKey: TypeAlias = tuple[str, Literal["ascending", "descending"]]
JoinType: TypeAlias = Literal["left", "anti"]
# Gets a table and a column's name. It changes only that column, and keeps each row in its place.
ColumnStep: TypeAlias = Callable[["Table", str], "Table"]
ArrayStep: TypeAlias = Callable[[pa.Array], pa.Array]  # Gives one value for each that it gets.

_MOST_BROADCAST_BYTES = 64 << 20
_MOST_LISTED_VALUES = 1000


@dataclass(frozen=True)
class Table(ABC):
    """Named columns on the driver or on Spark, with what is known of where they came from."""

    name: str  # For messages: the path, or what the table is for.
    details: dict[str, Any] = field(default_factory=dict, kw_only=True)  # How it was read.
    known_rows: int | None = field(default=None, kw_only=True)
    nodes: pa.Table | None = field(default=None, kw_only=True)  # Those of a network file.
    labels: "Table | None" = field(default=None, kw_only=True)  # Rows of id and --label-column.

    @property
    @abstractmethod
    def columns(self) -> list[str]: ...

    @abstractmethod
    def count(self) -> int: ...

    @abstractmethod
    def select(self, /, **columns: str) -> Self:
        """Return only these columns, renamed: `select(follower="user_id")`.

        On Spark this also checkpoints a user's query, so that it is evaluated once.
        """

    @abstractmethod
    def to_arrow(self) -> pa.Table: ...

    def to_spark(self) -> DataFrame:
        return scatter(self.to_arrow())

    def batches(self) -> Iterator[pa.Table]:
        """Yield the rows on the driver, in as many parts as suit the table."""
        yield self.to_arrow()

    def gathered(self) -> "ArrowTable":
        """Return the whole table in the driver's memory."""
        return ArrowTable(
            self.name, self.to_arrow(), details=self.details, nodes=self.nodes, labels=self.labels
        )

    def apply(
        self,
        on_driver: Callable[Concatenate["ArrowTable", Others], Outcome],
        on_spark: Callable[Concatenate["SparkTable", Others], Outcome],
        *others: Others.args,
        **named: Others.kwargs,
    ) -> Outcome:
        """Call `on_spark` if the table is on Spark, and otherwise `on_driver` with it in memory.

        Either gets the table, followed by the other arguments.
        """
        if isinstance(self, SparkTable):
            return on_spark(self, *others, **named)
        return on_driver(self.gathered(), *others, **named)

    def head(self, rows: int, order: Sequence[SortKey] = ()) -> pa.Table:
        """Return the first rows on the driver, after sorting by the keys in `order`, if any."""
        data = self.to_arrow()
        return (data.sort_by(list(order)) if order else data).slice(0, rows)

    def checkpoint(self, scratch: Scratch) -> "Table":
        """Return the same rows, which on Spark are computed now and held by `scratch`."""
        return self

    def rows_with(self, name: str, values: Sequence[Any]) -> pa.Table:
        """Return, on the driver, the rows that have one of the values in this column."""
        return pa.concat_tables(
            rows.filter(pc.is_in(rows[name], pa.array(values, rows[name].type)))
            for rows in self.batches()
        )

    def keep(self, /, *columns: str, **renamed: str) -> Self:
        """Return these columns, and others under new names. Unlike `select`, it stores no query."""
        return self.select(**{name: name for name in columns}, **renamed)

    # A table that is neither in memory nor on Spark is read whole for the operations below, so
    # select its columns first.

    def type_of(self, name: str) -> pa.DataType:
        """Return the Arrow type of a column."""
        return self.keep(name).gathered().type_of(name)

    def filter(self, test: RowTest) -> "Table":
        """Return the rows for which the test is true, and so not those for which it is null."""
        return self.gathered().filter(test)

    def drop_null(self, *columns: str) -> "Table":
        """Return the rows that have a value in each of these columns. NaN is no value."""
        return self.gathered().drop_null(*columns)

    def join(self, other: "Table", key: str, how: JoinType = "left") -> "Table":
        """Return the rows with the columns of `other` added, from its row with the same `key`.

        No two rows of `other` may have the same key, and the tables share no other column's name.
        The keys have one type. A null key matches nothing. An anti join returns the rows that
        have no match, as they are.
        """
        return self.gathered().join(other, key, how)

    def group(self, keys: Sequence[str], /, **reductions: Reduction) -> "Table":
        """Return a row for each distinct value of the keys, with a column for each reduction."""
        return self.gathered().group(keys, **reductions)

    def explode(self, name: str) -> "Table":
        """Return a row for each value in a column of lists. An empty list gives one with a null.

        A column that holds no lists stays as it is.
        """
        return self.gathered().explode(name)

    def distinct(self) -> "Table":
        """Return each distinct row once."""
        return self.gathered().distinct()

    def union(self, other: "Table") -> "Table":
        """Return the rows of both tables, which have the same columns and are in the same place."""
        return self.gathered().union(other)

    def cast(self, name: str, kind: pa.DataType) -> "Table":
        """Return the table with one column in another type, which must hold all its values."""
        return self.gathered().cast(name, kind)

    def with_row_numbers(self, name: str) -> "Table":
        """Return the table with a new column that has a different integer in each row."""
        return self.gathered().with_row_numbers(name)

    def map_batches(self, change: Callable[[pa.Table], pa.Table]) -> "Table":
        """Return what `change` makes of the rows. It may get them in any number of batches."""
        return self.gathered().map_batches(change)

    def map_column(self, name: str, change: ArrayStep, kind: pa.DataType) -> "Table":
        """Replace a column by what `change` makes of it, in batches. The result is of type `kind`."""
        return self.gathered().map_column(name, change, kind)

    def encode(self, ids: pa.Array, *columns: str) -> "Table":
        """Replace the ids in these columns by their places in `ids`. Rows with others are dropped."""
        return self.gathered().encode(ids, *columns)

    def coalesce(self, name: str, *sources: str) -> "Table":
        """Add or replace the column `name`, as the first of the `sources` that is not null."""
        return self.gathered().coalesce(name, *sources)

    def derive(self, name: str, source: str, step: ColumnStep) -> "Table":
        """Add or replace the column `name`, as a copy of `source` that has been through `step`."""
        return self.gathered().derive(name, source, step)


@dataclass(frozen=True)
class ArrowTable(Table):
    """A table in the driver's memory."""

    data: pa.Table
    lines: Longs | None = None  # Each row's line, for a single text file.

    @property
    def columns(self) -> list[str]:
        return list(self.data.column_names)

    def count(self) -> int:
        return int(self.data.num_rows)

    def select(self, /, **columns: str) -> Self:
        return replace(
            self, data=pa.table({role: self.data[name] for role, name in columns.items()})
        )

    def to_arrow(self) -> pa.Table:
        return self.data

    def gathered(self) -> Self:
        return self

    def with_column(self, name: str, values: Any) -> Self:
        """Replace the column of this name, or else add it."""
        columns = dict(zip(self.columns, self.data.columns, strict=True))
        return replace(self, data=pa.table(columns | {name: values}))

    def take(self, rows: Longs) -> Self:
        lines = None if self.lines is None else self.lines[rows]
        return replace(self, data=self.data.take(rows), lines=lines)

    def type_of(self, name: str) -> pa.DataType:
        return self.data[name].type

    def filter(self, test: RowTest) -> Table:
        return self._with_rows(self.data.filter(test(pc.field)))

    def drop_null(self, *columns: str) -> Table:
        table = self
        for name in columns:
            is_null = pc.is_null(table.data[name], nan_is_null=True)
            if pc.any(is_null).as_py():
                table = replace(table.take(np.flatnonzero(pc.invert(is_null))), known_rows=None)
        return table

    def join(self, other: Table, key: str, how: JoinType = "left") -> Table:
        found = rows_for_keys(other, key, self.data[key]).to_arrow()
        rows = matching_rows(self.data[key], found[key])
        if how == "anti":
            return replace(self.take(np.flatnonzero(rows.is_null())), known_rows=None)
        table = self
        for name in found.column_names:
            table = table if name == key else table.with_column(name, found[name].take(rows))
        return table

    def group(self, keys: Sequence[str], /, **reductions: Reduction) -> Table:
        asked = [([], "count_all") if of == "*" else (of, how) for how, of in reductions.values()]
        found = self.data.group_by(list(keys)).aggregate(asked)  # The keys come first.
        return self._with_rows(found.rename_columns([*keys, *reductions]))

    def explode(self, name: str) -> Table:
        kind = self.type_of(name)
        if not (pa.types.is_list(kind) or pa.types.is_large_list(kind)):
            return self
        lists = self.data[name].combine_chunks()
        values = pc.list_flatten(lists)
        empty = np.flatnonzero(pc.list_value_length(lists).fill_null(0).to_numpy() == 0)
        # Taking rows of the lists themselves would copy each list once for each of its values.
        rows = self.with_column(name, pa.nulls(len(lists))).take(
            np.concatenate((pc.list_parent_indices(lists).to_numpy(), empty))
        )
        values = pa.concat_arrays([values, pa.nulls(len(empty), values.type)])
        return replace(rows.with_column(name, values), known_rows=None)

    def distinct(self) -> Table:
        # Arrow cannot group by lists or records, so those are compared as text.
        keys = {
            str(place): pa.array(map(repr, cells.to_pylist()), pa.string())
            if pa.types.is_nested(cells.type)
            else cells
            for place, cells in enumerate(self.data.columns)
        }
        numbered = pa.table({**keys, "row": np.arange(self.count())})
        first = numbered.group_by(list(keys)).aggregate([("row", "min")])["row_min"]
        return replace(self.take(np.sort(first.to_numpy())), known_rows=None)

    def union(self, other: Table) -> Table:
        return self._with_rows(pa.concat_tables([self.data, other.to_arrow().select(self.columns)]))

    def cast(self, name: str, kind: pa.DataType) -> Table:
        return self.with_column(name, self.data[name].cast(kind))

    def with_row_numbers(self, name: str) -> Table:
        return self.with_column(name, np.arange(self.count()))

    def map_batches(self, change: Callable[[pa.Table], pa.Table]) -> Table:
        return self._with_rows(change(self.data))

    def map_column(self, name: str, change: ArrayStep, kind: pa.DataType) -> Table:
        return self.with_column(name, change(self.data[name].combine_chunks()))

    def encode(self, ids: pa.Array, *columns: str) -> Table:
        table, is_known = self, np.ones(self.count(), np.bool_)
        for name in columns:
            numbers = find_ids(self.data[name], ids)
            table = table.with_column(name, numbers)
            is_known &= numbers != NONE
        return table if is_known.all() else table._with_rows(table.data.filter(is_known))

    def coalesce(self, name: str, *sources: str) -> Table:
        return self.with_column(name, pc.coalesce(*(self.data[source] for source in sources)))

    def derive(self, name: str, source: str, step: ColumnStep) -> Table:
        return self.with_column(name, step(self.select(cell=source), "cell").to_arrow()["cell"])

    def _with_rows(self, data: pa.Table) -> Table:
        """Return the table with other rows, forgetting the old ones' count and line numbers."""
        return replace(self, data=data, lines=None, known_rows=None)

    def bad_row(self, row: int, fault: str) -> InputError:
        """Return an error that shows this row's cells, its line if that is known, and the fault."""
        line = "" if self.lines is None else f", line {self.lines[row]:,}"
        return row_error(self.name + line, self.data.slice(row, 1).to_pylist()[0], fault)


@dataclass(frozen=True)
class SparkTable(Table):
    """A table that is a Spark DataFrame."""

    data: DataFrame
    # A user's query may be costly, or give other rows each time. `select` evaluates it, once.
    is_query: bool = field(default=False, kw_only=True)

    @property
    def columns(self) -> list[str]:
        return list(self.data.columns)

    def count(self) -> int:
        return self.data.count() if self.known_rows is None else self.known_rows

    def select(self, /, **columns: str) -> Self:
        names = self.columns
        if len(set(map(str.lower, names))) == len(names):
            data = self.data.select(*(column(name).alias(role) for role, name in columns.items()))
        else:  # Spark cannot tell account from Account but by place.
            data = self.data.toDF(*(f"_{place}" for place in range(len(names)))).select(
                *(column(f"_{names.index(name)}").alias(role) for role, name in columns.items())
            )
        return replace(self, data=keep_for_run(data) if self.is_query else data, is_query=False)

    def keep(self, /, *columns: str, **renamed: str) -> Self:
        kept = replace(self, is_query=False).select(**{name: name for name in columns}, **renamed)
        return replace(kept, is_query=self.is_query)

    def to_arrow(self) -> pa.Table:
        return gather(self.data)

    def to_spark(self) -> DataFrame:
        return self.data

    def head(self, rows: int, order: Sequence[SortKey] = ()) -> pa.Table:
        keys = [column(name).desc() if way == "descending" else column(name) for name, way in order]
        return gather((self.data.orderBy(*keys) if keys else self.data).limit(rows))

    def checkpoint(self, scratch: Scratch) -> Table:
        return replace(self, data=scratch.keep(self.data))

    def rows_with(self, name: str, values: Sequence[Any]) -> pa.Table:
        if len(values) <= _MOST_LISTED_VALUES:  # Spark can then skip files.
            return gather(self.data.where(column(name).isin(list(values))))
        keys = pa.chunked_array([values], self.type_of(name))
        return rows_for_keys(self, name, keys).to_arrow().select(self.columns)

    def with_column(self, name: str, values: Any) -> Self:
        return replace(self, data=self.data.withColumn(name, values))

    def type_of(self, name: str) -> pa.DataType:
        return to_arrow_schema(self.data.select(column(name)).schema)[0].type

    def filter(self, test: RowTest) -> Table:
        return self._with_rows(self.data.where(test(column)))

    def drop_null(self, *columns: str) -> Table:
        data = self.data
        for name in columns:
            data = data.where(column(name).isNotNull())
            if self.data.schema[name].dataType.typeName() in ("float", "double"):
                data = data.where(~F.isnan(column(name)))
        return self._with_rows(data)

    def join(self, other: Table, key: str, how: JoinType = "left") -> Table:
        right = other.data if isinstance(other, SparkTable) else _join_side(other.to_arrow())
        added = [name for name in other.columns if name != key and how == "left"]
        return replace(
            self,
            data=self.data.join(right, key, how).select(*map(column, [*self.columns, *added])),
            known_rows=self.known_rows if how == "left" else None,
            is_query=self.is_query or (isinstance(other, SparkTable) and other.is_query),
        )

    def group(self, keys: Sequence[str], /, **reductions: Reduction) -> Table:
        asked = [
            getattr(F, how)(F.lit(1) if of == "*" else column(of)).alias(name)
            for name, (how, of) in reductions.items()
        ]
        return self._with_rows(self.data.groupBy(*map(column, keys)).agg(*asked))

    def explode(self, name: str) -> Table:
        if self.data.schema[name].dataType.typeName() != "array":
            return self
        return self._with_rows(self.data.withColumn(name, F.explode_outer(column(name))))

    def distinct(self) -> Table:
        return self._with_rows(self.data.distinct())

    def union(self, other: Table) -> Table:
        return self._with_rows(self.data.unionByName(other.to_spark()))

    def cast(self, name: str, kind: pa.DataType) -> Table:
        field = from_arrow_schema(pa.schema({name: kind}))[0]
        return self.with_column(name, column(name).cast(field.dataType))

    def with_row_numbers(self, name: str) -> Table:
        # The rows are stored: if Spark computed them again, it might number them differently.
        numbered = self.data.withColumn(name, F.monotonically_increasing_id())
        return replace(self, data=keep_for_run(numbered), is_query=False)

    def map_batches(self, change: Callable[[pa.Table], pa.Table]) -> Table:
        prepare_workers()
        schema = from_arrow_schema(change(to_arrow_schema(self.data.schema).empty_table()).schema)

        def changed(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            for batch in batches:
                yield from change(pa.Table.from_batches([batch])).to_batches()

        return self._with_rows(map_in_arrow(self.data, changed, schema))

    def map_column(self, name: str, change: ArrayStep, kind: pa.DataType) -> Self:
        prepare_workers()
        place, fields = self.columns.index(name), list(self.data.schema)
        fields[place] = from_arrow_schema(pa.schema({name: kind}))[0]

        def changed(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            for batch in batches:
                columns = batch.columns
                columns[place] = change(columns[place])
                yield pa.record_batch(columns, names=batch.schema.names)

        return replace(self, data=map_in_arrow(self.data, changed, StructType(fields)))

    def encode(self, ids: pa.Array, *columns: str) -> Table:
        return self._with_rows(encode(self.data, ids, *columns))

    def coalesce(self, name: str, *sources: str) -> Table:
        return self.with_column(name, F.coalesce(*map(column, sources)))

    def derive(self, name: str, source: str, step: ColumnStep) -> Table:
        # The step gets a plain name, which needs no quotes in Spark's SQL.
        changed = step(self.with_column("_cell", column(source)), "_cell").to_spark()
        return replace(self, data=changed.withColumn(name, column("_cell")).drop("_cell"))

    def _with_rows(self, data: DataFrame) -> Table:
        """Return the table with other rows, forgetting the old ones' count."""
        return replace(self, data=data, known_rows=None)

    def first_error(self, is_bad: Column, fault: str) -> InputError | None:
        """Return an error that shows a row for which `is_bad` holds, or None if there is none."""
        row = self.data.where(is_bad).first()
        return row_error(self.name, row.asDict(), fault) if row else None


def matching_rows(keys: pa.ChunkedArray, others: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return, for each of `keys`, the place of the same key in `others`, or null."""
    return pc.index_in(keys, value_set=others, skip_nulls=True)


def rows_for_keys(table: Table, key: str, keys: pa.ChunkedArray) -> Table:
    """Return a table on the driver that has at least the rows with these keys.

    A table on Spark may be far larger than the driver, so Spark picks out those rows.
    """
    if not isinstance(table, SparkTable):
        return table
    wanted = scatter(pa.table({key: keys.unique()}))
    return replace(table, data=table.data.join(wanted, key, "semi")).gathered()


def _join_side(rows: pa.Table) -> DataFrame:
    """Return rows from the driver as the right side of a join on Spark."""
    # Spark would take times without a zone to be in UTC, so those travel as text.
    local = [f.name for f in rows.schema if pa.types.is_timestamp(f.type) and not f.type.tz]
    types = [f.with_type(pa.string()) if f.name in local else f for f in rows.schema]
    frame = scatter(rows.cast(pa.schema(types)))
    for name in local:
        frame = frame.withColumn(name, column(name).cast("timestamp_ntz"))
    return F.broadcast(frame) if rows.nbytes <= _MOST_BROADCAST_BYTES else frame


def row_error(place: str, row: dict[str, Any], fault: str) -> InputError:
    """Return an error that names the place, the row's cells and the fault."""
    cells = ", ".join(
        f"{name} {'empty' if value is None else quoted(value)}" for name, value in row.items()
    )
    return InputError(f"{place}, the row with {cells}: {fault}")
