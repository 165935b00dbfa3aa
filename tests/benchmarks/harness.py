"""Timing whole processes, and printing what was measured."""

import argparse
import contextlib
import itertools
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from tests.processes import ROOT, activated

HERE = Path(__file__).resolve().parent
DATA = ROOT / "out" / "benchmarks"
SHARED = ROOT.parent / "shared" / "data"


@dataclass
class Measured:
    seconds: float
    gigabytes: float  # The most that the process and its descendants had resident together.
    driver_gigabytes: float  # The process alone.
    private_gigabytes: float  # The process alone, without the files that it maps.
    proportional_gigabytes: float  # All of them, with shared pages counted once.
    output: str = field(repr=False)
    processor_seconds: float = 0  # Of the process alone.
    disk_gigabytes: float = 0  # The most by which the temporary folder's disk filled meanwhile.


@dataclass
class Caps:
    seconds: float
    gigabytes: float


def measure(*command, env=None, status=0, caps=None):
    """Run a command to its end, sampling memory five times a second. Past a cap, it is killed."""
    with tempfile.TemporaryFile() as output:
        began, together, alone, private, proportional = time.perf_counter(), 0, 0, 0, 0
        words, processor = [str(word) for word in command], 0
        free = least_free = psutil.disk_usage(tempfile.gettempdir()).free
        # An installed package has its bytecode, so the checkout may keep its own.
        variables = activated() | {"PYTHONDONTWRITEBYTECODE": ""} | (env or {})
        process = psutil.Popen(words, env=variables, cwd=ROOT, stdout=output, stderr=output)
        for tick in itertools.count():
            with contextlib.suppress(psutil.NoSuchProcess, psutil.AccessDenied):
                family = [process, *process.children(recursive=True)]
                resident = [member.memory_info().rss / 1e9 for member in family]
                together, alone = max(together, sum(resident)), max(alone, resident[0])
                own = process.memory_info()
                private = max(private, (own.rss - own.shared) / 1e9)
                processor = sum(process.cpu_times()[:2])
                least_free = min(least_free, psutil.disk_usage(tempfile.gettempdir()).free)
                if tick % 10 == 9:  # This walks the page tables, which takes time.
                    shares = (member.memory_full_info().pss / 1e9 for member in family)
                    proportional = max(proportional, sum(shares))
            if caps and (time.perf_counter() - began > caps.seconds or together > caps.gigabytes):
                _kill(family)
            with contextlib.suppress(psutil.TimeoutExpired):
                ended = process.wait(0.2)
                break
        seconds = time.perf_counter() - began
        output.seek(0)
        said, disk = output.read().decode(errors="replace"), (free - least_free) / 1e9
        measured = Measured(seconds, together, alone, private, proportional, said, processor, disk)
    psutil.wait_procs(family, timeout=10)  # A JVM outlives its Python by a moment.
    if ended != status:
        raise RuntimeError(
            f"{' '.join(words)}: status {ended}, {measured}\n{measured.output[-3000:]}"
        )
    return measured


def _kill(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


def python(script, *arguments, env=None):
    return measure(sys.executable, HERE / script, *arguments, env=env)


def orograph(*arguments, env=None, keep=None):
    """Measure a command, and return that with its run.json. The run stays only if it is to `keep`."""
    with tempfile.TemporaryDirectory() as scratch:
        out = keep or Path(scratch, "run")
        measured = measure("orograph", *arguments, "--out", out, env=env)
        return measured, json.loads((out / "run.json").read_text())


def generated(name, script, *arguments):
    """A data set that `script OUT arguments` writes; it is kept for the next run."""
    path = DATA / name
    if not path.exists():
        DATA.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f"draft-{name}")
        subprocess.run(
            [sys.executable, HERE / script, draft, *map(str, arguments)],
            check=True,
            stdout=sys.stderr,
        )
        draft.rename(path)
    return path


def follows(shape, accounts):
    return generated(
        f"{shape}-{accounts}.parquet", "make_follows.py", "--shape", shape, "--accounts", accounts
    )


def print_stages(record):
    print_table([{stage: f"{seconds:.1f}" for stage, seconds in record["seconds"].items()}])


def print_table(rows):
    """Print dictionaries as a Markdown table."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [
        columns,
        ["---"] * len(columns),
        *([str(row.get(c, "")) for c in columns] for row in rows),
    ]
    print("\n".join(f"| {' | '.join(line)} |" for line in lines), end="\n\n", flush=True)


def main(*cases):
    """Run the cases that the command line names, or all."""
    known = {case.__name__: case for case in cases}
    parser = argparse.ArgumentParser(description="Run with nothing else running.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(known))
    chosen = parser.parse_args().cases or list(known)
    if unknown := set(chosen) - set(known):
        parser.error(f"no such case: {', '.join(unknown)}")
    memory = psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}\n")
    for name in chosen:
        print(f"## {name}\n", flush=True)
        known[name]()
