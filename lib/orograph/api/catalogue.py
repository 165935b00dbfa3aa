"""From a command's name to its function."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import orograph


def function_of(command: str) -> Callable[..., Any]:
    word, _, study = command.replace("-", "_").partition(" ")
    home = import_module(f"orograph.api.studies.{study}") if study else orograph
    function: Callable[..., Any] = getattr(home, study or word)
    return function
