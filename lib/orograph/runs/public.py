"""Making a public function of a pipeline and its options."""

import functools
import inspect
import textwrap
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

from orograph.options.declaration import Declared, Options, declared
from orograph.spelling import in_python

Keywords = ParamSpec("Keywords")
Given = TypeVar("Given", bound=Options)
Outcome = TypeVar("Outcome")


def public(
    options: Callable[Keywords, Given],
) -> Callable[[Callable[[Given], Outcome]], Callable[Keywords, Outcome]]:
    """Return a decorator that turns `pipeline(options)` into a public function.

    That function takes the options' fields as its arguments, and documents them under Args.
    """
    fields = declared(cast(type[Options], options))

    def publish(pipeline: Callable[[Given], Outcome]) -> Callable[Keywords, Outcome]:
        signature = inspect.signature(pipeline).replace(parameters=list(map(_parameter, fields)))

        @functools.wraps(pipeline)
        def function(*arguments: Keywords.args, **keywords: Keywords.kwargs) -> Outcome:
            try:
                signature.bind(*arguments, **keywords)
            except TypeError as error:
                raise TypeError(f"{pipeline.__name__}() {error}") from None
            return pipeline(options(*arguments, **keywords))

        cast(Any, function).__signature__ = signature
        described = "\n".join(map(_described, fields))
        text = inspect.getdoc(pipeline) or ""
        function.__doc__ = text.replace("Returns:", f"Args:\n{described}\n\nReturns:", 1)
        return function

    return publish


def _parameter(found: Declared) -> inspect.Parameter:
    make = inspect.Parameter
    kind = make.POSITIONAL_OR_KEYWORD if found.is_positional else make.KEYWORD_ONLY
    return make(found.name, kind, default=found.default, annotation=found.annotation)


def _described(found: Declared) -> str:
    """Return an option's entry under Args in a docstring."""
    line = f"{found.name}: {in_python(found.option.help)}"
    return textwrap.fill(line, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
