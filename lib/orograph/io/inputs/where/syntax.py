"""From the text of a condition to a tree of the few tests that it may hold. Nothing is run as code."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

import sqlglot
from sqlglot import exp

from orograph.errors import InputError, quoted


@dataclass(frozen=True)
class Name:
    """A column. Once the table is known, `read_as` says how its cells are compared."""

    column: str
    read_as: str = ""


class DateText(str):
    """The text of DATE '...' or TIMESTAMP '...'."""


@dataclass(frozen=True)
class Junction:
    """The AND, or else the OR, of several conditions."""

    is_and: bool
    parts: tuple["Condition", ...]
    is_range: bool = False  # It is `between`, so one value of a list must pass both parts.


@dataclass(frozen=True)
class AnyValue:
    """True if a value in the column's list passes the test."""

    name: Name
    test: "Condition"


@dataclass(frozen=True)
class Not:
    part: "Condition"


@dataclass(frozen=True)
class IsNull:
    name: Name


@dataclass(frozen=True)
class Like:
    name: Name
    pattern: str  # A backslash makes the next character plain.
    ignores_case: bool


@dataclass(frozen=True)
class Compare:
    name: Name
    operator: str  # As the module `operator` names it: eq, lt, le, gt or ge.
    other: Any  # A value, or a `Name`.


@dataclass(frozen=True)
class In:
    name: Name
    values: tuple[Any, ...]


Condition: TypeAlias = Junction | AnyValue | Not | IsNull | Like | Compare | In

_OPERATORS: dict[type, str] = {
    exp.EQ: "eq",
    exp.LT: "lt",
    exp.LTE: "le",
    exp.GT: "gt",
    exp.GTE: "ge",
}
_MIRRORED = {"eq": "eq", "lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
_QUOTED = re.compile(r"""(?s)`[^`]*`|"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.|'')*+'""")
_ALLOWED = "comparisons, in, like, between, is null, and, or and not"


class UnsupportedError(Exception):
    """A part of a condition that is SQL, but none of our tests."""


def parse(text: str) -> Condition:
    """Return the tree of a Spark SQL condition.

    Raises InputError if it is not SQL, and UnsupportedError if it has more than our tests.
    """
    plain = _QUOTED.sub(_with_backslashes, text)
    try:
        return _condition(sqlglot.parse_one(plain, read="spark", into=exp.Condition))
    except (sqlglot.errors.SqlglotError, RecursionError):
        raise InputError(
            f"--where {quoted(text, 200)} is no SQL condition. Put text in quotes and odd column "
            "names in backticks, as in \"`Unit Price` > 2 and Country = 'France'\"."
        ) from None


def _with_backslashes(found: re.Match[str]) -> str:
    """Return a quoted token with each '' inside single quotes escaped by a backslash instead.

    The parser would join 'O''Brien' into OBrien, as Spark did before 4.1.
    """
    if found[0][0] != "'":
        return found[0]
    inside = re.sub(r"(?s)\\.|''", lambda pair: pair[0].replace("''", "\\'"), found[0][1:-1])
    return f"'{inside}'"


def all_of(*parts: Condition) -> Condition:
    return Junction(True, parts)


def any_of(*parts: Condition) -> Condition:
    return Junction(False, parts)


def conjuncts(condition: Condition) -> list[Condition]:
    """Return the parts of nested ANDs, which must each hold. A `between` stays whole."""
    if isinstance(condition, Junction) and condition.is_and and not condition.is_range:
        return [found for part in condition.parts for found in conjuncts(part)]
    return [condition]


def names_in(condition: Condition) -> Iterator[Name]:
    """Yield the columns that a condition tests, with repeats."""
    if isinstance(condition, Junction):
        for part in condition.parts:
            yield from names_in(part)
    elif isinstance(condition, Not):
        yield from names_in(condition.part)
    elif isinstance(condition, AnyValue):
        yield from names_in(condition.test)
    else:
        yield condition.name
        if isinstance(condition, Compare) and isinstance(condition.other, Name):
            yield condition.other


def _condition(node: Any) -> Condition:
    """Convert a node of sqlglot's tree to a condition."""
    node = node.unnest() if isinstance(node, exp.Paren) else node
    found = _positive(node)
    is_negated = (node.this if isinstance(node, exp.Escape) else node).args.get("negate")
    return Not(found) if is_negated else found


def _positive(node: Any) -> Condition:
    """Convert a node of sqlglot's tree, ignoring its `negate` flag, as in NOT LIKE."""
    if isinstance(node, exp.And | exp.Or):
        return Junction(isinstance(node, exp.And), tuple(map(_condition, node.flatten())))
    if isinstance(node, exp.Not):
        return Not(_condition(node.this))
    if type(node) in _OPERATORS:
        return _comparison(node.this, _OPERATORS[type(node)], node.expression)
    if isinstance(node, exp.NEQ):
        return Not(_comparison(node.this, "eq", node.expression))
    if isinstance(node, exp.Is | exp.NullSafeEQ | exp.NullSafeNEQ):
        same = _same(_comparison(node.this, "eq", node.expression))
        return Not(same) if isinstance(node, exp.NullSafeNEQ) else same
    if isinstance(node, exp.Between) and not node.args.get("symmetric"):
        low, high = node.args["low"], node.args["high"]
        ends = _comparison(node.this, "ge", low), _comparison(node.this, "le", high)
        return Junction(True, ends, is_range=True)
    if isinstance(node, exp.In) and node.expressions:
        tests = [_comparison(node.this, "eq", item) for item in node.expressions]
        if any(isinstance(test.other, Name) or test.name != tests[0].name for test in tests):
            return any_of(*tests)
        return In(tests[0].name, tuple(test.other for test in tests))
    if isinstance(node, exp.Escape):
        return _like(node.this, _operand(node.expression))
    if isinstance(node, exp.Like | exp.ILike):
        return _like(node, "\\")
    if isinstance(name := _operand(node), Name):
        return Compare(name, "eq", True)
    raise _no_column(node)


def _comparison(left: Any, operator: str, right: Any) -> Compare:
    """Return a comparison with a column on its left, mirrored if need be."""
    first, second = _operand(left), _operand(right)
    if isinstance(first, Name):
        return Compare(first, operator, second)
    if isinstance(second, Name):
        return Compare(second, _MIRRORED[operator], first)
    raise _no_column(left)


def _same(equal: Compare) -> Condition:
    """Return an equality as a test that is never null, as `is null`, `is true` and `<=>` are."""
    if equal.other is None:
        return IsNull(equal.name)
    nulls = [IsNull(name) for name in names_in(equal)]
    known = all_of(equal, *map(Not, nulls))
    return any_of(known, all_of(*nulls)) if len(nulls) == 2 else known


def _like(node: Any, escape: Any) -> Like:
    """Convert a LIKE or ILIKE node, with its `escape` character rewritten as a backslash."""
    name, pattern = _operand(node.this), _operand(node.expression)
    if not isinstance(name, Name):
        raise _no_column(node.this)
    if not isinstance(pattern, str) or not isinstance(escape, str) or len(escape) != 1:
        raise _unsupported(node)
    tokens = re.findall(f"(?s){re.escape(escape)}.|.", pattern)
    parts = (t if t in ("%", "_") else re.sub(r"[%_\\]", r"\\\g<0>", t[-1]) for t in tokens)
    return Like(name, "".join(parts), isinstance(node, exp.ILike))


def _operand(node: Any) -> Any:
    """Return a node as a `Name`, or as None, a bool, a Decimal, text or `DateText`."""
    node = node.unnest() if isinstance(node, exp.Paren) else node
    if isinstance(node, exp.Column) and not node.is_star:
        return Name(".".join(part.name for part in node.parts))
    if isinstance(node, exp.Null):
        return None
    if isinstance(node, exp.Boolean):
        return bool(node.this)
    if isinstance(node, exp.Literal):
        return node.this if node.is_string else Decimal(node.this)
    if isinstance(node, exp.Neg) and isinstance(number := _operand(node.this), Decimal):
        return number.copy_negate()
    if (
        isinstance(node, exp.Cast)
        and node.this.is_string
        and node.to.is_type(*exp.DataType.TEMPORAL_TYPES)
    ):
        return DateText(node.this.this)
    raise _unsupported(node)


def _unsupported(node: Any) -> Exception:
    return UnsupportedError(
        f"--where cannot use {quoted(node.sql('spark'))}. It takes {_ALLOWED}, on columns and "
        "plain values, and no functions or arithmetic."
    )


def _no_column(node: Any) -> Exception:
    return UnsupportedError(
        f"--where tests the value {quoted(node.sql('spark'))}, and no column. As in Spark, both "
        "kinds of quotes make text: put a column's name in backticks."
    )
