"""Full and read-only disks, and what a run leaves when it is ended."""

import errno
import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from typer.testing import CliRunner

import orograph as og
from orograph.cli import app
from orograph.io.stores import scratch_folders
from orograph.io.stores.hadoop import HadoopPath
from orograph.io.stores.locations import LocalPath
from orograph.io.stores.workspace import workspace
from orograph.runs.publish import require_access, require_writable
from orograph.tasks.engine import Engine

EXECUTE = sys.modules["orograph.cli.execute"]  # The package names a function after it.


def command(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


def saved(folder, artists):
    follows = pd.DataFrame({"fan": [1, 2, 2], "artist": artists})
    og.peaks(follows, engine="driver").save(folder)
    return folder


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def fill_the_disk(monkeypatch, after):
    write, room = LocalPath.write, iter(range(after))

    def cut_off(file, content):
        fits = next(room, None) is not None
        write(file, content if fits else content[:10])
        if not fits:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(LocalPath, "write", cut_off)


def test_an_export_to_a_full_disk_leaves_the_earlier_one(tmp_path, monkeypatch):
    og.export(saved(tmp_path / "old", [7, 7, 8]), tmp_path / "files")
    new, before = saved(tmp_path / "new", [5, 5, 6]), contents(tmp_path / "files")
    fill_the_disk(monkeypatch, after=2)
    done = command("export", new, "--out", tmp_path / "files", "--overwrite")
    assert (done.exit_code, "disk is full" in done.output) == (2, True)
    assert contents(tmp_path / "files") == before


def test_a_report_on_a_full_disk_leaves_the_earlier_page(tmp_path, monkeypatch):
    before = contents(saved(tmp_path / "run", [7, 7, 8]))
    fill_the_disk(monkeypatch, after=0)
    assert command("report", tmp_path / "run").exit_code == 2
    assert contents(tmp_path / "run") == before


def test_a_read_only_folder_is_refused_before_the_work(tmp_path, monkeypatch):
    def refuse(dir):
        assert dir == tmp_path
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    monkeypatch.setattr(EXECUTE, "function_of", lambda _: pytest.fail("The work began."))
    done = command("peaks", "follows.csv", "--out", tmp_path / "runs/today")
    assert (done.exit_code, "Read-only file system" in done.output) == (2, True)


def test_trying_a_store_does_not_stop_the_run_that_follows(spark, tmp_path):
    require_access(folder := HadoopPath(f"file://{tmp_path}/run"))
    require_writable(folder, overwrite=False)
    assert not list(folder.files())


class SignalsWhenDropped:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)


@pytest.mark.parametrize(
    "send",
    [lambda: signal.raise_signal(signal.SIGTERM), SignalsWhenDropped],
    ids=["in plain code", "in a finalizer"],
)
def test_sigterm_removes_the_scratch_files(tmp_path, monkeypatch, send):
    def terminated(**_):
        with Engine().in_use(LocalPath(tmp_path / "scratch")):
            (workspace().on_driver() / "index").write_text("index")
            send()
            for _ in range(1000):  # The rest of the run.
                time.sleep(0.01)

    monkeypatch.setattr(EXECUTE, "function_of", lambda _: terminated)
    assert command("peaks", "follows.csv", "--out", tmp_path / "run").exit_code == 143
    assert not contents(tmp_path / "scratch")


def test_a_run_clears_the_scratch_files_of_dead_runs_alone(tmp_path):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as dead:
        here, now, long_ago = scratch_folders._machine(), time.time(), time.time() - 2 * 86_400
    owners = {
        (here, dead.pid, now): False,
        (here, os.getpid(), long_ago): True,
        ("elsewhere", dead.pid, now): True,
        ("elsewhere", os.getpid(), long_ago): False,
        (): True,
    }
    folders = [LocalPath(tmp_path / f"orograph-{n:032}") for n in range(len(owners))]
    for folder, owner in zip(folders, owners, strict=True):
        record = dict(zip(("machine", "process", "time"), owner, strict=False))
        (folder / scratch_folders.OWNER).write(json.dumps(record).encode())
    with Engine().in_use(LocalPath(tmp_path)):
        assert [folder.exists() for folder in folders] == list(owners.values())
