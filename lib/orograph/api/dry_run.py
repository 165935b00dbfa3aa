"""What a command would take, without the work."""

from collections.abc import Iterator
from typing import Any

from orograph.io.inputs.graph_runs import command_of_run
from orograph.io.inputs.opening import open_table
from orograph.methods import commands
from orograph.methods.landscape.dry_run import estimate_run
from orograph.options.shared import ReadsText
from orograph.runs.running import running


def dry_run(command: str, **given: Any) -> Iterator[tuple[str, str]]:
    """Yield a heading and a text for each finding, and raise the error that a limit would give."""
    options = commands()[command](**given)
    with running(options) as run:
        table = getattr(options, "table", None)
        if table is None or not isinstance(options, ReadsText) or command_of_run(table):
            yield "checked", "the options, but no input and no limit"
        elif lines := estimate_run(run, options):
            yield "engine", run.engine.name
            yield from lines
        else:
            yield "rows", f"{open_table(table, 'input', options.text).table.count():,}"
            yield "checked", "the options, and that the table can be read; but no limit"
