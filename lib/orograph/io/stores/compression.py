"""gzip, and the limit on how much any packed file may hold."""

import gzip
import io
import zlib

from orograph.errors import InputError

GZIP = b"\x1f\x8b"
_MOST_RATIO, _ALWAYS_UNPACKED = 200, 64 << 20
_PIECE = 1 << 24


def unzipped(file: str, content: bytes, most: int = -1, is_whole: bool = True) -> bytes:
    """Return up to `most` bytes of gzip content, decompressed. Other content is returned whole.

    `content` is the whole file, or unless `is_whole` its first bytes. `file` is for messages.
    """
    if not content.startswith(GZIP):
        return content
    try:
        if is_whole:
            return _whole_gzip(file, content, most)
        return zlib.decompressobj(wbits=31).decompress(content, max(most, 0))
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{file} is a damaged gzip file ({error}). Copy or pack it again."
        ) from None


def _whole_gzip(file: str, content: bytes, most: int) -> bytes:
    stream, whole = gzip.GzipFile(fileobj=io.BytesIO(content)), io.BytesIO()
    while piece := stream.read(_PIECE if most < 0 else min(_PIECE, most - whole.tell())):
        if whole.tell() + len(piece) > most_unpacked(len(content)):
            raise too_packed(file)
        whole.write(piece)
    return whole.getvalue()


def most_unpacked(packed_size: int) -> int:
    """Return the most bytes that a packed file of this size may unpack to."""
    return max(_MOST_RATIO * packed_size, _ALWAYS_UNPACKED)


def too_packed(file: str) -> InputError:
    """Return the error for a file that unpacks to more than `most_unpacked`."""
    return InputError(
        f"{file} unpacks to over {_MOST_RATIO} times its size, which tables hardly do. If it is "
        "sound, unpack it yourself."
    )
