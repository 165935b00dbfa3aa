"""Arrow's types that Spark lacks, or wants in another form."""

import uuid

import pyarrow as pa

_LARGE = {pa.string(): pa.large_string(), pa.binary(): pa.large_binary()}
_SMALL = {large: small for small, large in _LARGE.items()}
_BYTES_PER_CHUNK = 1 << 28


def is_uuid(kind: pa.DataType) -> bool:
    return getattr(kind, "extension_name", None) == "arrow.uuid"


def plain_values(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return UUIDs and times of day as text, half floats as floats, and the rest unchanged."""
    if is_uuid(values.type):
        raw = values.cast(pa.binary(16)).to_pylist()
        return pa.chunked_array(
            [[found and str(uuid.UUID(bytes=found)) for found in raw]], pa.string()
        )
    if pa.types.is_time(values.type):
        return values.cast(pa.time64("us"), safe=False).cast(pa.string())
    return values.cast(pa.float32()) if pa.types.is_float16(values.type) else values


def for_spark(table: pa.Table) -> pa.Table:
    """Return the table with each column cast to a type that Spark has."""
    return pa.table(
        [_for_spark(plain_values(values)) for values in table.columns], table.column_names
    )


def _for_spark(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return timestamps in microseconds, and unsigned integers as int64 or as decimals."""
    kind = values.type
    if pa.types.is_timestamp(kind):
        return values.cast(pa.timestamp("us", kind.tz), safe=False)
    if pa.types.is_unsigned_integer(kind):
        return values.cast(pa.decimal128(20) if kind == pa.uint64() else pa.int64())
    return values


def with_offsets(table: pa.Table, are_large: bool) -> pa.Table:
    """Return the table with its text and binary columns in Arrow's large types, or its plain ones.

    Large types have offsets of 64 bits. Plain ones have 32, so they are cut into chunks that fit.
    """
    if not any(kind in (_LARGE if are_large else _SMALL) for kind in table.schema.types):
        return table
    convert = widened if are_large else narrowed
    return pa.table([convert(values) for values in table.columns], table.column_names)


def widened(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return text or bytes in Arrow's large type (64-bit offsets), and the rest unchanged."""
    return values.cast(_LARGE.get(values.type, values.type))


def narrowed(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return large text or bytes in Arrow's plain type, in chunks that 32-bit offsets can span."""
    if values.type not in _SMALL:
        return values
    rows = max(len(values) * _BYTES_PER_CHUNK // (1 + values.nbytes), 1)
    # A slice keeps its array's offsets, and only a copy starts them anew.
    copies = (pa.concat_arrays(values[n : n + rows].chunks) for n in range(0, len(values), rows))
    return pa.chunked_array(
        [copy.cast(_SMALL[values.type]) for copy in copies], _SMALL[values.type]
    )
