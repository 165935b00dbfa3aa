"""What every command does around its function: progress, saving, the summary and the exit status."""

import io
import logging
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import typer

import orograph
from orograph.api.catalogue import function_of, result_class_of
from orograph.errors import InputError, redact
from orograph.journal import listening, log
from orograph.options.out_tables import WritesTables
from orograph.report.cells import printable


@contextmanager
def stopping_on_input_errors(verbose: bool = False) -> Iterator[None]:
    """Exit with a message and status 2 on an `InputError`, and a traceback and 1 on any other."""
    try:
        yield
    except InputError as error:
        if verbose:
            print(redact(traceback.format_exc()), file=sys.stderr)
        print("error:", *map(printable, error.message.splitlines()), file=sys.stderr)
        raise typer.Exit(2) from None
    except Exception:
        print(redact(traceback.format_exc()), file=sys.stderr)
        raise typer.Exit(1) from None


@contextmanager
def _unwinding_when_terminated() -> Iterator[None]:
    """Turn SIGTERM into SystemExit during the block, so that scratch files go as after Ctrl-C.

    A scheduler's SIGTERM would otherwise end Python at once.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    report = sys.unraisablehook

    def signal_again(ignored: "sys.UnraisableHookArgs") -> None:
        """Repeat a signal that arrived in a finalizer or a callback, where Python drops errors."""
        if isinstance(ignored.exc_value, SystemExit):
            threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGTERM)).start()
        else:
            report(ignored)

    sys.unraisablehook = signal_again
    try:
        yield
    finally:
        sys.unraisablehook = report
        signal.signal(signal.SIGTERM, before)


@contextmanager
def command_line(quiet: bool, verbose: bool) -> Iterator[None]:
    """Show progress, and turn errors into a message and an exit status."""
    # Imported late, here and in every command, so that --help does not wait for Spark and numba.
    from orograph.cli.progress import choose_listener
    from orograph.spark.failures import translating_errors

    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name must not fail in an ASCII locale.
        sys.stdout.reconfigure(errors="backslashreplace")
    log.setLevel(logging.DEBUG if verbose else logging.NOTSET)
    shown = choose_listener(quiet)
    with (
        _unwinding_when_terminated(),
        stopping_on_input_errors(verbose),
        closing(shown),
        listening(shown),
        translating_errors(),
    ):
        yield


def default_folder(command: str) -> str:
    return f"orograph-{command.replace(' ', '-')}"


def execute(
    command: str,
    *,
    out: str | None,
    out_tables: str | None,
    partition: list[str] | None,
    tables: str | None,
    overwrite: bool,
    report: bool,
    dry_run: bool,
    quiet: bool,
    verbose: bool,
    **options: Any,
) -> None:
    """Call a command's function, and save what it returns: to a folder, a catalogue or both."""
    from orograph.runs.out_tables import OutTables
    from orograph.runs.publish import finish_swap, require_access, require_writable
    from orograph.runs.saving import output_folder

    if out is None and out_tables is None:
        out = default_folder(command)
    with command_line(quiet, verbose):
        wanted = WritesTables(
            out_tables=out_tables, partition=partition or None, tables=tables, overwrite=overwrite
        )
        if catalogue := OutTables.of(command, wanted) if out_tables else None:
            catalogue.require_writable(result_class_of(command)._table_names())
        if out is not None:
            folder = output_folder(out)
            require_writable(folder, overwrite)
        if dry_run:
            _print_dry_run(command, options, quiet)
            return
        if out is not None:
            require_access(folder)
            finish_swap(folder)  # The run that is there may be this one's input.
        result, saved = function_of(command)(**options), []
        if out is not None:
            result.save(out, overwrite=overwrite, report=report)
            folder = output_folder(
                out
            )  # A Spark that has started since may have its own file system.
            saved.append(f"Saved to {folder}" + (". Open report.html there." if report else ""))
        if catalogue:
            run_id = catalogue.write(result._record, result._tables)
            saved.append(f"Saved to the tables {catalogue.table('*')}, with run_id {run_id}")
        summary = "" if quiet else repr(result)
    if not quiet:
        print(f"{summary}\n", *saved, sep="\n")


def _print_dry_run(command: str, options: dict[str, Any], quiet: bool) -> None:
    """Print each finding as it comes, so that those before a refusal are seen too."""
    from orograph.api.dry_run import dry_run

    for heading, text in dry_run(command, **options):
        if not quiet:
            print(f"{heading:<10}{printable(text)}", flush=True)
    if not quiet:
        print("\nThis was a dry run: nothing was written.")


def export(*, quiet: bool, verbose: bool, **options: Any) -> None:
    with command_line(quiet, verbose):
        files = orograph.export(**options)
    if not quiet:
        print(*(f"Wrote {file}" for file in files), sep="\n")
