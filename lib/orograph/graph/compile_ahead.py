"""Compiling many kernels at once, into the cache.

Numba compiles one kernel at a time in a process, so each core gets a process. As a program, this
module is that process: it reads a signature a line, and answers each with a line.
"""

import contextlib
import json
import os
import subprocess
import sys
import traceback
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from queue import SimpleQueue
from typing import IO, cast

from orograph.graph import kernel_cache
from orograph.graph.parallel import cores
from orograph.graph.signatures import Signature
from orograph.journal import advance
from orograph.options.machine import machine_memory

_MOST_PROCESSES = 16
_BYTES_PER_PROCESS = 1 << 30  # About twice what one takes.


def not_in_cache(signatures: Sequence[Signature]) -> list[Signature]:
    """Return the signatures that are not compiled yet, less any whose kernel has been removed."""
    wanted = []
    for signature in signatures:
        with contextlib.suppress(ImportError, AttributeError):
            if kernel_cache.stored_form(*signature.resolve()) is None:
                wanted.append(signature)
    return wanted


def compile_signatures(signatures: Sequence[Signature]) -> list[str]:
    """Compile these into the cache, on all cores. Return a message for each that failed."""
    if not signatures:
        return []
    room = max(machine_memory() // _BYTES_PER_PROCESS, 1)
    count = min(cores(), _MOST_PROCESSES, room, len(signatures))
    idle = SimpleQueue[subprocess.Popen[str]]()

    def compile_one(signature: Signature) -> str:
        process = idle.get()
        try:
            return _ask(process, signature)
        finally:
            idle.put(process)

    with contextlib.ExitStack() as ending:
        pool = ThreadPoolExecutor(count)
        ending.callback(pool.shutdown, cancel_futures=True)
        for _ in range(count):
            idle.put(process := _start_process())
            ending.callback(_end_process, process)
        # The longest go first, so that no core is left alone with one at the end.
        ordered = sorted(signatures, key=lambda signature: -signature.cost)
        costs = {pool.submit(compile_one, signature): signature.cost for signature in ordered}
        total = sum(costs.values())
        for _ in as_completed(costs):
            left = [cost for future, cost in costs.items() if not future.done()]
            # Those at work count half, or the first estimates would be far too long.
            advance(total - sum(left) + sum(left[:count]) // 2, total)
        return [failure for finished in costs if (failure := finished.result())]


def _start_process() -> "subprocess.Popen[str]":
    """Start a process that compiles signatures on request.

    It is not made by multiprocessing, which would run the user's script again.
    """
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "orograph.graph.compile_ahead"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )


def _end_process(process: "subprocess.Popen[str]") -> None:
    """Kill the process, since after Ctrl-C it may be in the middle of a kernel."""
    with contextlib.suppress(OSError), process:
        process.kill()


def _ask(process: "subprocess.Popen[str]", signature: Signature) -> str:
    """Have the process compile a signature. Return its error, or "" if there is none."""
    try:
        print(json.dumps(signature), file=process.stdin, flush=True)
        error = json.loads(cast(IO[str], process.stdout).readline())
    except (OSError, ValueError):
        error = "Its process ended, perhaps for lack of memory."
    return f"{signature.kernel} did not compile. {error}" if error else ""


def _serve() -> None:
    """Compile each signature on standard input, and answer with its error, or "", as JSON."""
    answers, sys.stdout = sys.stdout, sys.stderr  # What an import prints is no answer.
    for line in sys.stdin:
        error = ""
        try:
            kernel, arguments = Signature(*json.loads(line)).resolve()
            kernel.compile(arguments)
        except Exception:
            error = traceback.format_exc()
        print(json.dumps(error), file=answers, flush=True)


if __name__ == "__main__":
    _serve()
