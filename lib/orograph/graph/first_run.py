"""Compiling all that a run needs, on all cores, once one of its kernels turns out to be missing.

Until then nothing happens, and numba is not even imported. So a warm run pays nothing, and a bad
input is still refused at once.
"""

import contextlib
import contextvars
from collections.abc import Callable, Iterator
from functools import partial

from orograph.graph.parallel import threads
from orograph.journal import log, stage
from orograph.options.declaration import Options

# Less than this compiles here in about the time that other processes need to start.
_LEAST_COST = 50

_waiting: list[Callable[[], None]] = []  # For each run in progress that has missed no kernel yet.


@contextlib.contextmanager
def compiling_ahead(options: Options) -> Iterator[None]:
    """Register a run during the block, so that `compile_for_runs` compiles all that it needs."""
    # A kernel may be called on another thread, which has neither the run's journal nor its listener.
    work = partial(contextvars.copy_context().run, _compile_for, options)
    _waiting.append(work)
    try:
        yield
    finally:
        with contextlib.suppress(ValueError):
            _waiting.remove(work)


def compile_for_runs() -> bool:
    """Fill the cache for the announced runs, once for each. Return whether there was any."""
    runs, _waiting[:] = _waiting[:], []
    for work in runs:
        work()
    return bool(runs)


def _compile_for(options: Options) -> None:
    """Compile the missing kernels of such a run in other processes, if that would save time."""
    from orograph.graph.compile_ahead import compile_signatures, not_in_cache
    from orograph.graph.kernel_cache import writable_home
    from orograph.graph.signatures import all_signatures, describe_run, needed_by

    if threads() == 1 or not writable_home():
        return
    # A kernel that fails here is compiled again when it is called, and raises its error then.
    with contextlib.suppress(OSError):
        wanted = not_in_cache(needed_by(describe_run(options), all_signatures()))
        if sum(signature.cost for signature in wanted) >= _LEAST_COST:
            with stage("compile"):
                for failure in compile_signatures(wanted):
                    log.debug("%s", failure)
