"""From a text file's bytes to its lines."""

import codecs
import gzip
import io
import re
import unicodedata
import zlib

from orograph.errors import InputError
from orograph.journal import warn
from orograph.options.shared import TextOptions

GZIP = b"\x1f\x8b"

_MOST_RATIO, _ALWAYS_UNPACKED = 200, 64 << 20
_PIECE = 1 << 24
_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_ENCODING_REMEDY = (
    "Save it as UTF-8, or name its encoding with --encoding (cp1252, cp1251, gbk, ...)."
)


class LineError(Exception):
    """A line that cannot be read, counted from 0 within the block that was being parsed."""

    def __init__(self, line: int, fault: str) -> None:
        super().__init__(line, fault)
        self.line, self.fault = line, fault

    def within(self, file: str, lines_before: int = 0) -> InputError:
        return InputError(f"{file}, line {lines_before + self.line + 1:,}: {self.fault}")


def unzipped(file: str, content: bytes, most: int = -1, is_whole: bool = True) -> bytes:
    """Up to `most` bytes of the file's text, given all of the file or its head."""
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
    return max(_MOST_RATIO * packed_size, _ALWAYS_UNPACKED)


def too_packed(file: str) -> InputError:
    return InputError(
        f"{file} unpacks to over {_MOST_RATIO} times its size, which tables hardly do. If it is "
        "sound, unpack it yourself."
    )


def choose_encoding(file: str, content: bytes, options: TextOptions) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    if options.encoding and options.is_binding:
        return codecs.lookup(options.encoding).name
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > len(content[:2000]) // 4 + 2 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(content)
    except UnicodeDecodeError:
        if options.encoding:
            return codecs.lookup(options.encoding).name
        if _looks_western(content):
            warn(
                f"{file} is not UTF-8, and was read as cp1252. If names look wrong, set --encoding."
            )
            return "cp1252"
    return "utf-8"


def _looks_western(content: bytes) -> bool:
    """Accents stand alone among plain letters; other scripts, and UTF-8, come in runs."""
    runs = _HIGH_RUN.findall(content[: 1 << 22])
    has_utf8 = any(len(run) > 1 and run.decode("utf-8", "ignore").encode() == run for run in runs)
    return bool(runs) and not has_utf8 and sum(map(len, runs)) <= 1.5 * len(runs)


def decoded(content: bytes, encoding: str, is_whole: bool = True) -> str:
    """The text, with one kind of line end and with accents composed as on most systems."""
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(content, is_whole)
    except UnicodeDecodeError as error:
        line = _one_line_end(content[: error.start].decode(encoding, "replace")).count("\n")
        fault = f"the byte 0x{error.object[error.start]:02x} is not {encoding}. {_ENCODING_REMEDY}"
        raise LineError(line, fault) from None
    except UnicodeError as error:
        raise LineError(0, f"it is not {encoding} ({error}). {_ENCODING_REMEDY}") from None
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.removeprefix("\ufeff"))
    return _one_line_end(text)


def _one_line_end(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
