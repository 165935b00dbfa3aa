"""The loop that every ranking runs, on either engine."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from orograph.errors import counted
from orograph.journal import advance, stage, warn
from orograph.spark.scratch import Scratch

State = TypeVar("State")
Outcome = TypeVar("Outcome")


class Stopping(NamedTuple):
    tolerance: float
    max_iterations: int


@dataclass
class Convergence:
    """Each round's change and time."""

    changes: list[float] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    converged: bool = False

    def record(self) -> dict[str, Any]:
        """Return the history of the rounds for run.json."""
        return {
            "iterations": len(self.changes),
            "converged": self.converged,
            "last_change": self.changes[-1],
            "changes": self.changes,
            "seconds": [round(seconds, 4) for seconds in self.seconds],
        }


def iterate(
    name: str,
    state: State,
    one_round: Callable[[State, Scratch], tuple[State, float]],
    finish: Callable[[State], Outcome],
    stopping: Stopping,
) -> tuple[Outcome, Convergence]:
    """Run rounds until one changes less than the tolerance.

    `one_round(state, scratch)` returns the next state and the change. On Spark it cuts that state's
    lineage with `scratch.keep`; what it keeps lasts through the following round. `finish` takes
    the last state off Spark, and then all is released. A round on the driver ignores the scratch.
    """
    history = Convergence()
    with stage(name), Scratch() as even, Scratch() as odd:
        for done in range(stopping.max_iterations):
            began = time.perf_counter()
            current, previous = (odd, even) if done % 2 else (even, odd)
            state, change = one_round(state, current)
            previous.release()
            history.changes.append(float(change))
            history.seconds.append(time.perf_counter() - began)
            advance(done + 1, stopping.max_iterations)
            if change < stopping.tolerance:
                history.converged = True
                break
        outcome = finish(state)
    if not history.converged:
        warn(
            f"{name} had not converged after {counted(stopping.max_iterations, 'round')}: the last "
            f"changed the scores by {history.changes[-1]:.2g}, and --tolerance is "
            f"{stopping.tolerance:g}. Raise --max-iterations."
        )
    return outcome, history
