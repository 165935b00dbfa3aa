"""Deciding what each test compares: text, integers, decimals, floats, instants or booleans.

Stored dates and times without a zone are compared as the clock shows them, and not as instants.
Neither engine's own casts are used. They differ from each other, and between Spark's versions.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, quoted
from orograph.io.inputs.where.syntax import (
    AnyValue,
    Compare,
    Condition,
    DateText,
    In,
    IsNull,
    Junction,
    Like,
    Name,
    Not,
    all_of,
    any_of,
    names_in,
)
from orograph.io.masks import PLAIN_NUMBER
from orograph.io.schema.columns import find_column
from orograph.io.schema.sample import Sample
from orograph.io.values.dates import Style
from orograph.io.values.timestamps import is_stored_time, read_times, read_typed_time
from orograph.options.shared import TextOptions

BOOLEANS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0"), False),
}
_NUMBERS = ("integer", "decimal", "float")
_SEASON = re.compile(r"\d{4}[-/](1[3-9]|[2-9]\d)")  # Such as 2012-13, which sorts well as text.
_MOST_DIGITS = 38  # Of a decimal.


def kind_of(kind: pa.DataType | None) -> str:
    """Return an Arrow type's class: text, integer, decimal, float, instant, boolean or other."""
    if kind is None:
        return "other"
    if pa.types.is_dictionary(kind):
        return kind_of(kind.value_type)
    if kind == pa.uint64():
        return "decimal"
    for name, tests in {
        "text": (pa.types.is_string, pa.types.is_large_string, pa.types.is_null),
        "integer": (pa.types.is_integer,),
        "decimal": (pa.types.is_decimal,),
        "float": (pa.types.is_floating,),
        "instant": (pa.types.is_date, pa.types.is_timestamp),
        "boolean": (pa.types.is_boolean,),
    }.items():
        if any(test(kind) for test in tests):
            return name
    return "other"


def is_parsed(sample: Sample, name: Name) -> bool:
    """Whether the cells must be parsed for this comparison, so that some may not fit."""
    stored = sample.of_values(name.column).type_of(name.column)
    if name.read_as == "instant":
        return not getattr(stored, "tz", None)
    return kind_of(stored) == "text" and name.read_as not in ("", "text")


def typed(condition: Condition, sample: Sample, options: TextOptions) -> Condition:
    """Return the condition with the table's own column names, and what each is to be read as.

    Each literal is converted to the type in which it will be compared.
    """
    if isinstance(condition, Not):
        return Not(typed(condition.part, sample, options))
    columns = {find_column(sample.table, name.column, "--where") for name in names_in(condition)}
    is_one_test = not isinstance(condition, Junction) or condition.is_range
    if is_one_test and len(columns) == 1 and sample.holds_lists(column := columns.pop()):
        return _on_list(condition, sample, column, options)
    if isinstance(condition, Junction):
        parts = (typed(part, sample, options) for part in condition.parts)
        return Junction(condition.is_and, tuple(parts))
    assert not isinstance(condition, AnyValue)
    column = find_column(sample.table, condition.name.column, "--where")
    if isinstance(condition, IsNull):
        return IsNull(Name(column))
    if isinstance(condition, Like):
        kind = sample.type_of(column)
        if kind_of(kind) not in ("text", "integer") and not (kind and pa.types.is_date(kind)):
            raise _misfit(sample, column, "a pattern")
        return Like(Name(column, "text"), condition.pattern, condition.ignores_case)
    if isinstance(condition, In):
        return _membership(sample, column, condition.values, options)
    if isinstance(condition.other, Name):
        other = find_column(sample.table, condition.other.column, "--where")
        read_as = _common_kind(sample, column, other, condition.operator == "eq")
        names = [Name(column, read_as), Name(other, read_as)]
        on_clock = [read_as == "instant" and _lacks_zone(sample, name.column) for name in names]
        if all(on_clock) or not options.time_zone:  # Then no zone is needed to compare them.
            names = [
                Name(n.column, "clock") if so else n for n, so in zip(names, on_clock, strict=True)
            ]
        return Compare(names[0], condition.operator, names[1])
    if condition.operator == "eq" or condition.other is None:
        return _membership(sample, column, (condition.other,), options)
    read_as, value = _value_for(sample, column, condition.other, options, is_equality=False)
    return Compare(Name(column, read_as), condition.operator, value)


def _on_list(test: Condition, sample: Sample, column: str, options: TextOptions) -> Condition:
    """Return a test that passes if one value does. A list without any value `is null`."""
    name, values = Name(column), sample.of_values(column)
    if values.holds_lists(column):
        raise _misfit(sample, column, "a value")
    has_value = Not(IsNull(name))
    if isinstance(test, IsNull):
        return any_of(IsNull(name), Not(AnyValue(name, has_value)))
    return AnyValue(name, all_of(has_value, typed(test, values, options)))


def _membership(
    sample: Sample, column: str, values: tuple[Any, ...], options: TextOptions
) -> Condition:
    """Return the typed test that a column equals one of the values, which may differ in type."""
    by_kind = defaultdict(list)
    for given in values:
        if given is not None:
            read_as, value = _value_for(sample, column, given, options, is_equality=True)
            by_kind[Name(column, read_as)].append(value)
    tests: list[Condition] = []
    for name, found in by_kind.items():
        test: Condition = In(name, tuple(found))
        if is_parsed(sample, name):  # The code 85123A is not 22423, though it is no number.
            test = all_of(test, Not(unparsed(name)))
        tests.append(test)
    return any_of(*tests, *([Compare(Name(column), "eq", None)] if None in values else []))


def unparsed(name: Name) -> Condition:
    """Return the test that a cell has a value, but not one that parses as `name.read_as`."""
    return all_of(IsNull(name), Not(IsNull(Name(name.column, "filled"))))


def numbers_of(missing: Sequence[str]) -> list[float]:
    """Return the numbers that stand for no time: NaN, and those that --missing names."""
    return [float("nan"), *(float(text) for text in missing if re.match(PLAIN_NUMBER, text))]


def days_of(missing: Sequence[str]) -> list[str]:
    """Return the stored dates that --missing names, such as 9999-12-31."""
    return [text for text in missing if re.fullmatch(r"\d{4}-\d\d-\d\d", text)]


def _value_for(
    sample: Sample, column: str, value: Any, options: TextOptions, is_equality: bool
) -> tuple[str, Any]:
    """Return the kind in which to compare a column with a literal, and the literal in that kind."""
    kind = kind_of(sample.type_of(column))
    if isinstance(value, str):
        if _compares_times(sample, column, value, options, is_equality):
            return _time_for(sample, column, value, options)
        if kind in _NUMBERS and re.match(PLAIN_NUMBER, value):
            return _number_for(sample, column, Decimal(value))
        if kind == "text" or (kind == "integer" and is_equality):
            is_composed = sample.table.details.get("format") == "text"
            return "text", unicodedata.normalize("NFC", value) if is_composed else str(value)
    if kind == "boolean" or (kind == "text" and isinstance(value, bool)):
        if (flag := BOOLEANS.get(str(value).lower())) is not None:
            return "boolean", flag
    elif kind in ("text", *_NUMBERS) and not isinstance(value, str):
        return _number_for(sample, column, Decimal(value))
    raise _misfit(sample, column, quoted(value) if isinstance(value, str) else str(value))


def _compares_times(
    sample: Sample, column: str, value: str, options: TextOptions, is_equality: bool
) -> bool:
    """Return whether the column and the typed text are compared as times, and not as texts.

    For `<` and `>` it is enough that one side looks like a time. For `=`, both must.
    """
    kind = kind_of(sample.type_of(column))
    if kind not in ("text", *_NUMBERS) or isinstance(value, DateText):
        return kind in ("instant", "text", *_NUMBERS)
    if not any(map(str.isdigit, value)):
        return False
    time = read_typed_time(value, options.time_format)
    if time is None or re.match(PLAIN_NUMBER, value):
        return kind == "text" and (time is not None or not is_equality) and sample.is_date(column)
    texts = sample.texts(column)
    if time.style[0] == Style.MONTH and any(map(_SEASON.fullmatch, texts)):
        return False
    if not is_equality or not texts or sample.is_date(column) or sample.is_numeric(column):
        return True
    return 2 * int(read_times(pa.array(texts), options.time_format).is_read.sum()) > len(texts)


def _lacks_zone(sample: Sample, column: str) -> bool:
    """Return whether a column is stored as dates, or as timestamps without a zone."""
    kind = sample.type_of(column)
    return kind is not None and is_stored_time(kind) and not getattr(kind, "tz", None)


def _number_for(sample: Sample, column: str, number: Decimal) -> tuple[str, Any]:
    """Return whether to compare as "integer", "decimal" or "float", and the number as that."""
    stored = sample.type_of(column)
    kind, is_short = kind_of(stored), abs(number.adjusted()) < _MOST_DIGITS
    is_whole = is_short and number == number.to_integral_value() and -(2**63) <= number < 2**63
    if is_whole and (kind == "integer" or (kind == "text" and abs(number) >= 2**53)):
        return "integer", int(number)
    if kind == "decimal" and is_short and len(f"{number.copy_abs():f}") <= _MOST_DIGITS:
        return "decimal", Decimal(f"{number:f}")
    if stored == pa.float32() and is_short:  # Or the stored 0.1 would differ from 0.1.
        return "float", float(np.float32(float(number)))
    return "float", float(number) + 0.0


def _time_for(sample: Sample, column: str, text: str, options: TextOptions) -> tuple[str, int]:
    """Return "clock" for a stored column without a zone or else "instant", and the microseconds."""
    if (time := read_typed_time(text, options.time_format)) is None:
        raise InputError(
            f"--where compares the dates in {quoted(column)} of {sample.table.name} with "
            f"{quoted(str(text))}. Give a date, as in '2024-03-18' or '2024-03-18 14:30'."
        )
    if _lacks_zone(sample, column):
        return "clock", time.on_clock(options.time_zone)[0].as_py()
    return "instant", time.instants(options.time_zone)[0].as_py()


def _common_kind(sample: Sample, first: str, second: str, is_equality: bool) -> str:
    """Return what two columns must be read as to compare them, or stop the run if nothing fits."""
    kinds = {kind_of(sample.type_of(column)) for column in (first, second)}
    if kinds <= {"text", "integer"}:
        are_dates = sample.is_date(first), sample.is_date(second)
        if all(are_dates) or (any(are_dates) and not is_equality):
            return "instant"
    if kinds in ({"text"}, {"text", "integer"}):
        texts = (text for column in (first, second) for text in sample.texts(column))
        may_be_ids = is_equality and not any(re.fullmatch(r"-?\d+[.,]\d+", text) for text in texts)
        are_numbers = "integer" in kinds or (sample.is_numeric(first) and sample.is_numeric(second))
        return "float" if are_numbers and not may_be_ids else "text"
    if len(kinds) == 1 and kinds != {"other"}:
        return kinds.pop()
    if kinds <= {"text", *_NUMBERS}:
        return "float"
    if kinds in ({"text", "instant"}, {"integer", "instant"}, {"text", "boolean"}):
        return (kinds - {"text", "integer"}).pop()
    raise _misfit(sample, first, f"the column {quoted(second)}")


def _misfit(sample: Sample, column: str, other: str) -> InputError:
    """Return the error for a column that cannot be compared with what `other` describes."""
    kind = sample.type_of(column)
    example = "".join(f", such as {quoted(value)}" for value in sample.values(column)[:1])
    held = f"{kind_of(kind)}s{example}" if kind_of(kind) != "other" else "lists, maps or bytes"
    held = held.replace("instants", "dates").replace("texts", "text")
    return InputError(
        f"--where cannot compare {quoted(column)} with {other}: in {sample.table.name} it holds "
        f"{held}. Change the condition."
    )
