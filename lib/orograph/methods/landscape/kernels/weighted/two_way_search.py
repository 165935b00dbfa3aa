"""A quick look at whether the balls around an edge's ends meet.

Both grow in turn, breadth-first, with no heap and no array that misses the cache. Most of a ball
lies at its rim, where the arc that leads to a node already tells that it leads no further.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import Ints, Longs
from orograph.graph.compiled import inner_kernel, prefetch
from orograph.methods.landscape.kernels.weighted.arc_lists import ArcLists

PRUNED, KEPT, UNDECIDED = 0, 1, 2

_ENTRY = np.dtype([("at", np.float64), ("node", np.int32), ("came_from", np.int32)], align=True)
_ARCS_A_TURN = 256  # So that a hub does not hold up the other side.
_RECALL_BITS = 12
_AHEAD = 16
_DONE, _QUEUED, _FOLLOWED, _MEMBERS = range(4)


class TwoWaySearch(NamedTuple):
    """Two balls: each array has a row for either."""

    is_inside: Longs  # A bit a node.
    member: Ints  # With repeats.
    queue: NDArray[np.void]  # The members that lead on.
    recall: Ints  # By a hash of the node: where in the queue it was last left, unless overwritten.
    cursor: Longs  # Entries done and queued, arcs followed from the current one, and members.


def new_two_way_search(nodes: int, room: int) -> TwoWaySearch:
    return TwoWaySearch(
        is_inside=np.zeros((2, nodes // 64 + 1), np.int64),
        member=np.empty((2, room + _ARCS_A_TURN), np.int32),
        queue=np.zeros((2, room + _ARCS_A_TURN), _ENTRY),
        recall=np.zeros((2, 1 << _RECALL_BITS), np.int32),
        cursor=np.zeros((2, 4), np.int64),
    )


@inner_kernel
def two_way_search(graph: ArcLists, u: int, v: int, radius: float, balls: TwoWaySearch) -> int:
    """Return PRUNED if the balls of this radius around u and v meet, and KEPT if they do not.

    The result is UNDECIDED where a ball runs out of room, or grows far larger than the other.
    """
    is_inside, member, queue, recall, cursor = balls
    _start(u, is_inside[0], member[0], queue[0], cursor[0])
    _start(v, is_inside[1], member[1], queue[1], cursor[1])
    a, b, room = cursor[0], cursor[1], member.shape[1] - _ARCS_A_TURN
    while a[_DONE] < a[_QUEUED] or b[_DONE] < b[_QUEUED]:
        is_first = a[_DONE] < a[_QUEUED] and (b[_DONE] == b[_QUEUED] or a[_MEMBERS] <= b[_MEMBERS])
        side, other = (0, 1) if is_first else (1, 0)
        earlier = cursor[side, _MEMBERS]
        # Once one ball is whole and the other far larger, the exact search has a shortcut.
        if earlier > min(room, 16 * cursor[other, _MEMBERS] + 16384):
            return UNDECIDED
        _follow_arcs(graph, radius, member[side], queue[side], recall[side], cursor[side])
        if _meet(member[side, earlier : cursor[side, _MEMBERS]], is_inside[side], is_inside[other]):
            return PRUNED
    return KEPT


@inner_kernel
def _start(
    centre: int, is_inside: Longs, member: Ints, queue: NDArray[np.void], cursor: Longs
) -> None:
    """Reset one ball to hold only its centre."""
    for k in range(cursor[_MEMBERS]):
        is_inside[np.uint32(member[k]) >> 6] = 0
    is_inside[centre >> 6] = 1 << (centre & 63)
    member[0] = queue[0]["node"] = queue[0]["came_from"] = centre
    queue[0]["at"] = cursor[_DONE] = cursor[_FOLLOWED] = 0
    cursor[_QUEUED] = cursor[_MEMBERS] = 1


@inner_kernel
def _follow_arcs(
    graph: ArcLists,
    radius: float,
    member: Ints,
    queue: NDArray[np.void],
    recall: Ints,
    cursor: Longs,
) -> None:
    """Grow one ball by up to `_ARCS_A_TURN` arcs, and append their ends to `member`."""
    start, arcs = graph
    done, queued, followed = cursor[_DONE], cursor[_QUEUED], cursor[_FOLLOWED]
    members, fetched = cursor[_MEMBERS], done
    most = members + min(_ARCS_A_TURN, 16 + members)
    while members < most and done < queued:
        while fetched < min(done + _AHEAD, queued):
            first = start[np.uint32(queue[np.uint64(fetched)]["node"])]
            prefetch(arcs, first)
            prefetch(arcs, first + 3)
            prefetch(start, queue[np.uint64(min(fetched + _AHEAD, queued - 1))]["node"])
            fetched += 1
        entry = queue[np.uint64(done)]
        node, here, back = np.uint32(entry["node"]), entry["at"], entry["came_from"]
        cell = np.uint32(np.uint32(node * 2654435761) >> (32 - _RECALL_BITS))
        known = np.uint32(recall[cell])
        if (known < done) & (queue[known]["node"] == node) & (queue[known]["at"] <= here):
            done += 1  # It was left before, from no greater a distance.
            continue
        recall[cell], first = done, start[node] + followed
        for place in range(first, min(start[node + 1], first + most - members)):
            arc = arcs[np.uint64(place)]
            x, there = arc["node"], here + arc["length"]
            if there >= radius:
                break
            member[np.uint64(members)] = x
            members += 1
            followed += 1
            # Written always and kept sometimes: a branch here would be mispredicted.
            entry = queue[np.uint64(queued)]
            entry["at"], entry["node"], entry["came_from"] = there, x, node
            queued += (there + arc["onward"] < radius) & (x != back)
        if members < most:
            done, followed = done + 1, 0
    cursor[_DONE], cursor[_QUEUED], cursor[_FOLLOWED] = done, queued, followed
    cursor[_MEMBERS] = members


@inner_kernel
def _meet(members: Ints, is_inside: Longs, is_opposite: Longs) -> bool:
    """Set these nodes' bits in `is_inside`, and return whether any is in the opposite ball."""
    met = 0
    for k in range(len(members)):
        x = np.uint32(members[k])
        word, bit = np.uint32(x >> 6), 1 << (x & 63)
        met |= is_opposite[word] & bit
        is_inside[word] |= bit
    return met != 0
