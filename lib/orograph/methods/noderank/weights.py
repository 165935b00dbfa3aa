"""The kinds of action, and their weights."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa

from orograph.errors import InputError, quoted
from orograph.io.formats.read import read_table
from orograph.io.table import ArrowTable
from orograph.io.values.numbers import with_numbers
from orograph.methods.noderank.options import WeightSource
from orograph.options.shared import TextOptions

OTHER = "other"

_PAPER = {"RT": 1.0, "RE": 0.8, "MT": 0.4, OTHER: 0.6}
_SPELLINGS = {
    "RT": r"rt|re[-_ ]?tweet(s|ed|ing)?",
    "RE": r"re|repl(y|ies|ied|ying)([-_ ]to)?",
    "MT": r"mt|mention(s|ed|ing)?",
}
KNOWN_KINDS = frozenset(_SPELLINGS)


def kind_of(action: object) -> str:
    """Return RT, RE or MT for any of their spellings, and any other action's text in lower case."""
    name = "" if action is None else unicodedata.normalize("NFKC", str(action)).strip().casefold()
    known = (
        kind for kind, spellings in _SPELLINGS.items() if re.fullmatch(spellings, name.rstrip("."))
    )
    return next(known, name or "(empty)")


@dataclass(frozen=True)
class Weights:
    by_kind: dict[str, float]  # With OTHER for the kinds that it does not name.

    def of(self, kind: str) -> float:
        return self.by_kind.get(kind, self.by_kind[OTHER])

    def of_each(self, kinds: Iterable[str]) -> list[float]:
        """Return each kind's weight, or [1.0] for a log without kinds."""
        return [self.of(kind) for kind in kinds] or [1.0]


UNWEIGHTED = Weights({OTHER: 1.0})


def read_weights(source: WeightSource | None, options: TextOptions) -> Weights:
    """Return the paper's weights, overridden by those that the user gives."""
    given = {} if source is None else _checked(_as_table(source, options), options.decimal)
    return Weights(_PAPER | given)


def _as_table(source: WeightSource, options: TextOptions) -> ArrowTable:
    """Return the columns kind and weight, from a mapping, a table, or text like 'RT=1,RE=0.8'."""
    entries: list[tuple[Any, Any]]
    if isinstance(source, Mapping):
        entries = list(source.items())
    elif isinstance(source, str) and "=" in source and "/" not in source:
        parts = re.split(r"[,;](?=[^,;]*=|\s*$)", source)
        entries = [part.partition("=")[::2] for part in parts if part.strip()]
    else:
        options = replace(options, is_binding=False, names=("action", "kind", "weight"))
        table = read_table(source, "weights", options)
        if len(table.columns) < 2:
            raise InputError(f"{table.name} needs two columns: the kind, then its weight.")
        return table.select(kind=table.columns[0], weight=table.columns[1]).gathered()
    columns = {
        name: pa.array([str(entry[place]).strip() for entry in entries], pa.string())
        for place, name in enumerate(("kind", "weight"))
    }
    return ArrowTable("--weights", pa.table(columns))


def _checked(table: ArrowTable, decimal: str | None) -> dict[str, float]:
    """Return the weights by kind. Stop the run if one is outside 0 to 1, or a kind has two."""
    weights: dict[str, float] = {}
    for row, entry in enumerate(with_numbers(table, "weight", decimal).data.to_pylist()):
        kind, weight = kind_of(entry["kind"]), float(entry["weight"])
        if not 0 <= weight <= 1:
            raise table.bad_row(
                row,
                "a weight must be from 0 to 1. Divide all by the largest, and make none negative.",
            )
        if weights.setdefault(kind, weight) != weight:
            raise table.bad_row(row, f"{quoted(kind)} has a weight already. Keep one of them.")
    return weights
