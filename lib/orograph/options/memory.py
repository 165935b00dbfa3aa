"""The limit on what the driver may take."""

from orograph.errors import LimitError
from orograph.options.checks import UNITS


def in_units(size: float) -> str:
    """Return a number of bytes as text, such as '1.5 GB'."""
    unit = next((unit for unit in "tgm" if size >= UNITS[unit]), "k")
    return f"{size / UNITS[unit]:,.1f} {unit.upper()}B"


def require_memory(what: str, needed: float, limit: int, remedy: str) -> None:
    """Raise LimitError if `needed` bytes exceed `limit`. `what` and `remedy` word the message."""
    if needed > limit:
        raise LimitError(
            f"{what} would take about {in_units(needed)} on the driver, and the limit is "
            f"{in_units(limit)}. {remedy}, or raise --max-memory."
        )
