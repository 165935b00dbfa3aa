"""Checks of one option's value. Each returns the value in normal form, or raises InputError."""

import importlib.util
import math
import numbers
import re
from typing import Any

from orograph.errors import InputError, quoted

UNITS = {"": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}


def require_choice(flag: str, value: Any, *choices: str) -> str:
    if value not in choices:
        listed = " or ".join(filter(None, (", ".join(choices[:-1]), choices[-1])))
        raise InputError(f"{flag} is {quoted(value)}. Choose {listed}.")
    return str(value)


def require_extra(module: str, extra: str, needed_by: str) -> None:
    """Stop the run if `module` is not installed, and name the package extra that brings it."""
    if importlib.util.find_spec(module) is None:
        raise InputError(f"{needed_by} needs {module}. Install orograph with its '{extra}' extra.")


def require_number(flag: str, value: Any, least: float, most: float = math.inf) -> float:
    if not is_number(value) or not least <= value <= most or not math.isfinite(value):
        span = f"from {least:g} to {most:g}" if math.isfinite(most) else f"of {least:g} or more"
        raise InputError(f"{flag} is {quoted(value)}. Give a number {span}.")
    return float(value)


def require_count(flag: str, value: Any, least: float = 1, most: float = math.inf) -> int:
    """Return the value as an int, if it is a whole number within the bounds. 1e10 is one."""
    if not is_number(value) or not least <= value <= most or value % 1 != 0:
        span = f"from {least} to {most:,}" if math.isfinite(most) else f"{least} or more"
        raise InputError(f"{flag} is {quoted(value)}. Give a whole number, {span}.")
    return int(value)


def require_size(flag: str, value: Any) -> int:
    """Return the bytes in a size such as 8g, or stop the run if the value is no size."""
    if size := bytes_in(str(value)):
        return size
    raise InputError(f"{flag} is {quoted(value)}. Give a size such as 8g or 512m.")


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def bytes_in(text: str) -> int:
    """Return the bytes in a size such as 8g, or 0 if the text is no size."""
    size = re.fullmatch(r"(\d+(?:\.\d+)?) *([kmgt]?)(?:i?b)?", text.strip().lower())
    return int(float(size[1]) * UNITS[size[2]]) if size else 0
