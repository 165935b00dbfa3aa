"""The release c350fcd, to time beside the present code."""

import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.benchmarks.harness import DATA, measure
from tests.processes import ROOT

RELEASE = "c350fcd"


def unpacked():
    folder = DATA / RELEASE
    if not folder.exists():
        DATA.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=DATA) as draft:
            archive = Path(draft, "lib.tar")
            subprocess.run(["git", "archive", "-o", archive, RELEASE, "lib"], cwd=ROOT, check=True)
            with tarfile.open(archive) as files:
                files.extractall(draft, filter="data")
            Path(draft, "lib").rename(folder)
    return folder


def versions():
    """By name, a function that measures a command in that version."""

    def runner(lib):
        return lambda *arguments: measure(
            sys.executable, "-m", "orograph", *arguments, env={"PYTHONPATH": str(lib)}
        )

    return {RELEASE: runner(unpacked()), "now": runner(ROOT / "lib")}
