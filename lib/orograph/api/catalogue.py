"""From a command's name to its function."""

import inspect
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

import orograph
from orograph.errors import InputError
from orograph.methods import commands

if TYPE_CHECKING:
    from orograph.runs.result import Result


# The module in methods/ that defines each study's function.
_STUDIES = {
    "communities": "communities.study.run",
    "landscape": "landscape.study.run",
    "noderank": "noderank.study.run",
    "pag": "pag.study.run",
    "random_landscapes": "landscape.study.run",
    "stability": "landscape.study.stability",
}


def function_of(command: str) -> Callable[..., Any]:
    """Import and return the function of a command, such as "peaks" or "study pag"."""
    word, _, study = command.replace("-", "_").partition(" ")
    home = import_module(f"orograph.methods.{_STUDIES[study]}") if study else orograph
    function: Callable[..., Any] = getattr(home, study or word)
    return function


def result_class_of(command: str) -> type["Result"]:
    kind: type[Result] = inspect.signature(function_of(command)).return_annotation
    return kind


def command_of(record: Mapping[str, Any], folder: object) -> str:
    """Return the command that made the run in `folder`, or stop if this release lacks it."""
    command = f"{record['command']} {record.get('study', '')}".strip()
    if command not in commands():
        raise InputError(f"{folder} is a {command} run. Upgrade orograph to open it.")
    return command
