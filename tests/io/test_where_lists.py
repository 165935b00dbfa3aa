"""In --where, a test on a list passes if one value does, and a negated one if none does."""

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import orograph as og
from tests.io.test_where import kept

FILMS = {
    "row": range(6),
    "item": [1] * 6,
    "genres": [["Horror", "Comedy"], ["Drama"], ["Horror"], [], None, [None, "NA"]],
    "years": [[1990, 2020], [2005], [], [1999, 2001], None, [None]],
    "prices": [["$4.50", "$12"], ["$3"], None, [], ["NA"], ["$7", None]],
    "shown": [["5 Jan 2024"], ["20 Dec 2023", "1 Feb 2023"], None, [], [], []],
}


@pytest.mark.parametrize("on_spark", [False, True])
def test_one_value_decides(request, tmp_path, on_spark):
    if on_spark:
        request.getfixturevalue("spark")
    pq.write_table(pa.table(FILMS), path := tmp_path / "films.parquet")
    for where, rows in {
        "genres = 'Horror'": [0, 2],
        "genres != 'Horror'": [1, 3, 5],
        "genres = 'Horror' and genres like 'Com%'": [0],
        "genres is null": [3, 4, 5],
        "years between 2000 and 2010": [1, 3],
        "prices > 5 or prices = 3": [0, 1, 5],
        "shown >= '2024-01-01'": [0],
    }.items():
        assert kept(path, where, on_spark, missing="NA") == rows, where
    with pytest.raises(og.InputError, match="needs a number in 'prices', and finds 'NA'"):
        kept(path, "prices > 5", on_spark)
