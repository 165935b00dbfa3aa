"""Aggregates over each node's rows in the main table, such as `sum(sales_value)`."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Literal

import pyarrow as pa

from orograph.errors import InputError, quoted
from orograph.io.inputs.aliases import Aliases
from orograph.io.inputs.labels import commonest_values
from orograph.io.inputs.side_tables import SideTable
from orograph.io.inputs.sums import exact_sums, with_products
from orograph.io.schema.columns import find_column
from orograph.io.stores.locations import locate
from orograph.io.table import ArrowTable, Table
from orograph.io.values.ids import with_ids
from orograph.io.values.nested import is_list
from orograph.io.values.numbers import with_numbers
from orograph.options.aggregates import Aggregate, parse_aggregate
from orograph.options.shared import TextOptions

_ROW = "row"
_ONLY_PRODUCTS = "The only arithmetic is a product of columns, as in sum(price * quantity)."
_LIKE_A_PATH = re.compile(r"[/\\.:*]")


def asked_aggregates(table: Table, options: TextOptions) -> dict[str, Aggregate]:
    """Return the aggregates in --heights and --attributes, by the text that the user gave.

    Each has its column as the table spells it. A file of the same name wins over an aggregate.
    """
    asked = [
        ("--heights", options.heights),
        *(("--attributes", a) for a in options.attributes or ()),
    ]
    names, found = {name.strip().casefold() for name in table.columns}, {}
    for flag, given in asked if options.is_binding else ():
        aggregate = parse_aggregate(given)
        if not aggregate and flag == "--attributes" and isinstance(given, str):
            is_column = given.strip().casefold() in names or not _LIKE_A_PATH.search(given)
            aggregate = Aggregate("commonest", given) if is_column else None
        if aggregate and not (":" not in given and locate(given).exists()):
            found[given] = _with_its_column(aggregate, table, flag)
    return found


def _with_its_column(aggregate: Aggregate, table: Table, flag: str) -> Aggregate:
    """Check that the aggregate is supported, and return it with the table's own column name."""
    counts_rows = aggregate == Aggregate("count", "*")
    if not counts_rows and (
        aggregate.column == "*" or (aggregate.is_distinct and aggregate.function != "count")
    ):
        raise InputError(
            f"{flag} is {quoted(str(aggregate))}. Give sum(COL), mean(COL), min(COL), max(COL), "
            "count(*) or count(distinct COL)."
        )
    if counts_rows:
        return aggregate
    try:
        return aggregate._replace(column=find_column(table, aggregate.column, flag))
    except InputError as error:
        if re.search(r"[+/(]| - ", aggregate.column):
            raise InputError(f"{error.message} {_ONLY_PRODUCTS}") from None
        if "*" not in aggregate.column or aggregate.function in ("count", "commonest"):
            raise
    names = (name.strip(" `'\"") for name in aggregate.column.split("*"))
    factors = tuple(_factor(table, name, flag) for name in names)
    return aggregate._replace(column=" * ".join(factors), factors=factors)


def _factor(table: Table, name: str, flag: str) -> str:
    """Return the column that a factor names. A number is refused: it would be read as a position."""
    if name.isdecimal() and name not in table.columns:
        raise InputError(f"{flag} multiplies by the number {name}. {_ONLY_PRODUCTS}")
    return find_column(table, name, flag)


def value_roles(aggregates: Mapping[str, Aggregate]) -> dict[str, str]:
    """Return a role for each column that is aggregated, as `Table.select` takes them."""
    columns = dict.fromkeys(column for one in aggregates.values() for column in one.columns)
    return {f"value_{number}": column for number, column in enumerate(columns)}


@dataclass(frozen=True)
class NodeRows:
    """The main table's rows, as aggregates see them: repeats too, and lists not yet exploded."""

    table: Table  # The roles' columns, and those of `value_roles`.
    roles: Sequence[str]  # Those that hold nodes: the account, or both ends of an edge.
    aggregates: Mapping[str, Aggregate]
    aliases: Aliases | None
    decimal: str | None

    def asked_as(self, given: object) -> Aggregate | None:
        """Return the aggregate that this value of an option stands for, if it stands for one."""
        return self.aggregates.get(given) if isinstance(given, str) else None

    @cached_property
    def by_node(self) -> Table:
        """A row for each node that a row names: `id`, the values, and `time` if there is one.

        Where a row may name several nodes, or one node twice, it has its number in `row`.
        """
        others = [*value_roles(self.aggregates), *(c for c in self.table.columns if c == "time")]
        table = self.table.keep(*self.roles, *others)
        if len(self.roles) > 1 or is_list(table.type_of(self.roles[0])):
            table, others = table.with_row_numbers(_ROW), [*others, _ROW]
        ends = [with_ids(table.keep(*others, id=role).explode("id"), "id") for role in self.roles]
        if len({end.type_of("id") for end in ends}) > 1:
            ends = [end.cast("id", pa.string()) for end in ends]
        rows = reduce(lambda one, other: one.union(other), ends).drop_null("id")
        return self.aliases.replace_ids(rows, "id") if self.aliases else rows

    def side_table(self, aggregate: Aggregate, role: str) -> SideTable:
        """Return each node's value, as if the user had given a table of them."""
        found = self.reduce(self.by_node, ["id"], aggregate).rename_columns(["id", role])
        if len(found) == 0:
            raise InputError(
                f"{aggregate} has no value: the column {quoted(aggregate.column)} of "
                f"{self.table.name} is empty in every row that is kept. Choose another."
            )
        source = self.table.details.get("source", self.table.name)
        return SideTable(
            role,
            ArrowTable(f"{aggregate} of {self.table.name}", found),
            {"source": source, "columns": {role: str(aggregate)}},
            None,
            aggregate=aggregate,
        )

    def reduce(self, rows: Table, keys: Sequence[str], aggregate: Aggregate) -> pa.Table:
        """Return the keys and the aggregate's `value` of each group among some rows of `by_node`.

        Empty cells are skipped, as in SQL, and a group with nothing else is left out.
        """
        once = [*keys, *(name for name in rows.columns if name == _ROW)]
        if aggregate.column == "*":
            rows = rows.keep(*once).distinct() if _ROW in once else rows
            return rows.group(keys, value=("count", "*")).to_arrow()
        role_of = {column: role for role, column in value_roles(self.aggregates).items()}
        first, *others = (role_of[column] for column in aggregate.columns)
        factors = {f"factor_{number}": role for number, role in enumerate(others)}
        rows = rows.keep(*once, value=first, **factors)
        for factor, column in zip(factors, aggregate.columns[1:], strict=True):
            rows = self._with_numbers(_without_empty_cells(rows, factor), aggregate, factor, column)
        if factors:
            rows = _without_empty_cells(rows)
            rows = self._with_numbers(rows, aggregate, "value", aggregate.columns[0])
            rows = rows.map_batches(partial(with_products, list(factors)))
        if aggregate.function != "commonest":
            rows = _without_empty_cells(rows.explode("value") if aggregate.is_distinct else rows)
        rows = rows.distinct().keep(*keys, "value") if _ROW in once else rows
        return self._reduce_values(rows, keys, aggregate).drop_null()

    def _reduce_values(self, rows: Table, keys: Sequence[str], aggregate: Aggregate) -> pa.Table:
        """Return the keys and the aggregate of the column `value` for each group."""
        function = aggregate.function
        if function == "commonest":
            return commonest_values(rows.keep("id", label="value"), aggregate.column)
        if aggregate.is_distinct:
            rows = with_ids(rows, "value") if rows.type_of("value") == pa.string() else rows
            return rows.group(keys, value=("count_distinct", "value")).to_arrow()
        if function == "count":
            return rows.group(keys, value=("count", "*")).to_arrow()
        rows = self._with_numbers(rows, aggregate, "value", aggregate.column)
        if function in ("sum", "mean"):
            return exact_sums(rows, keys, is_mean=function == "mean")
        end: Literal["min", "max"] = "min" if function == "min" else "max"
        return rows.group(keys, value=(end, "value")).to_arrow()

    def _with_numbers(self, rows: Table, aggregate: Aggregate, name: str, column: str) -> Table:
        """Return the rows with numbers in `name`, or raise an error about the user's `column`."""
        decimal = self.decimal
        if pa.types.is_decimal(rows.type_of(name)):
            # The engines round a decimal to different floats, and its text to the same one.
            rows, decimal = rows.cast(name, pa.string()), "."
        try:
            return with_numbers(rows, name, decimal)
        except InputError as error:
            raise InputError(
                f"{aggregate} needs numbers in the column {quoted(column)}. "
                f"{error.message} If a text stands for no value, name it with --missing."
            ) from None


def _without_empty_cells(rows: Table, name: str = "value") -> Table:
    """Return the rows that have a value in this column. What --missing names is none."""
    rows, kind = rows.drop_null(name), rows.type_of(name)
    empty: list[str | float] = []
    for text in ("", *rows.details.get("missing", ())):
        if kind in (pa.string(), pa.large_string()):
            empty.append(text)
        elif pa.types.is_integer(kind) or pa.types.is_floating(kind):
            with suppress(ValueError):
                empty.append(int(text) if pa.types.is_integer(kind) else float(text))
    return rows.filter(lambda column: ~column(name).isin(empty)) if empty else rows
