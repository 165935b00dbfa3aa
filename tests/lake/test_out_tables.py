"""Tables out. Here on Spark's own Parquet tables; on_connectors.py repeats it on Delta and Iceberg."""

import itertools
import json

import pyarrow as pa
import pytest

import orograph as og
from orograph.io.stores.catalogue import CatalogueTable
from orograph.runs.result import Result

pytestmark = pytest.mark.slow

MONDAY, TUESDAY = {"day": "2026-12-21"}, {"day": "2026-12-22"}
_numbers = itertools.count()


class Killed(BaseException):
    pass


@pytest.fixture
def database(spark):
    return "default"


@pytest.fixture
def prefix(database):
    return f"{database}.music{next(_numbers)}"


@pytest.fixture
def ids(spark, prefix):
    """Gives the sorted (id, day) of a table."""
    return lambda name: sorted(map(tuple, spark.table(f"{prefix}_{name}")["id", "day"].collect()))


def run_of(command="peaks", **tables):
    """A result with these tables, each given as its ids or as its columns."""
    columns = {
        name: rows if isinstance(rows, dict) else {"id": pa.array(rows, pa.int64())}
        for name, rows in tables.items()
    }
    record = {"command": command, "started": "2026-12-23T01:00:00+00:00"}
    return Result(record, {name: pa.table(found) for name, found in columns.items()})


def named_runs(spark, prefix):
    """The runs that PREFIX_runs names, by day. Each is checked to have all its rows."""
    runs = spark.table(f"{prefix}_runs").collect()
    for run in runs:
        for name, rows in json.loads(run.record)["tables"].items():
            table = spark.table(f"{prefix}_{name}")
            found = table.where(table.day == run.day).select("run_id").collect()
            assert [row.run_id for row in found] == [run.run_id] * rows
    assert len({run.day for run in runs}) == len(runs)
    return {run.day: run.run_id for run in runs}


def test_partitions_a_refusal_a_retry_and_an_empty_result(spark, prefix, ids):
    (monday,), (tuesday,) = MONDAY.values(), TUESDAY.values()
    first = run_of(leaders=[1, 2]).save_tables(prefix, partition=MONDAY)
    run_of(leaders=[3]).save_tables(prefix, partition=TUESDAY)
    assert ids("leaders") == [(1, monday), (2, monday), (3, tuesday)]

    with pytest.raises(og.InputError, match=f"has rows for day = '{tuesday}'. Add overwrite=True"):
        run_of(leaders=[4]).save_tables(prefix, partition=TUESDAY)
    assert ids("leaders") == [(1, monday), (2, monday), (3, tuesday)]

    retry = run_of(leaders=[3, 4]).save_tables(prefix, partition=TUESDAY, overwrite=True)
    assert ids("leaders") == [(1, monday), (2, monday), (3, tuesday), (4, tuesday)]
    assert named_runs(spark, prefix) == {monday: first, tuesday: retry}

    spark.conf.set("spark.sql.sources.partitionOverwriteMode", "dynamic")
    try:
        empty = run_of(leaders=[]).save_tables(prefix, partition=TUESDAY, overwrite=True)
    finally:
        spark.conf.unset("spark.sql.sources.partitionOverwriteMode")
    assert ids("leaders") == [(1, monday), (2, monday)]
    assert named_runs(spark, prefix) == {monday: first, tuesday: empty}


def test_a_kill_between_two_tables(spark, prefix, ids, monkeypatch):
    day, replace = MONDAY["day"], CatalogueTable.replace_partition
    run_of(leaders=[1], peaks=[1]).save_tables(prefix, partition=MONDAY)

    def mortal(table, *arguments):
        if table.name.endswith("_peaks"):
            raise Killed
        replace(table, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(CatalogueTable, "replace_partition", mortal)
        with pytest.raises(Killed):
            run_of(leaders=[2], peaks=[2]).save_tables(prefix, partition=MONDAY, overwrite=True)
    assert (ids("leaders"), ids("peaks")) == ([(2, day)], [(1, day)])
    assert named_runs(spark, prefix) == {}

    # The retry leaves a table out, which must not keep the rows of an earlier run.
    retry = run_of(leaders=[3], peaks=[3]).save_tables(
        prefix, partition=MONDAY, tables="leaders", overwrite=True
    )
    assert (ids("leaders"), ids("peaks")) == ([(3, day)], [])
    assert named_runs(spark, prefix) == {day: retry}


def test_a_value_with_quotes_and_a_new_column(spark, prefix):
    odd = {"day": "it's \"a\\b\" $x/{y}=1%é' or '1", "shop": "07"}
    run_of(leaders={"id": [1], "old": [0.5]}).save_tables(prefix, partition=odd | {"shop": 7})
    run_of(leaders=[2]).save_tables(prefix, partition=odd)
    new = {"id": [3], "Release year": [[1999]], "nothing": [None]}
    run_of(leaders=new).save_tables(prefix, partition=odd, overwrite=True)
    rows = spark.table(f"{prefix}_leaders").drop("run_id").orderBy("id").collect()
    assert [row.asDict() for row in rows] == [
        {"id": 1, "old": 0.5, "Release_year": None, **odd, "shop": "7"},
        {"id": 3, "old": None, "Release_year": [1999], **odd},
    ]


def test_without_a_partition_a_run_replaces_all_rows(spark, prefix):
    run_of(leaders={"id": ["a"]}).save_tables(prefix)
    run_id = run_of(leaders=[2]).save_tables(prefix, overwrite=True)
    assert spark.table(f"{prefix}_leaders").collect() == [("2", run_id)]
    assert spark.table(f"{prefix}_runs").select("run_id", "command").collect() == [
        (run_id, "peaks")
    ]


def test_what_is_refused_changes_nothing(spark, database, prefix, ids):
    first = run_of(leaders=[1]).save_tables(prefix, partition=MONDAY)
    spark.sql(f"CREATE TABLE {prefix}_theirs USING parquet AS SELECT 9 AS id, 'any' AS day")
    for result, options, message in [
        (run_of(leaders=[2], theirs=[2]), {}, "_theirs was not made by orograph"),
        (run_of("compare", movers=[2]), {}, "holds runs of peaks"),
        (run_of(leaders=[2]), {"partition": None}, "is partitioned by 'day'"),
        (run_of(leaders=[2], nodes={"Day": [2]}), {}, "key 'day', which is a column of .*_nodes"),
        (run_of(leaders={"run_id": [2]}), {}, "two columns named 'run_id'"),
        (run_of(leaders={"id": ["b"]}), {}, "keeps 'id' as bigint, and this run has it as string"),
        (run_of(leaders=[2]), {"tables": ["leader"]}, "names 'leader'. Choose among leaders"),
        (run_of(leaders=[2]), {"prefix": f"{database}_typo.music"}, "has no database"),
    ]:
        with pytest.raises(og.InputError, match=message):
            result.save_tables(**{"prefix": prefix, "partition": MONDAY} | options, overwrite=True)
    assert ids("theirs") == [(9, "any")]
    assert named_runs(spark, prefix) == {MONDAY["day"]: first}


def test_a_run_is_not_named_if_another_wrote_over_it(spark, prefix, monkeypatch):
    replace = CatalogueTable.replace_partition

    def with_a_rival(table, partition, rows):
        replace(table, partition, rows.withColumn("run_id", rows.id.cast("string")))

    monkeypatch.setattr(CatalogueTable, "replace_partition", with_a_rival)
    with pytest.raises(og.InputError, match="Another run may be writing there"):
        run_of(leaders=[1]).save_tables(prefix, partition=MONDAY)
    assert named_runs(spark, prefix) == {}
