"""What the script of a timeline's page reads. There a node is its row in the store of nodes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import NONE, Ints
from orograph.ids import find_ids, number_ids
from orograph.io.table import Table
from orograph.methods.landscape.over_time.periods import as_date, period_name, period_starts
from orograph.methods.landscape.page.map_areas import described_areas
from orograph.report.cells import printable
from orograph.report.listings import rounded
from orograph.report.names import name_in

MOST_HEIGHTS = 3_000_000  # The page leaves out the lowest nodes past so many rows of `history`.
_LEAST_HEIGHTS, _BYTES_PER_HEIGHT = 100_000, 250  # Within --max-memory, it may leave out more.
_MOVERS, _LEADERS, _REGIONS = 50, 8, 40


@dataclass(frozen=True)
class PageNodes:
    """The nodes that the page knows, one row each."""

    table: pa.Table  # id and label; the greatest height; the best period; and the history.

    def __len__(self) -> int:
        return len(self.table)

    @property
    def ids(self) -> pa.Array:
        return self.table["id"].combine_chunks()

    def numbers(self, ids: pa.ChunkedArray | pa.Array) -> list[int]:
        """Return the row of each id, or NONE where the page lacks it."""
        return list(find_ids(ids, self.ids).tolist())

    def name(self, node: int) -> str:
        return name_in(self.table.slice(node, 1).to_pylist()[0])


def page_history(tables: Mapping[str, Table], options: Mapping[str, Any]) -> pa.Table:
    """Return all rows of `history` for the nodes that the page has room for.

    Those are the highest ones, and every mover, trend and place.
    """
    history, room = tables["history"], options.get("max_memory", math.inf) // _BYTES_PER_HEIGHT
    if history.count() <= (most := min(MOST_HEIGHTS, max(room, _LEAST_HEIGHTS))):
        return history.to_arrow()
    by_node = history.keep("id", "height").group(
        ["id"], best=("max", "height"), rows=("count", "*")
    )
    nodes = by_node.to_arrow().sort_by([("best", "descending"), ("id", "ascending")])
    is_kept = np.cumsum(nodes["rows"]) <= most
    for name in {"movers", "trends", "places"}.intersection(tables):
        is_kept |= np.array(pc.is_in(nodes["id"], tables[name].keep("id").to_arrow()["id"]))
    return history.rows_with("id", nodes["id"].filter(is_kept).to_pylist())


def page_nodes(
    history: pa.Table,
    periods: pa.Table,
    options: Mapping[str, Any],
) -> PageNodes:
    """Return the page's nodes, the highest first.

    A node's best period goes by what its bars show: its share, or in a cumulative run its height.
    """
    ids, node = number_ids(history["id"])
    period = _period_numbers(history, periods)
    rows = np.lexsort((period, node))
    start = np.searchsorted(node[rows], np.arange(len(ids) + 1))
    heights = history["height"].to_numpy()[rows]
    shares = history["share"].fill_null(0).to_numpy()[rows]
    highest = rows[np.lexsort((-heights, node[rows]))[start[:-1]]]
    best = highest if options["cumulative"] else rows[np.lexsort((-shares, node[rows]))[start[:-1]]]
    names = pa.array([period_name(day, options["every"]) for day in periods["period"].to_pylist()])
    own = (name for name in ("id", "label", "height") if name in history.column_names)
    table = pa.table(
        {
            **{name: history[name].take(highest) for name in own},
            "best": names.take(period[best]),
            "best_share": rounded(history["share"].take(best), 2),
            "present": np.diff(start),
            "periods": pa.LargeListArray.from_arrays(start, period[rows]),
            "heights": pa.LargeListArray.from_arrays(start, heights),
        }
    )
    return PageNodes(table.take(np.argsort(-table["height"].to_numpy(), kind="stable")))


def describe_periods(
    record: Mapping[str, Any],
    periods: pa.Table,
    history: pa.Table,
    movers: pa.Table,
    nodes: PageNodes,
) -> list[dict[str, Any]]:
    """Return each period's size, risers, fallers and leaders, for the page's script.

    `movers` must have the strongest first. In the result, `covers` is the span of the dates in a
    partly covered period, and `before` is the period that its movers are measured against.
    """
    every, found = record["options"]["every"], record["inputs"]["follows"]
    first, last = (date.fromisoformat(found[f"{end}_date"]) for end in ("first", "last"))
    days = periods["period"].cast(pa.int32()).to_numpy()
    starts = period_starts(days[0], days[-1], every)
    is_up = pc.is_in(movers["change"], pa.array(["entered", "rose"]))
    moves = ("old_height", "new_height", "old_share", "new_share")
    risers, fallers = (
        _first_of_each(movers.filter(side), periods, nodes, moves, _MOVERS)
        for side in (is_up, pc.invert(is_up))
    )
    leading = history.select(["id", "period", "lead"]).filter(pc.greater(history["reach"], 0))
    leading = leading.sort_by([("lead", "descending"), ("id", "ascending")])
    leaders = _first_of_each(leading, periods, nodes, (), _LEADERS)
    heights = history["height"].to_numpy()
    highest = np.zeros(len(periods), heights.dtype)
    np.maximum.at(highest, _period_numbers(history, periods), heights)
    described, before = [], None
    for number, row in enumerate(periods.to_pylist()):
        is_new = row["period"].isoformat() not in record["periods_without_new_follows"]
        whole = row["period"], as_date(starts[number + 1] - 1)
        covered = max(whole[0], first), min(whole[1], last)
        described.append(
            {
                "name": period_name(row["period"], every),
                "followers": row["followers"],
                "total": row.get("total", row["followers"]) or 0,
                "highest": highest[number].item(),
                "isNew": is_new,
                "before": before if is_new else None,
                "covers": list(map(str, covered)) if covered != whole else None,
                "risers": risers[number][0],
                "fallers": fallers[number][0],
                "moved": [risers[number][1], fallers[number][1]],
                "leaders": [node for node, *_ in leaders[number][0]],
            }
        )
        before = number if is_new else before
    return described


def describe_regions(
    tables: Mapping[str, Table], periods: pa.Table, nodes: PageNodes
) -> list[dict[str, Any]]:
    """Return the largest regions' shares by period, and their summits, for the page's script.

    A reign is a summit, with the first and last period of its unbroken run as the summit.
    """
    history = tables["region_history"].to_arrow()
    totals = history.group_by("region").aggregate([("share", "sum")])
    largest = totals.sort_by([("share_sum", "descending"), ("region", "ascending")])[:_REGIONS]
    regions = tables["regions"].rows_with("region", largest["region"].to_pylist()).to_pylist()
    name = {region["region"]: printable(region["name"]) for region in regions}
    areas = described_areas(tables).filter(pc.field("kind") == "region").to_pylist()
    name |= {area["number"]: area["name"] for area in areas}
    described = []
    for region in largest["region"].to_pylist():
        rows = history.filter(pc.equal(history["region"], region)).sort_by("period")
        period, shares = _period_numbers(rows, periods), np.zeros(len(periods))
        shares[period] = rows["share"].to_numpy()
        led = zip(nodes.numbers(rows["summit"]), period.tolist(), strict=True)
        runs = ((node, [p for _, p in run]) for node, run in groupby(led, lambda pair: pair[0]))
        reigns = [[node, run[0], run[-1]] for node, run in runs]
        described.append(
            {
                "number": region,
                "name": name[region],
                "shares": shares.round(5).tolist(),
                "reigns": reigns,
            }
        )
    return described


def _period_numbers(table: pa.Table, periods: pa.Table) -> Ints:
    """Return, for each row of the table, the row of `periods` that has its period."""
    return find_ids(table["period"], periods["period"].combine_chunks())


def _first_of_each(
    table: pa.Table, periods: pa.Table, nodes: PageNodes, columns: tuple[str, ...], most: int
) -> list[tuple[list[list[Any]], int]]:
    """Return, by period, the table's first `most` rows and the number of all its rows.

    A row is a list of its node and these `columns`. Nodes that the page lacks are left out.
    """
    node = find_ids(table["id"], nodes.ids)
    table = pa.table({"node": node, **{name: table[name] for name in ("period", *columns)}})
    table = table.filter(node != NONE)
    period = _period_numbers(table, periods)
    order = np.argsort(period, kind="stable")
    parts = np.split(order, np.searchsorted(period[order], np.arange(1, len(periods))))
    table = table.drop_columns("period")
    return [
        ([list(row.values()) for row in table.take(part[:most]).to_pylist()], len(part))
        for part in parts
    ]
