"""Reading one version of a Delta table or one snapshot of an Iceberg table, and knowing which."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, DataFrameReader

from orograph.errors import InputError
from orograph.io.stores.catalogue import describe
from orograph.io.stores.locations import Location
from orograph.journal import warn
from orograph.spark.client import setting_of
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import session

_WITH_VERSION = re.compile(r"(.+)@(\d+)")


class Versioned(NamedTuple):
    rows: DataFrame
    details: dict[str, Any]  # For the run's record: the `version` or `snapshot`, if it is known.


def read_by_name(given: str) -> Versioned:
    """Read a catalogue's table as it is now, or as `name@N` in its version or snapshot N."""
    name, version = chosen.groups() if (chosen := _WITH_VERSION.fullmatch(given)) else (given, None)
    try:
        current = _analysed(session().table(name))
    except AnalysisException as error:
        raise InputError(
            f"The catalogue has no readable table {name}: {_first_line(error)}. Check the name, and "
            "that this Spark session is connected to the metastore."
        ) from error
    try:
        kind, full_name = describe(name)
    except SPARK_ERRORS:  # A platform may read names that it does not describe.
        kind, full_name = "", name
    if version is None:
        return _pinned(name, kind, current, lambda reader: reader.table(name), f"{full_name}.refs")
    try:
        rows = _analysed(_as_of(version).table(name))
    except SPARK_ERRORS as error:
        raise InputError(
            f"Cannot read {name} as of {version}: {_first_line(error)}. Give a version that a Delta "
            "table still has, or the id of an Iceberg snapshot."
        ) from error
    return Versioned(rows, _details(kind, version))


def pinned_folder(kind: str, start: Location, current: DataFrame) -> Versioned:
    """Fix the version of a table that a connector has opened by its folder."""
    name = f"{kind}.`{start.uri.replace('`', '``')}`"
    return _pinned(
        name, kind, current, lambda reader: reader.format(kind).load(start.uri), f"{start.uri}#refs"
    )


def _pinned(
    name: str,
    kind: str,
    current: DataFrame,
    read: Callable[[DataFrameReader], DataFrame],
    refs: str,
) -> Versioned:
    """Read the newest version by its number, so that all of a run's passes see the one recorded."""
    try:
        if (version := _newest_version(name, kind, refs)) is None:
            return Versioned(current, {})
        if (rows := read(_as_of(version))).schema == current.schema:
            return Versioned(rows, _details(kind, version))
        why = "its columns have changed since"  # Which in Iceberg makes no snapshot.
    except SPARK_ERRORS as error:  # Its history may be closed to this user.
        why = _first_line(error)
    warn(f"The run records no version of {name}, since the newest cannot be read as such: {why}.")
    return Versioned(current, {})


def _newest_version(name: str, kind: str, refs: str) -> str | None:
    """Return None if the table has no versions. `refs` is Iceberg's table of its branches."""
    if kind == "delta":
        return str(session().sql(f"DESCRIBE HISTORY {name} LIMIT 1").collect()[0].version)
    if kind == "iceberg":
        branches = session().read.format(kind).load(refs).collect()
        heads = {row.name: str(row.snapshot_id) for row in branches}
        return heads.get(setting_of(session(), "spark.wap.branch"), heads.get("main"))
    return None


def _details(kind: str, version: str) -> dict[str, Any]:
    """Return a snapshot's id as text, since many readers of JSON would round its 19 digits."""
    return {"snapshot": version} if kind == "iceberg" else {"version": int(version)}


def _as_of(version: str) -> DataFrameReader:
    """Return a reader for this version or snapshot of a table."""
    return session().read.option("versionAsOf", version)


def _analysed(frame: DataFrame) -> DataFrame:
    """Make Spark resolve the DataFrame now, so that its errors are raised here, and return it."""
    _ = frame.schema  # Spark Connect looks only now.
    return frame


def _first_line(error: Exception) -> str:
    """Return the first line of a Spark error's message."""
    return str(getattr(error, "java_exception", error)).strip().splitlines()[0].rstrip(".")
