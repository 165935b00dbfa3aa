"""From a text file's bytes to its lines."""

import codecs
import re
import unicodedata

from orograph.errors import InputError
from orograph.journal import warn
from orograph.options.shared import TextOptions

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
        """Return the error for the user, given the file and the lines before the block."""
        return InputError(f"{file}, line {lines_before + self.line + 1:,}: {self.fault}")


def choose_encoding(file: str, content: bytes, options: TextOptions) -> str:
    """Return a file's encoding, from its byte-order mark, --encoding or the look of its bytes.

    It recognises UTF-16, UTF-8 and, with a warning, cp1252. The default is UTF-8.
    """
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
    """Return whether the bytes outside ASCII mostly stand alone, as cp1252's accents do.

    Other scripts, and UTF-8, come in runs.
    """
    runs = _HIGH_RUN.findall(content[: 1 << 22])
    has_utf8 = any(len(run) > 1 and run.decode("utf-8", "ignore").encode() == run for run in runs)
    return bool(runs) and not has_utf8 and sum(map(len, runs)) <= 1.5 * len(runs)


def decoded(content: bytes, encoding: str, is_whole: bool = True) -> str:
    """Return the bytes as text, with Unix line ends and composed accents (NFC).

    Unless `is_whole`, they may end within a character. A bad byte raises LineError.
    """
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
