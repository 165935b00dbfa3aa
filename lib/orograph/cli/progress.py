"""Progress on standard error: a bar on a terminal, and plain lines in a log."""

import sys
import threading
import time
from dataclasses import dataclass, field

from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from orograph.journal import Listener
from orograph.report.cells import printable

_SECONDS_BETWEEN_LINES = 10
_SHORTEST_LISTED_STAGE = 0.5


class WarningsOnly(Listener):
    """The listener of --quiet, which prints only warnings."""

    def spelt(self, message: str) -> str:
        """Return the message unchanged, since it names options as flags already."""
        return message

    def warned(self, message: str) -> None:
        self._say(f"warning: {message}")

    def close(self) -> None:
        """Leave the terminal as it was."""

    def _say(self, line: str) -> None:
        print(printable(line), file=sys.stderr, flush=True)


@dataclass
class _Stage:
    name: str
    began: float = field(default_factory=time.monotonic)
    share: float = 0  # It only grows, even if the stage counts anew for a later step.

    def state(self) -> str:
        """Return how long the stage has run, or its share done and the time left."""
        seconds = time.monotonic() - self.began
        if not 0 < self.share < 1:
            return f"running for {_span(seconds)}"
        return f"{self.share:.0%}, about {_span(seconds / self.share - seconds)} left"


def _span(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"


class LogLines(WarningsOnly):
    """A listener that prints a line when a stage ends, and now and then while a long one runs."""

    def __init__(self) -> None:
        self._stages: list[_Stage] = []
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def started(self, stage: str) -> None:
        self._stages.append(_Stage(stage))

    def advanced(self, done: int, total: int) -> None:
        for stage in self._stages[-1:]:
            stage.share = max(stage.share, done / total)

    def finished(self, stage: str, seconds: float) -> None:
        self._stages.pop()
        if seconds >= _SHORTEST_LISTED_STAGE:
            self._say(f"{stage}: done in {seconds:.1f} s")

    def close(self) -> None:
        self._closed.set()

    def _watch(self) -> None:
        while not self._closed.wait(_SECONDS_BETWEEN_LINES):
            for stage in self._stages[-1:]:
                if time.monotonic() - stage.began >= _SECONDS_BETWEEN_LINES:
                    self._say(f"{stage.name}: {stage.state()}")

    def told(self, message: str) -> None:
        self._say(message)


class Bar(LogLines):
    """A listener that draws a progress bar for each running stage, on a terminal."""

    def __init__(self) -> None:
        super().__init__()
        columns = (
            SpinnerColumn(),
            TextColumn("{task.description}"),
            BarColumn(),
            TimeElapsedColumn(),
            TimeRemainingColumn(),
        )
        self._bar = Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
        )
        self._bar.start()

    def started(self, stage: str) -> None:
        super().started(stage)
        self._bar.add_task(stage, total=None)

    def advanced(self, done: int, total: int) -> None:
        super().advanced(done, total)
        for task in self._bar.task_ids[-1:]:
            self._bar.update(task, completed=min(self._stages[-1].share, 0.99), total=1)

    def finished(self, stage: str, seconds: float) -> None:
        self._bar.remove_task(self._bar.task_ids[-1])
        super().finished(stage, seconds)

    def close(self) -> None:
        self._bar.stop()

    def _watch(self) -> None:
        """Do nothing, since the bar shows the time itself."""


def choose_listener(quiet: bool) -> WarningsOnly:
    return WarningsOnly() if quiet else Bar() if sys.stderr.isatty() else LogLines()
