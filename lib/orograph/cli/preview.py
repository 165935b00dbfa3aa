"""The `preview` command."""

from typing import Any

import orograph
from orograph.cli.execute import command_line


def preview(*, verbose: bool, **options: Any) -> None:
    with command_line(quiet=True, verbose=verbose):
        found = orograph.preview(**options)
    print(found)
