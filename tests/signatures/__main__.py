"""`python -m tests.signatures [FILE]` rehearses every command, and lists the kernels that ran."""

import contextlib
import json
import os
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from orograph.graph import signatures
from orograph.graph.signatures import Signature, describe_run
from orograph.runs import running
from orograph.spark.session import SETTINGS, start_local
from orograph.tasks.spark_engine import SparkEngine
from tests.commands import run_here
from tests.processes import QUICK_JVM, ROOT
from tests.signatures import rehearsals, watching

LIST = ROOT / "lib/orograph/graph" / signatures.FILE


def rehearse(lines, folder):
    """Yield each run's description, if it has one, with each distinct call that it made."""
    described, calls = [], Path(os.environ[watching.VARIABLE])

    def describing(options):
        described.append(describe_run(options))
        return contextlib.nullcontext()

    running.compiling_ahead = describing
    inputs = {f"@{file.name.removesuffix('.csv')}": file for file in (folder / "in").iterdir()}
    out = None
    for line in lines:
        print(line, file=sys.stderr, flush=True)
        places = inputs | {"^": out}
        out = Path(tempfile.mkdtemp(dir=folder), "run")
        described.clear()
        calls.write_text("")
        run_here(*(places.get(word, word) for word in line.split()), "--out", out, "--quiet")
        for call in set(calls.read_text().splitlines()):
            yield described[:1], call


def list_signatures(folder):
    (folder / "in").mkdir()
    rehearsals.write_inputs(folder / "in")
    for name in SETTINGS:
        os.environ.pop(name, None)
    os.environ[watching.VARIABLE] = str(folder / "calls")
    os.environ.setdefault("SPARK_SUBMIT_OPTS", QUICK_JVM)
    watching.watch_calls()

    seen = [*rehearse(rehearsals.ON_DRIVER, folder)]
    spark = start_local(
        {
            "spark.python.daemon.module": watching.__name__,
            "spark.executorEnv.PYTHONPATH": str(ROOT),
            "spark.sql.shuffle.partitions": "2",
        }
    )
    seen += rehearse(rehearsals.ON_SPARK, folder)
    SparkEngine.prefers_workers = lambda *_: True
    seen += rehearse(rehearsals.AS_IF_LARGE, folder)
    spark.stop()

    runs = defaultdict(set)
    for described, call in seen:
        runs[call].update(described)
    return [Signature(*json.loads(call), sorted(runs[call])) for call in sorted(runs)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        found = list_signatures(Path(scratch))
    file = Path(sys.argv[1]) if sys.argv[1:] else LIST
    file.write_text("".join(json.dumps(signature._asdict()) + "\n" for signature in found))
