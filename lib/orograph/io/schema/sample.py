"""What the values of a column say, judged from a table's first rows."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import pyarrow as pa
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.io import column_names
from orograph.io.lazy_tables import ROWS, LazyTable, lazy_head
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.dates import looks_like_date
from orograph.io.values.lists import list_values
from orograph.io.values.nested import flat, flattened, is_list
from orograph.io.values.records import record_lists, row_for_each_record
from orograph.spark.arrow import column, gather
from orograph.spark.internals import to_arrow_schema

_SIGN = r"(?:\s?[$¢-¥\u20a0-\u20c0]\s?)?"  # Of a currency.
_NUMBER = re.compile(rf"\s*[-+]?{_SIGN}-?[.,]?\d[\d.,' \u00a0\u202f]*([eE][-+]?\d+)?{_SIGN}\s*")
_FRACTION = re.compile(r"[-+]?(0|[1-9]\d*)?[.,]\d*[1-9]\d*([eE]-\d+)?")
_INDEX = re.compile(r"Unnamed: 0(\.\d+)?|\.\.\.1|__index_level_0__|")
_UNIX_SECONDS = (3e8, 4e9)  # From 1979 to 2096.
_PLAIN = (T.NumericType, T.StringType, T.BooleanType)
_DATES = (T.DateType, T.TimestampType, T.TimestampNTZType)


def _data(table: ArrowTable | SparkTable) -> Any:
    return table.data


class Sample:
    """A table, with its nested fields as columns, whose columns are judged by its first rows.

    On Spark no job runs until a value is needed.
    """

    def __init__(self, table: Table) -> None:
        self._head = lazy_head(table) if isinstance(table, LazyTable) else None
        self.table = flattened(table, self._head)
        self._columns = self.table.columns
        self._cells: dict[str, list[Any]] = {}
        stored: Any = self._head if self._head is not None else table.apply(_data, _data)
        self._lists_of = record_lists(stored.schema)
        self.unnest(self._columns, least=len(self._columns))

    def unnest(self, columns: Sequence[str], least: int) -> None:
        """Explode each list of records that holds at least `least` of these columns, in place."""
        outer = Counter(lists[0] for name in columns if (lists := self._lists_of.get(name)))
        shared = next((name for name, count in outer.items() if count >= max(least, 1)), None)
        if shared is None:
            return
        fields = [name for name, lists in self._lists_of.items() if lists[:1] == (shared,)]
        self._lists_of |= {name: self._lists_of[name][1:] for name in fields}
        if self._head is not None:
            self._head = row_for_each_record(ArrowTable("", self.head), fields).head(ROWS)
        self.table, self._cells = row_for_each_record(self.table, fields), {}
        vars(self).pop("head", None)
        self.unnest(columns, least)

    @cached_property
    def head(self) -> pa.Table:
        """The first rows, on the driver. On Spark, columns of lists, maps or bytes are left out."""
        if self._head is not None:
            return flat(self._head)
        if not isinstance(self.table, SparkTable):
            return self.table.head(ROWS)
        alike = Counter(map(str.lower, self.table.columns))  # Spark cannot tell these apart.
        chosen = [
            column(f.name).cast("string") if isinstance(f.dataType, _DATES) else column(f.name)
            for f in self.table.data.schema.fields
            if isinstance(f.dataType, _PLAIN + _DATES) and alike[f.name.lower()] == 1
        ]
        return gather(self.table.data.select(*chosen or [F.lit(0)]).limit(ROWS))

    def narrow(self, rows: Table) -> None:
        """Replace the table by some of its rows, but keep the whole table's first rows."""
        _ = self.head
        self.table = rows

    def lazy_type(self, name: str) -> pa.DataType | None:
        """Return a lazy table's column type from its first rows, or None if unknown or not lazy."""
        place = -1 if self._head is None else self.head.schema.get_field_index(name)
        return self.head.schema.field(place).type if place >= 0 else None

    def type_of(self, name: str) -> pa.DataType | None:
        """Return a column's Arrow type. On Spark, None unless number, text, boolean or date."""
        if isinstance(self.table, SparkTable):
            field = self.table.data.schema[name]
            is_plain = isinstance(field.dataType, (*_PLAIN, *_DATES, T.NullType))
            return to_arrow_schema(T.StructType([field]))[0].type if is_plain else None
        if name in self.head.column_names:
            return self.head.schema.field(name).type
        return self.table.select(cell=name).head(1)["cell"].type  # The first file lacks it.

    def holds_lists(self, name: str) -> bool:
        if isinstance(self.table, SparkTable):
            return isinstance(self.table.data.schema[name].dataType, T.ArrayType)
        return is_list(self.type_of(name))

    def of_values(self, name: str) -> "Sample":
        """Return a sample of the values in a column's lists, or this one if it has no lists."""
        if not self.holds_lists(name):
            return self
        table = self.table
        if not isinstance(table, SparkTable) and name in self.head.column_names:
            table = ArrowTable(table.name, self.head, details=table.details)
        return Sample(list_values(table, name))

    def cells(self, name: str) -> list[Any]:
        """Return a column's cells in the first rows, with dates and times as text."""
        if name not in self._cells:
            place = self.head.schema.get_field_index(name)
            found = self.head.column(place) if place >= 0 else pa.array([])
            if pa.types.is_temporal(found.type):  # Python cannot hold every instant.
                found = found.cast(pa.string())
            self._cells[name] = found.to_pylist()
        return self._cells[name]

    def values(self, name: str) -> list[Any]:
        """Return a column's cells in the first rows, without the empty ones and NaN."""
        return [
            cell for cell in self.cells(name) if cell is not None and cell == cell and cell != ""
        ]

    def texts(self, name: str) -> list[str]:
        """Return those of a column's `values` that are text."""
        if isinstance(self.table, SparkTable) and not isinstance(
            self.table.data.schema[name].dataType, T.StringType
        ):
            return []
        return [value for value in self.values(name) if isinstance(value, str)]

    def is_empty(self, name: str) -> bool:
        return bool(self.cells(name)) and not self.values(name)

    def is_numeric(self, name: str) -> bool:
        return self._mostly(name, lambda v: not isinstance(v, bool) and _NUMBER.fullmatch(str(v)))

    def is_date(self, name: str) -> bool:
        missing = self.table.details.get("missing", ())
        values = [value for value in self.values(name) if value not in missing][:200]
        return 2 * sum(isinstance(v, str) and looks_like_date(v) for v in values) > len(values)

    def is_unix_time(self, name: str) -> bool:
        least, most = _UNIX_SECONDS

        def fits(value: Any) -> bool:
            number = float(value) if re.fullmatch(r"\d+(\.\d+)?", str(value)) else 0
            return least < number < most or least < number / 1000 < most

        return self._mostly(name, fits)

    def has_fractions(self, name: str) -> bool:
        """Return whether any sampled value is stored as a float and is not whole."""
        return any(isinstance(value, float) and value % 1 for value in self.values(name))

    def is_fractional(self, name: str) -> bool:
        """Return whether at least half of a numeric column's values have decimals, as text too.

        Such a column may still hold ids, as the codes 250.01 and 401.9 are.
        """
        values = [str(value) for value in self.values(name)[:200]]
        return self.is_numeric(name) and 2 * sum(
            map(bool, map(_FRACTION.fullmatch, values))
        ) >= len(values)

    def is_boolean(self, name: str) -> bool:
        values = self.values(name)[:200]
        return bool(values) and all(str(value).casefold() in ("true", "false") for value in values)

    def is_distinct(self, name: str) -> bool:
        """Return whether the sampled cells are all filled, and all differ."""
        return len(set(map(str, self.values(name)))) == len(self.cells(name))

    def is_serial(self, name: str) -> bool:
        """Whether it counts the rows, from 0 or from 1."""
        cells = self.cells(name)
        return bool(cells) and any(cells == list(range(n, n + len(cells))) for n in (0, 1))

    def is_index(self, name: str) -> bool:
        """Return whether this is the unnamed index column that pandas and R write first."""
        columns = self._columns
        is_blank = name == "1" == columns[0] and self.table.details.get("header") is True
        return len(columns) > 2 and bool((is_blank and columns[1] != "2") or _INDEX.fullmatch(name))

    def is_row_number(self, name: str) -> bool:
        """Return whether a column is such an index, or is distinct and named like row numbers."""
        return self.is_index(name) or (
            column_names.spelt(name) in column_names.ROW_NUMBERS and self.is_distinct(name)
        )

    def _mostly(self, name: str, fits: Callable[[Any], object]) -> bool:
        """Return whether more than half of a column's first 200 values fit."""
        values = self.values(name)[:200]
        return 2 * sum(bool(fits(value)) for value in values) > len(values)
