"""Handing a file's bytes to Arrow's readers."""

import pyarrow as pa


def arrow_buffer(content: bytes) -> pa.Buffer:
    """Return a copy of the bytes in Arrow's own memory.

    A reader's thread may drop its buffer after the read has returned. To drop Python's bytes it
    needs the interpreter, and if that is just exiting, the process aborts.
    """
    buffer = pa.allocate_buffer(len(content))
    pa.FixedSizeBufferWriter(buffer).write(content)
    return buffer
