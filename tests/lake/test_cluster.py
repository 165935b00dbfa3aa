"""The jobs on a standalone cluster on loopback: a master, and two workers of one core each.

Its Python has orograph's dependencies but not orograph, which is shipped as docs/cluster.md says.
"""

import contextlib
import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from collections import Counter
from pathlib import Path

import pandas as pd
import psutil
import pytest

from orograph.spark.graphframes import coordinates
from tests.commands import NAMES, commands, run_here
from tests.lake.servers import as_flags, s3_server, s3a_settings
from tests.packaging.building import build_wheel, must, without_the_checkout
from tests.processes import QUICK_JVM, ROOT, activated, free_port, run, wait_for
from tests.tables import assert_same_run, assert_same_table

pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        venv.create(folder / "python", symlinks=True)
        packages = next((folder / "python").glob("lib/*/site-packages"))
        (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
        self.python = folder / "python/bin/python"
        variables = {"PYSPARK_PYTHON": str(self.python), "JAVA_TOOL_OPTIONS": QUICK_JVM}
        self.env = without_the_checkout(activated()) | variables
        self.archive = shutil.copy(build_wheel(folder), folder / "orograph.zip")
        self.port = free_port()
        self.master = f"spark://127.0.0.1:{self.port}"

    def start(self):
        log = self.daemon("master.Master", "--port", self.port)
        wait_for(lambda: "ALIVE" in log.read_text(), "the master")
        for worker in "ab":
            self.daemon(
                "worker.Worker",
                "--cores",
                1,
                "--memory",
                "2g",
                "--work-dir",
                self.folder / worker,
                self.master,
                env={"SPARK_LOCAL_DIRS": str(self.folder / f"disk-{worker}")},
            )
        wait_for(lambda: log.read_text().count("Registering worker") == 2, "the workers")

    def daemon(self, name, *arguments, env=None):
        options = "-Dspark.master.rest.enabled=false"
        words = [
            f"org.apache.spark.deploy.{name}",
            "--host",
            "127.0.0.1",
            "--webui-port",
            0,
            *arguments,
        ]
        return self.spawn("spark-class", *words, env={"SPARK_MASTER_OPTS": options, **(env or {})})

    def spawn(self, *command, env=None):
        log = self.folder / f"{len(self.processes)}.log"
        with log.open("w") as output:
            words = [str(word) for word in command]
            self.processes.append(
                psutil.Popen(
                    words,
                    env=self.env | (env or {}),
                    cwd=self.folder,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                )
            )
        return log

    def submit(self, command, *arguments, spark=(), has_checkpoints=True):
        script = command if isinstance(command, Path) else ROOT / f"jobs/{command}.py"
        checkpoints = {"spark.checkpoint.dir": self.folder / "checkpoints"}
        settings = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.memory": "1g",
            "spark.executor.cores": 1,
            "spark.executor.memory": "1g",
            "spark.ui.enabled": "false",
            "spark.sql.shuffle.partitions": 2,
            **(checkpoints if has_checkpoints else {}),
            "spark.jars.ivySettings": Path(__file__).with_name("ivysettings.xml"),
        }
        return self.spawn(
            *(
                "spark-submit",
                "--master",
                self.master,
                "--properties-file",
                ROOT / "conf/cluster.conf",
            ),
            *as_flags(settings),
            *("--py-files", self.archive, *spark, script, *arguments),
        )

    def finish(self, log):
        assert self.processes[-1].wait(900) == 0, log.read_text()[-4000:]
        return log.read_text()

    def kill_an_executor(self):
        wait_for(self.newest_executor, "an executor").kill()

    def newest_executor(self):
        """A worker has other children: its launcher's shell, and executors of earlier jobs."""
        job = max(folder.name for folder in (self.folder / "a").glob("app-*"))
        for child in self.processes[1].children():
            with contextlib.suppress(psutil.NoSuchProcess):
                if job in child.cmdline():
                    return child
        return None

    def stop(self):
        for process in reversed(self.processes):
            with contextlib.suppress(psutil.NoSuchProcess):
                for member in (process, *process.children(recursive=True)):
                    with contextlib.suppress(psutil.NoSuchProcess):
                        member.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.start()
        assert run(cluster.python, "-c", "import orograph", env=cluster.env).returncode == 1
        yield cluster
    finally:
        cluster.stop()


JOBS = [name for name in NAMES if "-" not in name]
SHUFFLED = ["peaks", "project"]
ROUNDS = ["--max-iterations=2"]
IN_TURN = """
import json, runpy, sys
for sys.argv in json.loads(sys.argv[1]):
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except SystemExit as end:
        assert not end.code, sys.argv
"""


@pytest.fixture(scope="module")
def jobs(cluster, every_run, spark, tmp_path_factory):
    """Every job's run. They share one application, since starting one takes longer than a job."""
    folder, lines = tmp_path_factory.mktemp("jobs"), commands(every_run / "inputs", every_run)
    # Small text would be parsed on the driver, and the islands found there.
    pd.read_csv(lines["islands"][1]).to_parquet(edges := folder / "edges.parquet")
    on_spark = {name: [*ROUNDS, "--engine=graphframes"] for name in ("noderank", "pag")}
    calls = {name: [*lines[name][:-2], *on_spark.get(name, ())] for name in JOBS}
    calls["islands-on-spark"] = ["islands", edges, *lines["islands"][2:-2], "--keep-lines=0"]
    calls |= {f"{name}-shuffled": [*lines[name][:-2], "--plan=shuffle"] for name in SHUFFLED}
    words = [
        list(map(str, [ROOT / f"jobs/{job}.py", *rest, "--out", folder / name]))
        for name, (job, *rest) in calls.items()
    ]
    (script := folder / "in_turn.py").write_text(IN_TURN)
    jar = ("--packages", coordinates(spark.version))
    cluster.finish(cluster.submit(script, json.dumps(words), spark=jar))
    return folder


def record_of(folder):
    return json.loads((folder / "run.json").read_text())


@pytest.mark.parametrize("name", JOBS)
def test_every_job(jobs, every_run, tmp_path, name):
    expected, engine = every_run / name, "spark"
    if name in ("noderank", "pag"):
        expected, engine = tmp_path / "run", "graphframes"
        arguments = commands(every_run / "inputs", every_run)[name][:-1]
        run_here(*arguments, expected, *ROUNDS, "--engine=driver", "--quiet")
    assert_same_run(jobs / name, expected)
    assert record_of(jobs / name).get("engine") == (
        None if name in ("compare", "study") else engine
    )


def test_islands_on_the_executors(jobs, every_run):
    assert record_of(jobs / "islands-on-spark")["plan"] == "spark"
    assert_same_table(jobs / "islands-on-spark/members", every_run / "islands/members")


@pytest.mark.parametrize("name", SHUFFLED)
def test_the_shuffle_plan_cleans_up(cluster, jobs, every_run, name):
    assert_same_run(jobs / f"{name}-shuffled", every_run / name)
    assert record_of(jobs / f"{name}-shuffled")["plan"] == "shuffle"
    assert not list(cluster.folder.glob("checkpoints/*/*"))


def test_without_a_shared_folder_spark_ships_the_index(cluster, every_run, tmp_path):
    arguments = commands(every_run / "inputs", every_run)["peaks"][:-1]
    cluster.finish(cluster.submit(*arguments, tmp_path / "run", has_checkpoints=False))
    assert_same_run(tmp_path / "run", every_run / "peaks")


@pytest.fixture
def lake(monkeypatch):
    """A bucket on loopback: spark-submit's flags for it, its client, and pyarrow's requests."""
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    requests = []

    def count(request):
        if "aws-sdk-cpp" in request["HTTP_USER_AGENT"]:
            requests.append((request["REQUEST_METHOD"], request["PATH_INFO"]))

    with s3_server(count) as s3:
        s3.create_bucket(Bucket="index")
        yield as_flags(s3a_settings(s3)), s3, requests


def test_workers_write_the_index_and_fetch_it_once_while_executors_die(cluster, lake, tmp_path):
    (flags, s3, requests), follows = lake, tmp_path / "follows.parquet"
    must(sys.executable, ROOT / "tests/benchmarks/make_follows.py", follows, "--accounts", 200_000)
    run_here("peaks", follows, "--out", tmp_path / "expected", "--quiet", "--engine", "driver")
    options = "--scratch", "s3a://index/scratch", "--max-memory", "120m", "--out", tmp_path / "run"
    log = cluster.submit("peaks", follows, *options, spark=flags)

    def written():
        """The parts that the workers have begun to write. Their tests of the folder lie higher up."""
        assert cluster.processes[-1].poll() is None, log.read_text()[-4000:]
        return [
            path for method, path in requests if method in ("PUT", "POST") and path.count("/") == 5
        ]

    wait_for(written, "the first slice")
    cluster.kill_an_executor()
    wait_for(lambda: written() and "index: done" in log.read_text(), "the index")
    index = set(written())
    requests.clear()
    wait_for(lambda: written() and "nearest accounts: done" in log.read_text(), "the RNG")
    cluster.kill_an_executor()
    before, _, after = cluster.finish(log).partition("index: done")
    assert "Lost executor" in before
    assert "Lost executor" in after
    assert_same_run(tmp_path / "run", tmp_path / "expected")
    assert json.loads((tmp_path / "run/run.json").read_text())["builder"] == "spark"
    assert "The workers' Python cannot" not in log.read_text()
    # The second kill may break off one machine's fetch of the nearest lists, but not of the index.
    reads = Counter(path for method, path in requests if method == "GET")
    assert max(count for path, count in reads.items() if path in index) == 2
    left = s3.list_objects_v2(Bucket="index").get("Contents", [])
    assert not [found for found in left if not found["Key"].endswith("/")]
    assert not list(cluster.folder.glob("disk-*/**/orograph-index-*/*-*"))


def test_an_executor_dies_in_a_graphframes_loop(cluster, spark, every_run, tmp_path):
    arguments = [
        *commands(every_run / "inputs", every_run)["noderank"][:-2],
        "--max-iterations",
        6,
        "--tolerance",
        0,
    ]
    run_here(*arguments, "--engine", "driver", "--out", tmp_path / "expected", "--quiet")
    jar = ("--packages", coordinates(spark.version))
    log = cluster.submit(
        *arguments, "--engine", "graphframes", "--out", tmp_path / "run", spark=jar
    )
    seen = set()

    def some_rounds_are_done():
        assert cluster.processes[-1].poll() is None, log.read_text()[-4000:]
        seen.update(cluster.folder.glob("checkpoints/*/rdd-*"))
        return len(seen) >= 6

    wait_for(some_rounds_are_done, "the loop")
    cluster.kill_an_executor()
    assert "Lost executor" in cluster.finish(log).partition("NodeRank had not converged")[0]
    assert_same_run(tmp_path / "run", tmp_path / "expected")
    assert not list(cluster.folder.glob("checkpoints/*/rdd-*"))
