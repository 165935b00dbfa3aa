"""All that orograph uses of numba's private API. tests/graph/test_internals.py checks it."""

import functools
import importlib
import secrets
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numba
from llvmlite import ir
from numba.core import bytecode, cgutils, codegen, compiler, registry, serialize
from numba.core.runtime import rtsys
from numba.extending import intrinsic

WITHOUT_REFERENCE_COUNTS = {"_nrt": False}

dumps: Callable[[object], bytes] = serialize.dumps

# Numba tells compiled functions of one name apart by a number, which each process counts from 1.
# Of two cached kernels from different processes, one could then call the other's helper and give a
# wrong result (numba/numba#10486). Random numbers are distinct across processes, forked ones too.
bytecode.FunctionIdentity._unique_ids = iter(lambda: secrets.randbits(64), None)


class Kernel(registry.CPUDispatcher):  # type: ignore[misc]
    """A function that numba compiles, and that asks a cache first.

    Only a call from Python needs machine code, and a wrapper that unpacks the arguments. Numba would
    also make both for each function that a kernel calls, although it then copies that function into
    the caller. That doubles the time to compile, so kernels call each other as `_Callee`s.
    """

    def __init__(self, function: Any, options: Mapping[str, Any], cache: object) -> None:
        options = {"nopython": True, "no_cfunc_wrapper": True, **options}
        super().__init__(function, targetoptions=options, pipeline_class=_CallerCompiler)
        self._cache = cache

    @functools.cached_property
    def _callee(self) -> "_Callee":
        options = {**self.targetoptions, "no_cpython_wrapper": True}
        return _Callee(self.py_func, targetoptions=options, pipeline_class=_CalleeCompiler)

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self._callee)

    def __reduce_ex__(self, _protocol: object) -> str:
        """Pickle it by name. Numba would send a task a copy, which has no cache and so compiles."""
        return str(self.py_func.__qualname__)


class _Callee(registry.CPUDispatcher):  # type: ignore[misc]
    """A kernel as other kernels call it."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Compile once for all whole numbers. Numba would compile again for each constant."""
        general = [a.literal_type if isinstance(a, numba.types.IntegerLiteral) else a for a in args]
        return super().get_call_template(general, kws)

    def add_overload(self, compiled: Any) -> None:
        self.overloads[tuple(compiled.signature.args)] = compiled


class _CalleeLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Optimised LLVM code that is only ever linked into a caller."""

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _CalleeCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.flags.no_compile = True
        self.state.library = _CalleeLibrary(self.state.targetctx.codegen(), function.__qualname__)
        # Callers look a function up by its entry point. It has none, so any key will do.
        compiled = super().compile_extra(function)._replace(entry_point=object())
        context, key = compiled.target_context, compiled.entry_point
        context.insert_user_function(key, compiled.fndesc, [compiled.library])
        return compiled


class _CallerCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        """Also give the callees their Python objects, which a `print` in one of them needs."""
        compiled = super().compile_extra(function)
        for environment in compiled._find_referenced_environments():
            compiled.library.codegen.set_env(environment.env_name, environment)
        return compiled


class Processor(NamedTuple):
    system: str  # Such as x86_64-unknown-linux-gnu.
    name: str
    features: str  # Such as +avx2,-avx512f.


def processor_of(context: Any) -> Processor:
    """Return the processor that a numba target context compiles for."""
    return Processor(*context.codegen().magic_tuple())


def portable(compiled: Any) -> Any:
    """Return a compiled signature in a form that `dumps` can store.

    The result is None if the code holds addresses in this process.
    """
    return None if compiled.lifted or compiled.library.has_dynamic_globals else compiled._reduce()


def rebuilt(code: Any, context: Any) -> Any:
    """Return the compiled signature that `portable` turned into `code`.

    Numba's own cache first imports all that it can compile, which takes half a second. Compiled code
    needs only the symbols of the allocator and of the hashes.
    """
    importlib.import_module("numba.cpython.hashing")
    rtsys.initialize(context)
    return compiler.CompileResult._rebuild(context, *code)


def _prefetch(_typing: Any, array: Any, index: Any) -> tuple[Any, Any]:
    """Define LLVM's prefetch of `array[index]` as a numba intrinsic."""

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
