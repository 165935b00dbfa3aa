"""`peaks` through Spark Connect, against a classic session on the same machine.

Both sessions have started, and have run a small input, before the clock starts. With `PATH OUT`,
this is one of the two clients.
"""

import json
import os
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.harness import follows, main, measure, print_table
from tests.processes import ROOT

MOST_RATIO = 1.3


def client(path, out):
    import orograph as og
    from orograph.spark.session import session

    spark = session()
    og.peaks(og.read(spark, ROOT / "notebooks/sample/follows.csv"))
    began = time.perf_counter()
    og.peaks(spark.read.parquet(path)).save(out)
    Path(out, "seconds").write_text(str(time.perf_counter() - began))


def sparse_1m():
    from orograph.options.machine import machine_memory
    from tests.lake.servers import connect_server

    path, rows = follows("sparse", 1_000_000), {}
    # As in a session that orograph starts.
    settings = {
        "spark.master": "local[*]",
        "spark.driver.memory": f"{machine_memory() // 4 >> 20}m",
        "spark.driver.maxResultSize": f"{machine_memory() // 6 >> 20}m",
        "spark.sql.shuffle.partitions": 2 * os.cpu_count(),
    }
    with tempfile.TemporaryDirectory() as folder:

        def timed(name, variables):
            out = Path(folder, name)
            measure(sys.executable, "-m", "tests.benchmarks.connect", path, out, env=variables)
            record = json.loads((out / "run.json").read_text())
            rows[name] = {"all": float((out / "seconds").read_text()), **record["seconds"]}
            return record["tables"]

        classic = timed("classic", {})
        with connect_server(Path(folder, "server"), settings) as url:
            assert timed("connect", {"SPARK_REMOTE": url}) == classic
    print_table(
        [{"session": name} | {k: f"{v:.1f}" for k, v in row.items()} for name, row in rows.items()]
    )
    ratio = rows["connect"]["all"] / rows["classic"]["all"]
    print(
        f"Connect takes {ratio:.2f} times the classic session's time; the target is {MOST_RATIO}."
    )
    if ratio > MOST_RATIO:
        sys.exit(1)


if __name__ == "__main__":
    client(*sys.argv[1:]) if len(sys.argv) == 3 else main(sparse_1m)
