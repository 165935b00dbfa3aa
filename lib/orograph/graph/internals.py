"""All that orograph takes from numba's private API, which tests/graph/test_internals.py holds."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

WITHOUT_REFERENCE_COUNTS = {"_nrt": False}


def on_compiling(listen: Callable[[str], None]) -> None:
    """Call `listen` with the module of each function that numba starts to compile."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, compiling: Any) -> None:
            listen(compiling.data["dispatcher"].__module__)

        def on_end(self, compiling: Any) -> None:
            pass

    event.register("numba:compile", Listener())


def cache_by(locator: type, compiled: Any) -> None:
    """Cache a kernel if there is a folder to write to. If not, each process compiles for itself."""
    theirs = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{locator.__module__}.{locator.__name__}"
    try:
        with contextlib.suppress(RuntimeError, OSError):
            compiled.enable_caching()
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = theirs


def _prefetch(_typing: Any, array: Any, index: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        call = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(call, [address, *map(cgutils.int32_t, (0, 3, 1))])  # Read, keep, data.
        return context.get_dummy_value()

    return numba.void(array, index), generate


# In a kernel: start loading `array[index]` into the cache. An index out of bounds is harmless.
prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)
