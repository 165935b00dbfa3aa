"""How the page and `explain` speak of a peak that changed."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from orograph.io.table import Table
from orograph.report.cells import shown
from orograph.report.nouns import Nouns, plural


def shares_of(record: Mapping[str, Any]) -> str | None:
    """Return what a `compare` run's shares are out of, in the data's nouns, if it has shares."""
    out_of: str | None = (record.get("shares") or {}).get("of")
    return plural(Nouns.of(record).follower) if out_of == "followers" else out_of


def with_gone(changes: pa.Table, tables: Mapping[str, Table]) -> pa.Table:
    """Return the changes with a column `is_gone`: whether the later run lacks the node.

    It is false in a run without `movers`, whose release kept only the heights of peaks.
    """
    is_gone = pc.and_(changes["new_height"].is_null(), "movers" in tables)
    return changes.append_column("is_gone", is_gone)


def change_word(row: dict[str, Any]) -> str:
    """Return what happened to a peak. A node that "appeared" may well have been there before."""
    if row["change"] == "appeared":
        return "became a peak"
    if row["change"] != "vanished":
        return str(row["change"])
    return "gone" if row["is_gone"] else "no longer a peak"


def change_sentences(row: dict[str, Any], name: Mapping[Any, str]) -> str:
    """Return a row of `changes` in words, given the `name` of each id."""
    own, was, now = (shown(name.get(row[key]), 60) for key in ("id", "old_parent", "new_parent"))
    before, after = shown(row["old_prominence"]), shown(row["new_prominence"])
    happened = {
        "became a peak": f"has become a peak, of prominence {after}",
        "no longer a peak": f"is no longer a peak; its prominence was {before}",
        "gone": f"is gone from the later run; its prominence was {before}",
        "gained": f"gained prominence, from {before} to {after}",
        "lost": f"lost prominence, from {before} to {after}",
        "reparented": f"kept its prominence of {after}",
    }[change_word(row)]
    sentences = [f"{own} {happened}."]
    if row["parent_changed"]:
        sentences.append(f"Its line parent was {was or 'none'}, and is now {now or 'none'}.")
    if row.get("exceeds_noise") is not None:
        verdict = "exceeds the noise" if row["exceeds_noise"] else "may be chance"
        sentences.append(f"The change of its prominence {verdict}.")
    old, new = row["old_height"], row["new_height"]
    if None not in (old, new) and old != new:
        verb = "grew" if new > old else "fell"
        sentences.append(f"Its height {verb} from {shown(old)} to {shown(new)}.")
    return " ".join(sentences)
