"""Splitting work into ranges, and running them on the driver's cores."""

import contextlib
import contextvars
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import pairwise
from typing import TypeVar

import numpy as np

from orograph.graph.arrays import Longs
from orograph.journal import advance
from orograph.options.machine import machine_cores

Scratch = TypeVar("Scratch")
Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_THREADS = 8  # Each holds scratch arrays as long as the graph.
_PIECES = 256

_most_threads = contextvars.ContextVar("most_threads", default=MAX_THREADS)


def balanced_ranges(cost: Longs, pieces: int) -> list[tuple[int, int]]:
    """Cut the positions of `cost` into at most `pieces` ranges of about equal total cost."""
    if len(cost) == 0:
        return []
    total = np.cumsum(cost)
    cuts = np.searchsorted(total, total[-1] * np.arange(1, pieces) / pieces, side="right")
    return list(pairwise(np.unique(np.concatenate(([0], cuts, [len(cost)]))).tolist()))


def cores() -> int:
    return machine_cores()


def threads() -> int:
    """Return how many threads to use: the cores, up to `MAX_THREADS`, or 1 inside `one_thread`."""
    return min(cores(), _most_threads.get())


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """Make `threads()` return 1 during the block.

    This is for work inside a task, since other tasks have the other cores.
    """
    token = _most_threads.set(1)
    try:
        yield
    finally:
        _most_threads.reset(token)


def succeeds_within(seconds: float, attempt: Callable[[], bool]) -> bool:
    """Return what `attempt` returns, or False if it takes longer. It is then left to end unheard."""
    outcome = Future[bool]()

    def run() -> None:
        try:
            outcome.set_result(attempt())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return bool(wait([outcome], seconds).done) and outcome.result()


def in_order(
    work: Callable[[Item], Result], items: Iterable[Item], at_once: int
) -> Iterator[Result]:
    """Yield `work(item)` for each item in order, computed on `at_once` threads.

    It runs only a little ahead, so results do not pile up.
    """
    pool, started = ThreadPoolExecutor(at_once), deque[Future[Result]]()
    try:
        for item in items:
            started.append(pool.submit(contextvars.copy_context().run, work, item))
            if len(started) > 2 * at_once:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def over_ranges(
    count: int, new_scratch: Callable[[], Scratch], work: Callable[[Scratch, int, int], Result]
) -> list[Result]:
    """Return `work(scratch, first, last)` for ranges that cover `range(count)`, run on threads.

    Each thread makes one scratch, and reuses it.
    """
    local = threading.local()

    def run(piece: tuple[int, int]) -> Result:
        if not hasattr(local, "scratch"):
            local.scratch = new_scratch()
        return work(local.scratch, *piece)

    pieces = balanced_ranges(np.ones(count, np.int64), min(_PIECES, 1 + count // 16))
    results = []
    with ThreadPoolExecutor(threads()) as pool:
        for result in pool.map(run, pieces):
            results.append(result)
            advance(len(results), len(pieces))
    return results
