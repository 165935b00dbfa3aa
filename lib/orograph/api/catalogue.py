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


def function_of(command: str) -> Callable[..., Any]:
    word, _, study = command.replace("-", "_").partition(" ")
    home = import_module(f"orograph.api.studies.{study}") if study else orograph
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
