"""A typed condition as a Spark column. Tests on stored values stay plain, so Spark pushes them down."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.io.inputs.where.parsing import Parser
from orograph.io.inputs.where.syntax import (
    AnyValue,
    Compare,
    Condition,
    In,
    IsNull,
    Junction,
    Like,
    Name,
    Not,
    names_in,
)
from orograph.io.inputs.where.types import days_of, numbers_of
from orograph.io.values.zones import DAY
from orograph.spark.arrow import column

_TYPES = {"integer": "long", "float": "double", "instant": "long", "boolean": "boolean"}


@dataclass(frozen=True)
class OnSpark:
    """Translates typed conditions into Spark columns for one DataFrame."""

    stored: Mapping[str, Column]  # By column. Within a list's test, the value at hand.
    types: Mapping[str, T.DataType]
    parsed: Mapping[Name, Column]
    missing: Sequence[str]

    @classmethod
    def of(
        cls, data: DataFrame, parsers: Mapping[Name, Parser], missing: Sequence[str]
    ) -> "OnSpark":
        types = {field.name: field.dataType for field in data.schema}
        parsed = {name: _parsed(name, types[name.column], parsers[name]) for name in parsers}
        return cls({name: column(name) for name in types}, types, parsed, missing)

    def truth(self, condition: Condition) -> Column:
        """Return the condition as a boolean column, which is null for unknown."""
        if isinstance(condition, Junction):
            join = operator.and_ if condition.is_and else operator.or_
            return reduce(join, map(self.truth, condition.parts))
        if isinstance(condition, Not):
            return ~self.truth(condition.part)
        if isinstance(condition, AnyValue):
            return self._any_value(condition)
        if isinstance(condition, IsNull):
            return self._unless_missing(condition, self._cells(condition.name)).isNull()
        return self._unless_missing(condition, self._test(condition))

    def _test(self, condition: Like | In | Compare) -> Column:
        """Return one comparison, IN or LIKE as a column, without regard to --missing."""
        name = condition.name
        if isinstance(condition, Like):
            cells = self._cells(name)
            return (cells.ilike if condition.ignores_case else cells.like)(condition.pattern)
        if isinstance(condition, In):
            cells, values = self._with_literals(name, condition.values)
            return (cells + 0.0 if name.read_as == "float" else cells).isin(values)
        if condition.other is None:
            return F.lit(None).cast("boolean")
        if isinstance(condition.other, Name):
            cells, other = self._cells(name), self._cells(condition.other)
        else:
            cells, (other,) = self._with_literals(name, [condition.other])
        compared: Column = getattr(operator, condition.operator)(cells, other)
        return compared

    def _any_value(self, condition: AnyValue) -> Column:
        """Return whether any value in a row's list passes the test, as a column."""
        # Python cannot run inside a lambda, so whole lists are parsed and zipped with the stored.
        key, kind = condition.name.column, self.types[condition.name.column]
        assert isinstance(kind, T.ArrayType)
        names = [name for name in dict.fromkeys(names_in(condition)) if name in self.parsed]
        readings = (self.parsed[name].alias(name.read_as) for name in names)

        def passes(value: Column) -> Column:
            parsed = {name: value[name.read_as] for name in names}
            stored, types = {key: value["stored"]}, {key: kind.elementType}
            return replace(self, stored=stored, types=types, parsed=parsed).truth(condition.test)

        return F.exists(F.arrays_zip(self.stored[key].alias("stored"), *readings), passes)

    def _unless_missing(self, condition: Condition, found: Column) -> Column:
        """Return null in place of `found` where a tested cell stands for none.

        The cells themselves stay bare: only then does Spark pad a CHAR column's other side.
        """
        for name in names_in(condition):
            cells, kind = self.stored[name.column], self.types[name.column]
            if isinstance(kind, T.StringType):
                found = F.when(~cells.isin(list(self.missing)), found) if self.missing else found
                found = F.when(F.trim(cells) != "", found) if name.read_as == "filled" else found
            elif isinstance(kind, T.DateType) and (days := days_of(self.missing)):
                found = F.when(~cells.cast("string").isin(days), found)
            elif isinstance(kind, T.NumericType) and name.read_as == "filled":
                found = F.when(~cells.cast("double").isin(numbers_of(self.missing)), found)
        return found

    def _with_literals(self, name: Name, values: Sequence[Any]) -> tuple[Column, list[Column]]:
        """Return a column and literals of the values in one type, for comparing them.

        For dates and times that is the column's stored type where it can be.
        """
        cells, kind = self.stored[name.column], self.types[name.column]
        if name.read_as == "instant" and isinstance(kind, T.TimestampType):
            return cells, [F.timestamp_micros(F.lit(v)) for v in values]
        if name.read_as == "clock":
            is_day = isinstance(kind, T.DateType) and not any(v % DAY for v in values)
            if is_day or isinstance(kind, T.TimestampNTZType):
                times = (datetime(1970, 1, 1) + timedelta(microseconds=v) for v in values)
                return cells, [F.lit(str(time)).cast(kind) for time in times]
        return self._cells(name), [F.lit(value) for value in values]

    def _cells(self, name: Name) -> Column:
        """Return a column in the type that `name.read_as` names, with times as microseconds."""
        if name in self.parsed:
            return self.parsed[name]
        cells, kind = self.stored[name.column], self.types[name.column]
        if name.read_as == "instant":
            return F.unix_micros(cells)
        if name.read_as == "clock":
            epoch = F.lit("1970-01-01").cast("timestamp_ntz")  # The session's zone plays no part.
            seconds = (cells.cast("timestamp_ntz") - epoch).cast("decimal(20,6)")
            return (seconds * 10**6).cast("long")
        if name.read_as == "text" and not isinstance(
            kind, T.StringType
        ):  # Text keeps its collation.
            return cells.cast("string")
        return cells.cast("double") if name.read_as == "float" else cells


def _parsed(name: Name, stored: T.DataType, parser: Parser) -> Column:
    """Return a column's cells, or each value of its lists, as the executors parse them."""
    value = stored.elementType if isinstance(stored, T.ArrayType) else stored
    is_list, is_number = value is not stored, isinstance(value, T.NumericType)
    sent, kind = ("double", pa.float64()) if is_number else ("string", pa.string())

    def parse(texts: pd.Series) -> pd.Series:
        if not is_list:
            found = parser(pa.array(texts, kind, from_pandas=True))
            return found.to_pandas(integer_object_nulls=True)
        lists = pa.array(texts, pa.list_(kind), from_pandas=True)
        offsets = np.append(0, np.cumsum(pc.list_value_length(lists).fill_null(0)))
        found = pa.ListArray.from_arrays(offsets.astype(np.int32), parser(lists.flatten()))
        return pd.Series(found.to_pylist(), dtype=object)

    shape = "array<{}>" if is_list else "{}"
    udf = F.pandas_udf(parse, shape.format(_TYPES[name.read_as]))  # type: ignore[attr-defined]
    parsed: Column = udf(column(name.column).cast(shape.format(sent)))
    return parsed
