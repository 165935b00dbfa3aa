"""Looking at results without a Spark job for each table."""

import json

import pandas as pd
import pyarrow as pa

from orograph.io.table import ArrowTable, SparkTable


def table_of(name, data):
    return (ArrowTable if isinstance(data, pa.Table) else SparkTable)(name, data)


def rows(result, name):
    return result._tables[name].to_arrow().to_pylist()


def tables_of(result):
    """Every table, in an order that does not depend on how it was made."""
    return {name: sorted(rows(result, name), key=repr) for name in result._tables}


def assert_same_run(found, expected):
    """Two saved runs on the local disk hold the same rows, but for rounding in sums."""
    names = json.loads((expected / "run.json").read_text())["tables"]
    assert json.loads((found / "run.json").read_text())["tables"] == names
    for name in names:
        assert_same_table(found / name, expected / name)


def assert_same_table(found, expected):
    tables = [pd.read_parquet(folder) for folder in (found, expected)]
    tables = [table.sort_values(list(table.columns), ignore_index=True) for table in tables]
    pd.testing.assert_frame_equal(*tables, rtol=1e-9)
