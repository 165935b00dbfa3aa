"""Warnings about ids that are probably not what they seem. They change nothing."""

from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted, quoted
from orograph.io.table import Table
from orograph.io.values.folding import folded
from orograph.io.values.tally import commonest
from orograph.journal import warn

_PLACEHOLDERS = (
    *("na", "n/a", "#n/a", "<na>", "nan", "null", "(null)", "\\n", "none", "nil", "undefined"),
    *("unknown", "anonymous", "[anonymous]", "[deleted]", "[removed]", "-", "--", "?", "-1"),
)
QUANTITY = "^[0-9]+ ?[\u00d7x] "  # As a shop lists an order: 2x Tea.
_HUBS = 5
_SEPARATORS = {"account": (";", "|", ","), "actor": (";", "|", " and ", ",")}
_ROUNDED = r"^[0-9][.,][0-9]+[eE]\+[0-9]{2}$|^[0-9]{16,}\.0$"


def placeholders_among(ids: pa.Array) -> pa.Array:
    """Return, for each id, whether it is a usual way to write that there is none."""
    if ids.type != pa.string():
        return pc.equal(ids, -1)
    return pc.is_in(pc.ascii_lower(ids), pa.array(_PLACEHOLDERS))


def warn_of_odd_ids(table: Table, role: str, ids: pa.Array) -> None:
    """Warn of placeholders, rounded numbers, variant spellings or lists among distinct `ids`.

    The role "node" stands for the columns src and dst.
    """
    _warn_of_placeholders(table, role, ids.filter(placeholders_among(ids)).to_pylist())
    if ids.type != pa.string():
        return
    numeric = ids.filter(pc.less(ids, ":"))  # Those that may start with a digit.
    rounded = numeric.filter(pc.match_substring_regex(numeric, _ROUNDED))
    if len(rounded):
        warn(
            f"{table.name}: a spreadsheet or pandas seems to have rounded {len(rounded):,} of the "
            f"{role} ids, such as {quoted(rounded[0].as_py())}, so several may have become one. "
            "Export them again, as text."
        )
    elif table.details.get("format") == "text" and 2 * len(numeric) > len(ids):
        _warn_of_words(table, role, ids)
    floats = numeric.filter(pc.ends_with(numeric, ".0"))
    twice = (
        floats.filter(pc.is_in(pc.utf8_slice_codeunits(floats, 0, -2), numeric)) if floats else []
    )
    if len(twice):
        example = twice[0].as_py()
        warn(
            f"{table.name}: the {role} ids {quoted(example)} and {quoted(example[:-2])} are read as "
            "two. If they are one, write whole numbers without '.0'."
        )
    _warn_of_spellings(table, role, ids)
    if role in _SEPARATORS:
        _warn_of_lists(table, role, ids)


def _warn_of_lists(table: Table, role: str, ids: pa.Array) -> None:
    """Warn if whole lists seem to have been taken for single ids."""
    few = ids[:: max(len(ids) // 1000, 1)]
    for separator in _SEPARATORS[role]:
        if 4 * len(few.filter(pc.match_substring(few, separator))) <= len(few):
            continue
        lists = ids.filter(pc.match_substring(ids, separator))
        if (role == "actor" and separator != ",") or _parts_change_places(ids, separator):
            warn(
                f"{table.name}: {len(lists):,} of the {len(ids):,} {role}s look like lists, such as "
                f"{quoted(lists[0].as_py())}. To split them, set --{role}-separator to {separator!r}."
            )
            return


def _parts_change_places(ids: pa.Array, separator: str) -> bool:
    """Return whether at least half of the ids' later parts also come first in some id.

    That is so in lists, and not in names such as `Ash, Ada`.
    """
    parts = pc.split_pattern(ids, separator)
    first, later = (
        pc.replace_substring_regex(pc.utf8_trim(names, " ."), QUANTITY, "")
        for names in (pc.list_element(parts, 0), pc.list_flatten(pc.list_slice(parts, 1)))
    )
    return 2 * len(later.filter(pc.is_in(later, first))) >= len(later)


def _warn_of_words(table: Table, role: str, ids: pa.Array) -> None:
    """Warn of one or two words among numeric ids: more often a repeated header or a total."""
    words = ids.filter(pc.invert(pc.match_substring_regex(ids, r"^-?[0-9]+$")))
    if 0 < len(words) <= 2 and len(ids) >= 3 * len(words):
        word = quoted(words[0].as_py())
        warn(
            f"{table.name}: the {role} ids are all numbers but {word}, so they are read as text. "
            f"If that is no id, remove its row, or set --missing {word}."
        )


def _warn_of_spellings(table: Table, role: str, ids: pa.Array) -> None:
    """Warn if ids differ only in case, width or blanks, unless --fold-ids is set."""
    if table.details.get("fold_ids") or (plain := folded(ids)).equals(ids):
        return
    encoded = pc.dictionary_encode(plain)
    if len(encoded.dictionary) == len(ids):
        return
    key = encoded.indices.to_numpy()
    spellings = np.bincount(key)
    shared = np.flatnonzero(spellings > 1)
    pairs = (ids.filter(key == one)[:2].to_pylist() for one in shared[:2])
    examples = ", or ".join(" and ".join(quoted(id_, 30) for id_ in pair) for pair in pairs)
    warn(
        f"{table.name}: {spellings[shared].sum():,} {role} ids differ from another only in case, "
        f"width or blanks, such as {examples}. They stay apart. To join them, add --fold-ids."
    )


def _warn_of_placeholders(table: Table, role: str, suspects: list[str] | list[int]) -> None:
    """Warn of each of the `suspects`, such as NA, that is among the commonest ids."""
    columns = [
        c for c in ([role] if role in table.columns else ["src", "dst"]) if c in table.columns
    ]
    if not suspects or not columns:
        return
    ends = reduce(lambda one, other: one.union(other), (table.select(id=c) for c in columns))
    for id_, rows in commonest(ends, "id", _HUBS).items():
        if id_ in suspects and rows > 1:
            warn(
                f"{table.name}: {quoted(id_)} is among the commonest {role} ids, with "
                f"{counted(rows, 'row')}. If it stands for none, set --missing {quoted(str(id_))}."
            )
