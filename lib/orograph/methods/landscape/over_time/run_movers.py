"""The movers between two runs of `peaks`, which may have been made with any options."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pyarrow as pa

from orograph.ids import find_ids, ids_at, number_ids, one_array
from orograph.io.masks import flags
from orograph.journal import warn
from orograph.methods.landscape.over_time.movers import Side, find_movers


class Compared(NamedTuple):
    """One of the two runs: its run.json, and its nodes."""

    record: Mapping[str, Any]
    nodes: pa.Table  # id and height.

    @property
    def counts_followers(self) -> bool:
        return bool(self.record["options"]["heights"] == "followers")

    @property
    def is_cut(self) -> bool:
        """Whether --largest-component left nodes out, which may then have any height."""
        return bool(self.record["counts"].get("nodes_outside_largest_component"))


def nodes_of(old: Compared, new: Compared) -> pa.Table:
    """Return id, old_height and new_height of the nodes of either run, sorted by id.

    A height is null where a run lacks the node.
    """
    columns = [run.nodes["id"] for run in (old, new)]
    if columns[0].type != columns[1].type:
        columns = [column.cast(pa.string()) for column in columns]
    ids, _ = number_ids(pa.chunked_array([chunk for column in columns for chunk in column.chunks]))
    heights = {
        name: ids_at(
            one_array(run.nodes["height"]), find_ids(pa.chunked_array([ids]), one_array(own))
        )
        for name, run, own in zip(("old_height", "new_height"), (old, new), columns, strict=True)
    }
    return pa.table({"id": ids, **heights})


def movers_between(
    nodes: pa.Table, old: Compared, new: Compared, min_change: float
) -> tuple[pa.Table, dict[str, Any] | None]:
    """Return the table `movers`, and the totals that its shares are out of, if it has shares."""
    ids = one_array(nodes["id"])
    if len(ids) == len(old.nodes) + len(new.nodes):
        warn(
            "The runs share no node, so nothing in one says what became of the other. Check that "
            "they are of the same data, with ids written the same way."
        )
    totals = _totals(old, new)
    sides = [
        _side(run, nodes[f"{name}_height"], totals[name] if totals else None)
        for name, run in (("old", old), ("new", new))
    ]
    is_known = (sides[0].is_present | (not old.is_cut)) & (sides[1].is_present | (not new.is_cut))
    if unknown := int((~is_known).sum()):
        warn(
            f"Movers leave out the nodes that only one run has ({unknown:,}), since "
            "--largest-component may have hidden them in the other. Run without it to test all."
        )
    was, now = (Side(s.height[is_known], s.is_present[is_known], s.total) for s in sides)
    return find_movers(ids.filter(is_known), was, now, min_change), totals


def _totals(old: Compared, new: Compared) -> dict[str, Any] | None:
    """Return each run's number of followers, or follows, if the heights count followers."""
    if not (old.counts_followers and new.counts_followers):
        return None
    runs = {"old": old, "new": new}
    if all("followers" in run.record["counts"] for run in runs.values()):
        return {"of": "followers"} | {n: r.record["counts"]["followers"] for n, r in runs.items()}
    warn(
        "A run of an earlier release does not record its number of followers, so the shares of "
        "both runs are out of their follows. Run peaks again for shares of the followers."
    )
    return {"of": "follows"} | {n: int(r.nodes["height"].to_numpy().sum()) for n, r in runs.items()}


def _side(run: Compared, height: pa.ChunkedArray, total: int | None) -> Side:
    """Return a run's heights for `find_movers`. An absent node gets the most that it could have."""
    hidden = run.record["options"].get("min_followers", 1) - 1 if total else 0
    return Side(height.fill_null(hidden).to_numpy(), flags(height.is_valid()), total)
