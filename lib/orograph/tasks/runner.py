"""Running `task(first, last)` over ranges, on the run's engine."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from orograph.graph.arrays import Ints, Longs
from orograph.graph.csr import Csr
from orograph.graph.parallel import balanced_ranges
from orograph.journal import advance
from orograph.tasks.engine import Engine, Range, Value, engine
from orograph.tasks.parts import Part, PartStore
from orograph.tasks.shared import is_on_drivers_disk, on_driver

Given = TypeVar("Given")


def task_ranges(cost: Longs) -> list[Range]:
    """Cut the positions into ranges of about equal cost, one for each task.

    `cost` has the steps for each position. Unless one task is enough, it aims for a multiple of the
    engine's cores.
    """
    cores = engine().cores()
    tasks = min(1 + int(cost.sum()) // engine().steps_per_task, engine().most_tasks())
    return balanced_ranges(cost, tasks if tasks == 1 else -(-tasks // cores) * cores)


def even_ranges(count: int, ranges: int) -> list[Range]:
    """Cut `range(count)` into at most `ranges` ranges of about equal length."""
    return list(pairwise(sorted({count * number // ranges for number in range(ranges + 1)})))


def unit_ranges(count: int) -> list[Range]:
    """Return the ranges (0, 1), (1, 2) and so on up to `count`, to run one task for each number."""
    return [(number, number + 1) for number in range(count)]


def partition_ranges(count: int, on: Engine) -> list[Range]:
    """Cut so many partitions into ranges for a quick pass, where starting a task is much of the cost."""
    return even_ranges(count, -(-count // (on.partitions_per_task * on.cores())) * on.cores())


def run_tasks(
    task: Callable[[int, int], Value], ranges: list[Range], on: Engine | None = None
) -> Iterator[Value]:
    """Yield `task(first, last)` for each range, in order, and report the progress.

    The tasks run on the engine `on`, by default the run's. The driver holds only the results that
    it has room for.
    """
    for done, result in enumerate((on or engine()).run(task, ranges), 1):
        advance(done, len(ranges))
        yield result


def unzip(results: Iterable[tuple[Any, ...]]) -> list[list[Any]]:
    """Return a list for each field of the tasks' results."""
    return [list(field) for field in zip(*results, strict=True)]


def run_once(work: Callable[[Given], Value], given: Given) -> Value:
    """Return `work(given)`. That runs as a task if `given` has arrays that the driver lacks."""
    if is_on_drivers_disk(given):
        return work(on_driver(given))
    with engine().share(given) as shared:
        [result] = engine().run(lambda *_: work(shared.value), unit_ranges(1))
    return result


StoredLists = tuple[Part[Longs], Part[Ints]]


def put_lists(store: PartStore, lists: Csr) -> StoredLists:
    """Write CSR lists whose offsets begin at 0 to the store, as two parts for `join_lists`."""
    return store.put(lists.indptr[1:]), store.put(lists.indices)


def join_lists(parts: Sequence[StoredLists], on: Engine | None = None) -> Csr:
    """Concatenate stored CSR lists into one `Csr`. On Spark both its arrays are manifests."""
    ends, items = [part[0] for part in parts], [part[1] for part in parts]
    before = np.cumsum([0, *(part.length for part in items)]).tolist()
    zero = np.zeros(1, np.int64)
    join = (on or engine()).join
    start = join([PartStore().put(zero), *ends], zero, [0, *before[:-1]])
    return Csr(start, join(items, np.empty(0, np.int32)))
