"""Many independent searches in one metric, for code that knows nothing of engines.

Here they run in one piece. `tasks/searches.py` hands the same calls to `run_tasks`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from orograph.graph.csr import Csr
from orograph.graph.metric import Metric

Context = TypeVar("Context")
Given = TypeVar("Given")
Scratch = TypeVar("Scratch")
Found = TypeVar("Found")


@dataclass
class Searches(Generic[Context]):
    """Runs searches in one metric. The functions that it is given may run in other processes.

    So they must take all arrays as arguments, and only they may read the follows in `metric`.
    """

    metric: Metric
    context: Context  # What else all the searches read.

    def map(
        self,
        count: int,
        given: Given,
        new_scratch: Callable[[Metric, Context], Scratch],
        search: Callable[[Metric, Context, Given, Scratch, int, int], Found],
    ) -> list[Found]:
        """Return `search(metric, context, given, scratch, first, last)` for ranges, in order.

        The ranges cover `range(count)`. `new_scratch` makes the arrays that a call may overwrite.
        """
        if count == 0:
            return []
        scratch = new_scratch(self.metric, self.context)
        return [search(self.metric, self.context, given, scratch, 0, count)]

    def once(self, given: Given, work: Callable[[Metric, Given], Found]) -> Found:
        """Return `work(metric, given)`, for a search that cannot be cut."""
        return work(self.metric, given)

    def map_followers(self, given: Given, lists: Callable[[Csr, Given, int, int], Csr]) -> Csr:
        """Return new lists by follower, which `lists` makes from ranges of the metric's own."""
        accounts = self.metric.follows.accounts
        return lists(accounts, given, 0, len(accounts.indptr) - 1)
