"""Jobs as managed platforms start them, each by a stand-in."""

import os
import sys

import pytest

import orograph as og
from orograph.cli import main
from tests.lake.servers import connect_server
from tests.packaging.building import must
from tests.processes import ROOT, activated
from tests.tables import assert_same_table

# IPython reports any SystemExit as a failure of the cell, as Databricks then does of the task.
UNDER_IPYTHON = """
import sys
from IPython.core.interactiveshell import InteractiveShell
script, *sys.argv[1:] = sys.argv[1:]
print("succeeded:", InteractiveShell.instance().run_cell(open(script).read()).success)
"""

PRINTS_SETTINGS = """
from pyspark import SparkConf, SparkContext
SparkContext._ensure_initialized()
print(SparkConf().getAll())
"""

ON_DATABRICKS = """
import sys
from orograph.cli import main
from orograph.io.stores import arrow
arrow._VOLUMES = sys.argv.pop(1)
main("peaks")
"""


@pytest.fixture
def plain_main(monkeypatch):
    """`main`, without what it does to its process."""
    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    monkeypatch.setattr("os.environ", os.environ.copy())
    return main


def test_only_a_failure_raises(plain_main, sample, tmp_path):
    assert plain_main(arguments=["preview", str(sample / "follows.csv")]) is None
    with pytest.raises(SystemExit, match="2"):
        plain_main(arguments=["preview", str(tmp_path / "absent.csv")])


def test_a_glue_script_leaves_out_the_flags_that_glue_adds(plain_main, monkeypatch, sample, capsys):
    monkeypatch.setattr(sys, "argv", ["job.py", "--JOB_ID", "j_1", "--TempDir", "s3://temporary"])
    plain_main("preview", arguments=[str(sample / "follows.csv")])
    assert "follower" in capsys.readouterr().out


@pytest.mark.slow
def test_a_job_succeeds_under_ipython(sample, tmp_path):
    job = ["jobs/peaks.py", sample / "follows.csv", "--out", tmp_path / "run"]
    env = activated() | {"IPYTHONDIR": str(tmp_path / "ipython")}
    assert "succeeded: True" in must(sys.executable, "-c", UNDER_IPYTHON, *job, env=env).stdout
    assert og.load(tmp_path / "run").run["engine"] == "spark"


@pytest.mark.slow
def test_the_manuals_flags_keep_the_platforms_own_settings(write):
    defaults = write("conf/spark-defaults.conf", "spark.platform.catalogue theirs\n")
    script = write("job.py", PRINTS_SETTINGS)
    flags = "--load-spark-defaults --properties-file"
    manual = (ROOT / "docs/cluster.md").read_text().replace("\\\n  ", "")
    assert manual.count(f"{flags} conf/") == manual.count("--properties-file conf/") > 0
    env = activated() | {"SPARK_CONF_DIR": str(defaults.parent)}
    printed = must("spark-submit", *flags.split(), "conf/local.conf", script, env=env).stdout
    assert "theirs" in printed
    assert "spark.driver.maxResultSize" in printed


@pytest.mark.slow
def test_input_scratch_and_run_in_a_databricks_volume(sample, tmp_path, write):
    follows = write("Volumes/main/follows.csv", (sample / "follows.csv").read_bytes())
    volume = follows.parent
    places = [f"dbfs:{follows}", "--scratch", volume / "scratch", "--out", f"dbfs:{volume}/run"]
    with connect_server(tmp_path / "server", {"spark.sql.shuffle.partitions": 2}) as url:
        env = activated() | {"SPARK_REMOTE": url, "DATABRICKS_RUNTIME_VERSION": "client.3.1"}
        done = must(sys.executable, "-c", ON_DATABRICKS, f"{volume.parent}/", *places, env=env)
    assert "ships the index" not in done.stderr
    assert list((volume / "scratch").iterdir()) == []
    must("orograph", "peaks", follows, "--out", tmp_path / "local")
    assert_same_table(volume / "run/peaks", tmp_path / "local/peaks")
