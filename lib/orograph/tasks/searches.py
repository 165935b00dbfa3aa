"""Running shortest-path searches as tasks.

How far a search goes cannot be foretold, so tasks are sized by timing a sample.
"""

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from orograph.graph.csr import Csr
from orograph.graph.metric import Metric
from orograph.graph.searches import Context, Found, Given, Scratch, Searches
from orograph.tasks.engine import Engine, Range, engine
from orograph.tasks.runner import (
    StoredLists,
    even_ranges,
    join_lists,
    put_lists,
    run_once,
    run_tasks,
)
from orograph.tasks.shared import Shared, is_on_drivers_disk, on_driver
from orograph.tasks.sharing import sharing

_LEAST_SAMPLED = 200  # Fewer searches are simply divided among the cores.
_LEAST_SECONDS = 10  # The driver's threads do less work than this sooner than it could be shared.
_LEAST_FOLLOWS = 20_000_000  # Likewise.
_SECONDS_PER_STEP = 5e-8  # In the steps that an engine sizes its tasks by.
_SECONDS_PER_SITE = 3e-7  # A task should far outlast the filling of its scratch arrays.
_SAMPLES, _SAMPLED_SHARE = 20, 0.005


@dataclass
class _SearchTasks(Searches[Context]):
    """Runs searches on the engine, or on the driver's threads if they are little work.

    `undo` keeps the metric shared between calls.
    """

    undo: contextlib.ExitStack

    @cached_property
    def _shared(self) -> Shared[tuple[Metric, Context]]:
        return self.undo.enter_context(sharing((self.metric, self.context)))

    def map(
        self,
        count: int,
        given: Given,
        new_scratch: Callable[[Metric, Context], Scratch],
        search: Callable[[Metric, Context, Given, Scratch, int, int], Found],
    ) -> list[Found]:
        if count == 0:
            return []
        with contextlib.ExitStack() as undo:
            tasks, shared, own = self._where(
                given, not is_on_drivers_disk((self.metric, given)), undo
            )
            seconds = 0.0
            if count >= _LEAST_SAMPLED:
                [seconds] = tasks.run(
                    partial(_sample, shared, own, new_scratch, search), [(0, count)]
                )
            if seconds >= _LEAST_SECONDS and tasks is not engine():
                tasks, shared, own = self._where(given, True, undo)
            task = partial(_search, shared, own, new_scratch, search)
            return list(run_tasks(task, self._ranges(count, seconds, tasks), tasks))

    def once(self, given: Given, work: Callable[[Metric, Given], Found]) -> Found:
        return run_once(lambda both: work(*both), (self.metric, given))

    def map_followers(self, given: Given, lists: Callable[[Csr, Given, int, int], Csr]) -> Csr:
        accounts = self.metric.follows.accounts
        is_small = len(accounts.indices) < _LEAST_FOLLOWS and is_on_drivers_disk(accounts)
        tasks = Engine() if is_small else engine()
        count, store = 1 + len(accounts.indices) // tasks.steps_per_task, tasks.store()
        with tasks.share((accounts, given)) as shared:

            def task(first: int, last: int) -> StoredLists:
                return put_lists(store, lists(*shared.value, first, last))

            ranges = even_ranges(len(accounts.indptr) - 1, count)
            return join_lists(list(run_tasks(task, ranges, tasks)), tasks)

    def _where(
        self, given: Given, on_workers: bool, undo: contextlib.ExitStack
    ) -> tuple[Engine, Shared[tuple[Metric, Context]], Shared[Given]]:
        """Return the run's engine or the driver's threads, and what their tasks read."""
        if on_workers:
            return engine(), self._shared, undo.enter_context(sharing(given))
        return Engine(), Shared((on_driver(self.metric), self.context)), Shared(on_driver(given))

    def _ranges(self, count: int, seconds: float, tasks: Engine) -> list[Range]:
        """Cut `count` searches, which take `seconds` in all, into a range for each task."""
        filling = _SECONDS_PER_SITE * len(self.metric.shortest_edge)
        each = max(_SECONDS_PER_STEP * tasks.steps_per_task, filling)
        return even_ranges(count, min(max(int(seconds / each), tasks.cores()), tasks.most_tasks()))


def _search(
    shared: Shared[tuple[Metric, Context]],
    given: Shared[Given],
    new_scratch: Callable[[Metric, Context], Scratch],
    search: Callable[[Metric, Context, Given, Scratch, int, int], Found],
    first: int,
    last: int,
) -> Found:
    """Run the searches from `first` up to `last`, with new scratch arrays."""
    metric, context = shared.value
    return search(metric, context, given.value, new_scratch(metric, context), first, last)


def _sample(
    shared: Shared[tuple[Metric, Context]],
    given: Shared[Given],
    new_scratch: Callable[[Metric, Context], Scratch],
    search: Callable[[Metric, Context, Given, Scratch, int, int], Any],
    _: int,
    count: int,
) -> float:
    """Return the seconds that all searches will take, as estimated from a few."""
    metric, context = shared.value
    some = partial(search, metric, context, given.value, new_scratch(metric, context))
    some(0, 0)  # Loads the kernel.
    width = max(int(count * _SAMPLED_SHARE / _SAMPLES), 1)
    firsts = range(0, count - width + 1, max(count // _SAMPLES, 1))
    began = time.thread_time()
    for first in firsts:
        some(first, first + width)
    return (time.thread_time() - began) * count / max(width * len(firsts), 1)


@contextlib.contextmanager
def searches_as_tasks(metric: Metric, context: Context) -> Iterator[Searches[Context]]:
    """Yield a `Searches` for the run's engine, and remove what it shared when the block ends."""
    with engine().scope(), contextlib.ExitStack() as undo:
        yield _SearchTasks(metric, context, undo)
