"""Movers: the nodes whose share of the followers changed by more than chance."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from orograph.graph.arrays import Flags, Floats
from orograph.methods.landscape.over_time.fisher import surprises
from orograph.methods.landscape.over_time.mover_words import MOVES

_LEVEL = 0.05  # The chance that any node is listed, if none has changed.


class Side(NamedTuple):
    """One of two periods. Its arrays are by node, over the nodes of either period."""

    height: NDArray[Any]  # For an absent node, the most that it may have: 0, or below a filter.
    is_present: Flags
    total: int | None  # What the heights are counts out of, if they are counts.


def find_movers(
    ids: pa.Array, old: Side, new: Side, min_change: float, tests: int | None = None
) -> pa.Table:
    """Return the movers, the most surprising first, or without a test the largest change first.

    Ties keep their order. The level is divided by the number of `tests`, by default one a node.
    """
    was, now = old.height * float(new.total or 1), new.height * float(old.total or 1)
    low, high = np.minimum(abs(was), abs(now)), np.maximum(abs(was), abs(now))
    has_moved = (high > min_change * low) | (np.sign(was) != np.sign(now))
    # A node that a filter hid has moved only if its greatest possible height says so.
    has_moved &= (old.is_present | (abs(now) > was)) & (new.is_present | (abs(was) > now))
    rows, surprise = np.flatnonzero(has_moved), None
    if old.total and new.total:
        before, after = (side.height[rows].astype(np.int64) for side in (old, new))
        surprise = surprises(before, after, old.total, new.total)
        order = np.argsort(-surprise, kind="stable")
        order = order[surprise[order] > np.log10(max(tests or len(ids), 1) / _LEVEL)]
        rows, surprise = rows[order], surprise[order]
    else:
        rows = rows[np.argsort(-abs(now - was)[rows], kind="stable")]
    cases = [~old.is_present[rows], ~new.is_present[rows], now[rows] > was[rows]]
    is_unknown = [(~side.is_present & (side.height != 0))[rows] for side in (old, new)]
    sides = list(zip(("old", "new"), (old, new), is_unknown, strict=True))
    return pa.table(
        {
            "id": ids.take(rows),
            "change": pa.array(np.select(cases, MOVES[:3], MOVES[3]), pa.string()),
            **{f"{n}_height": pa.array(side.height[rows], mask=mask) for n, side, mask in sides},
            **{
                f"{n}_share": _numbers(side.height[rows] / side.total if side.total else None, mask)
                for n, side, mask in sides
            },
            "surprise": _numbers(surprise, np.zeros(len(rows), np.bool_)),
        }
    )


def count_moves(movers: pa.Table) -> dict[str, int]:
    """Return the number of movers, and of each kind of move, for run.json."""
    found = {row["values"]: row["counts"] for row in movers["change"].value_counts().to_pylist()}
    return {"movers": len(movers)} | {move: found.get(move, 0) for move in MOVES}


def _numbers(values: Floats | None, is_null: Flags) -> pa.Array:
    """Return the values as an Arrow column with nulls where `is_null`, or everywhere for None."""
    if values is None:
        return pa.nulls(len(is_null), pa.float64())
    return pa.array(values, mask=is_null)
