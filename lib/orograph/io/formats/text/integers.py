"""The quick way through the commonest large file: nothing but plain whole numbers."""

import numpy as np
import pyarrow as pa

from orograph.io.formats.buffers import arrow_buffer
from orograph.io.formats.text.layout import Layout
from orograph.io.formats.text.rows import Block
from orograph.options.input_checks import BLANKS


def parse_integers(content: bytes, layout: Layout) -> Block | None:
    """Return what `parse_block` would, as integers, or None unless all cells are plain digits."""
    from pyarrow import csv

    *top, body = content.split(b"\n", layout.top)
    sep = "\t" if layout.sep == BLANKS and b"\t" in body[:1000] else layout.sep
    if layout.holds_baskets:
        return None
    if len(sep.encode()) != 1 or sep >= "0" or any(b"\r" in line[:-1] for line in top):
        return None
    if (
        len(top) < layout.top
        or body.translate(None, b"0123456789\r\n" + sep.encode())
        or _has_leading_zero(body)
    ):
        return None
    try:
        table = csv.read_csv(
            pa.BufferReader(arrow_buffer(body)),
            csv.ReadOptions(column_names=layout.columns),
            csv.ParseOptions(delimiter=sep, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(layout.columns, pa.int64()), null_values=[]
            ),
        )
    except pa.ArrowInvalid:
        return None
    return Block(table, np.arange(layout.top, layout.top + len(table)), 0, 0)


def _has_leading_zero(body: bytes) -> bool:
    is_digit = np.frombuffer(b"\n" + body + b"\n", np.uint8) >= ord("0")
    return bool((~is_digit[:-2] & (np.frombuffer(body, np.uint8) == ord("0")) & is_digit[2:]).any())
