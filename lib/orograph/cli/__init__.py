"""The `orograph` command: one subcommand for each that a method declares."""

import os
import sys
from functools import partial
from typing import Annotated

import typer

from orograph.api.options import ExportOptions, PreviewOptions
from orograph.cli.execute import execute, export, report
from orograph.cli.flags import Saves, Talks, out_flag, with_flags
from orograph.cli.preview import preview
from orograph.methods import commands
from orograph.options.declaration import Declared, declared
from orograph.version import version_of

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _add_commands() -> None:
    studies = typer.Typer(no_args_is_help=True, help="Run one of the papers' evaluations.")
    app.add_typer(studies, name="study")
    for name, options in sorted(commands().items()):
        flags = [*declared(options), out_flag(name), *declared(Saves)]
        add = (studies if " " in name else app).command(name.split()[-1], help=options.__doc__)
        add(with_flags(partial(execute, name), flags))
    by_name: dict[str, Declared] = {found.name: found for found in declared(ExportOptions)}
    flags = [*(by_name | {"out": out_flag("export")}).values(), *declared(Talks)]
    app.command("export", help=ExportOptions.__doc__)(with_flags(export, flags))
    flags = [*declared(PreviewOptions), *(f for f in declared(Talks) if f.name == "verbose")]
    app.command("preview", help=PreviewOptions.__doc__)(
        with_flags(preview, flags, has_config=False)
    )
    flags = [by_name["run"], *declared(Talks)]
    app.command("report", help=report.__doc__)(with_flags(report, flags, has_config=False))


_add_commands()


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"orograph {version_of('orograph')}")
        raise typer.Exit


@app.callback()
def _orograph(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Read a large network as a landscape."""


def main(*command: str) -> None:
    """Run the command line; a job fixes the command, and runs it on Spark."""
    if command:
        os.environ["OROGRAPH_JOB"] = command[0]
    app([*command, *sys.argv[1:]], prog_name="orograph")
