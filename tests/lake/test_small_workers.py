"""Executors of their own, whose Python has too little address space to map the index."""

import json

import numpy as np
import pandas as pd
import pytest

import orograph as og
from tests.lake.servers import as_flags
from tests.processes import QUICK_JVM, ROOT, activated, run
from tests.tables import assert_same_table

pytestmark = pytest.mark.slow

ROOM = 290 << 20  # Beside the libraries: enough for a task's own work, and not for the index too.


MEASURE = """
import psutil

from orograph.methods.landscape.plans.room import _can_map
from orograph.spark.arrow import in_one_task


def measure():
    _can_map(1)  # It loads the libraries.
    with open({file!r}, "w") as file:
        print(psutil.Process().memory_info().vms, file=file)


in_one_task(measure)
"""


def submit(*arguments):
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": 2,
    }
    done = run(
        *("spark-submit", "--master", "local-cluster[2,1,1024]", *as_flags(settings), *arguments),
        env=activated() | {"JAVA_TOOL_OPTIONS": QUICK_JVM},
    )
    assert done.returncode == 0, done.stderr[-4000:]


def taken_by_libraries(folder):
    """The bytes that a new worker maps. Those of the shared session grow with the tests before."""
    (folder / "measure.py").write_text(MEASURE.format(file=str(folder / "size")))
    submit(folder / "measure.py")
    return int((folder / "size").read_text())


def test_auto_takes_the_join_plan(tmp_path):
    dice, rows = np.random.default_rng(3), 1_200_000
    follower = dice.integers(0, rows // 3, rows)
    account = (follower * 7 + dice.geometric(0.1, rows)) % 20_000
    pd.DataFrame({"follower": follower, "account": account}).to_parquet(tmp_path / "follows")
    limit = taken_by_libraries(tmp_path) + ROOM
    submit(
        *as_flags({"spark.executor.pyspark.memory": f"{limit >> 20}m"}),
        *(ROOT / "jobs/peaks.py", tmp_path / "follows", "--metric", "rng"),
        *("--scratch", tmp_path / "scratch", "--out", tmp_path / "joined"),
    )
    record = json.loads((tmp_path / "joined/run.json").read_text())
    assert (record["engine"], record["plan"]) == ("spark", "shuffle"), record["plan_reason"]
    assert "spark.executor.pyspark.memory" in record["plan_reason"]
    assert "index" not in record["seconds"]
    og.peaks(tmp_path / "follows", metric="rng", plan="broadcast").save(tmp_path / "mapped")
    for name in ("peaks", "nodes", "edges", "leaders"):
        assert_same_table(tmp_path / "joined" / name, tmp_path / "mapped" / name)
