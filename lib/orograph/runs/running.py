"""What every public function does around its work: session, errors and the run's record."""

import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from pyspark.sql import SparkSession

from orograph.graph.first_run import compiling_ahead
from orograph.io.inputs.pairs import Input
from orograph.io.inputs.side_tables import SideTable
from orograph.io.stores.locations import locate
from orograph.io.stores.workspace import workspace
from orograph.journal import Journal, recording
from orograph.options.declaration import Options
from orograph.options.shared import RunsTasks
from orograph.runs.choose_engine import choose_engine
from orograph.spark.backing import remove_unused
from orograph.spark.failures import translating_errors
from orograph.spark.session import existing_session, naming_jobs, using
from orograph.tasks.engine import Engine
from orograph.version import version_of

_LIBRARIES = ("orograph", "numba", "numpy", "pyarrow")


@dataclass
class Run:
    """A run in progress, which gathers what run.json will hold as the steps find it."""

    command: str  # Such as "peaks" or "study pag".
    journal: Journal
    options: dict[str, Any]  # As given. A step that settles one writes the outcome here.
    engine: Engine = field(default_factory=Engine)
    inputs: dict[str, Any] = field(default_factory=dict)
    findings: dict[str, Any] = field(default_factory=dict)
    started: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="seconds"))

    def read(self, **tables: Input | SideTable | None) -> None:
        """Record these inputs by name, and as options the columns that their roles found."""
        for name, table in tables.items():
            if table:
                if files := workspace().files_read.get(table.record.get("source", "")):
                    table.record["files"] = files
                self.inputs[name] = table.record
            if isinstance(table, Input):
                columns = table.record.get("columns", {})
                self.options |= {role: columns[role] for role in columns if role in self.options}

    def record(self, counts: Mapping[str, Any] | None = None, **findings: Any) -> dict[str, Any]:
        """Return the contents of run.json, but for what saving adds."""
        command, _, study = self.command.partition(" ")
        versions = {name: version_of(name) for name in _LIBRARIES}
        return {
            "command": command,
            **({"study": study} if study else {}),
            "started": self.started,
            "options": self.options,
            "inputs": self.inputs,
            **self.findings,
            **findings,
            **({"counts": dict(counts)} if counts else {}),
            "warnings": list(self.journal.warnings),
            "seconds": dict(self.journal.seconds),
            "versions": {
                **versions,
                "spark": spark.version if (spark := existing_session()) else None,
                "python": platform.python_version(),
            },
        }


@contextmanager
def running(options: Options) -> Iterator[Run]:
    """Yield a new `Run`, with its engine in use and Spark's errors translated, during the block.

    It uses the session of the first Spark DataFrame among the tables, if there is one.
    """
    frames = (t for t in options.sources() if type(t).__module__.startswith("pyspark.sql"))
    spark: SparkSession | None = getattr(next(frames, None), "sparkSession", None)
    with (
        using(spark),
        translating_errors(),
        naming_jobs(options.command or "read"),
        recording() as journal,
        compiling_ahead(options),
    ):
        remove_unused()
        engine, scratch = choose_engine(options), getattr(options, "scratch", None)
        with engine.in_use(None if scratch is None else locate(scratch)):
            run = Run(options.command or "", journal, options.record(), engine)
            if isinstance(options, RunsTasks):
                run.findings["engine"] = engine.name
                engine.check()
            yield run
