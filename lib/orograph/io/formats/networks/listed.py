"""Networks in lines of words: networkx's edge and adjacency lists, DIMACS and METIS."""

import ast
import functools
import re
import warnings
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from orograph.errors import quoted
from orograph.io.formats.networks.elements import (
    Element,
    Value,
    attribute_columns,
    number_in,
    plain_attributes,
)
from orograph.io.formats.networks.network import (
    FileEdges,
    network_table,
    require_plausible_vertex_count,
    with_columns,
)
from orograph.io.formats.text.cells import PADDING, read_record
from orograph.io.formats.text.decoding import LineError
from orograph.io.formats.text.rows import typed_ids
from orograph.io.table import ArrowTable, Table
from orograph.journal import warn
from orograph.options.input_checks import BLANKS

_EDGE = re.compile(r"([^{]*)([ \t,;])(\{.*\})")
_WRITING_COMMAND = re.compile(r"\A#.*(?=\s+# GMT )")  # networkx's first line, whatever the command.
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")


def _lines(text: str, comment: str) -> Iterator[tuple[int, str]]:
    """Yield the index and trimmed text of each line that is neither empty nor a `comment`."""
    for number, line in enumerate(text.split("\n")):
        if (line := line.strip(PADDING)) and not re.match(comment, line):
            yield number, line


def read_edge_list(name: str, text: str) -> Table:
    """Read networkx's lines such as `ada bo {'weight': 9}`. They declare no direction."""
    edges, parse = [], functools.lru_cache(maxsize=1 << 16)(_attributes)
    for number, line in _lines(text, r"#(?!.*\}$)"):
        found = _EDGE.fullmatch(line)
        ends = found and found[1].strip(PADDING + ",;").split(None if found[2] == " " else found[2])
        attributes = parse(found[3]) if found else None
        if not ends or len(ends) != 2 or attributes is None:
            raise LineError(
                number,
                f"{quoted(line)} is not two ids and their attributes, as in ada bo {{'weight': 9}}. "
                "Fix it. If ids hold blanks, write the list with tabs.",
            )
        edges.append(Element(number, tuple(end.strip() for end in ends), False, attributes))
    ends_table = pa.table({str(n + 1): typed_ids(edge.ends[n] for edge in edges) for n in (0, 1)})
    data = with_columns(ends_table, attribute_columns(edges).items())
    return ArrowTable(name, data, np.array([edge.line + 1 for edge in edges], np.int64))


def _attributes(text: str) -> dict[str, Value] | None:
    """Parse a Python dict of edge attributes, or return None if the text is no such literal."""
    try:
        with warnings.catch_warnings(action="ignore"):
            found = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", text))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    return plain_attributes(found) if isinstance(found, dict) else None


def read_adjacency_list(name: str, text: str, sep: str | None) -> Table:
    """Read lines that each name a node, and then the nodes that it has an arc to."""
    lines = list(_lines(_WRITING_COMMAND.sub("", text, 1), r"[#%]($|[\s#%!/-])"))
    if lines and (mark := lines[0][1][0]) in "#%" and _is_alone(mark, lines):
        warn(
            f"{name}: line {lines[0][0] + 1}, {quoted(lines[0][1])}, was read as a node and its "
            f"neighbours. If it is a comment, put a blank after the {mark}."
        )
    sample = [line for _, line in lines[:1000] if re.search(r"[\s;,]", line)]
    usual = (mark for mark in "\t;," if 2 * sum(mark in line for line in sample) > len(sample))
    sep = sep or next(usual, BLANKS)
    place: dict[str, int] = {}
    arcs = []
    for number, line in lines:
        if line.endswith("}"):
            raise LineError(number, "this is a multiline adjacency list. Write an edge list.")
        plain = line.replace("\u00a0", " ") if sep == BLANKS else line
        first, *others = read_record([re.sub(r"^(\S+): ", lambda m: m[1] + sep, plain)], 0, sep)[0]
        if not first:
            raise LineError(number, f"{quoted(line)} starts without a node. Fix or remove it.")
        if sep == "\t" and len(others) == 1 and re.fullmatch(r"[0-9]+([ ,]+[0-9]+)+", others[0]):
            others = re.split("[ ,]+", others[0])
        src = place.setdefault(first, len(place))
        arcs += [(src, place.setdefault(id_, len(place)), number) for id_ in others if id_]
    return _network(name, typed_ids(place), arcs, [1] * len(arcs), is_directed=True)


def _is_alone(mark: str, lines: list[tuple[int, str]]) -> bool:
    """Return whether `mark` occurs only at the start of lines, as it would not among hashtags."""
    return not any(mark in line[1:] for _, line in lines)


def read_dimacs(name: str, text: str) -> Table:
    """Read DIMACS: a line `p KIND n m`, and then arcs `a u v weight` or edges `e u v`."""
    count, declared, lines, weights, kinds = 0, (0, 0), [], [], []
    for number, line in _lines(text, r"[cn](\s|$)"):
        kind, *words = line.split()
        if kind == "p" and not count and len(words) == 3:
            count = _whole(number, words[1], 1, 2**31)
            declared = (number, _whole(number, words[2], 0, 2**62))
            require_plausible_vertex_count(name, count, len(text))
        elif kind in ("a", "e") and count and len(words) in (2, 3):
            src, dst = (_whole(number, word, 1, count) - 1 for word in words[:2])
            lines.append((src, dst, number))
            weights.append(_weight(number, words[2]) if words[2:] else 1)
            kinds.append(kind == "a")
        else:
            raise LineError(
                number, f"{quoted(line)} is no arc or edge of DIMACS. Fix or remove it."
            )
    if declared[1] not in (len(lines), 2 * len(lines) - sum(kinds)):  # Some count an edge twice.
        fault = f"it declares {declared[1]:,} lines, and has {len(lines):,}. Is the file cut short?"
        raise LineError(declared[0], fault)
    return _network(name, pa.array(np.arange(1, count + 1)), lines, weights, np.array(kinds, bool))


def read_metis(name: str, text: str) -> Table:
    """Read METIS: a line `n m [format [values]]`, and then a line of neighbours for each vertex."""
    rows = [(n, line.split()) for n, line in enumerate(text.split("\n")) if line[:1] != "%"]
    start = next((place for place, (_, words) in enumerate(rows) if words), 0)
    (top, head), rows = rows[start] if rows else (0, []), rows[start + 1 :]
    if not 2 <= len(head) <= 4:
        raise LineError(top, "METIS starts with the numbers of vertices and edges. Add them.")
    count, edges = (_whole(top, word, 0, 2**62) for word in head[:2])
    has_size, has_values, has_weights = (digit == "1" for digit in "".join(head[2:3]).zfill(3)[-3:])
    skipped = has_size + has_values * _whole(top, "".join(head[3:]) or "1", 0, 2**31)
    arcs = {}
    for src, (number, words) in enumerate(rows[:count]):
        words = words[skipped:]
        if has_weights and len(words) % 2:
            raise LineError(number, "a neighbour has no weight. Give it one.")
        for place in range(0, len(words), 1 + has_weights):
            weight = _weight(number, words[place + 1]) if has_weights else 1
            arcs[src, _whole(number, words[place], 1, count) - 1] = (number, weight)
    is_whole = len(rows) >= count and not any(words for _, words in rows[count:])
    if not is_whole or len(arcs) != 2 * edges or any((v, u) not in arcs for u, v in arcs):
        raise LineError(
            top,
            f"METIS needs {count:,} lines below this, which list each of {edges:,} edges at both "
            "its ends. Fix them, or set --format table.",
        )
    kept = {(*ends, number): weight for ends, (number, weight) in arcs.items() if ends[0] < ends[1]}
    ids = pa.array(np.arange(1, count + 1))
    return _network(name, ids, list(kept), list(kept.values()), is_directed=False)


def _whole(line: int, word: str, least: int, most: int) -> int:
    """Return the word as an integer from `least` to `most`, or raise LineError for this line."""
    if not (word.isascii() and word.isdecimal() and len(word) < 20 and least <= int(word) <= most):
        raise LineError(line, f"{quoted(word)} must be a number from {least} to {most:,}. Fix it.")
    return int(word)


def _weight(line: int, word: str) -> int | float:
    weight = number_in(word)
    if weight is None:
        raise LineError(line, f"the weight {quoted(word)} is no number. Fix it.")
    return weight


def _network(
    name: str,
    ids: pa.Array,
    lines: list[tuple[int, int, int]],
    weights: list[int | float],
    is_directed: bool | np.ndarray,
) -> Table:
    """Return a network's table, given each edge's two indices in `ids` and its line in the file."""
    src, dst, line = np.array(lines, np.int64).reshape(-1, 3).T
    directed = np.broadcast_to(is_directed, len(src)).copy()
    found = FileEdges(src, dst, np.array(weights), directed, line)
    return network_table(name, pa.table({"id": ids}), found, {}, None)
