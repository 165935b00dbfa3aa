"""Telling a file's format by its first bytes, and naming those that are not read."""

import json
import re

from orograph.errors import InputError
from orograph.io.formats.networks.read import HEAD_BYTES, ending, network_format
from orograph.io.stores.archives import File, is_workbook
from orograph.io.stores.compression import unzipped

_AS_TABLE = "Save the table as CSV or Parquet"
_AS_NETWORK = "Export it as GraphML, GML or a list of edges"
_AS_EXPORT = "Export the records as CSV or tab-delimited text"
_BINARY = {
    rb"PK\x03\x04|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "an archive within an archive. Unpack it",
    rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18": "packed with 7-Zip, RAR or LZ4. Unpack it",
    rb"Obj\x01": f"an Avro file. {_AS_TABLE}",
    rb"SQLite format|(?s:.{8})DUCK[\0-\x7f]\0\0": f"a SQLite or DuckDB database. {_AS_TABLE}",
    rb"MATLAB \d": "a MATLAB file. Save the matrix in the Matrix Market format",
    rb"\x89HDF": f"an HDF5 file. {_AS_TABLE}",
    rb"\x93NUMPY": "a NumPy array. Load it in Python, and pass it as a DataFrame or a sparse matrix",
    rb"\x80[\x02-\x05]": "a Python pickle. Load it in Python, and pass the table or the graph",
    rb"RD[AX][23]\n|X\n\0\0\0[\x02\x03]": f"an R data file. {_AS_TABLE}",
    rb"<stata_dta>|\$FL[23]@": f"a Stata or SPSS file. {_AS_TABLE}",
    rb"%PDF-\d": "a PDF document. Give the data that it was made from",
    rb"\x89PNG|\xff\xd8\xff": "an image. Give the data that it was made from",
}
_TEXT = {
    rb"version https://git-lfs": "a Git LFS pointer, not the data. Fetch that with git lfs pull",
    rb"/annex/objects/|(\.\./)*\.git/annex/": "a git-annex pointer. Fetch the data with git annex get",
    rb"(?i)<(!doctype )?html": "a web page, as a failed download leaves. Fetch the data again",
    rb"(?i)dl[\s,]+(n|nr|nc|nm|format) *=": f"in UCINET's DL format. {_AS_NETWORK}",
    rb"(?i)\*(node|tie) data": f"in NetDraw's VNA format. {_AS_NETWORK}",
    rb"(?i)(node|edge)def>": f"in the GDF format. {_AS_NETWORK}",
    rb'(?i)((/\*(?s:.*?)\*/|//.*+)\s*+)*+(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{': (
        f"in Graphviz's DOT format. {_AS_NETWORK}"
    ),
    rb"LEDA\.GRAPH|\(tlp |>>(graph|sparse|digraph)6<<": f"a LEDA, Tulip or graph6 file. {_AS_NETWORK}",
    rb"FN (Clarivate|Thomson|ISI)": f"Web of Science's tagged text. {_AS_EXPORT}",
    rb"TY  - |PMID- ": f"a RIS or MEDLINE file. {_AS_EXPORT}",
    rb"(?i)(scopus\s+export date.*\s+)?@(article|book|inproceedings|conference|misc) *\{": (
        f"a BibTeX file. {_AS_EXPORT}"
    ),
    rb"(?i)@relation ": f"Weka's ARFF. {_AS_TABLE}",
    rb"(?i)--\s+(--\s+)?(mysql|mariadb|postgresql)( database)? dump"
    rb"|(create table|insert into) \S+ ?(\(|values)": (f"an SQL dump. {_AS_TABLE}"),
}
_BY_ENDING = {"lgl": "the LGL format", "tgf": "the Trivial Graph Format", "g6": "graph6"}
_JSON = re.compile(rb'\{\s*"|\[\s*(\{|\[\s*["\d][^\]]*\]\s*[,\]])')


def format_of(file: File, told: str | None) -> str:
    """Return the name of a file's format, or stop the run if it is one that we do not read.

    It goes by the first bytes and the file's name. `told` is --format.
    """
    head = unzipped(str(file), file.read(HEAD_BYTES), HEAD_BYTES, is_whole=False)
    if head.startswith(b"PAR1") or file.name.lower().endswith(".parquet"):
        return "parquet"
    if re.match(rb"ORC[^\w,; \t]", head) or file.name.lower().endswith(".orc"):
        return "orc"
    if head.startswith(b"ARROW1"):
        return "arrow"
    if head.startswith(b"\xd0\xcf\x11\xe0") or (head.startswith(b"PK") and is_workbook(file)):
        return "workbook"
    _refuse(file, head, _BINARY)
    if told in ("adjlist", "metis"):
        return told
    plain = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")  # UTF-16 as ASCII.
    if _JSON.match(plain):
        return "json" if _starts_json_lines(plain) else "json document"
    if kind := network_format(file, head, is_table=told is not None):
        return kind
    if told is None:
        _refuse(file, plain, _TEXT)
        if name := _BY_ENDING.get(ending(file)):
            raise InputError(f"{file} is in {name}. {_AS_NETWORK}, or set --format table.")
    if plain.startswith(b"<?xml"):
        raise InputError(f"{file} is XML, but not GraphML or GEXF. Export it as one, or as CSV.")
    return "text"


def _refuse(file: File, head: bytes, faults: dict[bytes, str]) -> None:
    """Stop the run if `head` starts with a pattern in `faults`, with that pattern's message."""
    for pattern, fault in faults.items():
        if re.match(pattern, head):
            raise InputError(f"{file} is {fault}.")


def _starts_json_lines(head: bytes) -> bool:
    """Return whether the first line is a whole JSON object, and more follows it."""
    first, _, rest = head.partition(b"\n")
    try:
        return bool(rest.strip()) and isinstance(json.loads(first), dict)
    except (ValueError, RecursionError):
        return False
