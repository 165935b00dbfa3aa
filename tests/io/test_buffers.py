"""Arrow's readers get memory that their threads can drop without the interpreter."""

import sys

import pytest

from orograph.io.formats.buffers import arrow_buffer


@pytest.mark.parametrize("rows", [1, 100])
def test_a_buffer_has_the_bytes_and_does_not_hold_them(rows):
    content = b"1,2\n" * rows
    holders = sys.getrefcount(content)
    buffer = arrow_buffer(content)
    assert sys.getrefcount(content) == holders
    assert buffer.to_pybytes() == content
