"""--out-tables, --partition and --tables."""

import json

import pytest

import orograph as og
from orograph.api.catalogue import command_of, result_class_of
from orograph.io.table import SparkTable
from tests.commands import NAMES
from tests.processes import ROOT

FOLLOWS = "fan,artist\n1,a\n2,a\n2,b\n"


def test_tables_alone_then_a_refusal_then_with_a_folder(cli, spark, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = ["--out-tables", "default.daily", "--partition", "day=a=b", "--tables", "peaks"]
    done = cli("peaks", write("follows.csv", FOLLOWS), *flags)
    assert done.exit_code == 0, done.output
    ((id_, day, run_id),) = spark.table("daily_peaks").select("id", "day", "run_id").collect()
    assert (id_, day) == ("a", "a=b")
    assert f"Saved to the tables default.daily_*, with run_id {run_id}" in done.stdout
    assert "This session has no metastore" in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["follows.csv"]

    refused = cli("peaks", "not-read.csv", *flags)
    assert refused.exit_code == 2
    assert "has rows for day = 'a=b'. Add --overwrite" in refused.stderr

    assert cli("peaks", "follows.csv", *flags, "--overwrite", "--out", "run").exit_code == 0
    (run,) = spark.table("daily_runs").collect()
    assert json.loads(run.record) == og.load("run").run | {"tables": {"peaks": 1}}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--partition day=1", "--partition is for --out-tables"),
        ("--tables peaks", "--tables is for --out-tables"),
        ("--out-tables s3://lake/music", "cannot begin the names of tables"),
        ("--out-tables music --partition day", "gives day the value ''"),
        ("--out-tables music --partition day=${DAY}", "holds a variable"),
        ("--out-tables music --partition a-b=1", "has the key 'a-b'"),
        ("--out-tables music --partition day=1 --partition Day=2", "twice"),
        ("--out-tables music --partition run_id=1", "is a column of default.music_runs"),
        ("--out-tables music --tables leader", "--tables names 'leader'. Choose among"),
        ("--out-tables nowhere.music", "has no database nowhere"),
    ],
)
def test_what_stops_a_run_before_it_reads(cli, flags, message):
    done = cli("peaks", "not-read.csv", *flags.split())
    assert done.exit_code == 2
    assert message in done.stderr


def test_a_table_that_is_not_ours_stops_a_run_before_it_reads(cli, spark):
    spark.sql("CREATE TABLE theirs_leaders (id int) USING parquet")
    done = cli("peaks", "not-read.csv", "--out-tables", "theirs", "--overwrite")
    assert done.exit_code == 2
    assert "default.theirs_leaders was not made by orograph" in done.stderr


def test_each_result_knows_the_names_of_its_tables(every_run):
    runs = [*every_run.glob("*/run.json"), *ROOT.glob("tests/promises/runs/*/*/run.json")]
    for record in (json.loads(file.read_text()) for file in runs):
        if "study" not in record:
            known = result_class_of(command_of(record, ""))._table_names()
            assert set(record["tables"]) <= set(known), record["command"]


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_every_saved_run_goes_out_whole_on_spark(spark, every_run, name, monkeypatch):
    result, prefix = og.load(spark, every_run / name), name.replace("-", "")
    assert all(isinstance(table, SparkTable) for table in result._tables.values())
    monkeypatch.setattr(SparkTable, "to_arrow", lambda _: pytest.fail("rows came to the driver"))
    result.save_tables(prefix, partition={"day": "1"})
    for table in result._tables:
        written, own = spark.table(f"{prefix}_{table}").drop("run_id", "day"), result._frame(table)
        assert written.dtypes == own.dtypes
        assert sorted(map(repr, written.collect())) == sorted(map(repr, own.collect()))


@pytest.mark.slow
def test_a_studys_own_table_of_runs(spark):
    record = {"command": "study", "study": "pag", "started": "2026-12-23T01:00:00+00:00"}
    result = og.StudyResult(record, {"runs": SparkTable("runs", spark.range(3))})
    result.save_tables("evaluation")
    assert spark.table("evaluation_study_runs").count() == 3
    assert spark.table("evaluation_runs").select("command").collect() == [("study pag",)]
