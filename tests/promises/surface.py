"""The public surface, one line for each promise.

`python -m tests.promises.surface` adds new lines to surface.txt. None is ever removed.
"""

import inspect
from pathlib import Path

import typer

import orograph as og
from orograph.api.catalogue import function_of
from orograph.cli import app
from orograph.methods import commands

PINNED = Path(__file__).with_name("surface.txt")


def _parameters(name, function):
    yield name
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}:"
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        if parameter.name != "self":
            yield f"{name} {where}{parameter.name}{default}"


def _flags(name, command):
    yield name
    for parameter in command.params:
        yield from (f"{name} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))
    for word, below in getattr(command, "commands", {}).items():
        yield from _flags(f"{name} {word}", below)


def surface():
    for name in og.__all__:
        value = getattr(og, name)
        if not inspect.isclass(value):
            yield from _parameters(f"og.{name}", value)
            continue
        yield f"og.{name}"
        for member in (m for m in dir(value) if m[0] != "_" and not hasattr(ValueError, m)):
            found = getattr(value, member)
            yield from (
                _parameters(f"og.{name}.{member}", found)
                if callable(found)
                else [f"og.{name}.{member}"]
            )
    for command in commands():
        if study := command.partition(" ")[2].replace("-", "_"):
            yield from _parameters(f"og.study:{study}", function_of(command))
    yield from _flags("orograph", typer.main.get_command(app))


if __name__ == "__main__":
    pinned = PINNED.read_text().splitlines() if PINNED.exists() else []
    PINNED.write_text("\n".join(sorted({*pinned, *surface()})) + "\n")
