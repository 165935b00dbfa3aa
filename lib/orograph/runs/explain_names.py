"""From what a user typed to a node, by the rule of `report.search`.

That rule takes microseconds a name, so Arrow first picks the few names that it could accept.
"""

import re
import string
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, quoted
from orograph.graph.parallel import in_order, threads
from orograph.io.table import Table
from orograph.report import search

Row = dict[str, Any]

_MOST_MATCHES = 100
_MOST_CANDIDATES = 300  # For a near spelling.
_NO_LETTERS = r"[^\pL\pN]*"
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")


class NodeNames:
    """The id and label of each node of a table, and the column that says which are highest."""

    def __init__(self, table: Table, height: str | None = None, kind: str = "node") -> None:
        self.table, self.height, self.kind = table, height, kind
        wanted = [name for name in ("id", "label", height) if name and name in table.columns]
        self.data = table.select(**{name: name for name in wanted}).to_arrow()

    def of(self, ids: list[Any]) -> list[Row]:
        """Return these nodes' id, label and height, in this order."""
        wanted = pa.array(ids, self.data["id"].type)
        found = self.data.filter(pc.is_in(self.data["id"], wanted))
        rows = {row["id"]: row for row in found.to_pylist()}
        return [rows.get(id_, {"id": id_}) for id_ in ids]

    def with_id(self, name: object) -> list[Row]:
        """Return the nodes whose id, written as text, is `name`."""
        ids = self.data["id"]
        if not pa.types.is_integer(ids.type):
            return self._highest(pc.equal(ids.cast(pa.string()), str(name)))
        is_integer = _INTEGER.fullmatch(text := str(name).strip()) and -(2**63) <= int(text) < 2**63
        return self._highest(pc.equal(ids, int(text))) if is_integer else []

    def named(self, texts: list[str]) -> list[Row]:
        """Return the highest nodes whose label or text id is exactly one of these."""
        wanted = pa.array(texts, pa.string())
        masks = [pc.is_in(values, wanted) for values in self._texts()]
        return self._highest(pc.or_(masks[0], masks[-1])) if masks else []

    def containing(self, patterns: Sequence[str]) -> list[Row]:
        """Return the highest nodes whose name has the first pattern, then the second, and so on.

        The last pattern must be the widest: only the names that have it are tried for the others.
        """
        if not (columns := self._text_columns()):
            return []

        def having(data: pa.Table, pattern: str) -> pa.Table:
            masks = [pc.match_substring_regex(data[c], pattern, ignore_case=True) for c in columns]
            return data.filter(pc.or_kleene(masks[0], masks[-1]))

        widest = having(self.data, patterns[-1])
        return [row for pattern in patterns for row in self._first(having(widest, pattern))]

    def texts(self) -> list[pa.Array]:
        """Return all that the nodes may be called: their labels, and ids that are not numbers."""
        return [chunk.cast(pa.string()) for values in self._texts() for chunk in values.chunks]

    def _texts(self) -> list[pa.ChunkedArray]:
        return [self.data[name] for name in self._text_columns()]

    def _text_columns(self) -> list[str]:
        names = (name for name in ("label", "id") if name in self.data.column_names)
        return [name for name in names if str(self.data[name].type) in ("string", "large_string")]

    def _highest(self, is_wanted: pa.ChunkedArray) -> list[Row]:
        return self._first(self.data.filter(is_wanted))

    def _first(self, nodes: pa.Table) -> list[Row]:
        """Return the first `_MOST_MATCHES` of these nodes, the highest first and then by id."""
        order = [*([(self.height, "descending")] if self.height else []), ("id", "ascending")]
        rows: list[Row] = nodes.sort_by(order)[:_MOST_MATCHES].to_pylist()
        return rows


class Found(NamedTuple):
    """The node that a name was resolved to."""

    among: NodeNames
    row: Row  # All its columns.
    matches: list[Row]  # Every node of that name, this one first.


def find_node(name: str | int, *kinds: NodeNames) -> Found:
    """Return the node that a name stands for, or raise an error with the nearest spellings.

    An id comes before a label, an earlier kind before a later one, and then the highest. Ids of
    different kinds may be equal, so a name may begin with its kind, as in artifact:7.
    """
    if isinstance(name, bool) or not isinstance(name, str | Integral):
        raise InputError(f"The name is {quoted(name)}. Give a node's id or label.")
    if isinstance(name, str):
        name = name.encode(errors="replace").decode()  # A shell may pass bytes that are no text.
    found = [(among, row) for among in kinds for row in among.with_id(name)]
    if isinstance(name, str):
        found += [(among, row) for among in kinds for row in among.named([name])]
        kind, colon, rest = name.partition(":")
        if not found and colon and len(kinds) > 1 and (one := [k for k in kinds if k.kind == kind]):
            return find_node(rest, *one)
        found = found or _alike(name, kinds)
    if not found:
        raise _absent(name, kinds, [])
    matches = {
        (among.kind, row["id"]): ({"kind": among.kind} if len(kinds) > 1 else {}) | row
        for among, row in found
    }
    among, first = found[0]
    row = among.table.rows_with("id", [first["id"]]).to_pylist()[0]
    return Found(among, row, list(matches.values()))


def _alike(typed: str, kinds: tuple[NodeNames, ...]) -> list[tuple[NodeNames, Row]]:
    """Return the nodes whose name matches but for case, accents, punctuation and word order.

    It raises an error with suggestions if there is none.
    """
    texts = pa.chunked_array([chunk for among in kinds for chunk in among.texts()], pa.string())
    # The letters of a character reference are not those of the name, so all such names are tried.
    with_reference = texts.filter(pc.match_substring_regex(texts, r"&#?\w+;")).unique().to_pylist()
    candidates = list(dict.fromkeys(_with_same_letters(typed, texts) + with_reference))
    if not (best := [candidates[n] for n in search.matches(typed, candidates)]):
        raise _absent(typed, kinds, _with_most_pairs(typed, texts.drop_null()))
    return [(among, row) for among in kinds for row in among.named(best)]


def _plain(texts: pa.Array) -> pa.Array:
    """Return the texts without case and accents, as `search.words` does, but with punctuation."""
    is_odd = pc.invert(pc.string_is_ascii(texts))
    odd = pc.utf8_lower(pc.utf8_normalize(texts.filter(is_odd), "NFKD"))
    odd = pc.replace_substring_regex(odd, r"\pM", "")
    for letter, spelt in search.PLAIN.items():
        odd = pc.replace_substring(odd, letter, spelt)
    return pc.replace_with_mask(pc.ascii_lower(texts), is_odd, odd)


def _with_same_letters(typed: str, texts: pa.ChunkedArray) -> list[str]:
    """Return the distinct texts that have just the typed letters and digits, in any order."""
    letters = Counter("".join(search.words(typed)))
    # Taking accents off is slow, and most names have an unaccented letter that rules them out.
    if others := [c for c in string.ascii_letters + string.digits if c.lower() not in letters]:
        texts = texts.filter(pc.invert(pc.match_substring_regex(texts, f"[{''.join(others)}]")))
    texts = texts.drop_null().unique()
    plain, only_those = _plain(texts), "|".join([*letters, r"[^\pL\pN]"])
    rows = pc.indices_nonzero(pc.match_substring_regex(plain, f"^(?:{only_those})*$"))
    for letter, times in letters.items():
        rows = rows.filter(pc.equal(pc.count_substring(plain.take(rows), letter), times))
    found: list[str] = texts.take(rows).to_pylist()
    return found


def _with_most_pairs(typed: str, texts: pa.ChunkedArray) -> list[str]:
    """Return the texts with the most of the typed pairs of letters. Ties go to the shortest."""
    if len(texts) > _MOST_CANDIDATES:
        # These names keep their accents, so the pairs are sought both with and without them.
        lower, as_typed = pc.utf8_lower(texts), map("".join, pairwise(typed.lower()))
        pairs = {pair.strip() for pair in (*search.letter_pairs(typed), *as_typed)}
        score = 1 / (2 + pc.binary_length(lower).to_numpy())
        for has_pair in in_order(partial(pc.match_substring, lower), sorted(pairs), threads()):
            score += has_pair.to_numpy()
        texts = texts.take(np.argpartition(-score, _MOST_CANDIDATES)[:_MOST_CANDIDATES])
    found: list[str] = texts.unique().to_pylist()
    return found


def _with_typed_words(typed: str, kinds: tuple[NodeNames, ...]) -> list[str]:
    """Return the highest names that end in the typed words, that have them, or have their letters.

    Each of the three has its own share, or a high node that only has the letters would crowd out
    a low one that bears the name.
    """
    rows: list[Row] = []
    for reading in (typed, *search.names_in_address(typed)):
        if letters := _NO_LETTERS.join(search.words(reading)):
            patterns = (f"(^|/){letters}$", rf"(^|[^\pL\pN]){letters}($|[^\pL\pN])", letters)
            rows += (row for among in kinds for row in among.containing(patterns))
    return _names_in(rows)


def _names_in(rows: Iterable[Row]) -> list[str]:
    """Return the rows' labels and ids, as far as they are text."""
    return [name for row in rows for name in (row.get("label"), row["id"]) if isinstance(name, str)]


def _absent(typed: object, kinds: tuple[NodeNames, ...], alike: list[str]) -> InputError:
    """Return the error for an unknown name, with suggestions. Some of them may be in `alike`."""
    near = [alike[n] for n in search.suggestions(str(typed), alike, _MOST_MATCHES)]
    highest_first = _names_in(row for among in kinds for row in among.named(near))
    near = list(dict.fromkeys(_with_typed_words(str(typed), kinds) + highest_first + near))
    if near := [near[n] for n in search.suggestions(str(typed), near)]:
        remedy = f"The nearest spellings: {', '.join(map(quoted, near))}."
    elif any(among.texts() for among in kinds):
        remedy = "No name is near it. Give an id or a label."
    else:
        remedy = "The run has no labels, so give an id."
    return InputError(f"This run has nothing named {quoted(typed)}. {remedy}")
