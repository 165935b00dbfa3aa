"""A run that the user gives as an input: a result in Python, or the folder that one was saved to."""

import copy
from typing import Any

from orograph.io.inputs.graph_runs import HeldRun
from orograph.io.stores.locations import locate
from orograph.io.table import Table
from orograph.runs.saving import open_run


def given_run(source: Any) -> tuple[dict[str, Any], dict[str, Table]]:
    """Return the run's record and its tables, which the caller may change."""
    if isinstance(source, HeldRun):
        return copy.deepcopy(source._record), dict(source._tables)
    return open_run(locate(source))
