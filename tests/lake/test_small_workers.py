"""Executors of their own, whose Python has too little address space to map the index."""

import json

import numpy as np
import pandas as pd
import pytest

import orograph as og
from orograph.spark.arrow import gather
from tests.processes import QUICK_JVM, ROOT, activated, run
from tests.tables import assert_same_table

pytestmark = pytest.mark.slow

ROOM = 290 << 20  # Beside the libraries: enough for a task's own work, and not for the index too.


def taken_by_libraries(spark):
    def measure(batches):
        import psutil
        import pyarrow as pa

        import orograph.methods.landscape.plans.choose  # noqa: F401

        for _ in batches:
            yield pa.record_batch({"size": [psutil.Process().memory_info().vms]})

    return gather(spark.range(0, 1, 1, 1).mapInArrow(measure, "size long"))["size"][0].as_py()


def test_auto_takes_the_join_plan(spark, tmp_path):
    dice, rows = np.random.default_rng(3), 1_200_000
    follower = dice.integers(0, rows // 3, rows)
    account = (follower * 7 + dice.geometric(0.1, rows)) % 20_000
    pd.DataFrame({"follower": follower, "account": account}).to_parquet(tmp_path / "follows")
    settings = {
        "spark.executor.pyspark.memory": f"{(taken_by_libraries(spark) + ROOM) >> 20}m",
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": 2,
    }
    done = run(
        *("spark-submit", "--master", "local-cluster[2,1,1024]"),
        *(word for key, value in settings.items() for word in ("--conf", f"{key}={value}")),
        *(ROOT / "jobs/peaks.py", tmp_path / "follows", "--metric", "rng"),
        *("--scratch", tmp_path / "scratch", "--out", tmp_path / "joined"),
        env=activated() | {"SPARK_LOCAL_IP": "127.0.0.1", "JAVA_TOOL_OPTIONS": QUICK_JVM},
    )
    assert done.returncode == 0, done.stderr[-4000:]
    record = json.loads((tmp_path / "joined/run.json").read_text())
    assert (record["engine"], record["plan"]) == ("spark", "shuffle")
    assert "spark.executor.pyspark.memory" in record["plan_reason"]
    assert "index" not in record["seconds"]
    og.peaks(tmp_path / "follows", metric="rng", plan="broadcast").save(tmp_path / "mapped")
    for name in ("peaks", "nodes", "edges", "leaders"):
        assert_same_table(tmp_path / "joined" / name, tmp_path / "mapped" / name)
