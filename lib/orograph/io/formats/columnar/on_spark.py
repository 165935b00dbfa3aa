"""Having Spark read exactly the files that we listed."""

import re
from collections.abc import Callable
from urllib.parse import unquote

import pyarrow as pa
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, DataFrameReader
from pyspark.sql import functions as F
from pyspark.sql import types as T

from orograph.errors import InputError
from orograph.io.formats.columnar.parquet_types import foreign_types
from orograph.io.stores.locations import Location
from orograph.io.stores.partitions import folders_of, merges_as_numbers, partition_columns
from orograph.spark.arrow import column, scatter
from orograph.spark.session import session

# Arrow writes Zürich as Z%C3%BCrich. Spark would read each of those bytes as a letter.
_ESCAPED_BYTE = re.compile("%[89A-F][0-9A-F]", re.IGNORECASE)
_UNKNOWN_TYPE = ("PARQUET_TYPE_", "Illegal Parquet type", "Unsupported Parquet type")


def read_on_spark(
    name: str, kind: str, root: Location, files: list[Location], is_all: bool
) -> DataFrame:
    """Return a DataFrame of exactly these files, with the types that Spark refuses converted.

    `kind` is Spark's name for the format. `is_all` says that these are all of `root`'s data files.
    """

    def reader() -> DataFrameReader:
        strict = {"ignoreCorruptFiles": "false", "ignoreMissingFiles": "false"}
        return session().read.format(kind).options(mode="FAILFAST", **strict)

    try:
        try:
            frame = _load(reader, root, files, is_all)
            # Spark takes some writers' UUIDs for mere bytes.
            has_bytes = kind == "parquet" and "binary" in dict(frame.dtypes).values()
            if not (has_bytes and foreign_types(name, files[0])[1]):
                return frame
        except AnalysisException as error:
            if not any(sign in str(error) for sign in _UNKNOWN_TYPE):
                raise
        stored, converted = foreign_types(name, files[0])
        frame = _load(lambda: reader().schema(stored), root, files, is_all)
        return frame.select(*(converted.get(c, column(c)).alias(c) for c in frame.columns))
    except AnalysisException as error:
        raise InputError(f"Spark cannot read {name} as {kind}: {first_line(error)}") from error


def _load(
    reader: Callable[[], DataFrameReader], root: Location, files: list[Location], is_all: bool
) -> DataFrame:
    """Load the files with their partition columns, through `root` if Spark finds the same there.

    Otherwise Spark gets the list of files, and the partition columns are joined on by path.
    """
    partitions, paths = partition_columns(root, files), [_path_of(file.uri) for file in files]
    # A whole folder spares Spark a call for each file, and lets it skip partitions.
    if is_all and root.is_folder() and _is_regular(root, files, partitions):
        frame = reader().load(root.literal)
        # Spark would read ts=2024-02-01 00:00 in the session's zone. As on the driver, it stays text.
        fields = [
            T.StructField(field.name, T.StringType())
            if _is_time_folder(field, partitions)
            else field
            for field in frame.schema
        ]
        if fields != frame.schema.fields:
            frame = reader().schema(T.StructType(fields)).load(root.literal)
        if {_path_of(unquote(uri)) for uri in frame.inputFiles()} == set(paths):
            return frame
    frame = reader().option("recursiveFileLookup", "true").load([file.literal for file in files])
    taken = set(map(str.lower, frame.columns))
    added = {key: values for key, values in partitions.items() if key.lower() not in taken}
    if not added:
        return frame
    folders = scatter(pa.table({"_file": paths, "_listed": [True] * len(files), **added}))
    encoded = F.regexp_replace(
        F.regexp_replace("_metadata.file_path", "^[^:]*:/*", ""), r"\+", "%2B"
    )
    joined = frame.withColumn("_file", F.url_decode(encoded)).join(
        F.broadcast(folders), "_file", "left"
    )
    lost = F.raise_error(F.concat(F.lit("Spark has another name for "), F.col("_file")))
    return joined.where(F.coalesce("_listed", lost.cast("boolean"))).drop("_file", "_listed")


def _is_time_folder(field: T.StructField, partitions: dict[str, pa.Array]) -> bool:
    """Return whether this is a partition column that Spark took for a timestamp."""
    is_time = isinstance(field.dataType, T.TimestampType | T.TimestampNTZType)
    return is_time and field.name in partitions


def _is_regular(root: Location, files: list[Location], partitions: dict[str, pa.Array]) -> bool:
    """Return whether Spark's own partition discovery would find the columns that we found.

    All files must lie under the same keys, and in no other folders.
    """
    ways = {tuple(folders_of(root, file)) for file in files}
    keys = {tuple(unquote(name.rpartition("=")[0]) for name in way) for way in ways}
    if any(_ESCAPED_BYTE.search(name) for way in ways for name in way):
        return False
    return keys == {tuple(partitions)} and not any(map(merges_as_numbers, partitions.values()))


def _path_of(uri: str) -> str:
    """Return a URI without its scheme and leading slashes."""
    return uri.partition(":")[2].lstrip("/")


def first_line(error: Exception) -> str:
    return str(error).strip().splitlines()[0]
