"""Parquet types that Spark refuses. It reads the integers or bytes behind them, and we convert those."""

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.errors import PySparkException
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql.types import StructField, StructType

from orograph.errors import quoted
from orograph.io.formats.columnar.plain_types import parquet_logical_types, plain_type
from orograph.io.stores.locations import Location
from orograph.journal import warn
from orograph.spark.arrow import column
from orograph.spark.internals import from_arrow_schema

_BY_NOTE = {"INT96": pa.timestamp("us", "UTC"), "ENUM": pa.string(), "JSON": pa.string()}
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def foreign_types(name: str, file: Location) -> tuple[StructType, dict[str, Column]]:
    """Return a schema with which Spark can read a Parquet file, and conversions by column name.

    The converted columns equal what `for_spark` gives on the driver. A column that Spark has no
    type for is left out, with a warning.
    """
    fields: list[StructField] = []
    converted = {}
    for field in _schema_of(file):
        kind, value = field.type, column(field.name)
        if pa.types.is_timestamp(kind) and kind.unit == "ns":
            converted[field.name], kind = _timestamp(value, kind.tz), pa.int64()
        elif pa.types.is_time(kind):
            converted[field.name] = _time_of_day(value.cast("long"), _PER_SECOND[kind.unit])
            kind = pa.int32() if kind.bit_width == 32 else pa.int64()
        elif field.metadata[b"note"] == b"UUID":
            converted[field.name], kind = _uuid(value), pa.binary()
        elif pa.types.is_float16(kind):
            converted[field.name], kind = _half_float(value), pa.binary()
        elif pa.types.is_duration(kind):
            kind = pa.int64()
        elif pa.types.is_unsigned_integer(kind):
            kind = pa.decimal128(20) if kind == pa.uint64() else pa.int64()
        if found := _spark_field(field.name, kind):
            fields.append(found)
        else:
            warn(f"{name}: left out the column {quoted(field.name)}, as Spark has no type {kind}.")
    return StructType(fields), converted


def _schema_of(file: Location) -> pa.Schema:
    """Return a Parquet file's schema from its footer, with each logical type as metadata `note`.

    It uses Parquet's own types, since the schema that a writer embeds may name other units.
    """
    size = file.size()
    footer = int.from_bytes(file.read(4, size - 8), "little") + 8
    found = pq.read_metadata(pa.BufferReader(b"PAR1" + file.read(footer, size - footer))).schema
    notes = parquet_logical_types(found)
    return pa.schema(
        pa.field(
            field.name, _BY_NOTE.get(notes.get(field.name, ""), plain_type(field.type))
        ).with_metadata({"note": notes.get(field.name, "")})
        for field in found.to_arrow_schema()
    )


def _spark_field(name: str, kind: pa.DataType) -> StructField | None:
    """Return the Spark field for an Arrow type, or None if Spark cannot read that type."""
    if pa.types.is_nested(kind) and any(
        sign in str(kind) for sign in ("timestamp[ns", "time32[", "time64[")
    ):
        return None
    try:
        return from_arrow_schema(pa.schema({name: kind}), prefer_timestamp_ntz=True)[0]
    except PySparkException:
        return None


def _whole(value: Column, divisor: int) -> Column:
    """Return the integer quotient, rounded towards zero."""
    return F.call_function("div", value, F.lit(divisor))


def _timestamp(nanoseconds: Column, zone: str | None) -> Column:
    """Convert nanoseconds since 1970 to a timestamp, or without a `zone` to a TIMESTAMP_NTZ."""
    if zone:
        return F.timestamp_micros(_whole(nanoseconds, 1000))
    days = _whole(nanoseconds, 86_400 * 10**9)
    seconds = (_whole(nanoseconds, 1000) - days * 86_400 * 10**6).cast("decimal(18,0)") / 10**6
    since = F.make_dt_interval(days.cast("int"), F.lit(0), F.lit(0), seconds.cast("decimal(18,6)"))
    return F.expr("TIMESTAMP_NTZ '1970-01-01 00:00:00'") + since


def _time_of_day(ticks: Column, per_second: int) -> Column:
    """Convert ticks since midnight to text of the form HH:MM:SS.ffffff."""
    seconds, micros = _whole(ticks, per_second), _whole(ticks % per_second * 10**6, per_second)
    parts = _whole(seconds, 3600), _whole(seconds, 60) % 60, seconds % 60, micros
    return F.when(ticks.isNotNull(), F.format_string("%02d:%02d:%02d.%06d", *parts))


def _uuid(raw: Column) -> Column:
    """Convert 16 bytes to a UUID's usual text."""
    return F.regexp_replace(F.lower(F.hex(raw)), "^(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-")


def _half_float(raw: Column) -> Column:
    """Decode a little-endian half float: a sign, five bits of exponent and ten of fraction."""
    digits = F.concat(F.hex(F.substring(raw, 2, 1)), F.hex(F.substring(raw, 1, 1)))
    bits = F.conv(digits, 16, 10).cast("int")
    exponent, fraction = F.shiftright(bits, 10) % 32, bits % 1024 / 1024
    size = (
        F.when(exponent == 0, fraction * 2.0**-14)
        .when(exponent < 31, (1 + fraction) * F.pow(F.lit(2), exponent - 15))
        .when(fraction == 0, float("inf"))
        .when(fraction > 0, float("nan"))
    )
    return F.when(bits >= 1 << 15, -size).otherwise(size).cast("float")
