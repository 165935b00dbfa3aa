"""What a page calls heights that are an aggregate of a column."""

from collections.abc import Mapping
from typing import Any

from orograph.options.aggregates import parse_aggregate
from orograph.report.cells import shown


def quantity_of(record: Mapping[str, Any]) -> str | None:
    """Return the name of what a run's heights measure, such as `sales_value`, if it has one."""
    aggregate = parse_aggregate(record["options"].get("heights"))
    if aggregate is None:
        return None
    # Braces and bars would be read as the fields of a card's sentence.
    return shown(aggregate.quantity, 40).translate(dict.fromkeys(map(ord, "{|}")))
