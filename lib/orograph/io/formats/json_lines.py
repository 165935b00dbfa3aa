"""JSON Lines, parsed by Spark or by Arrow."""

import json
import re
from collections.abc import Callable, Sequence

import pyarrow as pa
from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.errors import InputError, quoted
from orograph.io.formats.buffers import arrow_buffer
from orograph.io.stores.compression import unzipped
from orograph.io.stores.locations import Location
from orograph.io.stores.partitions import with_folder_columns
from orograph.spark.arrow import column
from orograph.spark.session import session

_HEAD_BYTES = 1 << 16


def read_json_lines(load: Callable[[], DataFrame], files: list[Location]) -> DataFrame:
    """Return the DataFrame from `load`, with its columns in the first file's order.

    If Spark finds a malformed record, the error names its file and line.
    """
    try:
        frame = load()
    except (Py4JJavaError, PySparkException) as error:
        if "Malformed records" in str(error):  # Spark does not say which.
            for file in files:
                _require_objects(file)
        raise
    # Spark sorts the fields by name, but roles take columns in the order that the user sees.
    head = unzipped(str(files[0]), files[0].read(_HEAD_BYTES), _HEAD_BYTES, is_whole=False)
    keys = re.findall(r'"([^"\\]*)"\s*:', head.decode(errors="replace"))
    return frame.select(*map(column, sorted(frame.columns, key=[*keys, *frame.columns].index)))


def json_lines_on_driver(root: Location, files: Sequence[Location]) -> pa.Table:
    """Read JSON Lines files with Arrow into one table, with their partition columns."""
    from pyarrow.json import ParseOptions, read_json

    tables = []
    for file in files:
        content = arrow_buffer(unzipped(str(file), file.read()))
        try:
            table = read_json(pa.BufferReader(content))
            schema = pa.schema(map(_with_times_as_text, table.schema))
            if schema != table.schema:
                as_text = ParseOptions(explicit_schema=schema)
                table = read_json(pa.BufferReader(content), parse_options=as_text)
            tables.append(table)
        except pa.ArrowInvalid as error:
            for line, text in enumerate(
                content.to_pybytes().decode("utf-8-sig", "replace").split("\n")
            ):
                if _is_faulty(text):
                    raise _not_an_object(file, line, text) from None
            raise InputError(f"{file}: {error}. Give each field one type, or use Spark.") from None
    whole = pa.concat_tables(tables, promote_options="permissive")
    return with_folder_columns(whole, root, files, [len(table) for table in tables])


def _with_times_as_text(field: pa.Field) -> pa.Field:
    """Undo Arrow's guess that a text is a timestamp, which drops its zone. Spark keeps the text."""
    kind = field.type
    if pa.types.is_struct(kind):
        return field.with_type(pa.struct(map(_with_times_as_text, kind)))
    if pa.types.is_list(kind):
        return field.with_type(pa.list_(_with_times_as_text(kind.value_field)))
    return field.with_type(pa.string()) if pa.types.is_timestamp(kind) else field


def _require_objects(file: Location) -> None:
    """Stop at the file's first line that is neither blank nor a JSON object, using Spark."""
    lines = session().read.text(file.literal).withColumn("place", F.monotonically_increasing_id())
    is_faulty = F.col("value").rlike(r"\S") & F.json_object_keys("value").isNull()
    if first := lines.where(is_faulty).orderBy("place").first():
        raise _not_an_object(file, lines.where(F.col("place") < first.place).count(), first.value)


def _is_faulty(line: str) -> bool:
    """Return whether a line is neither blank nor a JSON object."""
    try:
        return bool(line.strip()) and not isinstance(json.loads(line), dict)
    except ValueError:
        return True


def _not_an_object(file: Location, line: int, text: str) -> InputError:
    return InputError(
        f"{file}, line {line + 1:,}: {quoted(text)} is not a JSON object. Fix it: JSON Lines "
        "holds one whole object on each line."
    )
