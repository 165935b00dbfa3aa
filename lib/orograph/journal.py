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
from typing import NamedTuple

from orograph.errors import redact
from orograph.spelling import in_python

log = logging.getLogger("orograph")

# Context managers that higher layers wrap around every stage, given the stage's name.
# spark/session.py adds one that names the stage's jobs in Spark's UI.
around_stages: list[Callable[[str], AbstractContextManager[None]]] = []


class Listener:
    """Receives a run's progress and messages. This base class logs them to `orograph`."""

    def spelt(self, message: str) -> str:
        """Return the message with its options spelt as this user writes them: here, as keywords."""
        return in_python(message)

    def started(self, stage: str) -> None:
        log.info("%s ...", stage)

    def advanced(self, done: int, total: int) -> None:
        log.debug("%d of %d", done, total)

    def finished(self, stage: str, seconds: float) -> None:
        log.info("%s: %.1f s", stage, seconds)

    def told(self, message: str) -> None:
        """Show a message that informs and is no warning."""
        log.info("%s", message)

    def warned(self, message: str) -> None:
        log.warning("%s", message)


@dataclass
class Journal:
    """What a run records for run.json: the seconds of each stage, by name, and the warnings."""

    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class _Log(NamedTuple):
    """Where messages go: to the listener, and to the journal if a run is in progress."""

    listener: Listener
    journal: Journal | None


_DEFAULT = _Log(Listener(), None)
_log = ContextVar("log", default=_DEFAULT)


@contextmanager
def _logging_to(new: _Log) -> Iterator[None]:
    token = _log.set(new)
    try:
        yield
    finally:
        _log.reset(token)


def listener() -> Listener:
    """Return the current listener, or by default one that logs."""
    return _log.get().listener


def listening(new: Listener) -> AbstractContextManager[None]:
    """Send progress and messages to this listener within the `with` block."""
    return _logging_to(_log.get()._replace(listener=new))


@contextmanager
def recording() -> Iterator[Journal]:
    """Yield a new journal that collects the stage times and warnings of the `with` block."""
    journal = Journal()
    with _logging_to(_log.get()._replace(journal=journal)):
        yield journal


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Announce and time the `with` block as a stage of the run.

    The time of the stages inside it is not counted. Stages of one name add up.
    """
    journal = _log.get().journal or Journal()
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
    """Report the current stage's progress. A progress bar never moves backwards."""
    listener().advanced(done, total)


def tell(message: str) -> None:
    """Show the user a message, with credentials hidden. Unlike a warning, it is not recorded."""
    listener().told(listener().spelt(redact(message)))


def warn(message: str) -> None:
    """Show a warning and record it in the journal, unless this run has given it already."""
    message = listener().spelt(redact(message))
    if journal := _log.get().journal:
        if message in journal.warnings:
            return
        journal.warnings.append(message)
    listener().warned(message)
