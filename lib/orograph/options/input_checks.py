"""Checks of the options that say how to read a table. Each returns the value in normal form."""

import codecs
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from orograph.errors import InputError, quoted

BLANKS = " "  # As a separator: any run of spaces and tabs.
SEPARATORS: Mapping[str, str] = {
    "tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": BLANKS, "blanks": BLANKS,
}  # fmt: skip


def require_separator(flag: str, sep: str) -> str:
    """Check --sep and return the separator, with a word such as `tab` turned into its character."""
    if not isinstance(sep, str) or not sep or set(sep) & set('"\r\n'):
        raise InputError(f"{flag} is {quoted(sep)}. Give the text between cells, or tab or blanks.")
    return SEPARATORS.get(sep.lower(), sep)


def require_encoding(flag: str, encoding: str) -> str:
    try:
        "a".encode(codecs.lookup(encoding or "utf-8").name)
    except (LookupError, TypeError):
        raise InputError(
            f"{flag} is {quoted(encoding)}, which is no text encoding. Give one such as utf-8, "
            "utf-16, cp1252 or cp1251."
        ) from None
    return encoding


def require_decimal_mark(flag: str, mark: str) -> str:
    if mark not in (".", ","):
        raise InputError(f"{flag} is {quoted(mark)}. Give '.' or ','.")
    return mark


def placeholder_list(flag: str, given: Any) -> list[str]:
    """Return the texts that stand for a missing value, given a list or comma-separated text."""
    texts = given if isinstance(given, list | tuple) else str(given).split(",")
    return [str(text).strip() for text in texts]


def require_text(flag: str, given: Any) -> str:
    """Return the value if it is text and not empty, or else stop the run."""
    if not isinstance(given, str) or not given:
        raise InputError(f"{flag} is {quoted(given)}. Give it some text, or leave it out.")
    return given


def table_list(flag: str, given: Any) -> list[Any] | None:
    """Return the tables of an option that may be repeated. A tuple is one table and its column."""
    return (given if isinstance(given, list) else [given]) or None


def _by_column(remedy: str, flag: str, given: Any) -> list[str] | None:
    """Return a repeated option or a dict as a list of COLUMN=TEXT, or stop and say `remedy`."""
    if isinstance(given, Mapping):
        given = [f"{name}={text}" for name, text in given.items()]
    pairs = list(given) if isinstance(given, list | tuple) else [given]
    for pair in pairs:
        if not isinstance(pair, str) or not all(pair.partition("=")):
            raise InputError(f"{flag} is {quoted(pair)}. {remedy}")
    return pairs or None


require_splits = partial(
    _by_column, "Give a column and the text between its values, as in 'genres=|'."
)
require_fills = partial(_by_column, "Give a column and its key, as in 'status=order'.")


def column_or_columns(flag: str, given: Any) -> Any:
    """Return one column's name as it is, several as a list, and an empty list as None."""
    if not isinstance(given, list | tuple):
        return given
    return list(given) if len(given) > 1 else next(iter(given), None)


def require_time_format(flag: str, given: Any) -> str:
    """Return --time-format if it is a known word or a valid strptime pattern, or else stop."""
    if given in ("s", "ms", "us", "ns", "spreadsheet", "day-first", "month-first"):
        return str(given)
    try:
        datetime.strptime("?", given)
    except (ValueError, TypeError, re.error) as error:
        if "does not match" in str(error) and "%" in given:  # So the pattern itself is sound.
            return str(given)
    raise InputError(
        f"{flag} is {quoted(given)}. Give a unit (s, ms, us or ns), spreadsheet, day-first, "
        "month-first, or a strptime pattern such as '%d/%m/%Y %H:%M'."
    )


def require_time_zone(flag: str, given: Any) -> str:
    """Return --time-zone if it is a zone's name or an offset such as +05:30, or else stop."""
    name = "UTC" if str(given).lower() == "utc" else str(given)
    with suppress(KeyError, ValueError, OSError):
        if re.fullmatch(r"[-+](0\d|1[0-4]):[0-5]\d", name) or ZoneInfo(name):
            return name
    raise InputError(
        f"{flag} is {quoted(given)}, which is no time zone. Give a name such as Europe/Berlin or "
        "UTC, or an offset such as +05:30."
    )
