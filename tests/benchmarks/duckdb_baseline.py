#!/usr/bin/env python3
"""Time DuckDB's Jaccard projection: self-join, count, write. Nothing else.

    duckdb_baseline.py FOLLOWS [FOLLOWER ACCOUNT]

FOLLOWS is Parquet, as a file or a folder, or tab-separated text without a header. Unless the columns
are named, the follower comes first. On one machine this is the fastest plain way that we know to do
the first step of `orograph peaks`. Needs duckdb.
"""

import sys
import tempfile
import time
from pathlib import Path

import duckdb

PROJECTION = """
    SELECT src, dst, 1 - shared / (a.size + b.size - shared) AS distance
    FROM (
        SELECT l.account AS src, r.account AS dst, count(*) AS shared
        FROM follows l JOIN follows r ON l.follower = r.follower AND l.account < r.account
        GROUP BY ALL
    )
    JOIN sizes a ON a.account = src
    JOIN sizes b ON b.account = dst
"""

started = time.perf_counter()
path, columns = sys.argv[1], ", ".join(sys.argv[2:]) or "*"
path = f"{path}/*.parquet" if Path(path).is_dir() else path
reader = (
    "read_parquet(?)" if path.endswith(".parquet") else "read_csv(?, header = false, delim = '\t')"
)
with tempfile.TemporaryDirectory() as scratch:
    db = duckdb.connect(config={"temp_directory": scratch, "preserve_insertion_order": False})
    db.execute("SET enable_progress_bar = false")
    rows = f"(SELECT {columns} FROM {reader}) t(follower, account)"
    db.execute(f"CREATE TABLE follows AS SELECT DISTINCT * FROM {rows}", [path])
    db.execute(
        "CREATE TABLE sizes AS SELECT account, count(*) AS size FROM follows GROUP BY account"
    )
    db.execute(f"COPY ({PROJECTION}) TO '{scratch}/edges.parquet'")
print(f"{time.perf_counter() - started:.1f}")
