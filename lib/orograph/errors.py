"""The errors for everything that the user can fix."""

import re
from collections.abc import Sequence

from orograph.spelling import in_python

_USER_INFO = re.compile(r"(?<=://)[^\s/@:]*:[^\s@]*@")
_SECRET_PARAMETER = re.compile(
    r"(?i)([?&;][\w.-]*(?:sig|token|secret|password|credential|key)[\w.-]*=)[^\s&;'\"]+"
)


class InputError(ValueError):
    """Bad input or options. The message names the cause and the remedy.

    `message` names options as flags, and `str` of the error as Python's keywords.

    Example:
        >>> import orograph as og
        >>> try:
        ...     og.peaks("follows.csv", max_follows=0)
        ... except og.InputError as error:
        ...     print(error)
        max_follows= is 0. Give a whole number, 1 or more.
    """

    def __init__(self, message: str) -> None:
        self.message = redact(message)
        super().__init__(self.message)

    def __str__(self) -> str:
        return in_python(self.message)


class MissingColumnError(InputError):
    """A table has no column left for a role."""

    def __init__(self, message: str, role: str = "") -> None:
        super().__init__(message)
        self.role = role


class LimitError(InputError):
    """The work would pass a limit, so it did not start."""


def redact(text: str) -> str:
    """Return the text with the credentials in its URLs replaced by ***."""
    return _SECRET_PARAMETER.sub(r"\1***", _USER_INFO.sub("***@", text))


def quoted(value: object, width: int = 80) -> str:
    """Return the repr of a user's value for a message, with text cut to `width` characters."""
    if isinstance(value, str) and len(value) > width:
        value = value[:width] + "..."
    return repr(value)


def counted(count: int, noun: str) -> str:
    """Return the count with its noun, as in '1 row' or '2,000 rows'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 12) -> str:
    """Return the first `most` names, quoted and joined by commas, and how many more there are."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(quoted(name, 30) for name in names[:most]) + rest
