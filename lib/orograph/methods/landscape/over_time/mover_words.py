"""How the pages of `compare` and `timeline` speak of movers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted
from orograph.report.cells import Cell, shown
from orograph.report.names import name_in

MOVES = ("entered", "left", "rose", "fell")
MOVER_COLUMNS = ("change", "old height", "new height", "old share, %", "new share, %", "surprise")


def strongest_first(movers: pa.Table) -> pa.Table:
    """Sort movers by falling surprise, or without a test by the change of height.

    Spark may have read them in any order.
    """
    old, new = (movers[f"{side}_height"].fill_null(0).to_numpy() for side in ("old", "new"))
    keys = {"surprise": movers["surprise"], "change": np.abs(new - old), "id": movers["id"]}
    keys |= {name: movers[name] for name in movers.column_names if name == "period"}
    order = [(name, "ascending" if name in ("id", "period") else "descending") for name in keys]
    return movers.take(pc.sort_indices(pa.table(keys), order))


def mover_facts(counts: Mapping[str, int]) -> list[str]:
    """Return one fact for a page's head, such as "3 movers (2 rose, 1 fell)"."""
    moves = ", ".join(f"{counts[move]:,} {move}" for move in MOVES if counts[move])
    return [f"{counted(counts['movers'], 'mover')} ({moves})" if moves else "no movers"]


def mover_words(out_of: str | None, min_change: float) -> dict[str, str]:
    """Return the glossary's entries on movers, the nodes whose height changed between two runs.

    `out_of` says what the shares are out of, if the heights are counts.
    """
    if out_of is None:
        return {
            "mover": f"A node whose height changed by more than {min_change:g} times. These "
            "heights are not counts of followers, so there is no test against chance."
        }
    return {
        "share": f"A node's height over the number of all {out_of} at that time.",
        "mover": f"A node whose share changed by more than {min_change:g} times, and by more than "
        f"chance. The test takes the two sets of {out_of} as independent, so it is cautious where "
        "they are the same.",
        "surprise": "How sure a move is: 6 means a chance of one in a million, and 9 in a billion.",
    }


def independence(followers: str) -> str:
    """Return the caution that stands with movers and trends."""
    return (
        f"The test takes {followers} as independent. It finds too much if many belong together, as "
        "one shopper's baskets do."
    )


def percent(share: float | None) -> str:
    """Return a share as text, such as "4.2%", or "" for None."""
    return "" if share is None else f"{shown(in_percent(share))}%"


def move_word(row: Mapping[str, Any]) -> str:
    """Return what a mover did. Its share may fall while its height grows, so that is said."""
    is_of_share = row["change"] in ("rose", "fell") and row["new_share"] is not None
    return f"its share {row['change']}" if is_of_share else str(row["change"])


def mover_cells(row: Mapping[str, Any]) -> tuple[Cell, ...]:
    """Return a mover's cells in a listing, in the order of `MOVER_COLUMNS`."""
    shares = (row["old_share"], row["new_share"])
    return (
        *(move_word(row), row["old_height"], row["new_height"]),
        *(None if share is None else in_percent(share) for share in shares),
        row["surprise"] and round(row["surprise"]),
    )


def in_percent(share: float) -> float:
    """Return a share as a percentage with two significant digits."""
    return float(f"{100 * share:.2g}")


def mover_sentence(row: Mapping[str, Any], out_of: str | None) -> str:
    """Return a row of `movers` in words. `out_of` names what the shares are out of, if anything."""
    name, change = shown(name_in(row), 60), row["change"]
    old, new = (
        "fewer than the run keeps" if height is None else shown(height)
        for height in (row["old_height"], row["new_height"])
    )
    if out_of is None or None in (row["old_share"], row["new_share"]):
        return f"{name} {change}: its height went from {old} to {new}."
    shares = f"from {percent(row['old_share'])} of all {out_of} to {percent(row['new_share'])}"
    subject = f"{name}'s share" if change in ("rose", "fell") else name
    return f"{subject} {change}: {shares}. Its height went from {old} to {new}."
