"""From declared options to a command's arguments and flags."""

import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, cast, get_args

import typer

from orograph.cli.config import apply_config
from orograph.options.declaration import Declared, Option, Options
from orograph.options.out_tables import WritesTables

_METAVARS = {int: "N", float: "NUMBER", str: "TEXT"}


class VerbosityOptions(Options):
    """The flags that say how much a command prints."""

    quiet: Annotated[bool, Option("Print only warnings and errors.", panel="Output")] = False
    verbose: Annotated[
        bool, Option("Also print Spark's log, and stack traces.", panel="Output")
    ] = False


class Saves(WritesTables, VerbosityOptions):
    """The flags of every command that saves a run."""

    report: Annotated[bool, Option("Write report.html.", panel="Output")] = True
    dry_run: Annotated[
        bool, Option("Only print what the run would take, and check its limits.", panel="Limits")
    ] = False


def out_flag(default: str | None, about: str = "") -> Declared:
    where = Option(f"The folder to write to. {about}".strip(), "DIR", "Output")
    return Declared("out", str, default, False, where)


def with_flags(
    action: Callable[..., None], options: Iterable[Declared], has_config: bool = True
) -> Callable[..., None]:
    """Return a function for typer that has these options as flags, and passes them to `action`."""

    def command(config: Path | None = None, **given: Any) -> None:
        action(**given)

    parameters = [_parameter(found) for found in options if found.option.has_flag]
    config = typer.Option(
        None,
        help="Take flags from a TOML file. Flags given here win.",
        metavar="FILE",
        rich_help_panel="Input",
        callback=apply_config,
        is_eager=True,
    )
    parameters += [_keyword("config", Path | None, config)] if has_config else []
    cast(Any, command).__signature__ = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _parameter(found: Declared) -> inspect.Parameter:
    """Return the typer argument or flag for a declared option."""
    option, kind = found.option, found.kind
    default = ... if found.default is inspect.Parameter.empty else found.default
    if found.is_positional:
        is_list = any("Sequence" in str(member) for member in get_args(found.annotation))
        argument = typer.Argument(default, metavar=option.metavar, help=option.help)
        return _keyword(found.name, list[str] if is_list else str, argument)
    has_opposite = kind is bool and default is not False
    flag = typer.Option(
        default,
        f"{found.flag}/--no-{found.flag[2:]}" if has_opposite else found.flag,
        help=option.help,
        metavar=option.metavar or "|".join(found.choices) or _METAVARS.get(kind),
        rich_help_panel=option.panel,
        parser=number if kind is int else None,
    )
    return _keyword(found.name, list[str] if option.is_repeated else kind, flag)


def number(text: str) -> int | float:
    """Parse an integer, or else a float, so that a whole number may be written as 1e10."""
    return int(text) if str(text).lstrip("+-").isdecimal() else float(text)


def _keyword(name: str, kind: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
