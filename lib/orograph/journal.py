"""What a run says about itself while it works: stages, progress and warnings.

Code anywhere calls `stage`, `advance` and `warn`. The run's journal keeps them for run.json, and a
listener, if there is one, shows them.
"""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from orograph.errors import redact
from orograph.spelling import in_python

log = logging.getLogger("orograph")

# What higher layers do around every stage, given its name. Spark's names the jobs.
around_stages: list[Callable[[str], AbstractContextManager[None]]] = []


class Listener:
    """Hears a run as it goes. This one passes it to the `orograph` logger."""

    def spelt(self, message: str) -> str:
        """The message with its options as this reader writes them."""
        return in_python(message)

    def started(self, stage: str) -> None:
        log.info("%s ...", stage)

    def advanced(self, done: int, total: int) -> None:
        log.debug("%d of %d", done, total)

    def finished(self, stage: str, seconds: float) -> None:
        log.info("%s: %.1f s", stage, seconds)

    def told(self, message: str) -> None:
        log.info("%s", message)

    def warned(self, message: str) -> None:
        log.warning("%s", message)


@dataclass
class Journal:
    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


_journal: ContextVar[Journal | None] = ContextVar("journal", default=None)
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def listener() -> Listener:
    return _listener.get() or Listener()


@contextmanager
def listening(new: Listener) -> Iterator[None]:
    token = _listener.set(new)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def recording() -> Iterator[Journal]:
    journal = Journal()
    token = _journal.set(journal)
    try:
        yield journal
    finally:
        _journal.reset(token)


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Time a stage, without the stages inside it. Stages of one name add up."""
    journal = _journal.get() or Journal()
    listener().started(name)
    began, booked = time.perf_counter(), sum(journal.seconds.values())
    with ExitStack() as entered:
        for around in around_stages:
            entered.enter_context(around(name))
        yield
    seconds = time.perf_counter() - began - (sum(journal.seconds.values()) - booked)
    journal.seconds[name] = round(journal.seconds.get(name, 0) + seconds, 3)
    listener().finished(name, seconds)


def advance(done: int, total: int) -> None:
    """How far the stage is. A listener shows only what is further than before."""
    listener().advanced(done, total)


def tell(message: str) -> None:
    listener().told(listener().spelt(redact(message)))


def warn(message: str) -> None:
    """A run gives each warning once, however often it reads a file or takes a step."""
    message = listener().spelt(redact(message))
    if journal := _journal.get():
        if message in journal.warnings:
            return
        journal.warnings.append(message)
    listener().warned(message)
