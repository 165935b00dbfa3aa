"""Progress on standard error: a bar on a terminal, and plain lines in a log."""

import sys
import time

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from orograph.journal import Listener
from orograph.report.content import printable

_SECONDS_BETWEEN_LINES = 10
_SHORTEST_LISTED_STAGE = 0.5


class WarningsOnly(Listener):
    def spelt(self, message: str) -> str:
        return message

    def warned(self, message: str) -> None:
        self._say(f"warning: {message}")

    def close(self) -> None:
        """Leave the terminal as it was."""

    def _say(self, line: str) -> None:
        print(printable(line), file=sys.stderr, flush=True)


class Lines(WarningsOnly):
    def __init__(self) -> None:
        self._stages: list[str] = []
        self._said_at = time.monotonic()

    def started(self, stage: str) -> None:
        self._stages.append(stage)
        self._said_at = time.monotonic()

    def advanced(self, done: int, total: int) -> None:
        if self._stages and time.monotonic() - self._said_at >= _SECONDS_BETWEEN_LINES:
            self._said_at = time.monotonic()
            self._say(f"{self._stages[-1]}: {done / total:.0%}")

    def finished(self, stage: str, seconds: float) -> None:
        self._stages.pop()
        if seconds >= _SHORTEST_LISTED_STAGE:
            self._say(f"{stage}: done in {seconds:.1f} s")

    def told(self, message: str) -> None:
        self._say(message)


class Bar(Lines):
    def __init__(self) -> None:
        super().__init__()
        columns = (
            SpinnerColumn(),
            TextColumn("{task.description}"),
            BarColumn(),
            TimeElapsedColumn(),
        )
        self._bar = Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
        )
        self._bar.start()

    def started(self, stage: str) -> None:
        super().started(stage)
        self._bar.add_task(stage, total=None)

    def advanced(self, done: int, total: int) -> None:
        for task in self._bar.task_ids[-1:]:
            self._bar.update(task, completed=min(done, total * 0.99), total=total)

    def finished(self, stage: str, seconds: float) -> None:
        self._bar.remove_task(self._bar.task_ids[-1])
        super().finished(stage, seconds)

    def close(self) -> None:
        self._bar.stop()


def choose_listener(quiet: bool) -> WarningsOnly:
    return WarningsOnly() if quiet else Bar() if sys.stderr.isatty() else Lines()
