"""What changed between two trees of peaks."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.ids import find_ids, one_array

KINDS = ("appeared", "vanished", "gained", "lost", "reparented")

_IDS = ("id", "key_col", "parent")
_COMPARED = ("height", "prominence", "key_col", "parent")
_NOISE = 1e-9  # Of a height: a smaller change of prominence is rounding.


def find_changes(old: pa.Table, new: pa.Table) -> pa.Table:
    """Return a row for each peak that changed, the largest change of prominence first."""
    as_text = old["id"].type != new["id"].type
    both = _side(old, "old", as_text).join(_side(new, "new", as_text), "id", join_type="full outer")
    was, now = (both[f"{side}_prominence"] for side in ("old", "new"))
    change = pc.subtract(now.fill_null(0), was.fill_null(0))
    noise = (
        0
        if pa.types.is_integer(change.type)
        else _NOISE * np.abs(both["new_height"].fill_null(0).to_numpy())
    )
    stayed = pc.and_(was.is_valid(), now.is_valid())
    parents = both["old_parent"], both["new_parent"]
    differ = pc.coalesce(pc.not_equal(*parents), pc.xor(*(p.is_null() for p in parents)))
    moved = pc.and_(stayed, differ)
    tests = [
        np.array(was.is_null()),
        np.array(now.is_null()),
        change.to_numpy() > noise,
        change.to_numpy() < -noise,
        np.array(moved),
    ]
    table = pa.table(
        {
            "id": both["id"],
            "change": pa.array(np.select(tests, KINDS, ""), pa.string()),
            "prominence_change": change,
            "parent_changed": moved,
            **{
                f"{side}_{name}": both[f"{side}_{name}"]
                for name in _COMPARED
                for side in ("old", "new")
            },
        }
    ).filter(np.logical_or.reduce(tests))
    return in_order(table)


def with_heights(changes: pa.Table, nodes: pa.Table) -> pa.Table:
    """Return the changes with each run's height wherever it has the node, as a peak or not."""
    row = find_ids(changes["id"], one_array(nodes["id"]))
    for name in ("old_height", "new_height"):
        changes = changes.set_column(changes.column_names.index(name), name, nodes[name].take(row))
    return changes


def in_order(changes: pa.Table) -> pa.Table:
    """Sort changes: those that exceed the noise first, then by size of change, then by id."""
    marks = {name: changes[name] for name in changes.column_names if name == "exceeds_noise"}
    sizes = {**marks, "size": pc.abs(changes["prominence_change"])}
    order = [*((name, "descending") for name in sizes), ("id", "ascending")]
    return changes.take(pc.sort_indices(pa.table({**sizes, "id": changes["id"]}), order))


def _side(peaks: pa.Table, side: str, as_text: bool) -> pa.Table:
    """Return a run's peaks with `side` as a prefix of all columns but `id`. Ids may become text."""
    names = ("id", *_COMPARED)
    return pa.table(
        {
            name if name == "id" else f"{side}_{name}": (
                peaks[name].cast(pa.string()) if as_text and name in _IDS else peaks[name]
            )
            for name in names
        }
    )
