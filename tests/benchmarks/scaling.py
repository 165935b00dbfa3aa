"""`peaks` on two executors of their own: what the driver does, and what more cores could gain.

With OROGRAPH_BEFORE set to the `orograph` command of another version, `tall` times that one too.
"""

import json
import os
import tempfile
from pathlib import Path

from tests.benchmarks.event_log import read_log
from tests.benchmarks.harness import follows, generated, main, measure, print_stages, print_table
from tests.benchmarks.tall_check import check_sample
from tests.tables import assert_same_run

CLUSTER = {
    "spark.master": "local-cluster[2,1,4096]",
    "spark.executor.memory": "2g",
    "spark.executor.memoryOverhead": "2g",
    "spark.driver.memory": "2g",
    "spark.driver.maxResultSize": "1g",
    "spark.eventLog.enabled": "true",
    "spark.eventLog.compress": "false",
}
# Two executors of one worker map the same copy of the index. Two copies would not fit the memory.
ONE_COPY = CLUSTER | {
    "spark.master": "local-cluster[1,2,8192]",
    "spark.executor.cores": "1",
    "spark.sql.classic.shuffleDependency.fileCleanup.enabled": "true",
}


def tall_table(accounts, followers):
    sizes = "--accounts", accounts, "--followers", followers
    return generated(f"tall-{accounts}-{followers}", "make_tall.py", *sizes)


def on_the_cluster(path, out, *options, command="orograph", cluster=CLUSTER):
    """Run `peaks`, print its stages, and return its row of figures."""
    with tempfile.TemporaryDirectory() as events, tempfile.TemporaryDirectory() as scratch:
        settings = cluster | {"spark.eventLog.dir": Path(events).as_uri()}
        flags = " ".join(f"--conf {name}={value}" for name, value in settings.items())
        words = "peaks", path, "--engine", "spark", "--scratch", scratch, "--out", out, *options
        run = measure(command, *words, env={"PYSPARK_SUBMIT_ARGS": f"{flags} pyspark-shell"})
        log = read_log(events)
    record = json.loads((out / "run.json").read_text())
    print_stages(record)
    print_table(
        [
            {
                "jobs": name,
                "tasks": len(tasks),
                "offered at once": log.most_offered(tasks),
                "in all": f"{sum(task.ended - task.began for task in tasks):.1f} s",
                "longest": f"{max(task.ended - task.began for task in tasks):.1f} s",
            }
            for name, tasks in log.steps().items()
        ]
    )
    replayed = {cores: log.replayed(cores) for cores in (2, 16, 64)}
    row = {
        "rows": f"{record['inputs']['follows']['rows']:,}",
        "whole command": f"{run.seconds:.0f} s",
        "memory": f"{run.proportional_gigabytes:.1f} GB",
        "disk": f"{run.disk_gigabytes:.1f} GB",
        "driver's Python": f"{run.private_gigabytes:.2f} GB",
        "with mapped files": f"{run.driver_gigabytes:.2f} GB",
        "its processor time": f"{run.processor_seconds:.1f} s",
        "sent to it": f"{log.result_bytes / 1e9:.3f} GB",
        "no task running": f"{log.idle_seconds():.0f} s",
        **{f"{cores} cores, simulated": f"{time:.0f} s" for cores, time in replayed.items()},
        "gain from 2 to 64": f"{replayed[2] / replayed[64]:.1f}",
    }
    print_table([row])
    return row


def _warm_up(command="orograph"):
    """Have the kernels compiled, with the same steps as a large input takes."""
    with tempfile.TemporaryDirectory() as out:
        words = "peaks", follows("sparse", 30_000), "--engine", "spark", "--max-memory", "20m"
        measure(command, *words, "--out", Path(out, "run"))


def tall():
    _warm_up()
    small, large = tall_table(100_000, 10**6), tall_table(100_000, 10**7)
    with tempfile.TemporaryDirectory() as runs:
        on_the_cluster(small, Path(runs, "small"), "--max-memory", "500m")
        on_the_cluster(large, Path(runs, "large"), "--max-memory", "500m")
        if before := os.environ.get("OROGRAPH_BEFORE"):
            _warm_up(before)
            on_the_cluster(large, Path(runs, "before"), "--max-memory", "500m", command=before)
            assert_same_run(Path(runs, "large"), Path(runs, "before"))


def ten_million():
    _warm_up()
    with tempfile.TemporaryDirectory() as runs:
        on_the_cluster(follows("sparse", 10**7), Path(runs, "run"), "--max-memory", "5g")


def a_billion():
    _warm_up()
    table, limits = tall_table(10**6, 10**8), ("--max-memory", "2500m", "--max-pairs", 10**11)
    with tempfile.TemporaryDirectory() as runs:
        on_the_cluster(table, Path(runs, "run"), *limits, cluster=ONE_COPY)
        print(f"{check_sample(table, Path(runs, 'run'))} accounts equal DuckDB's.\n")


if __name__ == "__main__":
    main(tall, ten_million, a_billion)
