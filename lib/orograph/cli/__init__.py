"""The `orograph` command: one subcommand for each that a method declares."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from functools import partial
from typing import Annotated

import typer

from orograph.api.options import ExplainOptions, ExportOptions
from orograph.api.preview_options import PreviewOptions
from orograph.cli.compile import compile_kernels
from orograph.cli.execute import default_folder, execute, export
from orograph.cli.explain import explain
from orograph.cli.flags import Saves, VerbosityOptions, out_flag, with_flags
from orograph.cli.preview import preview
from orograph.cli.report import ReportOptions, report
from orograph.methods import commands
from orograph.options.declaration import Declared, declared


def _app(words: list[str] | None = None) -> typer.Typer:
    """Return the typer application with all commands.

    Given the `words` of a command line, only the commands that it names get their flags, since
    those take time to make.
    """
    made = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    made.callback()(_orograph)
    studies = typer.Typer(no_args_is_help=True, help="Run one of the papers' evaluations.")
    made.add_typer(studies, name="study")
    for name, options in sorted(commands().items()):
        is_named = words is None or name.split()[-1] in words
        out = out_flag(None, f"Default: {default_folder(name)}, or none with --out-tables.")
        flags = [*declared(options), out, *declared(Saves)] if is_named else []
        add = (studies if " " in name else made).command(name.split()[-1], help=options.__doc__)
        add(with_flags(partial(execute, name), flags, has_config=is_named))
    by_name: dict[str, Declared] = {found.name: found for found in declared(ExportOptions)}
    flags = [
        *(by_name | {"out": out_flag(default_folder("export"))}).values(),
        *declared(VerbosityOptions),
    ]
    made.command("export", help=ExportOptions.__doc__)(with_flags(export, flags))
    for action, options in ((preview, PreviewOptions), (explain, ExplainOptions)):
        flags = [
            *declared(options),
            *(f for f in declared(VerbosityOptions) if f.name == "verbose"),
        ]
        made.command(action.__name__, help=options.__doc__)(
            with_flags(action, flags, has_config=False)
        )
    flags = [*declared(ReportOptions), *declared(VerbosityOptions)]
    made.command("report", help=ReportOptions.__doc__)(with_flags(report, flags, has_config=False))
    made.command("compile", help=compile_kernels.__doc__)(
        with_flags(compile_kernels, declared(VerbosityOptions), has_config=False)
    )
    return made


def __getattr__(name: str) -> typer.Typer:
    """Return `app`, the whole command, which is made only when it is asked for."""
    if name != "app":
        raise AttributeError(name)
    return _app()


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from orograph.version import version_of

        print(f"orograph {version_of('orograph')}")
        raise typer.Exit


def _orograph(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Read a large network as a landscape."""


def main(*command: str, arguments: Sequence[str] | None = None) -> None:
    """Run the command line, and raise SystemExit only if it fails.

    A job gives its `command`, which then runs on Spark. `arguments` replace those of the process,
    for a platform that adds flags of its own, as AWS Glue does.
    """
    if command:
        os.environ["OROGRAPH_JOB"] = command[0]
    # The imports leave many objects and no garbage; collecting among them is a fifth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    words = [*command, *(sys.argv[1:] if arguments is None else arguments)]
    try:
        _app(words)(words, prog_name="orograph")
    except SystemExit as ended:
        # IPython, under which Databricks runs a task, takes even status 0 for a failure.
        if ended.code:
            raise
