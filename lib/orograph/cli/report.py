"""The `report` command."""

from dataclasses import field
from typing import Annotated, Any

from orograph.cli.execute import command_line
from orograph.methods.landscape.map.options import DescribesMap
from orograph.options.declaration import Option, names_in


class ReportOptions(DescribesMap):
    """Draw a saved run's report.html again. What is added to its map is saved with the run."""

    run: Annotated[str, Option("A saved run.", "DIR")] = field(kw_only=False)


def report(*, quiet: bool, verbose: bool, **given: Any) -> None:
    import orograph
    from orograph.io.stores.locations import locate
    from orograph.io.stores.saved_runs import REPORT
    from orograph.methods.landscape.map.saved import with_new_description
    from orograph.runs.publish import replace_report, revising

    with command_line(quiet, verbose):
        options = ReportOptions(**given)
        if options.changed(names_in(DescribesMap)):
            with revising(locate(options.run)):
                described = with_new_description(orograph.load(None, options.run), options)
                described.save(options.run, overwrite=True)
            page = locate(options.run) / REPORT
        else:
            page = replace_report(
                locate(options.run), lambda: orograph.load(None, options.run)._page()
            )
    if not quiet:
        print(f"Wrote {page}")
