"""Reading delimited text: small files on the driver, large ones on Spark."""

import sys
from dataclasses import replace
from itertools import accumulate
from urllib.parse import unquote

import pyarrow as pa

from orograph.errors import InputError, counted
from orograph.io.formats.text.decoding import LineError, choose_encoding, decoded
from orograph.io.formats.text.files import Parsed, TextFile
from orograph.io.formats.text.integers import parse_integers
from orograph.io.formats.text.layout import Layout, find_layout, require_same_columns, shows_layout
from orograph.io.formats.text.on_spark import parse_on_spark
from orograph.io.formats.text.rows import holds_integers, parse_block
from orograph.io.stores.archives import File, Unpacked
from orograph.io.stores.compression import GZIP, unzipped
from orograph.io.stores.locations import Location
from orograph.io.stores.partitions import NULL_FOLDER
from orograph.io.stores.workspace import driver_reads
from orograph.io.table import ArrowTable, Table
from orograph.journal import warn
from orograph.options.shared import TextOptions

MOST_DRIVER_BYTES = 32 << 20  # Of text, once unzipped.
_HEAD_BYTES = _PREVIEW_BYTES = 1 << 20


def read_text(name: str, root: Location, locations: list[File], options: TextOptions) -> Table:
    """Read delimited text files as one table, with the columns of their key=value folders."""
    contents = _small_contents(locations)
    layouts: dict[str, Layout] = {}
    is_zipped = {}
    for place, location in enumerate(locations):
        file = str(location)
        head = contents[place] if contents else location.read(_HEAD_BYTES)
        is_zipped[file] = head.startswith(GZIP)
        is_whole = bool(contents) or len(head) < _HEAD_BYTES
        head = unzipped(file, head, _HEAD_BYTES, is_whole)
        is_whole = bool(contents) or (is_whole and len(head) < _HEAD_BYTES)
        if layout := _layout(file, head, is_whole, options):
            layouts[file] = layout
            # What one file shows settles what a later, shorter one leaves open.
            options = replace(options, sep=options.sep or layout.sep)
            if not (layout.has_header or layout.holds_baskets) and options.header is None:
                options = replace(options, header=False)
    if not layouts:
        raise InputError(f"{name} holds no table: it is empty, or all comments. Check its export.")
    require_same_columns(layouts)

    if any(layout.has_backslashes for layout in layouts.values()):  # One program wrote them all.
        layouts = {file: replace(layouts[file], has_backslashes=True) for file in layouts}
    first = next(iter(layouts.values()))
    partitions = {str(location): _partition(root, location) for location in locations}
    keys = [key for partition in partitions.values() for key in partition]
    columns = tuple(dict.fromkeys((*first.columns, *keys)))
    files: dict[File, TextFile] = {}
    for location in locations:
        if layout := layouts.get(file := str(location)):
            can_be_split = (
                "\n".encode(layout.encoding) == b"\n"
                and not layout.has_line_breaks
                and is_zipped[file] == location.name.endswith(".gz")
            )
            files[location] = TextFile(
                file, layout, columns, partitions[file], can_be_split, len(files)
            )

    if contents:
        by_location = dict(zip(locations, contents, strict=True))
        parsed = _parse_here([(file, by_location[at]) for at, file in files.items()])
    else:
        parsed = parse_on_spark(
            {at.uri: file for at, file in files.items()},
            [at.literal for at in files if isinstance(at, Location)],
            max(at.size() for at in files),
        )
    if parsed.comments:
        warn(f"{name}: skipped {counted(parsed.comments, 'comment line')} among the rows.")
    if parsed.totals:
        warn(f"{name}: skipped {counted(parsed.totals, 'line')} of totals among the rows.")
    if parsed.line_breaks:
        warn(f"{name}: in {counted(parsed.line_breaks, 'row')}, a quoted cell spans several lines.")
    details = {
        "format": "text",
        "sep": first.sep,
        "header": first.has_header,
        "encoding": first.encoding,
        "lines_above_rows": sum(layout.top for layout in layouts.values()),
        "comment_lines_among_rows": parsed.comments,
        **first.convention,
    }
    return replace(parsed.table, name=name, details=details)


def first_lines(file: File, options: TextOptions) -> tuple[list[File], bool]:
    """Return a file's first megabyte, cut to whole rows, and whether that is the whole file.

    The rows come as a list of one file in memory.
    """
    packed = file.read(_HEAD_BYTES)
    head = unzipped(str(file), packed, _PREVIEW_BYTES, is_whole=len(packed) < _HEAD_BYTES)
    if len(head) < _PREVIEW_BYTES:
        return [Unpacked.of(file, head)], True
    encoding = choose_encoding(str(file), head, options)
    try:
        lines = decoded(head[:_PREVIEW_BYTES], encoding, is_whole=False).split("\n")[:-1]
    except LineError as error:
        raise error.within(str(file)) from None
    quotes = list(accumulate(line.count('"') for line in lines))
    closed = (n for n in range(len(lines), len(lines) // 2, -1) if quotes[n - 1] % 2 == 0)
    content = "\n".join(lines[: next(closed, None)]).encode(encoding, "replace")
    return [Unpacked.of(file, content)], False


def _small_contents(locations: list[File]) -> list[bytes]:
    """Return each file's unzipped bytes, or an empty list if they are too large for the driver."""
    is_here = driver_reads(locations)
    is_here |= any(isinstance(location, Unpacked) for location in locations)
    room = sys.maxsize - 1 if is_here else MOST_DRIVER_BYTES
    if sum(location.size() for location in locations) > room:
        return []
    contents = []
    for location in locations:
        contents.append(unzipped(str(location), location.read(), -1 if is_here else room + 1))
        room -= len(contents[-1])
        if room < 0:
            return []
    return contents


def _layout(file: str, head: bytes, is_whole: bool, options: TextOptions) -> Layout | None:
    """Return a file's layout from its first bytes, or None if the whole file has no table."""
    encoding = choose_encoding(file, head, options)
    if len(head) > _HEAD_BYTES and shows_layout(head[:_HEAD_BYTES]):
        head, is_whole = head[:_HEAD_BYTES], False  # Spares decoding the whole file twice.
    try:
        text = decoded(head, encoding, is_whole)
    except LineError as error:
        raise error.within(file) from None
    layout = find_layout(file, text if is_whole else text.rpartition("\n")[0], encoding, options)
    if layout is None and not is_whole:
        raise InputError(f"{file} has no whole row in its first megabyte. Is it delimited text?")
    return layout


def _partition(root: Location, location: File) -> dict[str, str]:
    """Return the keys and values of the key=value folders between `root` and a file, less nulls."""
    path = str(location).partition("#")[0] if isinstance(location, Unpacked) else str(location)
    folders = path.removeprefix(str(root)).split("/")[:-1]
    pairs = (folder.partition("=") for folder in folders if "=" in folder)
    return {unquote(key): unquote(value) for key, _, value in pairs if value != NULL_FOLDER}


def _parse_here(files: list[tuple[TextFile, bytes]]) -> Parsed:
    """Parse files on the driver, given their bytes. Columns of plain integers become int64."""
    is_alone = len(files) == 1 and not files[0][0].partition
    if is_alone and (block := parse_integers(files[0][1], files[0][0].layout)):
        return Parsed(ArrowTable("", block.table, block.line + 1), 0, 0)
    blocks, tables = [], []
    for file, content in files:
        layout = file.layout
        try:
            blocks.append(parse_block(decoded(content, layout.encoding), layout, layout.top))
        except LineError as error:
            raise error.within(file.name) from None
        tables.append(file.completed(blocks[-1].table))
    table = pa.concat_tables(tables)
    typed = [
        column.cast(pa.int64()) if holds_integers(column) else column for column in table.columns
    ]
    lines = blocks[0].line + 1 if len(blocks) == 1 else None
    return Parsed(
        ArrowTable("", pa.table(typed, names=table.column_names), lines),
        sum(block.comments for block in blocks),
        sum(block.line_breaks for block in blocks),
        sum(block.totals for block in blocks),
    )
