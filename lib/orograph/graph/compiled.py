"""How kernels are compiled.

Never with fastmath: ties decide results. Always without the GIL, so that the driver can run a
kernel on several threads; a kernel itself is serial, because on an executor Spark owns the cores.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from orograph.graph import internals, kernel_cache
from orograph.graph.internals import prefetch as prefetch

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def inner_kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays.

    It skips reference counting, which in an inner loop costs more than the work itself.
    """
    return _compile(function, **internals.WITHOUT_REFERENCE_COUNTS)


def inlined(function: Function) -> Function:
    """Compile an inner kernel into its callers, where passing it tuples of arrays would cost too much."""
    return _compile(function, forceinline=True, **internals.WITHOUT_REFERENCE_COUNTS)


def _compile(function: Function, **options: object) -> Function:
    """Return the function as a cached numba kernel, or as it is under NUMBA_DISABLE_JIT."""
    if numba.config.DISABLE_JIT:
        return function
    options |= {"nogil": True, "error_model": "numpy"}
    return cast(Function, internals.Kernel(function, options, kernel_cache.KernelCache(function)))
