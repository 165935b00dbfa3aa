"""JSON Lines, parsed by Spark or by Arrow."""

import json
import re
from collections.abc import Callable, Sequence

import pyarrow as pa
from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame

from orograph.errors import InputError, quoted
from orograph.io.locations import Location
from orograph.io.text.decoding import unzipped
from orograph.spark.arrow import column
from orograph.spark.session import session

_HEAD_BYTES = 1 << 16


def read_json_lines(load: Callable[[], DataFrame], files: list[Location]) -> DataFrame:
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


def json_lines_on_driver(files: Sequence[Location]) -> pa.Table:
    from pyarrow.json import read_json

    tables = []
    for file in files:
        content = unzipped(str(file), file.read())
        try:
            tables.append(read_json(pa.BufferReader(content)))
        except pa.ArrowInvalid as error:
            for line, text in enumerate(content.decode("utf-8-sig", "replace").split("\n")):
                if _is_faulty(text):
                    raise _not_an_object(file, line, text) from None
            raise InputError(f"{file}: {error}. Give each field one type, or use Spark.") from None
    return pa.concat_tables(tables, promote_options="permissive")


def _require_objects(file: Location) -> None:
    lines = session().read.text(file.literal).rdd.map(lambda row: row.value)
    for text, line in lines.zipWithIndex().filter(lambda pair: _is_faulty(pair[0])).take(1):
        raise _not_an_object(file, line, text)


def _is_faulty(line: str) -> bool:
    try:
        return bool(line.strip()) and not isinstance(json.loads(line), dict)
    except ValueError:
        return True


def _not_an_object(file: Location, line: int, text: str) -> InputError:
    return InputError(
        f"{file}, line {line + 1:,}: {quoted(text)} is not a JSON object. Mend it: JSON Lines "
        "holds one whole object on each line."
    )
