"""The `explain` command."""

import json as json_text
import math
from typing import Any

from orograph.cli.execute import command_line


def explain(*, run: str, name: list[str], json: bool, verbose: bool) -> None:
    from orograph.api.explain import explain_saved

    with command_line(quiet=True, verbose=verbose):
        found = explain_saved(run, " ".join(name))
    print(json_text.dumps(_finite(found), indent=2, default=str) if json else found)


def _finite(value: Any) -> Any:
    """Return nested facts with None for each infinity and NaN, which JSON does not have."""
    if isinstance(value, dict):
        return {key: _finite(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
