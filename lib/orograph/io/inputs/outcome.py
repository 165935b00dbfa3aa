"""Warnings for input that, as it was read, cannot be what the user meant.

They catch the misreadings that no reader foresaw.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from orograph.errors import listed, quoted
from orograph.graph.arrays import Longs
from orograph.io.schema.roles import Flags
from orograph.io.schema.sample import Sample
from orograph.journal import warn

_LEAST_ACCOUNTS = 3  # Of fewer, any outcome may be meant.
_LEAST_LONE_ACCOUNTS, _LONE_SHARE = 5, 0.95


def warn_of_parallel_lists(sample: Sample, first: str, second: str) -> None:
    """Warn if both id columns hold lists that are equally long in every sampled row.

    Each id of one list is joined to each id of the other, but such lists were meant as pairs.
    """
    lengths = [
        [len(cell) if isinstance(cell, list) else 0 for cell in sample.cells(name)]
        for name in (first, second)
    ]
    if lengths[0] == lengths[1] and max(lengths[0], default=0) > 1:
        warn(
            f"{sample.table.name}: both columns of ids hold lists, and each id of one is joined to "
            "each id of the other. If they pair up by place, write a row for each pair."
        )


def warn_of_odd_values(
    sample: Sample, columns: Mapping[str, str], record: Mapping[str, Any], flags: Flags
) -> None:
    """Warn if an id column that no flag named holds dates, fractions or booleans.

    `columns` gives each role's column in the sample.
    """
    ids = dict(list(columns.items())[:2])
    for role, column in ids.items():
        if flags.get(role) is not None or sample.table.nodes is not None:
            continue
        for kind, holds in (
            ("dates", sample.is_date),
            ("fractions", sample.is_fractional),
            ("True and False", sample.is_boolean),
        ):
            if holds(column):
                row = [next(iter(sample.cells(name)), None) for name in ids.values()]
                _warn(sample.table.name, record, f"the {role} ids are {kind}", row)
                return


def warn_of_lone_counts(
    name: str,
    record: Mapping[str, Any],
    followers: int,
    height: Longs,
    row: Callable[[], tuple[object, object]],
) -> None:
    """Warn if hardly any accounts share a follower, given each account's followers as `height`.

    `followers` is their total number, and `row` finds a follow to show.
    """
    accounts, lone = len(height), np.count_nonzero(height == 1)
    if record.get("is_sample") or accounts < _LEAST_ACCOUNTS:
        return
    if height.sum() == followers:
        _warn(name, record, f"no two of the {accounts:,} accounts share a follower", row())
    elif accounts >= _LEAST_LONE_ACCOUNTS and lone >= _LONE_SHARE * accounts:
        _warn(name, record, f"{lone:,} of the {accounts:,} accounts have only one follower", row())


def _warn(name: str, record: Mapping[str, Any], outcome: str, row: Sequence[Any]) -> None:
    """Warn of an unlikely `outcome`, with the columns that were read and the ids in one `row`."""
    ids = dict(list(record["columns"].items())[:2])
    mapping = " ".join(f"--{role} {quoted(column, 30)}" for role, column in ids.items())
    cells = " and ".join(f"{role} {quoted(cell, 30)}" for role, cell in zip(ids, row, strict=True))
    unused = record.get("unused_columns")
    remedy = (
        f"Check those options: the other columns are {listed(unused, 5)}."
        if unused
        else f"Check that it has a column for each of {' and '.join(ids)}."
    )
    warn(f"{name}: {outcome}. It is read as with {mapping}, so one row has {cells}. {remedy}")
