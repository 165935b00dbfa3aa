"""Telling a network file by its content, and reading it on the driver."""

import re
from collections.abc import Callable
from dataclasses import replace

from orograph.errors import InputError
from orograph.io.formats.networks.gexf import read_gexf
from orograph.io.formats.networks.gml import read_gml
from orograph.io.formats.networks.graphml import read_graphml
from orograph.io.formats.networks.listed import (
    read_adjacency_list,
    read_dimacs,
    read_edge_list,
    read_metis,
)
from orograph.io.formats.networks.matrix_market import read_matrix_market
from orograph.io.formats.networks.pajek.read import read_pajek
from orograph.io.formats.text.decoding import LineError, choose_encoding, decoded
from orograph.io.stores.archives import File
from orograph.io.stores.compression import unzipped
from orograph.io.stores.locations import Location
from orograph.io.table import Table
from orograph.options.machine import machine_memory
from orograph.options.memory import in_units
from orograph.options.shared import TextOptions

HEAD_BYTES = 1 << 16

_TOP = rb"\A(?:[\s\xef\xbb\xbf\xfe\xff]|[%#][^\r\n]*+)*+"  # Byte-order marks and comments.
_SIGNS = {
    "graphml": re.compile(_TOP + rb"(?=<)(?s:.*?)<(\w+:)?graphml[\s>]"),
    "gexf": re.compile(_TOP + rb"(?=<)(?s:.*?)<(\w+:)?gexf[\s>]"),
    "matrix market": re.compile(rb"(?i)\A[\s\xef\xbb\xbf\xfe\xff]*+%%?MatrixMarket[ \t]+matrix"),
    "gml": re.compile(_TOP + rb'(?:\w++\s++(?:"[^"]*+"|[\w.]++)\s++|#[^\r\n]*+\s*+)*+graph\s*\['),
    "pajek": re.compile(
        _TOP + rb"\*(?i:network|vertices|partition|vector|arcs|edges|matrix)\w*(\s|\Z)"
        rb"|[\r\n][ \t]*\*(?i:vertices)[ \t]+[0-9]+[ \t0-9]*[\r\n]"
    ),
}
# --format table overrules these, since a table could start so.
_WEAK_SIGNS = {
    "dimacs": re.compile(
        _TOP + rb"(?:c(?:[ \t][^\r\n]*+)?[\r\n]\s*+)*+p[ \t]+[a-z]+([ \t]+\d+){2}\s"
    ),
    "edge list": re.compile(_TOP + rb"[^{\r\n]*+(?<=[ \t,;])\{(\}|'[^\r\n]*\})[ \t]*(?![^\r\n])"),
    "adjlist": re.compile(rb"\A#[^\r\n]*+\s++# GMT "),  # networkx writes its command and the time.
}
# These endings mean nothing else, so a damaged file gets its own parser's message.
_ENDINGS = {
    "gml": "gml", "graphml": "graphml", "paj": "pajek", "gexf": "gexf", "adjlist": "adjlist",
    "metis": "metis",
}  # fmt: skip
_READERS: dict[str, Callable[[str, str], Table]] = {
    "gml": read_gml,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "matrix market": read_matrix_market,
    "dimacs": read_dimacs,
    "metis": read_metis,
    "edge list": read_edge_list,
}
FORMATS = ("pajek", "adjlist", *_READERS)
# The memory that parsing takes at its peak, for each character of the file.
_BYTES_PER_CHARACTER = {"pajek": 14, "graphml": 14, "gexf": 14, "metis": 64, "adjlist": 64}
_USUAL_BYTES_PER_CHARACTER = 28


def network_format(file: File, head: bytes, is_table: bool) -> str | None:
    """Return a file's network format, going by its first bytes or else its extension, or None.

    `is_table` says that --format calls it a table, which only an unmistakable head overrules.
    """
    plain = head.replace(b"\0", b"").replace(b"\xc2\xa0", b" ")  # So that UTF-16 reads like ASCII.
    signs = _SIGNS if is_table else _SIGNS | _WEAK_SIGNS
    kind = next((kind for kind, sign in signs.items() if sign.search(plain)), None)
    if kind == "edge list" and isinstance(file, Location) and not can_be_parsed(file, kind):
        return None  # Spark can still read its first two columns.
    if kind or is_table:
        return kind
    return _ENDINGS.get(ending(file)) or ("metis" if _looks_like_metis(file, plain) else None)


def _looks_like_metis(file: File, head: bytes) -> bool:
    """Return whether the head is a METIS header above lines of unequal length.

    The file must also end in .graph, or have as many vertices and edges as the header says.
    """
    lines = [line.split() for line in head.splitlines() if not line.startswith(b"%")]
    if not lines or not 2 <= len(lines[0]) <= 4 or not all(map(bytes.isdigit, lines[0])):
        return False
    is_cut = len(head) == HEAD_BYTES
    body = lines[1 : -1 if is_cut else None]
    if len({len(words) for words in body if words}) < 2:
        return False
    is_counted = [b"%d" % n for n in (len(body), sum(map(len, body)) // 2)] == lines[0][:2]
    return ending(file) == "graph" or is_counted


def read_network(
    name: str, kind: str, files: list[File], options: TextOptions, choice: str | None
) -> Table:
    """Read one network file in the format `kind`. `choice` picks a Pajek project's network."""
    if len(files) > 1:
        raise InputError(
            f"{name} is {len(files):,} files, and {files[0]} is a whole network. Give one file."
        )
    try:
        text, encoding = whole_text(files[0], kind, options)
        if kind == "pajek":
            table = read_pajek(name, text, ending(files[0]) in ("vec", "clu"), choice)
        elif kind == "adjlist":
            table = read_adjacency_list(name, text, options.sep if options.is_binding else None)
        else:
            table = _READERS[kind](name, text)
    except LineError as error:
        raise error.within(name) from None
    return replace(table, details={"format": kind, "encoding": encoding, **table.details})


def ending(file: File) -> str:
    """Return a file's extension in lower case, without the dot and any .gz after it."""
    return file.name.lower().removesuffix(".gz").rpartition(".")[2]


def can_be_parsed(file: File, kind: str) -> bool:
    """Return whether the file is small enough for the driver to parse as this format."""
    return file.size() <= _most_bytes(kind)


def _most_bytes(kind: str) -> int:
    """Return the size of the largest text of this format that half the memory can parse."""
    return machine_memory() // 2 // _BYTES_PER_CHARACTER.get(kind, _USUAL_BYTES_PER_CHARACTER)


def whole_text(file: File, kind: str, options: TextOptions) -> tuple[str, str]:
    """Return a file's text and its encoding, or stop the run if the driver cannot parse so much."""
    most = _most_bytes(kind)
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
