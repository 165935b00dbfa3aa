"""Sessions that are set up in other ways than ours: the run works, or says in one message why not."""

import contextlib
import os
import sys
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyspark.sql import functions as F

import orograph as og
from orograph import ids
from orograph.spark import graphframes
from orograph.spark.arrow import scatter
from orograph.spark.session import start_local
from tests.api.test_contract import METHODS, call, table_for
from tests.leftovers import leaves_nothing
from tests.processes import activated, run
from tests.tables import tables_of

OWN_SESSION = """
import sys
import pandas as pd
from pyspark.sql import SparkSession
import orograph as og

builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
builder.config("spark.driver.bindAddress", "127.0.0.1").config("spark.sql.shuffle.partitions", 2)
for setting in sys.argv[2:]:
    builder.config(*setting.split("="))
spark = builder.getOrCreate()
try:
    print(eval(sys.argv[1]))
except og.InputError as error:
    print("refused:", error)
"""


def in_own_session(expression, *settings, **variables):
    done = run(
        sys.executable, "-c", OWN_SESSION, expression, *settings, env=activated() | variables
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout.strip()


@contextlib.contextmanager
def setting(spark, name, value):
    before = spark.conf.get(name)
    spark.conf.set(name, value)
    try:
        yield
    finally:
        spark.conf.set(name, before)


def pretend(monkeypatch, spark, settings):
    """For what this Spark would not accept, or not once it runs."""
    get = type(spark.conf).get
    monkeypatch.setattr(
        type(spark.conf),
        "get",
        lambda conf, name, *rest: settings.get(name) or get(conf, name, *rest),
    )


@pytest.mark.parametrize("name", METHODS)
def test_an_input_dataframe_is_evaluated_once(spark, tmp_path, name):
    def counted(batches):
        with (tmp_path / "evaluations").open("a") as file:
            file.write("x")
        yield from batches

    frame = spark.createDataFrame(table_for(name)).coalesce(1)
    # Of a column that is not in use, the first rows are looked at for a hint.
    options = {"weight": "weight"} if name == "communities" else {}
    call(name, frame.mapInArrow(counted, frame.schema), **options).save(tmp_path / "run")
    assert (tmp_path / "evaluations").read_text() == "x"


def test_rows_that_differ_each_time_give_one_network(spark):
    draw = F.udf(lambda: int.from_bytes(os.urandom(4)), "long").asNondeterministic()
    some = spark.range(0, 5000, 1, 1).where(draw() % 2 == 0)
    with leaves_nothing(spark):
        record = og.noderank(
            some.selectExpr("id", "id + 1 AS told", "0 AS time"), intimacy=False
        ).run
    assert record["counts"]["arcs"] == record["inputs"]["actions"]["rows"]


def test_columns_that_differ_only_in_case(spark):
    frame = spark.createDataFrame([(1, 7, 70), (1, 8, 80)], ["follower", "account", "Account"])
    assert [row.src for row in og.project(frame, account="Account").edges.collect()] == [70]


def test_arrows_large_types(spark):
    follows = table_for("peaks").map("id {}".format)
    expected = tables_of(og.peaks(follows))
    many = pd.DataFrame({"id": [f"id {number}" for number in range(30_000)]})
    with setting(spark, "spark.sql.execution.arrow.useLargeVarTypes", "true"):
        assert tables_of(og.peaks(spark.createDataFrame(follows))) == expected
        assert [row.id for row in scatter(pa.table(many)).collect()] == list(many.id)


def test_shuffle_partitions_may_be_auto(spark, monkeypatch):
    pretend(monkeypatch, spark, {"spark.sql.shuffle.partitions": "auto"})
    follows = pd.DataFrame({"fan": [1, 1], "artist": [7, 8]})
    assert og.project(follows, plan="shuffle").edges.count() == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["noderank", "pag"])
def test_a_small_graph_takes_no_more_tasks_at_200_shuffle_partitions(spark, name):
    def tasks(partitions):
        scheduler = spark.sparkContext._jsc.sc().taskScheduler()
        first = scheduler.nextTaskId()
        with setting(spark, "spark.sql.shuffle.partitions", partitions):
            call(name, table_for(name), engine="graphframes", max_iterations=1)
            assert spark.conf.get("spark.sql.shuffle.partitions") == partitions
        return scheduler.nextTaskId() - first

    assert tasks("200") <= tasks("2")


def test_a_container_limits_the_default_memory(spark, monkeypatch):
    from orograph.spark.session import client

    settings = {"spark.master": "yarn", "spark.submit.deployMode": "cluster"}
    sizes = {"spark.driver.memoryOverhead": "512", "spark.executor.memory": "20g"}
    pretend(monkeypatch, spark, settings | sizes | {"spark.executor.cores": "4"})
    assert call("pag", table_for("pag")).run["options"]["max_memory"] == 512 << 20
    assert call("pag", table_for("pag"), max_memory="1g").run["options"]["max_memory"] == 1 << 30
    assert client().worker_memory() == 512 << 20


@pytest.mark.parametrize(
    ("master", "cores", "is_job", "arcs", "fits", "expected"),
    [
        ("local[2]", 2, True, 10**8, True, True),
        ("local[2]", 2, False, 10, False, False),
        ("yarn", 16, False, 10**8, True, True),
        ("yarn", 2000, False, 10**9, True, False),
        ("yarn", 16, True, 10**7, True, False),
        ("yarn", 16, True, 10**5, True, True),
    ],
)
def test_where_rounds_run(spark, monkeypatch, master, cores, is_job, arcs, fits, expected):
    from orograph.runs import choose_engine

    pretend(monkeypatch, spark, {"spark.master": master})
    monkeypatch.setattr(choose_engine, "slots", lambda: cores)
    monkeypatch.setenv("OROGRAPH_JOB", "pag" if is_job else "")
    assert choose_engine.suits_driver(arcs, fits) == expected


def test_spark_35_is_not_given_the_packaged_java(monkeypatch, tmp_path):
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("pyspark.__version__", "3.5.7")
    with pytest.raises(og.InputError, match="needs Java 17,"):
        start_local()


@pytest.mark.slow
def test_a_small_result_size():
    rows = "spark.range(0, 400_000, 1, 2).selectExpr('id % 1000 AS actor', 'id AS artifact')"
    counts = f"og.pag({rows}, max_iterations=1).run['counts']['authorships']"
    assert in_own_session(counts, "spark.driver.maxResultSize=1m") == "400000"


@pytest.mark.slow
def test_a_jar_for_another_scala_in_the_session(tmp_path):
    jar = tmp_path / "graphframes-spark2_2.11-0.8.jar"
    with zipfile.ZipFile(jar, "w") as archive:
        archive.writestr(graphframes._MAIN_CLASS, "")
    ranks = "og.pag(pd.DataFrame([(1, 2)]), engine='graphframes')"
    assert "is not built for Spark" in in_own_session(ranks, f"spark.jars={jar}")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("package", "content", "fault"),
    [
        ("orograph", "raise ModuleNotFoundError(name='orograph')", "cannot import orograph"),
        ("orograph", "", "has another version of orograph"),
        ("numba", "__version__ = '0.1.0'", "has numba 0.1.0"),
    ],
)
def test_unfit_workers_are_named_before_the_work(write, package, content, fault):
    folder = write(f"site/{package}/__init__.py", content).parents[1]
    python = write(
        "python", f'#!/bin/sh\nPYTHONPATH={folder}:$PYTHONPATH exec {sys.executable} "$@"'
    )
    python.chmod(0o755)
    said = in_own_session("og.peaks('absent.csv')", PYSPARK_PYTHON=str(python))
    assert said.startswith("refused: The Python of Spark's workers")
    assert fault in said


@pytest.mark.slow
def test_the_true_place_of_a_run_is_printed(write, tmp_path):
    mounts = {
        "fs.defaultFS": "viewfs://lake/",
        "fs.viewfs.mounttable.lake.linkFallback": (tmp_path / "lake").as_uri(),
    }
    flags = " ".join(f"--conf spark.hadoop.{name}={value}" for name, value in mounts.items())
    (tmp_path / "lake").mkdir()
    follows = write("follows.csv", "fan,artist\n1,7\n1,8\n").as_uri()
    variables = activated() | {"PYSPARK_SUBMIT_ARGS": f"{flags} pyspark-shell"}
    done = run(
        sys.executable,
        "-m",
        "orograph",
        "peaks",
        follows,
        "--out",
        "run",
        env=variables,
        cwd=tmp_path,
    )
    assert "Saved to viewfs://lake/" in done.stdout, done.stderr[-3000:]
    assert len(list(tmp_path.glob("lake/**/run/run.json"))) == 1


@pytest.mark.slow
@pytest.mark.parametrize("distinct", [4, 2200])
def test_text_ids_of_over_two_gibibytes(distinct):
    chunks = [pa.array([f"{n % distinct:04}".ljust(1 << 20, "x")]) for n in range(2200)]
    known, numbers = ids.number_ids(pa.chunked_array(chunks))
    assert numbers.tolist() == [n % distinct for n in range(2200)]
    assert ids.ids_at(known, np.int32(numbers))[-1] == chunks[-1][0].cast(pa.large_string())
