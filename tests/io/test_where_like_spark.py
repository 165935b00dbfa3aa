"""On typed columns, --where keeps the rows that Spark SQL itself keeps, on both engines."""

import random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.io.test_dates_everywhere import session_zone
from tests.io.test_where import draw_condition, draw_table, kept


def kept_by_sql(frame, where):
    return sorted(row.row for row in frame.where(where).select("row").collect())


@pytest.mark.parametrize(
    ("seed", "conditions"), [(0, 4), *(pytest.param(n, 20, marks=pytest.mark.slow) for n in (1, 2))]
)
def test_random_conditions_keep_what_spark_sql_keeps(spark, tmp_path, seed, conditions):
    draw, zone, sizes = random.Random(seed), ["UTC", "Europe/Berlin", "Asia/Tokyo"][seed], set()
    table = draw_table(draw)
    if seed == 1:  # Instants, which the session's zone cuts.
        seen = table["seen"].cast(pa.timestamp("us", "UTC"))
        table = table.drop(["seen"]).append_column("seen", seen)
    pq.write_table(table, path := tmp_path / "t.parquet")
    with session_zone(spark, zone):
        frame = spark.read.parquet(str(path))
        for _ in range(conditions):
            where = draw_condition(draw)
            expected = kept_by_sql(frame, where)
            for on_spark in (False, True):
                assert kept(path, where, on_spark, time_zone=zone) == expected, (where, on_spark)
            sizes.add(len(expected))
    assert len(sizes) > 2


def test_ilike_has_one_answer_in_any_script(spark, tmp_path):
    words = ["\u0130", "i", "\u0131", "ΟΔΟΣ", "οδος", "οδοσ", "\u017f", "S", "É"]
    table = pa.table({"row": range(len(words)), "item": [1] * len(words), "w": words})
    pq.write_table(table, path := tmp_path / "t.parquet")
    for patterns in (["i", "s", "οδος"], ["\u0130", "\u017f", "%δοσ", "é"], ["_"]):
        where = " or ".join(f"w ilike '{pattern}'" for pattern in patterns)
        expected = kept_by_sql(spark.read.parquet(str(path)), where)
        assert kept(path, where) == kept(path, where, on_spark=True) == expected, where


def test_padding_and_collation_are_kept(spark):
    if spark.version < "4":
        pytest.skip("collations came with Spark 4")
    columns = "row int, item int, c char(5), u string collate UTF8_LCASE"
    spark.sql(f"create table countries ({columns}) using parquet")
    try:
        spark.sql("insert into countries values (0, 1, 'DE', 'de'), (1, 1, 'FR', 'FR')")
        assert kept("table:countries", "c != 'DE'", on_spark=True, missing="NA") == [1]
        assert kept(spark.table("countries"), "u = 'DE' and c < 'E'", on_spark=True) == [0]
    finally:
        spark.sql("drop table countries")
