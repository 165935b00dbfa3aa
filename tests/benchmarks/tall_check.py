"""Checking a run on a table of make_tall.py against DuckDB, for a sample of accounts."""

import duckdb

_NEAREST_HIGHER = """
    WITH height AS (SELECT account, sum(followers) AS height FROM heights GROUP BY account),
    nearest AS (
        SELECT p.account, p.other
        FROM (SELECT account, other, sum(shared) AS shared FROM pairs GROUP BY ALL) p
        JOIN height a ON a.account = p.account JOIN height b ON b.account = p.other
        WHERE b.height > a.height
        QUALIFY row_number() OVER (
            PARTITION BY p.account ORDER BY shared / (a.height + b.height - shared) DESC, p.other
        ) = 1
    )
    SELECT account, height, other FROM chosen JOIN height USING (account)
    LEFT JOIN nearest USING (account) ORDER BY account
"""


def check_sample(table, run, size=1000):
    """Assert that some accounts' heights and nearest higher accounts are right, and count them."""
    db = duckdb.connect()
    db.execute(f"CREATE VIEW nodes AS FROM '{run}/nodes/*.parquet'")
    db.execute(
        f"CREATE TABLE chosen AS SELECT id AS account FROM nodes ORDER BY hash(id) LIMIT {size}"
    )
    db.execute("CREATE TABLE heights (account BIGINT, followers BIGINT)")
    db.execute("CREATE TABLE pairs (account BIGINT, other BIGINT, shared BIGINT)")
    # The files of one batch have all the rows of its followers, so counts add up over batches.
    for batch in sorted({file.name.partition("-")[0] for file in table.glob("*.parquet")}):
        db.execute(
            f"CREATE OR REPLACE TABLE follows AS SELECT DISTINCT * FROM '{table}/{batch}-*.parquet'"
        )
        db.execute("INSERT INTO heights SELECT account, count(*) FROM follows GROUP BY account")
        db.execute(
            "INSERT INTO pairs SELECT a.account, b.account, count(*) FROM follows a "
            "JOIN chosen USING (account) JOIN follows b ON a.follower = b.follower GROUP BY ALL"
        )
    expected = db.sql(_NEAREST_HIGHER).fetchall()
    found = db.sql(
        "SELECT id, height, nearest_higher FROM nodes JOIN chosen ON id = account ORDER BY id"
    ).fetchall()
    assert found == expected
    return len(found)
