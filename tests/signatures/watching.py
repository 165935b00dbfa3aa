"""Noting each kernel that Python calls, with the types of its arguments.

As a program, this is the daemon of Spark's Python workers, so that their calls are noted too.
"""

import json
import os
import runpy

import numba

from orograph.graph.internals import Kernel
from orograph.graph.signatures import Signature, encode_type

VARIABLE = "OROGRAPH_CALLS_FILE"


def watch_calls():
    """From now on, append each call to the file that the variable names."""
    call = Kernel.__call__

    def noted(kernel, *arguments, **keywords):
        name = f"{kernel.__module__}:{kernel.__name__}"
        assert not keywords, f"Give {name} its arguments by position."
        assert not kernel.py_func.__defaults__, f"{name} compiles again for each default."
        given = tuple(map(numba.typeof, arguments))
        types = [*map(encode_type, given)]
        assert Signature(name, types, []).resolve()[1] == given, f"The list cannot hold {given}."
        with open(os.environ[VARIABLE], "a") as calls:
            calls.write(json.dumps([name, types]) + "\n")
        return call(kernel, *arguments)

    Kernel.__call__ = noted


if __name__ == "__main__":
    watch_calls()
    runpy.run_module("pyspark.daemon", run_name="__main__")
