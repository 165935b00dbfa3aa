"""A typed condition on Arrow columns, with SQL's three truth values."""

import re
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.io.inputs.where.parsing import Parser
from orograph.io.inputs.where.syntax import (
    AnyValue,
    Condition,
    In,
    IsNull,
    Junction,
    Like,
    Name,
    Not,
)
from orograph.io.inputs.where.types import days_of, kind_of, numbers_of
from orograph.io.masks import flags

_FUNCTIONS = {
    "eq": "equal",
    "lt": "less",
    "le": "less_equal",
    "gt": "greater",
    "ge": "greater_equal",
}
_TYPES = {
    "text": pa.string(),
    "integer": pa.int64(),
    "decimal": pa.decimal256(76, 38),
    "float": pa.float64(),
    "instant": pa.int64(),
    "clock": pa.int64(),
    "boolean": pa.bool_(),
}


class OnDriver:
    """Evaluates typed conditions on an Arrow table."""

    def __init__(
        self, data: pa.Table, parsers: Mapping[Name, Parser], missing: Sequence[str]
    ) -> None:
        self._data, self._parsers, self._missing = data, parsers, missing
        self._read: dict[Name, pa.ChunkedArray] = {}

    def truth(self, condition: Condition) -> pa.ChunkedArray:
        """Return the condition's value for each row: true, false, or null for unknown."""
        if isinstance(condition, Junction):
            join = pc.and_kleene if condition.is_and else pc.or_kleene
            return reduce(join, map(self.truth, condition.parts))
        if isinstance(condition, Not):
            return pc.invert(self.truth(condition.part))
        if isinstance(condition, AnyValue):
            return self._any_value(condition)
        cells, read_as = self._cells(condition.name), condition.name.read_as
        if isinstance(condition, IsNull):
            return cells.is_null()
        if isinstance(condition, Like):
            return _is_like(cells, condition)
        if isinstance(condition, In):
            is_in = pc.is_in(cells, pa.array(condition.values, _TYPES[read_as]))
            return pc.if_else(cells.is_valid(), is_in, None)
        if condition.other is None:
            return pa.chunked_array([pa.nulls(len(cells), pa.bool_())])
        other: Any = condition.other
        other = self._cells(other) if isinstance(other, Name) else pa.scalar(other, _TYPES[read_as])
        compare = getattr(pc, _FUNCTIONS[condition.operator])
        if read_as != "float":
            return compare(cells, other)
        nans = pc.is_nan(cells), pc.is_nan(other)  # In SQL, NaN equals itself and tops all else.
        return pc.if_else(pc.or_(*nans), compare(*nans), compare(cells, other))

    def _any_value(self, condition: AnyValue) -> pa.ChunkedArray:
        """Return true where a value passes, and null where none does but one is undecided."""
        lists = self._data[condition.name.column].combine_chunks()
        values = pa.table({condition.name.column: pc.list_flatten(lists)})
        truth = OnDriver(values, self._parsers, self._missing).truth(condition.test)
        row = pc.list_parent_indices(lists).to_numpy()
        passes, is_open = np.zeros(len(lists), np.bool_), flags(lists.is_null())
        passes[row[flags(truth.fill_null(False))]] = True
        is_open[row[flags(truth.is_null())]] = True
        return pa.chunked_array([pa.array(passes, mask=is_open & ~passes)])

    def _cells(self, name: Name) -> pa.ChunkedArray:
        """Return the column as `_converted` gives it, converting it only once."""
        if name not in self._read:
            self._read[name] = self._converted(name)
        return self._read[name]

    def _converted(self, name: Name) -> pa.ChunkedArray:
        """Return a column in the type that `name.read_as` names, with --missing cells as null."""
        cells = self._data[name.column]
        if pa.types.is_dictionary(cells.type):
            cells = cells.cast(cells.type.value_type)
        kind = kind_of(cells.type)
        if kind == "text":
            cells = cells.cast(pa.string())
            if self._missing:
                cells = pc.if_else(pc.is_in(cells, pa.array(self._missing)), None, cells)
            if name.read_as == "filled":
                return pc.if_else(pc.equal(pc.utf8_trim(cells, " "), ""), None, cells)
        elif pa.types.is_date(cells.type) and (days := days_of(self._missing)):
            cells = pc.if_else(pc.is_in(cells.cast(pa.string()), pa.array(days)), None, cells)
        elif name.read_as == "filled" and kind != "instant":  # Numbers that are read as times.
            is_missing = pc.is_in(
                cells.cast(pa.float64(), safe=False),
                pa.array(numbers_of(self._missing), pa.float64()),
            )
            return pc.if_else(is_missing, None, cells)
        if name.read_as not in _TYPES:
            return cells
        if parser := self._parsers.get(name):
            return pa.chunked_array(map(parser, cells.chunks), _TYPES[name.read_as])
        if name.read_as in ("instant", "clock"):
            cells = cells.cast(pa.timestamp("us", getattr(cells.type, "tz", None)), safe=False)
        if (kind, name.read_as) == ("decimal", "float"):  # Arrow's direct cast rounds badly.
            cells = cells.cast(pa.string())
        cells = cells.cast(_TYPES[name.read_as], safe=False)
        return pc.add(cells, 0.0) if name.read_as == "float" else cells  # No negative zero.


def _is_like(cells: pa.ChunkedArray, test: Like) -> pa.ChunkedArray:
    """Return whether each cell matches a LIKE or ILIKE pattern."""
    pattern = test.pattern
    if test.ignores_case:  # As in Spark, both sides are put in lower case, by Unicode's full rules.
        pattern, cells = pattern.lower(), pa.chunked_array(map(_lower, cells.chunks), pa.string())
    parts = re.findall(r"(?s)\\.|.", pattern)
    regex = "".join({"%": ".*", "_": "."}.get(part) or _plain(part[-1]) for part in parts)
    return pc.match_substring_regex(cells, rf"(?s)\A{regex}\z")


def _lower(texts: pa.Array) -> pa.Array:
    """Return what `str.lower` would. Arrow's own differs only on a dotted I and a final sigma."""
    differs = pc.match_substring_regex(texts, "[\u0130\u03a3]").fill_null(False)
    lowered = pa.array(map(str.lower, texts.filter(differs).to_pylist()), pa.string())
    return pc.replace_with_mask(pc.utf8_lower(texts), differs, lowered)


def _plain(character: str) -> str:
    """Return a character escaped for Arrow's regular expressions."""
    return character if re.fullmatch("[A-Za-z0-9]", character) else rf"\x{{{ord(character):x}}}"
