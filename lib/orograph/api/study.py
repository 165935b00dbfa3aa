"""`study`: the papers' evaluations."""

from typing import Any

from orograph.api.catalogue import function_of
from orograph.methods import commands
from orograph.options.checks import require_choice
from orograph.runs.result import StudyResult


def study(name: str, *inputs: Any, **options: Any) -> StudyResult:
    """Run one of the papers' evaluations, with the inputs and options of `orograph study NAME`.

    Returns:
        The study's tables and figures.

    Example:
        >>> import orograph as og
        >>> list(og.study("random-landscapes", points=2, repeats=1).tables)
        ['means']
    """
    known = sorted(name.split()[1] for name in commands() if name.startswith("study "))
    require_choice("The study", name, *known)
    result: StudyResult = function_of(f"study {name}")(*inputs, **options)
    return result
