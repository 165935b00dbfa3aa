"""The nodes of a `peaks` run, as the page's store: the highest first, and each with its card."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Flags
from orograph.io.table import Table
from orograph.methods.landscape.page.leaders import reach_sentences
from orograph.report.cards import Card, CardMembers, Chain
from orograph.report.listings import rounded
from orograph.report.names import link_to, named
from orograph.report.nouns import Nouns, count_field, plural
from orograph.report.quantities import quantity_of
from orograph.report.store import MOST_ROWS, Store

_FIRST_LISTED = 10_000  # Of the leaders and the peaks, these are on the page however low they are.
_MOST_STEPS = 100
_UPWARD = ("key_col", "parent", "nearest_higher")
_AS_A_PEAK = (
    "{is_root:?}It is a peak, and a root: no peak in its component is higher.",
    "It is a peak, {prominence} above its key col {key_col}, which leads on to {parent}.",
    "{is_pruned:?}It is a peak, but not prominent enough for this run's tree.",
    "{is_peak:!}It is no peak.",
    "{is_peak:!}The nearest peak is {nearest_peak}.",
    "{support:?}It is a peak in {support}% of the resamples, with a mean prominence of "
    "{mean_prominence}.",
    "{is_unsupported:?}It is a peak in none of the resamples.",
)


def node_store(
    record: Mapping[str, Any], tables: Mapping[str, Table], nodes: pa.Table, listed: pa.Table
) -> tuple[Store, pa.Array]:
    """Return the page's store of nodes, and the ids of its rows.

    `listed` has the rows of the peaks' listing, in order.
    """
    leaders = None
    if "leaders" in tables:
        leaders = tables["leaders"].select(id="id", rank="rank").to_arrow().sort_by("rank")["id"]
    order = pc.sort_indices(nodes, [("height", "descending"), ("id", "ascending")]).to_numpy()
    places = np.arange(len(nodes))
    if len(nodes) > MOST_ROWS:
        wanted = [nodes["id"].take(order[:MOST_ROWS]), listed["id"][:_FIRST_LISTED]]
        wanted += [] if leaders is None else [leaders[:_FIRST_LISTED]]
        if "places" in tables:
            wanted.append(tables["places"].select(id="id").to_arrow()["id"])
        places = np.flatnonzero(_with_ways_up(nodes, listed, wanted)[order])
    held = nodes.take(order[places])
    peak = link_to(listed["id"], held["id"])
    columns = {
        "rank": pa.array(places + 1),
        "peak_rank": pc.add(peak, 1),
        **{name: listed[name].take(peak) for name in ("prominence", "key_col", "parent")},
    }
    if leaders is not None:
        columns["leader_rank"] = _ranks_among(leaders, held["id"])
    for name, column in columns.items():
        held = held.append_column(name, column)
    links = [name for name in (*_UPWARD, "nearest_peak") if name in held.column_names]
    table = {
        **named(held),
        **_values(held),
        **{name: link_to(held["id"], held[name]) for name in links},
    }
    store = Store(
        pa.table(table),
        dict.fromkeys(links, "nodes"),
        _card(record, len(nodes), "leaders" in tables),
        plural(Nouns.of(record).account),
        len(nodes) - len(held),
    )
    return store, held["id"].combine_chunks()


def _with_ways_up(nodes: pa.Table, peaks: pa.Table, wanted: list[pa.ChunkedArray]) -> Flags:
    """Return, by row of `nodes`, whether it is wanted or a wanted one leads up to it.

    Only the few ids that are sought are hashed. A table of all ids would take longer than the scans.
    """
    is_held, kind = np.zeros(len(nodes), np.bool_), nodes["id"].type
    for _ in range(_MOST_STEPS + 1):
        sought = pa.chunked_array([c for ids in wanted for c in ids.cast(kind).chunks], kind)
        is_new = np.array(pc.is_in(nodes["id"], sought.drop_null())) & ~is_held
        if not is_new.any():
            break
        is_held |= is_new
        new = nodes.take(np.flatnonzero(is_new))
        new_peaks = peaks.filter(pc.is_in(peaks["id"].cast(kind), new["id"]))
        wanted = [new_peaks["key_col"], new_peaks["parent"]]
        wanted += [new["nearest_higher"]] if "nearest_higher" in new.column_names else []
    return is_held


def _ranks_among(ranked: pa.ChunkedArray, ids: pa.ChunkedArray) -> pa.Array:
    """Return each id's place among the `ranked` ids, from 1, or null if it is not there."""
    row, rank = link_to(ids, ranked).fill_null(NONE).to_numpy(), np.zeros(len(ids), np.int32)
    rank[row[row != NONE]] = np.flatnonzero(row != NONE) + 1
    return pa.array(rank, mask=rank == 0)


def _values(nodes: pa.Table) -> dict[str, Any]:
    """Return the store's columns of numbers and flags, which the cards' sentences read."""
    is_in_tree = nodes["prominence"].is_valid()
    values = {
        **{name: nodes[name] for name in ("height", "rank", "is_peak", "peak_rank", "prominence")},
        "is_root": pc.and_(is_in_tree, nodes["key_col"].is_null()),
        "is_pruned": pc.and_not(nodes["is_peak"], is_in_tree),
    }
    if "leader_rank" in nodes.column_names:
        values |= {
            "leader_rank": nodes["leader_rank"],
            "reach": nodes["reach"],
            "lead": rounded(nodes["lead"], 3),
            "is_highest": nodes["nearest_higher"].is_null(),
            "tops_one": pc.equal(nodes["reach"], 1),
            "tops_many": pc.greater(nodes["reach"], 1),
        }
    if "support" in nodes.column_names:
        values |= {
            "support": rounded(pc.multiply(nodes["support"], 100), 3),
            "mean_prominence": rounded(nodes["mean_prominence"], 3),
            "is_unsupported": pc.and_(nodes["is_peak"], pc.equal(nodes["support"], 0)),
        }
    return values


def _card(record: Mapping[str, Any], nodes: int, has_leaders: bool) -> Card:
    """Return the templates of what the page says about a chosen node."""
    nouns = Nouns.of(record)
    is_counted = record["options"]["heights"] == "followers"
    height = count_field("height", nouns.follower) if is_counted else "a height of {height}"
    if quantity := quantity_of(record):
        height = f"{quantity} {{height}}"
    leading = (*reach_sentences(record), "It is leader number {leader_rank}.")
    return Card(
        (
            f"{{name}} has {height}, and is number {{rank}} of {nodes:,}.",
            *(leading if has_leaders else ()),
            *_AS_A_PEAK,
        ),
        (
            Chain("From each to the nearest higher one", "nearest_higher"),
            Chain("From peak to line parent, up to the root", "parent"),
        ),
        (
            CardMembers(
                "{is_peak:?}It is the nearest peak of",
                "nodes",
                "nearest_peak",
                ("{name} ({height})",),
            ),
        ),
    )
