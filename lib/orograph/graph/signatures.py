"""The list of everything that can be compiled: each kernel that Python calls, with its argument types.

Numba learns the types only at the first call. With the list, kernels can be compiled before that,
and so side by side. `python -m tests.signatures` writes it by watching small runs of every command.
A kernel that is not on it still works: it compiles when it is called.
"""

import importlib
import json
from collections.abc import Sequence
from importlib import resources
from typing import Any, NamedTuple

import numpy as np
from numba import from_dtype, types

from orograph.options.declaration import Options, declared

FILE = "signatures.jsonl"


class Signature(NamedTuple):
    """A kernel with the types of its arguments: one line of signatures.jsonl."""

    kernel: str  # As module:name.
    arguments: list[Any]  # Each as `encode_type` writes it.
    runs: list[str]  # Those that were seen to call it, as `describe_run` writes them.

    def resolve(self) -> tuple[Any, tuple[Any, ...]]:
        """Return the kernel itself, and numba's types of its arguments."""
        return _imported(self.kernel), tuple(map(_decode_type, self.arguments))

    @property
    def cost(self) -> int:
        """Return a rough measure of the time to compile it, by the arrays that it takes."""
        return 4 + json.dumps(self.arguments).count("[:")


def all_signatures() -> list[Signature]:
    text = (resources.files("orograph.graph") / FILE).read_text("utf-8")
    return [Signature(**json.loads(line)) for line in text.splitlines()]


def describe_run(options: Options) -> str:
    """Return the command and the options that it was given, as in "peaks: --map --metric=rng"."""
    flags = [
        f"{flag}={getattr(options, found.name)}" if found.choices else flag
        for found in declared(type(options))
        for flag in options.changed([found.name])
    ]
    return " ".join([f"{options.command}:", *sorted(flags)])


def needed_by(run: str, signatures: Sequence[Signature]) -> list[Signature]:
    """Return the signatures that a run will probably call: those of the listed runs most like it.

    These are the runs of its command with the fewest flags that it lacks. Among them, one is left
    out if another has its flags and more, because `peaks --edges` needs nothing of plain `peaks`.
    """
    command, _, given = run.partition(":")
    flags_of = {
        listed: set(listed.partition(":")[2].split())
        for signature in signatures
        for listed in signature.runs
        if listed.startswith(f"{command}:")
    }
    lacking = {listed: len(flags - set(given.split())) for listed, flags in flags_of.items()}
    close = [listed for listed in flags_of if lacking[listed] == min(lacking.values())]
    best = {one for one in close if not any(flags_of[one] < flags_of[other] for other in close)}
    return [signature for signature in signatures if best.intersection(signature.runs)]


def encode_type(kind: Any) -> Any:
    """Return one of numba's types as JSON.

    A scalar is "int64", an array is ["int32", "[:,:] C"], and a tuple is {its class: its fields}. A
    record is as NumPy's `dtype` takes it.
    """
    if isinstance(kind, types.Array):
        form = f"[{','.join(':' * kind.ndim)}] {kind.layout}{'' if kind.mutable else ' readonly'}"
        return [encode_type(kind.dtype), form]
    if isinstance(kind, types.Record):
        formats = [str(field) for _, field in kind.members]
        names = [name for name, _ in kind.members]
        return {"names": names, "formats": formats, "aligned": kind.aligned}
    if isinstance(kind, types.BaseTuple):
        made_by = getattr(kind, "instance_class", tuple)
        return {f"{made_by.__module__}:{made_by.__name__}": [*map(encode_type, kind.types)]}
    if str(kind) not in _SCALARS:
        raise TypeError(f"The list of signatures has no way to write the type {kind}.")
    return str(kind)


def _decode_type(written: Any) -> Any:
    """Return the numba type that `encode_type` wrote."""
    match written:
        case str():
            return _SCALARS[written]
        case [dtype, form]:
            shape, layout, *readonly = form.split()
            return types.Array(_decode_type(dtype), shape.count(":"), layout, bool(readonly))
        case {"names": _}:
            return from_dtype(np.dtype(written))
    ((made_by, fields),) = written.items()
    return types.BaseTuple.from_types([*map(_decode_type, fields)], _imported(made_by))


_SCALARS = {
    str(kind): kind
    for kind in (
        *types.number_domain,
        types.boolean,
        types.none,
        types.NumPyRandomGeneratorType("NumPyRandomGeneratorType"),
    )
}


def _imported(name: str) -> Any:
    """Import and return the object that is named as "module:attribute"."""
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(module), attribute)
