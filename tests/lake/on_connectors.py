"""What test_connectors.py runs in a session that has the connectors of Delta and Iceberg."""

import json

import pytest

import orograph as og
from tests.lake.managed_tables import LIVE, write_delta, write_iceberg
from tests.lake.test_out_tables import (  # noqa: F401  These run on the `database` below.
    ids,
    prefix,
    test_a_kill_between_two_tables,
    test_a_value_with_quotes_and_a_new_column,
    test_partitions_a_refusal_a_retry_and_an_empty_result,
    test_without_a_partition_a_run_replaces_all_rows,
)

DATABASES = {"delta": "default", "iceberg": "default_iceberg.analytics"}


@pytest.fixture(params=DATABASES)
def kind(request):
    return request.param


@pytest.fixture
def database(spark, kind):
    spark.sql(f"CREATE DATABASE IF NOT EXISTS {DATABASES[kind]}")
    return DATABASES[kind]


def input_of(source):
    """What a run records of its input."""
    result = og.similar(source, follower="fan", account="artist", engine="driver")
    return next(iter(result.run["inputs"].values()))


def test_a_command_reads_a_version_and_writes_in_the_catalogues_format(spark, database, kind, cli):
    name, key = f"{database}.follows", {"delta": "version", "iceberg": "snapshot"}[kind]
    spark.sql(f"CREATE TABLE {name} AS SELECT id AS fan, 7 AS artist FROM range(3)")
    first = input_of(f"table:{name}")
    spark.sql(f"INSERT INTO {name} VALUES (0, 8)")
    second, again = input_of(f"table:{name}"), input_of(f"table:{name}@{first[key]}")
    assert (first["rows"], second["rows"], again["rows"]) == (3, 4, 3)
    assert again[key] == first[key] != second[key]
    with pytest.raises(og.InputError, match=f"Cannot read {name} as of 99: "):
        input_of(f"table:{name}@99")

    done = cli("peaks", f"table:{name}", "--out-tables", f"{database}.job", "--tables", "peaks")
    assert done.exit_code == 0, done.output
    assert spark.table(f"{database}.job_peaks").select("id", "height").collect() == [(7, 3)]
    assert ("Provider", kind) in (
        row[:2] for row in spark.sql(f"DESCRIBE EXTENDED {database}.job_peaks").collect()
    )
    (run,) = spark.table(f"{database}.job_runs").collect()
    assert json.loads(run.record)["inputs"]["follows"][key] == second[key]


def test_the_rows_stay_those_of_the_version_that_was_opened(spark, database):
    spark.sql(f"CREATE TABLE {database}.growing AS SELECT id FROM range(3)")
    opened = og.read(spark, f"table:{database}.growing")
    spark.sql(f"INSERT INTO {database}.growing VALUES (3)")
    assert opened.count() == 3


def test_the_live_rows_of_a_tables_own_folder(spark, tmp_path):
    write_delta(tmp_path / "d")
    write_iceberg(tmp_path / "i")
    for folder in ("d", "i"):
        assert sorted(map(tuple, og.read(spark, tmp_path / folder).collect())) == LIVE
    assert input_of(tmp_path / "d")["version"] == 1
    assert input_of(tmp_path / "i")["snapshot"].isdecimal()
