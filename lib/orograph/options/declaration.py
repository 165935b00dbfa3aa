"""An option is one annotated field of an `Options` class:

    max_follows: Annotated[int | None, Option("Leave out followers of more accounts.")] = None

The function's keyword and its documentation, the flag, the --config key, the check and the entry in
run.json are all derived from that line. Commands share options by inheriting them.
"""

import dataclasses
import inspect
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, MISSING, dataclass, field
from types import UnionType
from typing import (
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    TypeVar,
    Union,
    dataclass_transform,
    get_args,
    get_origin,
)

from orograph.errors import InputError, redact
from orograph.options.checks import require_choice, require_count, require_number
from orograph.spelling import flag_of, learn_option

Part = TypeVar("Part")


@dataclass(frozen=True)
class Option:
    """An option's help, bounds and check: all that its field's type and default do not say."""

    help: str
    metavar: str | None = None  # By default the choices, N or NUMBER.
    panel: str = "Method"  # Its group in --help.
    _: KW_ONLY
    least: float | None = None  # By default 1 for a whole number, and 0 for any other.
    most: float = math.inf
    check: Callable[[str, Any], Any] | None = None  # Given flag and value. Replaces the type's.
    is_input: bool = False  # A table, which run.json describes among the inputs.
    has_flag: bool = True
    is_repeated: bool = False  # The flag may be given several times, and the value is a list.


def column(help: str) -> Option:
    """Declare an option whose value names a column of the input."""
    return Option(help, "COLUMN", "Input")


def input_table(help: str, metavar: str = "TABLE[:COLUMN]", panel: str = "Input") -> Option:
    """Declare an option whose value is an input table."""
    return Option(help, metavar, panel, is_input=True)


def limit(help: str, least: int = 1) -> Option:
    """Declare a numeric option that --help lists under Limits."""
    return Option(help, panel="Limits", least=least)


class Declared(NamedTuple):
    """One option of an `Options` class: its field's name, type and default, and its `Option`."""

    name: str
    annotation: Any
    default: Any  # `inspect.Parameter.empty` if there is none.
    is_positional: bool
    option: Option

    @property
    def flag(self) -> str:
        return flag_of(self.name.removesuffix("_"))  # As in for_, which Python reserves.

    @property
    def choices(self) -> tuple[str, ...]:
        literals = (kind for kind in self._kinds if get_origin(kind) is Literal)
        return tuple(word for literal in literals for word in get_args(literal))

    @property
    def kind(self) -> type:
        """The option's type if that is just bool, int or float (or None), and otherwise str."""
        return next((kind for kind in (bool, int, float) if self._kinds == [kind]), str)

    def checked(self, value: Any) -> Any:
        """Return the value in normal form, or raise InputError if this option cannot take it."""
        least, most = self.option.least, self.option.most
        if value is None and self.default is None:
            return None
        if self.option.check:
            return self.option.check(self.flag, value)
        if self.choices:
            return require_choice(self.flag, value, *self.choices)
        if self.kind is int:
            return require_count(self.flag, value, 1 if least is None else least, most)
        if self.kind is float:
            return require_number(self.flag, value, least or 0, most)
        return bool(value) if self.kind is bool else value

    @property
    def _kinds(self) -> list[Any]:
        """The members of the annotation's union, without None."""
        is_union = get_origin(self.annotation) in (Union, UnionType)
        kinds = get_args(self.annotation) if is_union else [self.annotation]
        return [kind for kind in kinds if kind is not type(None)]


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(field,))
class Options:
    """The base of all option classes: dataclasses that check their values when they are made.

    A command's class names the command, as in `class RngOptions(..., command="rng")`, and its
    docstring is the command's help.
    """

    command: ClassVar[str | None] = None

    def __init_subclass__(cls, command: str | None = None) -> None:
        cls.command = command
        # Frozen only to the type checker: generating the guards would slow down --help.
        dataclass(kw_only=True, eq=False, repr=False, match_args=False)(cls)
        for found in declared(cls):
            words = (*found.choices, *(found.option.metavar or "").split("|"))
            learn_option(found.name, found.kind is bool, words)

    def __post_init__(self) -> None:
        """Check and normalise each option. A subclass adds the checks that span several options."""
        for found in declared(type(self)):
            object.__setattr__(self, found.name, found.checked(getattr(self, found.name)))

    def changed(self, names: Sequence[str]) -> list[str]:
        """Return the flags of those options in `names` that are not at their defaults."""
        return [
            flag_of(f"no_{found.name}" if found.default is True else found.name)
            for found in declared(type(self))
            if found.name in names and _is_changed(found, getattr(self, found.name))
        ]

    def refuse_changed(self, names: Sequence[str], why: str) -> None:
        """Stop the run if an option in `names` is set, since it would be ignored.

        The message is the option's flag followed by `why`.
        """
        if flags := self.changed(names):
            raise InputError(f"{flags[0]} {why}.")

    def part(self, kind: type[Part], **others: Any) -> Part:
        """Build a `kind`, a dataclass or named tuple, from the options that its fields name.

        `others` adds or overrides fields.
        """
        names = inspect.signature(kind).parameters
        return kind(**{name: getattr(self, name) for name in names if hasattr(self, name)} | others)

    def sources(self) -> list[Any]:
        """Return the input tables that were given, without the column that may come with one."""
        given: list[Any] = []
        for found in declared(type(self)):
            if found.option.is_input:
                value = getattr(self, found.name)
                given += (value or []) if found.option.is_repeated else [value]
        return [
            table[0] if isinstance(table, tuple) else table for table in given if table is not None
        ]

    def record(self) -> dict[str, Any]:
        """Return the options as JSON values for run.json, without input tables or credentials."""
        return {
            found.name: _plain(getattr(self, found.name))
            for found in declared(type(self))
            if not found.option.is_input
        }


def declared(options: type[Options]) -> list[Declared]:
    """Return a class's options: the positional ones, then its own, then those it inherits."""
    fields = {found.name: found for found in dataclasses.fields(options)}  # type: ignore[arg-type]
    names = dict.fromkeys(
        name for kind in options.__mro__ for name in inspect.get_annotations(kind)
    )
    found = [_declared(fields[name]) for name in names if name in fields]
    place = {name: n for n, name in enumerate(fields) if not fields[name].kw_only}
    return sorted(filter(None, found), key=lambda one: place.get(one.name, len(fields)))


def names_in(options: type[Options]) -> list[str]:
    """Return the names of a class's keyword-only options."""
    return [found.name for found in declared(options) if not found.is_positional]


def _declared(found: "dataclasses.Field[Any]") -> Declared | None:
    """Return the option that a dataclass field declares, or None if it is not `Annotated`."""
    if not hasattr(found.type, "__metadata__"):
        return None
    annotation, option = get_args(found.type)
    default = inspect.Parameter.empty if found.default is MISSING else found.default
    return Declared(found.name, annotation, default, not found.kw_only, option)


def _is_changed(found: Declared, value: Any) -> bool:
    """Return whether an optional keyword's value differs from its default."""
    if found.is_positional or found.default is inspect.Parameter.empty:
        return False
    return value is not None if found.default is None else value != found.checked(found.default)


def _plain(value: Any) -> Any:
    """Return an option's value as JSON can hold it, with credentials hidden in text and paths."""
    if isinstance(value, str | os.PathLike):
        return redact(os.fspath(value))
    return value if value is None or isinstance(value, int | float | list) else str(value)
