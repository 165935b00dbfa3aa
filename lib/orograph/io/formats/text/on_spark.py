"""Parsing large text on the executors, with the parser that the driver uses for small text.

A first pass checks every line and finds the integer columns, so that a bad row stops the read
itself, with its line number, and not some later job.
"""

import json
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.errors import InputError
from orograph.io.formats.text.cells import OpenQuoteError
from orograph.io.formats.text.decoding import LineError, decoded
from orograph.io.formats.text.files import Parsed, TextFile
from orograph.io.formats.text.integers import parse_integers
from orograph.io.formats.text.rows import Block, holds_integers, parse_block
from orograph.io.stores.compression import unzipped
from orograph.io.stores.locations import locate, spark_can_read
from orograph.io.table import ArrowTable, SparkTable
from orograph.spark.internals import from_arrow_schema
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.session import session
from orograph.spark.workers import prepare_workers

_MOST_WHOLE_BYTES = 2**31 - 1


class _Piece(NamedTuple):
    """Consecutive lines from one of Spark's splits of a file, or else a whole file."""

    file: TextFile
    split: int  # Its first byte.
    lines_before: int  # In the split.
    lines: int
    content: bytes

    def parse(self) -> Block:
        layout = self.file.layout
        top = max(layout.top - self.lines_before, 0) if self.split == 0 else 0
        return parse_block(decoded(self.content, layout.encoding), layout, top)


def parse_on_spark(files: dict[str, TextFile], literals: list[str], size: int) -> Parsed:
    """Parse text files, keyed by URI, on the executors, or on the driver if Spark cannot read them.

    `literals` are their paths as Spark takes them, and `size` is that of the largest.
    """
    if not all(spark_can_read(locate(uri)) for uri in files):
        return _parse_on_driver(files)
    prepare_workers()
    by_lines = all(file.can_be_split for file in files.values())
    try:
        return _parse(files, _lines(literals) if by_lines else _whole_files(literals, size))
    except _CutInsideQuotesError:
        return _parse(files, _whole_files(literals, size))


def _parse_on_driver(files: dict[str, TextFile]) -> Parsed:
    tables, comments, line_breaks, totals = [], 0, 0, 0
    for uri, file in files.items():
        content = unzipped(file.name, locate(uri).read())
        if (
            len(files) == 1
            and not file.partition
            and (block := parse_integers(content, file.layout))
        ):
            return Parsed(ArrowTable("", block.table, block.line + 1), 0, 0)
        try:
            block = _Piece(file, 0, 0, 0, content).parse()
        except LineError as error:
            raise error.within(file.name) from None
        tables.append(file.completed(block.table))
        comments, line_breaks = comments + block.comments, line_breaks + block.line_breaks
        totals += block.totals
    whole = pa.concat_tables(tables)
    typed = [cells.cast(pa.int64()) if holds_integers(cells) else cells for cells in whole.columns]
    return Parsed(
        ArrowTable("", pa.table(typed, whole.column_names)), comments, line_breaks, totals
    )


class _CutInsideQuotesError(Exception):
    """A cell with a line break may have straddled two pieces."""


def _lines(literals: list[str]) -> DataFrame:
    """Return a row for each line: its `file`, its `split`'s first byte, and its `content`."""
    return (
        session()
        .read.option("recursiveFileLookup", "true")
        .text(literals)
        .select(
            F.col("_metadata.file_path").alias("file"),
            F.col("_metadata.file_block_start").alias("split"),
            F.col("value").cast("binary").alias("content"),
        )
    )


def _whole_files(literals: list[str], size: int) -> DataFrame:
    """Return the columns of `_lines` with a row for each whole file, and -1 as its `split`."""
    if size > _MOST_WHOLE_BYTES:
        raise InputError(
            "A file in UTF-16, or with a quote that stays open at the end of a line, must be read "
            "in one piece, which is possible only below 2 GB. Split it, or convert it to Parquet."
        )
    reader = session().read.format("binaryFile").option("recursiveFileLookup", "true")
    return reader.load(literals).select(
        F.col("_metadata.file_path").alias("file"), F.lit(-1).alias("split"), "content"
    )


def _pieces(files: dict[str, TextFile], batches: Iterable[pa.RecordBatch]) -> Iterator[_Piece]:
    """Yield the rows of `_lines` or `_whole_files` joined into pieces, each within one split."""
    by_path = {_without_scheme(uri): file for uri, file in files.items()}
    previous, lines_before = None, 0
    for batch in batches:
        paths = pc.dictionary_encode(batch["file"]).indices.to_numpy()
        splits = batch["split"].to_numpy()
        cuts = np.flatnonzero((np.diff(paths) != 0) | (np.diff(splits) != 0)) + 1
        for first, last in zip((0, *cuts), (*cuts, len(batch)), strict=True):
            file = by_path[_without_scheme(unquote(batch["file"][first].as_py()))]
            split = int(splits[first])
            lines_before = lines_before if previous == (file.name, split) else 0
            content = b"\n".join(batch["content"][first:last].to_pylist())
            content = unzipped(file.name, content) if split < 0 else content
            yield _Piece(file, max(split, 0), lines_before, int(last - first), content)
            previous, lines_before = (file.name, split), lines_before + int(last - first)


def _without_scheme(uri: str) -> str:
    return uri.partition(":")[2].lstrip("/")


def _check(piece: _Piece) -> dict[str, Any]:
    """Parse a piece, and return its counts and its columns that are not integers, or its error."""
    found = {"file": piece.file.name, "at": [piece.split, piece.lines_before], "lines": piece.lines}
    try:
        block = piece.parse()
    except LineError as error:
        return found | {"error": error.args, "is_open": isinstance(error, OpenQuoteError)}
    table = piece.file.completed(block.table)
    return found | {
        "rows": table.num_rows,
        "comments": block.comments,
        "line_breaks": block.line_breaks,
        "totals": block.totals,
        "text": [name for name in table.column_names if not holds_integers(table[name])],
    }


def _parse(files: dict[str, TextFile], raw: DataFrame) -> Parsed:
    """Check all pieces in one job, and return a DataFrame that parses them again, typed."""

    def check(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for piece in _pieces(files, batches):
            yield pa.record_batch([pa.array([json.dumps(_check(piece))])], names=["check"])

    checks = [json.loads(row.check) for row in map_in_arrow(raw, check, "check string").collect()]
    _raise_first_error(checks)
    text = {name for found in checks for name in found["text"]}
    columns = next(iter(files.values())).columns
    schema = pa.schema([(name, pa.string() if name in text else pa.int64()) for name in columns])

    def parse(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for piece in _pieces(files, batches):
            yield from piece.file.completed(piece.parse().table).cast(schema).to_batches()

    rows, *counts = (
        sum(found[count] for found in checks)
        for count in ("rows", "comments", "line_breaks", "totals")
    )
    frame = map_in_arrow(raw, parse, from_arrow_schema(schema))
    return Parsed(SparkTable("", frame, known_rows=rows), *counts)


def _raise_first_error(checks: list[dict[str, Any]]) -> None:
    """Raise the earliest error that the checks found, if any, with its line in the whole file.

    An open quote that a later piece may close raises `_CutInsideQuotesError` instead.
    """
    checks = sorted(checks, key=lambda found: (found["file"], found["at"]))
    for place, found in enumerate(checks):
        if "error" not in found:
            continue
        if found["is_open"] and any(c["file"] == found["file"] for c in checks[place + 1 :]):
            raise _CutInsideQuotesError
        before = sum(c["lines"] for c in checks[:place] if c["file"] == found["file"])
        raise LineError(*found["error"]).within(found["file"], before)
