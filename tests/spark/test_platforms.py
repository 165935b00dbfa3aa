"""Platforms that are not at hand, each by a stand-in that keeps its documented rule."""

import mmap
import sys
import tempfile
import threading
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
from pyspark import SparkContext
from pyspark.errors import AnalysisException

import orograph as og
from orograph.errors import InputError
from orograph.graph import kernel_cache, parallel
from orograph.graph.mapped import map_file
from orograph.graph.parallel import succeeds_within
from orograph.io.stores import arrow
from orograph.io.stores.locations import (
    LocalPath,
    is_out_of_reach,
    locate,
    path_of,
    shared_folder,
    uri_of,
)
from orograph.io.stores.partitions import partition_columns
from orograph.io.stores.workspace import DriverWorkspace
from orograph.journal import stage
from orograph.options import machine
from orograph.options.machine import machine_memory
from orograph.spark import graphframes, java
from orograph.spark.failures import translating_errors
from orograph.spark.java import java_environment
from orograph.spark.scratch import Scratch
from orograph.spark.session import in_this_job_group
from orograph.tasks.runner import run_tasks
from orograph.tasks.spark_engine import SparkEngine


def test_livy_has_no_pinned_threads(spark, monkeypatch):
    monkeypatch.setattr(SparkContext, "_gateway", object())
    assert in_this_job_group(lambda: 7)() == 7


def test_the_jar_is_for_the_scala_of_the_jvm(spark, monkeypatch):
    assert graphframes._scala() == ("2.12" if spark.version < "4" else "2.13")
    monkeypatch.setattr(graphframes, "_scala", lambda: "2.13")
    assert ":graphframes-spark3_2.13:" in graphframes.coordinates("3.5.1")
    assert not graphframes._is_for_another_spark("graphframes-spark3_2.13-0.11.0.jar", "3.5.1")
    assert graphframes._is_for_another_spark("graphframes-spark3_2.12-0.11.0.jar", "3.5.1")


@pytest.mark.parametrize("has_scratch", [True, False])
def test_a_server_without_caches_keeps_a_table_otherwise(spark, monkeypatch, tmp_path, has_scratch):
    def refuse(*_):
        raise AnalysisException("[NOT_SUPPORTED_WITH_SERVERLESS] PERSIST TABLE is not supported")

    monkeypatch.setattr(type(frame := spark.range(5)), "persist", refuse)
    if not has_scratch:
        monkeypatch.setattr("orograph.io.stores.workspace.shared_folder", lambda *_: None)
    with SparkEngine().in_use(LocalPath(tmp_path)):
        with Scratch() as scratch:
            assert scratch.cache(frame).count() == 5
            assert bool(list(tmp_path.rglob("*.parquet"))) == has_scratch
        assert not list(tmp_path.rglob("*.parquet"))


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"endpoint.region": "us-east-1"}, {"region": "eu-west-1"}),
        ({"endpoint": "s3.amazonaws.com"}, {"region": "eu-west-1"}),
        ({"bucket.lake.endpoint.region": "ap-south-1"}, {"region": "ap-south-1"}),
        (
            {"endpoint": "127.0.0.1:1", "bucket.lake.endpoint": "127.0.0.1:2", "secret.key": "all"}
            | {"access.key": "all", "bucket.lake.access.key": "own", "bucket.b.secret.key": "b"},
            {"endpoint_override": "127.0.0.1:2", "access_key": "own", "secret_key": "all"},
        ),
    ],
)
def test_a_bucket_has_its_own_region_and_keys(monkeypatch, settings, expected):
    given = {f"fs.s3a.{name}": value for name, value in settings.items()}
    monkeypatch.setattr(arrow, "client", lambda: SimpleNamespace(hadoop_setting=given.get))
    monkeypatch.setattr(arrow, "_region_of", {"lake": "eu-west-1"}.get)
    for name in arrow._ENDPOINT_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    assert arrow.store_settings("s3a://lake/follows") == expected
    assert arrow.store_settings("hdfs://lake/follows") == {}


def test_a_store_that_only_hadoop_knows_of_is_not_taken_for_amazon(spark, monkeypatch):
    monkeypatch.setattr(arrow, "_region_of", lambda _: pytest.fail("It asked Amazon."))
    hadoop = spark.sparkContext._jsc.hadoopConfiguration()
    given = {"endpoint": "127.0.0.1:1", "access.key": "key", "secret.key": "secret"}
    try:
        for name, value in given.items():
            hadoop.set(f"fs.s3a.bucket.private.{name}", value)
        found = arrow.store_settings("s3a://private/follows")
    finally:
        for name in given:
            hadoop.unset(f"fs.s3a.bucket.private.{name}")
    assert [found[name] for name in ("endpoint_override", "access_key", "secret_key")] == [
        *given.values()
    ]


def test_a_probe_that_hangs_is_given_up():
    released = threading.Event()
    assert not succeeds_within(0.05, released.wait)
    released.set()
    assert [succeeds_within(60, attempt) for attempt in (released.wait, bool)] == [True, False]
    with pytest.raises(ZeroDivisionError):
        succeeds_within(60, lambda: 1 / 0)


def test_a_volume_is_shared_only_on_databricks(monkeypatch):
    monkeypatch.setattr("orograph.io.stores.locations.is_remote", lambda: True)
    monkeypatch.delenv("DATABRICKS_RUNTIME_VERSION", raising=False)
    assert is_out_of_reach(locate("/Volumes/Backup/run"))
    monkeypatch.setenv("DATABRICKS_RUNTIME_VERSION", "client.3.1")
    assert is_out_of_reach(locate("/tmp/run"))
    for path in ("/Volumes/main/social/files/", "dbfs:/Volumes/main/social/files"):
        volume = locate(path)
        assert volume.uri == "/Volumes/main/social/files"
        assert shared_folder(volume, None) is volume
        assert DriverWorkspace(volume).driver_home() == Path(tempfile.gettempdir())


@pytest.mark.parametrize(
    ("contents", "cores"),
    [
        (["250000 100000"], 3),
        (["50000 100000"], 1),
        (["max 100000"], 64),
        (["200000\n", "100000\n"], 2),
        (["-1", "100000"], 64),
    ],
)
def test_a_container_has_the_cores_of_its_quota(monkeypatch, write, contents, cores):
    files = [write(str(number), content) for number, content in enumerate(contents)]
    monkeypatch.setattr(machine, "_CGROUP_QUOTAS", [files])
    monkeypatch.setattr(machine, "_quotas", machine._quotas.__wrapped__)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    assert parallel.cores() == cores


def test_a_user_without_a_home_keeps_kernels_and_java_among_the_temporary_files(monkeypatch):
    def unknown(uid):
        raise KeyError(uid)

    monkeypatch.setattr("pwd.getpwuid", unknown)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    folders = [*kernel_cache.homes(), java._wrapper_home()]
    assert [folder.parent for folder in folders] == [Path(tempfile.gettempdir())] * 2


def test_each_job_has_its_stage_for_a_name_and_the_callers_comes_back(spark):
    context = spark.sparkContext
    context.setJobGroup("named jobs", "mine")
    try:
        result = og.similar(spark.range(60).selectExpr("id % 20 as fan", "id % 7 as genre"))
        with pytest.raises(ZeroDivisionError), stage("fail"):
            _ = 1 / 0
        spark.range(1).collect()
    finally:
        for name in ("spark.jobGroup.id", "spark.job.description"):
            context.setLocalProperty(name, None)
    context._jsc.sc().listenerBus().waitUntilEmpty()
    jobs = sorted(context.statusTracker().getJobIdsForGroup("named jobs"))
    *ours, last = (context._jsc.sc().statusStore().job(job).description().get() for job in jobs)
    stages = {f"orograph: {name}" for name in result.run["seconds"]}
    assert last == "mine"
    assert set(ours) <= stages | {"orograph: similar"}
    assert len(set(ours) & stages) >= 2


def test_jobs_are_named_if_spark_starts_within_their_stage(spark, monkeypatch):
    monkeypatch.setattr("orograph.spark.session.existing_session", lambda: None)
    with stage("read"):
        with stage("start Spark"):
            monkeypatch.undo()
        assert spark.sparkContext.getLocalProperty("spark.job.description") == "orograph: read"
    assert spark.sparkContext.getLocalProperty("spark.job.description") is None


def test_the_java_stub_of_macos_is_asked_for_its_home(write, monkeypatch):
    said = '    java.home = /Library/Java/21/Home\nopenjdk version "21.0.4"'
    stub = write("usr/bin/java", f"#!/bin/sh\necho '{said}' >&2")
    stub.chmod(0o755)
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", str(stub.parent))
    assert java_environment() == {"JAVA_HOME": "/Library/Java/21/Home"}


def test_windows_is_not_given_a_shell_script_for_java(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError, match="does not work on Windows"):
        java_environment()


def test_a_windows_path_keeps_its_partition_columns():
    root, file = (
        SimpleNamespace(uri=uri_of(PureWindowsPath(path)))
        for path in (r"C:\my lake", r"C:\my lake\day=7\a.parquet")
    )
    assert (root.uri, path_of(root.uri, is_windows=True)) == ("file:///C:/my lake", "C:/my lake")
    assert partition_columns(root, [file])["day"].to_pylist() == [7]


def test_an_index_larger_than_memory_is_mapped(tmp_path):
    size = 4 * machine_memory()
    with (tmp_path / "index").open("wb") as file:
        file.truncate(size)
    with map_file(tmp_path / "index", size) as mapped:
        assert mapped[size - 1] == 0
    (tmp_path / "index").unlink()


def test_a_worker_out_of_address_space_names_the_setting(spark):
    def task(*_):
        import resource

        limits = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (1 << 36, limits[1]))  # As PySpark does.
        try:
            mmap.mmap(-1, 1 << 37)
        finally:
            resource.setrlimit(resource.RLIMIT_AS, limits)

    with (
        pytest.raises(InputError, match=r"spark\.executor\.pyspark\.memory"),
        translating_errors(),
        SparkEngine().in_use(),
    ):
        list(run_tasks(task, [(0, 1)]))
