"""Telling a network file by its content, and reading it on the driver."""

import re
from dataclasses import replace

from orograph.errors import InputError
from orograph.io.locations import Location
from orograph.io.networks.gml import read_gml
from orograph.io.networks.graphml import read_graphml
from orograph.io.networks.pajek.read import read_pajek
from orograph.io.table import Table
from orograph.io.text.decoding import LineError, choose_encoding, decoded, unzipped
from orograph.options.machine import machine_memory
from orograph.options.shared import TextOptions
from orograph.spark.memory import in_units

HEAD_BYTES = 1 << 16

_TOP = rb"\A(?:[\s\xef\xbb\xbf\xfe\xff]|[%#][^\r\n]*+)*+"  # Byte-order marks and comments.
_SIGNS = {
    "graphml": re.compile(_TOP + rb"(?=<)(?s:.*?)<(\w+:)?graphml[\s>]"),
    "gml": re.compile(_TOP + rb'(?:\w++\s++(?:"[^"]*+"|[\w.]++)\s++|#[^\r\n]*+\s*+)*+graph\s*\['),
    "pajek": re.compile(
        _TOP + rb"\*(?i:network|vertices|partition|vector|arcs|edges|matrix)\w*(\s|\Z)"
        rb"|[\r\n][ \t]*\*(?i:vertices)[ \t]+[0-9]+[ \t0-9]*[\r\n]"
    ),
}
FORMATS = tuple(_SIGNS)
_BYTES_PER_CHARACTER = {"pajek": 14, "gml": 28, "graphml": 14}  # At the peak of parsing.


def network_format(file: Location, head: bytes) -> str | None:
    plain = head.replace(b"\0", b"")  # So that UTF-16 reads like ASCII.
    if kind := next((kind for kind, sign in _SIGNS.items() if sign.search(plain)), None):
        return kind
    # These endings mean nothing else, so a damaged file gets its own parser's message.
    return {"gml": "gml", "graphml": "graphml", "paj": "pajek"}.get(_ending(file))


def read_network(
    name: str, kind: str, files: list[Location], options: TextOptions, choice: str | None
) -> Table:
    if len(files) > 1:
        raise InputError(
            f"{name} is {len(files):,} files, and {files[0]} is a whole network. Give one file."
        )
    try:
        text, encoding = _text(files[0], kind, options)
        if kind == "pajek":
            table = read_pajek(name, text, _ending(files[0]) in ("vec", "clu"), choice)
        else:
            table = (read_gml if kind == "gml" else read_graphml)(name, text)
    except LineError as error:
        raise error.within(name) from None
    return replace(table, details={"format": kind, "encoding": encoding, **table.details})


def _ending(file: Location) -> str:
    return file.name.lower().removesuffix(".gz").rpartition(".")[2]


def _text(file: Location, kind: str, options: TextOptions) -> tuple[str, str]:
    most = machine_memory() // 2 // _BYTES_PER_CHARACTER[kind]
    content = unzipped(str(file), file.read(), most + 1) if file.size() <= most else None
    if content is None or len(content) > most:
        raise InputError(
            f"{file} has over {in_units(most)} of text, more than this driver can parse. Give its "
            "lines as delimited text or Parquet, which Spark reads."
        )
    if kind == "pajek" and not content.isascii() and b"\0" not in content[:100]:
        # An accent in a comment is no reason to ask for an encoding.
        content = re.sub(rb"(?<![^\r\n])%[^\r\n]*", b"%", content)
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""", content)
    if declared and not options.encoding:
        try:
            options = TextOptions(encoding=declared[1].decode(), is_binding=False)
        except InputError:
            raise LineError(0, "its encoding is unknown. Name it with --encoding.") from None
    encoding = choose_encoding(str(file), content, options)
    return decoded(content, encoding), encoding
