"""Lengths of time, such as 6h, in microseconds."""

import math
import re
from datetime import timedelta

from orograph.errors import InputError, quoted

SECOND = 1_000_000
MOST_MICROSECONDS = 2.5e17  # Short of the year 10000.


_SPANS = {
    "s sec secs second seconds": 1,
    "m min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d day days": 86_400,
    "w week weeks": 604_800,
}


def duration(flag: str, value: str | timedelta) -> int:
    """Return the microseconds in a span such as 6h or 1h30m, or stop the run if it is none."""
    seconds = value.total_seconds() if isinstance(value, timedelta) else _seconds_in(str(value))
    if not 1 <= seconds * SECOND < MOST_MICROSECONDS:
        raise InputError(
            f"{flag} is {quoted(value)}. Give a length of time with its unit, such as 360s, 30m, "
            "6h or 1d."
        )
    return round(seconds * SECOND)


def as_seconds(microseconds: int) -> str:
    """Return a span as text that `duration` reads back, such as '1.5s'."""
    return f"{microseconds / SECOND:.6f}".rstrip("0").rstrip(".") + "s"


def _seconds_in(text: str) -> float:
    """Return the seconds in text such as 1h30m: 0 if it is malformed, NaN for an unknown unit."""
    part = r"\s*(\d+(?:\.\d+)?)\s*([a-z]+)\s*"
    if not re.fullmatch(f"({part})+", text.lower()):
        return 0
    seconds = {unit: length for units, length in _SPANS.items() for unit in units.split()}
    parts = re.findall(part, text.lower())
    return sum(float(number) * seconds.get(unit, math.nan) for number, unit in parts)


def require_duration(flag: str, value: str | timedelta) -> str:
    """Check a span such as 6h, and return it as text in seconds, such as '21600s'."""
    return as_seconds(duration(flag, value))
