"""A real Spark Connect server in a process of its own, with the lake on an S3 server.

One process cannot hold both kinds of session, so the client's tests run in another.
"""

import shutil
import sys

import pytest

from tests.commands import commands, run_here
from tests.lake.servers import S3_CLIENT, connect_server, s3_server, s3a_settings
from tests.packaging.building import must
from tests.processes import activated, free_port, run
from tests.test_notebooks import run_notebook

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """The variables of a client."""
    folder = tmp_path_factory.mktemp("server")
    settings = {"spark.sql.shuffle.partitions": 2}
    with s3_server() as s3, connect_server(folder, s3a_settings(s3) | settings) as url:
        yield {"SPARK_REMOTE": url, "SERVER": str(folder), **S3_CLIENT}


def test_joins_splits_aliases_and_aggregates(client, tmp_path):
    tests = [f"tests/io/test_{name}.py" for name in ("table_operations", "steps", "aggregates")]
    chosen = "-k", "spark or partitions", "-m", "slow or not slow"
    done = run(
        *(sys.executable, "-m", "pytest", "-q", "--tb=short", "--basetemp", tmp_path / "t"),
        *(*chosen, *tests),
        env=activated() | client,
    )
    assert done.returncode == 0, done.stdout[-8000:]


def test_the_contract_and_the_lake(client, every_run, tmp_path):
    classic = shutil.copytree(every_run, tmp_path / "classic")
    for name in ("noderank", "pag"):
        *words, _ = commands(classic / "inputs", classic)[name]
        out = classic / f"{name}-on-graphframes"
        run_here(*words, out, "--engine=graphframes", "--max-iterations=3")
    tests = ["tests/api/test_contract.py::test_the_common_contract", "tests/lake/on_connect.py"]
    done = run(
        *(sys.executable, "-m", "pytest", "-q", "--tb=short", "--basetemp", tmp_path / "t", *tests),
        env=activated() | client | {"CLASSIC": str(classic)},
    )
    assert done.returncode == 0, done.stdout[-8000:]


def test_a_notebook(client, monkeypatch):
    for name, value in client.items():
        monkeypatch.setenv(name, value)
    last = "import orograph as og\nassert '.connect.' in type(follows).__module__"
    run_notebook("3-chaining", last)


def test_a_job_honours_spark_remote(client, sample, tmp_path):
    job = [sys.executable, "jobs/peaks.py", sample / "follows.csv", "--out", tmp_path / "run"]
    must(*job, env=activated() | client | {"JAVA_HOME": str(tmp_path), "PATH": str(tmp_path)})
    assert '"engine": "spark"' in (tmp_path / "run/run.json").read_text()


def test_a_server_that_is_not_there(monkeypatch):
    from orograph.errors import InputError
    from orograph.spark import connect

    monkeypatch.setattr(connect, "_SECONDS_TO_ANSWER", 0.5)
    with pytest.raises(InputError, match=r"answers at sc://127\.0\.0\.1:\d+/\. Check"):
        connect.connect(f"sc://127.0.0.1:{free_port()}/;user_id=me")
