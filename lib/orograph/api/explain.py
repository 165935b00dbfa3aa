"""Explaining a node of a saved run without its result's class, whose kernels are slow to import."""

from importlib import import_module
from importlib.util import find_spec

from orograph.api.catalogue import command_of
from orograph.io.stores.locations import locate
from orograph.methods import commands
from orograph.options.shared import Path
from orograph.runs.explanation import Explainer, Explanation, explain_nothing
from orograph.runs.saving import open_run


def explain_saved(run: Path, name: str) -> Explanation:
    record, tables = open_run(locate(run))
    return explainer_of(command_of(record, locate(run)))(record, tables, name)


def explainer_of(command: str) -> Explainer:
    """Return a command's `explain_COMMAND` function, from the module beside its options."""
    home = commands()[command].__module__.removesuffix("options") + "explain"
    module = import_module(home) if find_spec(home) else None
    return getattr(module, f"explain_{command}", explain_nothing)
