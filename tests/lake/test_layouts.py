"""Ordinary lakes give all their rows and no others, to Spark's reader and to Arrow's."""

import datetime as dt
import uuid

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import orc

import orograph as og
from tests.lake.managed_tables import write_delta, write_iceberg

WRITERS = {
    "parquet": pq.write_table,
    "orc": orc.write_table,
    "json": lambda rows, path: rows.to_pandas().to_json(path, orient="records", lines=True),
}


@pytest.fixture(params=["spark", "arrow"])
def read(request):
    """The rows of a path, by their first column."""
    if request.param == "spark":
        spark = request.getfixturevalue("spark")
        return lambda path: sorted(map(tuple, og.read(spark, path).collect()))

    from orograph.io.formats.read import read_table
    from orograph.options.shared import TextOptions
    from orograph.tasks.engine import Engine

    def read(path):
        with Engine().in_use():
            rows = read_table(path, "input", TextOptions()).to_arrow().to_pylist()
        return sorted(tuple(row.values()) for row in rows)

    return read


def lay_out(folder, *names, kind="parquet"):
    """The nth file has the row (n, 10n)."""
    for number, name in enumerate(names):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        WRITERS[kind](pa.table({"fan": [number], "artist": [10 * number]}), str(folder / name))


@pytest.mark.parametrize("pattern", ["", "*", "{jan,feb}"])
def test_folders_within_folders(read, tmp_path, pattern):
    lay_out(tmp_path, "jan/a", "feb/a", "feb/late/a", "feb/_temporary/a", "feb/.a")
    assert read(tmp_path / pattern) == [(0, 0), (1, 10), (2, 20)]


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_beside_partitions(read, tmp_path, kind):
    lay_out(tmp_path, "day=1/a", "day=2/late/a", "a", kind=kind)
    assert read(tmp_path) == [(0, 0, 1), (1, 10, 2), (2, 20, None)]


@pytest.mark.parametrize(
    ("folders", "values"),
    [
        (["1", "02"], [1, 2]),
        (["7", "007"], ["7", "007"]),
        (["2026-12-01", "__HIVE_DEFAULT_PARTITION__"], [dt.date(2026, 12, 1), None]),
        (["a+b c", "é%2F[1]"], ["a+b c", "é/[1]"]),
        (["10:30", "[1]:"], ["10:30", "[1]:"]),
        (["Z%C3%BCrich", "Bern"], ["Zürich", "Bern"]),
    ],
)
@pytest.mark.parametrize("pattern", ["", "day=*"])
def test_partitions_keep_their_column(read, tmp_path, pattern, folders, values):
    lay_out(tmp_path, *(f"day={name}/a" for name in folders))
    assert read(tmp_path / pattern) == [(0, 0, values[0]), (1, 10, values[1])]


@pytest.mark.parametrize("name", ["10:30.parquet", "_mine.parquet"])
def test_names_that_spark_cannot_take(read, tmp_path, name):
    lay_out(tmp_path, name)
    assert read(tmp_path / name) == [(0, 0)]


def test_large_text_under_such_a_name(spark, tmp_path, monkeypatch):
    monkeypatch.setattr("orograph.io.formats.text.read.MOST_DRIVER_BYTES", 0)
    (tmp_path / "10:30.csv").write_text("fan,artist\n1,Muse\n")
    assert og.read(spark, tmp_path).collect() == [(1, "Muse")]


@pytest.mark.parametrize(
    ("write", "path"),
    [
        *((write_delta, path) for path in ("t", "t/*", "t/day=1", "t/day=1/*.parquet", "", "*")),
        *((write_iceberg, path) for path in ("t", "t/data", "t/data/*", "")),
    ],
)
def test_deleted_rows_are_never_read(read, tmp_path, write, path):
    write(tmp_path / "lake" / "t")
    with pytest.raises(og.InputError, match=r"(Delta|Iceberg) table \S+lake/t ") as refusal:
        read(tmp_path / "lake" / path)
    assert "table:database.name" in str(refusal.value)
    assert "move" not in str(refusal.value).lower()


def test_a_link_into_a_table_is_seen_through(read, tmp_path):
    write_delta(tmp_path / "t")
    (tmp_path / "today").symlink_to(tmp_path / "t" / "day=1")
    with pytest.raises(og.InputError, match="Delta table"):
        read(tmp_path / "today")


def test_a_stream_gives_only_what_it_committed(spark, tmp_path):
    lay_out(tmp_path / "in", "a")
    stream = spark.readStream.schema("fan long, artist long").parquet(str(tmp_path / "in"))
    sink = stream.writeStream.option("checkpointLocation", str(tmp_path / "state"))
    sink.trigger(availableNow=True).start(str(tmp_path / "out")).awaitTermination()
    lay_out(tmp_path / "out", "unfinished.parquet")
    assert og.read(spark, tmp_path / "out").collect() == [(0, 0)]


def test_types_that_spark_lacks(read, tmp_path):
    when, key = dt.datetime(2026, 3, 29, 2, 30, 0, 7), uuid.UUID(int=2**100 + 5)
    columns = {
        "fan": [1, 2],
        "when": pa.array([when, None], pa.timestamp("ns")),
        "key": pa.array([key.bytes, None], pa.uuid()),
        "at": pa.array([dt.time(9, 5, 1, 250), None], pa.time64("us")),
        "half": pa.array(np.float16([-1.5, 2**-20])),
    }
    pq.write_table(pa.table(columns), tmp_path / "t.parquet")
    assert read(tmp_path) == [
        (1, when, str(key), "09:05:01.000250", -1.5),
        (2, None, None, None, 2**-20),
    ]


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_times_from_pandas_are_times(spark, tmp_path, zone):
    times = pd.date_range("2026-12-01", periods=3, freq="h", tz=zone, unit="ns")
    log = pd.DataFrame({"actor": [1, 2, 3], "informer": [2, 3, 4], "time": times})
    log.to_parquet(tmp_path / "log.parquet")
    found, expected = (
        og.noderank(table, slot="1h", intimacy=False) for table in (tmp_path / "log.parquet", log)
    )
    assert found.run["counts"]["slots"] == 3
    assert found.ranks.collect() == expected.ranks.collect()


@pytest.mark.parametrize("kind", ["parquet", "csv"])
def test_the_run_records_how_many_files_it_read(tmp_path, kind):
    for day in range(3):
        getattr(pd.DataFrame({"src": [day], "dst": [9]}), f"to_{kind}")(
            tmp_path / f"{day}", index=False
        )
    (tmp_path / "_SUCCESS").write_text("done")
    (found,) = og.islands(tmp_path, value_by="degree").run["inputs"].values()
    assert (found["files"], found["rows"]) == (3, 3)


def test_a_folder_is_listed_once_and_its_files_are_not_asked_about(spark, tmp_path):
    from orograph.io.stores.hadoop import HadoopPath
    from orograph.io.stores.listing import list_files

    class Counting:
        def __getattr__(self, name):
            calls.append(name)
            return getattr(files, name)

    def status_calls(folder):
        root = HadoopPath(f"file:{folder}")
        root._files, before = Counting(), len(calls)
        assert len(list_files("lake", root)) == len(list(folder.iterdir()))
        return calls[before:]

    files, calls = HadoopPath(f"file:{tmp_path}")._files, []
    lay_out(tmp_path, "few/0", *(f"many/{number}" for number in range(30)))
    assert status_calls(tmp_path / "many") == status_calls(tmp_path / "few")
