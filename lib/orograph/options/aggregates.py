"""Aggregates as the user writes them, such as `sum(sales_value)`."""

import re
from typing import NamedTuple

_CALL = re.compile(r"\s*(sum|mean|avg|min|max|count)\s*\(\s*(distinct\s+)?(\S.*?)\s*\)\s*", re.I)
_QUOTED = re.compile(r"""([`"'])(.+)\1""")


class Aggregate(NamedTuple):
    """A function and a column, which reduce all the rows of a node to one value."""

    function: str  # sum, mean, min, max, count or commonest.
    column: str  # "*" for a count of the rows.
    is_distinct: bool = False
    factors: tuple[str, ...] = ()  # The table's columns, if `column` is a product such as `a * b`.

    @property
    def columns(self) -> tuple[str, ...]:
        """The table's columns that it reads."""
        return () if self.column == "*" else self.factors or (self.column,)

    def __str__(self) -> str:
        if self.function == "commonest":
            return self.column
        return f"{self.function}({'distinct ' * self.is_distinct}{self.column})"

    @property
    def is_additive(self) -> bool:
        """Whether it is 0 for a node that has no value at all."""
        return self.function in ("sum", "count")

    @property
    def quantity(self) -> str:
        """The value's name on a page: `sales_value` for its sum, and `mean Year` for a mean."""
        if self.function in ("sum", "commonest"):
            return self.column
        if self.function != "count":
            return f"{self.function} {self.column}"
        if self.column == "*":
            return "row count"
        return f"{'distinct ' * self.is_distinct}{self.column} count"


def parse_aggregate(given: object) -> Aggregate | None:
    """Return the aggregate that an option's value spells, or None if it spells none."""
    if not (isinstance(given, str) and (call := _CALL.fullmatch(given))):
        return None
    function, quoted = call[1].lower(), _QUOTED.fullmatch(call[3])
    return Aggregate(
        "mean" if function == "avg" else function, quoted[2] if quoted else call[3], bool(call[2])
    )
