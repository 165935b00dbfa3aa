"""Writing to a catalogue, whose tables are Delta's, Iceberg's or Spark's own."""

import operator
import re
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from orograph.spark.arrow import column
from orograph.spark.client import setting_of
from orograph.spark.session import session

_SESSION_CATALOGUE = "spark_catalog"
# In these formats, a dynamic INSERT OVERWRITE of no rows would leave the partition as it is.
_OVERWRITE_BY_FILTER = ("delta", "iceberg")


class Description(NamedTuple):
    provider: str  # The table's format, such as delta. A view has none.
    full_name: str  # With its catalogue and database, if the catalogue tells it.


@dataclass(frozen=True)
class Database:
    """A database in one of Spark's catalogues."""

    parts: tuple[str, ...]  # As in ("lake", "analytics"). The first may be a catalogue.

    def __str__(self) -> str:
        return ".".join(self.parts)

    @property
    def sql(self) -> str:
        return ".".join(map(_identifier, self.parts))

    def exists(self) -> bool:
        return session().catalog.databaseExists(self.sql)

    def table_names(self, prefix: str) -> list[str]:
        """Return the names of its tables and views that begin with this, in any case."""
        rows = session().sql(f"SHOW TABLES IN {self.sql} LIKE '{prefix}*'").collect()
        return [row.tableName for row in rows if not row.isTemporary]

    def is_in_session_catalogue(self) -> bool:
        catalogue = self.parts[0] if self.parts[1:] else session().catalog.currentCatalog()
        return catalogue == _SESSION_CATALOGUE

    def ends_with_session(self) -> bool:
        """Return whether only the session's memory knows its tables. Delta adds no metastore."""
        plugin = setting_of(session(), f"spark.sql.catalog.{_SESSION_CATALOGUE}") or "builtin"
        return (
            self.is_in_session_catalogue()
            and setting_of(session(), "spark.sql.catalogImplementation") in (None, "in-memory")
            and plugin.endswith(("builtin", ".DeltaCatalog"))
        )


@dataclass(frozen=True)
class CatalogueTable:
    """A table in a catalogue's database, which need not exist yet."""

    database: Database
    name: str

    def __str__(self) -> str:
        return f"{self.database}.{self.name}"

    @property
    def sql(self) -> str:
        return f"{self.database.sql}.{_identifier(self.name)}"

    def properties(self) -> dict[str, str]:
        rows = session().sql(f"SHOW TBLPROPERTIES {self.sql}").collect()
        return {row.key: row.value for row in rows}

    def types(self) -> dict[str, str]:
        """Return each column's SQL type, in the table's order."""
        return dict(session().table(self.sql).dtypes)

    def rows_in(self, partition: Mapping[str, str]) -> DataFrame:
        """Return the rows of one partition, with what other sessions have written to it."""
        session().catalog.refreshTable(self.sql)
        return session().table(self.sql).where(_is_in(partition))

    def create(
        self, types: Mapping[str, str], keys: Sequence[str], properties: Mapping[str, str]
    ) -> None:
        """Make the table in the catalogue's default format, with a text column for each key."""
        columns = _columns({**types, **dict.fromkeys(keys, "string")})
        clauses = [f"CREATE TABLE IF NOT EXISTS {self.sql} ({columns})"]
        if self.database.is_in_session_catalogue():  # Or else Spark 3.5 makes a Hive text table.
            clauses.append(f"USING {session().conf.get('spark.sql.sources.default')}")
        if keys:
            clauses.append(f"PARTITIONED BY ({', '.join(map(_identifier, keys))})")
        pairs = (f"{_literal(name)} = {_literal(value)}" for name, value in properties.items())
        session().sql(f"{' '.join(clauses)} TBLPROPERTIES ({', '.join(pairs)})")

    def add_columns(self, types: Mapping[str, str]) -> None:
        session().sql(f"ALTER TABLE {self.sql} ADD COLUMNS ({_columns(types)})")

    def replace_partition(self, partition: Mapping[str, str], rows: DataFrame) -> None:
        """Make these the partition's only rows. The columns that they lack are null.

        It clears the partition even for no rows, whatever the session's `partitionOverwriteMode`.
        """
        cells = {name.lower(): column(name) for name in rows.columns}
        cells |= {key: F.lit(value) for key, value in partition.items()}
        rows = rows.select(
            *(
                cells.get(name.lower(), F.lit(None)).cast(kind).alias(name)
                for name, kind in self.types().items()
            )
        )
        if describe(self.sql).provider in _OVERWRITE_BY_FILTER:
            rows.writeTo(self.sql).overwrite(_is_in(partition))
        else:
            self._insert_overwrite(partition, rows.drop(*partition))

    def _insert_overwrite(self, partition: Mapping[str, str], rows: DataFrame) -> None:
        """Replace a partition of one of Spark's own tables, which only this statement does."""
        values = (f"{_identifier(key)} = {_literal(value)}" for key, value in partition.items())
        clause = f"PARTITION ({', '.join(values)})" if partition else ""
        rows.createTempView(view := f"orograph_{uuid.uuid4().hex}")
        try:
            session().sql(f"INSERT OVERWRITE {self.sql} {clause} SELECT * FROM {view}")
        finally:
            session().catalog.dropTempView(view)

    def clear_partition(self, partition: Mapping[str, str]) -> None:
        self.replace_partition(partition, session().range(0).select())


def describe(name: str) -> Description:
    """Return a table's format and full name, as DESCRIBE EXTENDED gives them."""
    said = {row[0]: row[1] for row in session().sql(f"DESCRIBE EXTENDED {name}").collect()}
    return Description(said.get("Provider", "").lower(), said.get("Name", name))


def _is_in(partition: Mapping[str, str]) -> Column:
    """Return the test that a row is in this partition. With no keys, every row is."""
    tests = [column(key) == value for key, value in partition.items()]
    return reduce(operator.and_, tests) if tests else F.lit(True)


def _columns(types: Mapping[str, str]) -> str:
    return ", ".join(f"{_identifier(name)} {kind}" for name, kind in types.items())


def _identifier(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _literal(text: str) -> str:
    """Return the text as a SQL string."""
    return "'" + re.sub(r"['\\]", r"\\\g<0>", text) + "'"
