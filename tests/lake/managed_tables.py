"""Real Delta and Iceberg tables, whose files hold more rows than the three that are live."""

import pyarrow as pa

ROWS = pa.table({"fan": [1, 2, 3, 4], "artist": [7, 7, 8, 8], "day": [1, 1, 1, 1]})
LIVE = [(1, 7, 1), (2, 7, 1), (3, 8, 1)]


def write_delta(folder):
    from deltalake import DeltaTable, write_deltalake

    write_deltalake(folder, ROWS, partition_by=["day"])
    DeltaTable(folder).delete("fan = 4")


def write_iceberg(folder):
    from pyiceberg.catalog.sql import SqlCatalog

    catalogue = SqlCatalog("lake", uri="sqlite:///:memory:", warehouse=folder.parent.as_uri())
    catalogue.create_namespace("db")
    table = catalogue.create_table("db.t", ROWS.schema, location=folder.as_uri())
    table.append(ROWS)
    table.delete("fan = 4")
