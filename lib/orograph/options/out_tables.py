"""The options that send a run's tables to a catalogue."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from numbers import Integral
from typing import Annotated, Any

from orograph.errors import InputError, quoted
from orograph.options.declaration import Option
from orograph.options.shared import Overwrites

_PREFIX = re.compile(r"((`[\w-]+`|[\w-]+)\.)*(`\w+`|\w+)", re.ASCII)
_KEY = re.compile(r"[A-Za-z]\w*", re.ASCII)
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


def _prefix(_flag: str, given: Any) -> str:
    """Return the prefix of the tables' names, without backticks."""
    if not (isinstance(given, str) and _PREFIX.fullmatch(name := given.removeprefix("table:"))):
        raise InputError(
            f"{quoted(given)} cannot begin the names of tables. Give a database and a prefix of "
            "letters, digits and _, such as analytics.music."
        )
    return name.replace("`", "")


def _partition(flag: str, given: Any) -> dict[str, str]:
    """Return each key's value as text, given a mapping or texts of the form KEY=VALUE."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        texts = given if isinstance(given, list | tuple) else [given]
        pairs = [str(text).partition("=")[::2] for text in texts]
    values: dict[str, str] = {}
    for key, value in pairs:
        if not (isinstance(key, str) and _KEY.fullmatch(key)):
            raise InputError(
                f"{flag} has the key {quoted(key)}. Give a name of letters, digits and _, such as "
                "day."
            )
        if key.lower() in values:
            raise InputError(f"{flag} has the key {quoted(key)} twice. Give it once.")
        # Spark's own tables would store the last two as null, which equals no value.
        if not isinstance(value, str | Integral | date) or value in ("", _HIVE_NULL):
            raise InputError(
                f"{flag} gives {key} the value {quoted(value)}. Give it some text, as in "
                "day=2026-12-20."
            )
        if "${" in str(value):  # Spark would expand it in SQL, and Delta writes its filters so.
            raise InputError(
                f"{flag} gives {key} the value {quoted(value)}, which holds a variable. Give the "
                "variable's value."
            )
        values[key.lower()] = str(value)
    return values


def _table_names(flag: str, given: Any) -> list[str]:
    """Return the distinct names in a list or in comma-separated text. There must be one."""
    texts = given if isinstance(given, list | tuple) else str(given).split(",")
    if not (names := [name for text in texts if (name := str(text).strip())]):
        raise InputError(f"{flag} names no table. Give some, or leave it out to write all.")
    return list(dict.fromkeys(names))


class WritesTables(Overwrites):
    out_tables: Annotated[
        str | None,
        Option(
            "Write the tables to Spark's catalogue, under names that begin with this.",
            "DATABASE.PREFIX",
            "Output",
            check=_prefix,
        ),
    ] = None
    partition: Annotated[
        Mapping[str, Any] | Sequence[str] | None,
        Option(
            "A constant column for those tables. The run replaces only the rows with this value.",
            "KEY=VALUE",
            "Output",
            check=_partition,
            is_repeated=True,
        ),
    ] = None
    tables: Annotated[
        str | Sequence[str] | None,
        Option(
            "Write only these to the catalogue, such as leaders.",
            "NAME[,NAME]",
            "Output",
            check=_table_names,
        ),
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.out_tables is None:
            self.refuse_changed(
                ["partition", "tables"], "is for --out-tables. Add that, or drop it"
            )
